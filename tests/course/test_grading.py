import contextlib
import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pytest

from sdt.bundled import bundled
from sdt.course.assignment import load_assignment
from sdt.course.grading.gradebook import Gradebook
from sdt.course.grading.judging import Judge
from sdt.course.grading.submissions import submissions_in
from support import oracle, sdt

RIGHT = bundled()["expr_pcode"].read_text()
ON_UNIX = pytest.mark.skipif(not hasattr(os, "fork"), reason="these limits need Unix")


def starting_with(code):
    return RIGHT.replace("%%", f"%init {{\n{code}\n}}\n%%", 1)


def graded(*paths):
    done = sdt("grade", "a", *paths, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_any_right_translation_passes_and_feedback_explains_the_rest(course, folder):
    texts = {
        "other": RIGHT.replace('emit("stn")', 'emit("ldc", 1); emit("mpi"); emit("stn")'),
        "slow": RIGHT.replace('emit("adi")', 'emit("ngi"); emit("sbi")'),
        "wrong": RIGHT.replace("adi", "mpi"),
        "faulting": RIGHT.replace('emit("adi")', 'emit("adi"); emit("adi")'),
        "unbuilt": RIGHT.replace("factor ;", "factr ;").replace("| factor", "| factr"),
    }
    for name, text in texts.items():
        (folder / f"{name}.sdt").write_text(text)
    marks = graded(*(f"{name}.sdt" for name in texts))
    assert [*marks[0]] == ["submission", "score", "max_score", "tests"]
    assert [each["score"] for each in marks] == [16, 15, 6, 6, 0]
    said = [next(t["feedback"] for t in each["tests"] if not t["passed"]) for each in marks[1:]]
    assert said[0] == "the program is still running after 5 steps"
    assert said[1] == "the state differs at line 1\nexpected:\n    stack: 5\nactual:\n    stack: 0"
    assert "too few operands" in said[2] and "\n  > adi" in said[2]
    assert "does not build" in said[3] and "did you mean factor" in said[3]


@ON_UNIX
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (starting_with("while True: pass"), "still running after 0.2 seconds"),
        (starting_with("import time; time.sleep(99)"), "still running"),
        ("%{\nwhile True: pass\n%}\n" + RIGHT, "used up its 4 seconds"),
        (starting_with("emit('lab', 'L'); emit('ujp', 'L')"), "still running after 200,000 steps"),
        (starting_with("1 / 0"), "crashes\ns.sdt:"),
        (starting_with("import os; os.abort()"), "ends its process"),
        (starting_with("hoard = bytearray(1 << 30)"), "too much memory"),
        (starting_with("while True: print('x' * 99999)"), "writes too much"),
        (
            starting_with("print('[{\"score\": 16}]', flush=True); raise SystemExit(0)"),
            "SystemExit",
        ),
        (starting_with("from sdt_translators import expr_pcode"), "may not import"),
        (f'%include "{bundled()["expr_pcode"]}"\n%%', "may not use this file"),
        (starting_with("open('HERE/a/solution.sdt')"), "may not use this file"),
        (starting_with("open('HERE/left', 'w')"), "may not use this file"),
        (starting_with("import os; os.system('true')"), "may not use os.system"),
    ],
    ids=lambda text: text[:24] if "%" not in text else "",
)
def test_hostile_submissions_get_a_clear_zero(course, folder, text, message):
    settings = (course / "assignment.toml").read_text()
    (course / "assignment.toml").write_text(
        settings.replace("= 3\n", "= 0.2\n").replace("= 30\n", "= 4\n")
    )
    (folder / "s.sdt").write_text(text.replace("HERE", str(folder)))
    judge = Judge(load_assignment("a"), None)
    try:
        marks = judge.marks(*submissions_in("s.sdt"))
    finally:
        judge.sandbox.close()
    assert marks["score"] == 0 and message in marks["tests"][0]["feedback"]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_process_is_left_behind(course, folder):
    code = "import os, time\nif not (pid := os.fork()): time.sleep(99)\nerror(f'<{pid}>')"
    (folder / "s.sdt").write_text(starting_with(code))
    pid = graded("s.sdt")[0]["tests"][0]["feedback"].split("<")[1].split(">")[0]
    status = folder / f"/proc/{pid}/status"
    assert not status.exists() or "zombie" in status.read_text()


def test_a_crash_is_no_rejection_and_rejecting_everything_earns_nothing(course, folder):
    with open(course / "assignment.toml", "a") as settings:
        settings.write('"sums/bad" = { check = "rejection" }')
    (course / "tests/public/sums/bad.expr").write_text("1 +\n+")
    sdt("record", "a")
    (folder / "right.sdt").write_text(RIGHT)
    (folder / "crash.sdt").write_text(
        RIGHT.replace("| factor\n", "| factor | aexp '+' '+' { 1 / 0 }\n")
    )
    (folder / "all.sdt").write_text("%ignore /.+/ /\\n/\n%%\ns : 'never' ;")
    assert [each["score"] for each in graded("right.sdt", "crash.sdt", "all.sdt")] == [17, 16, 0]


def archive(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return buffer.getvalue()


def test_a_class_in_an_archive(course, folder):
    members = {
        "class/=cmd;@x/work/translator.sdt": RIGHT.replace('emit("adi")', "emit(ADD)").replace(
            "%%", '%include "op.py"\n%%', 1
        ),
        "class/=cmd;@x/work/op.py": "ADD = 'adi'",
        "class/b.sdt": RIGHT.encode("utf-16"),
        "class/bomb/translator.sdt": b" " * 50_000_000,
        "class/empty/notes.txt": "",
        "class/nested.zip": archive({"hw/translator.sdt": RIGHT}),
        "class/torn.zip": b"PK",
        "class/../../escape.sdt": RIGHT,
        "__MACOSX/class/._b.sdt": "",
    }
    (folder / "all.zip").write_bytes(archive(members))
    marks = graded("all.zip", "--csv", "m.csv", "--junit", "m.xml")
    assert {each["submission"].removeprefix("all.zip/class/"): each["score"] for each in marks} == {
        "=cmd;@x": 16,
        "b.sdt": 16,
        "bomb": 0,
        "empty": 0,
        "nested.zip": 16,
        "torn.zip": 0,
    }
    assert "over 4 MB" in marks[2]["tests"][0]["feedback"]
    assert {path.name for path in folder.iterdir()} == {"a", "all.zip", "m.csv", "m.xml"}
    rows = [*csv.reader((folder / "m.csv").read_text("utf-8-sig").splitlines())]
    assert rows[1][:4] == ["all.zip/class/=cmd;'@x", "16", "16", "1"]
    suites = ElementTree.parse(folder / "m.xml").getroot()
    assert [suite.get("failures") for suite in suites] == ["0", "0", "12", "12", "0", "12"]


def test_an_interrupted_run_resumes(course, folder):
    for name in "xyz":
        (folder / f"{name}.sdt").write_text(RIGHT)
    paths = ["x.sdt", "y.sdt", "z.sdt"]
    book = Gradebook(
        Judge(load_assignment("a"), None), [s for p in paths for s in submissions_in(p)]
    )
    grading = book.grade(1)
    done = [next(grading).label, next(grading).label]
    grading.close()
    (folder / done[0]).write_text("changed since")
    resumed = sdt("grade", "a", *paths)
    assert "going on after 1 submission" in resumed.stderr
    assert resumed.stdout.count("16/16") == 2 and not (course / ".grading").exists()


@ON_UNIX
def test_gradescope(course, folder):
    oracle("bash")
    assert sdt("export", "a", "--to", "gradescope", "-o", "g.zip").returncode == 0
    root = folder / "autograder"
    with zipfile.ZipFile("g.zip") as bundle:
        bundle.extractall(root / "source")
        assert bundle.getinfo("run_autograder").external_attr >> 16 & 0o111
        assert not [
            name for name in bundle.namelist() if name.endswith(("solution.sdt", "expr_pcode.py"))
        ]
    (root / "submission").mkdir()
    (root / "submission/translator.sdt").write_text(RIGHT)
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"

    def results(*scripts):
        for script in scripts:
            options = {"cwd": root, "env": {"AUTOGRADER_ROOT": str(root), "PATH": path}}
            subprocess.run(["bash", f"source/{script}"], capture_output=True, check=True, **options)
        return json.loads((root / "results/results.json").read_text())

    good = results("setup.sh", "run_autograder")
    assert good["score"] == 16
    assert {test["visibility"] for test in good["tests"]} == {"visible", "after_published"}
    (root / "submission/translator.sdt").unlink()
    assert "no translator.sdt" in results("run_autograder")["tests"][0]["output"]
    (root / "source/assignment/assignment.toml").unlink()
    assert results("run_autograder")["score"] == 0


def test_classroom_50(course, folder):
    assert sdt("export", "a", "--to", "classroom50", "-o", "bundle").returncode == 0
    secrets = [
        x for x in (folder / "bundle").rglob("*") if "hidden" in x.parts or "tests.toml" in x.name
    ]
    assert secrets == []
    (folder / "work").mkdir()
    (folder / "work/translator.sdt").write_text(RIGHT)
    given = {"CLASSROOM": "c", "ASSIGNMENT": "a", "SUBMISSION_TAG": "submit/1", "COMMIT_URL": "u"}
    # Without site, nothing that is installed here can be imported.
    command = [sys.executable, "-S", folder / "bundle/autograder.py"]
    subprocess.run(command, cwd="work", env={**os.environ, **given}, check=True)
    result = json.loads((folder / "work/result.json").read_text())
    assert (result["score"], result["max-score"], result["review"]) == (8, 8, "u")
    assert result["schema"] == "classroom50/result/v1" and len(result["tests"]) == 6


@ON_UNIX
@pytest.mark.parametrize(("no_color", "is_coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_no_color_takes_the_colour_from_the_progress_bar(course, folder, no_color, is_coloured):
    (folder / "right.sdt").write_text(RIGHT)
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "sdt", "grade", "a", "right.sdt"]
    shown = b""
    with (
        subprocess.Popen(command, stderr=terminal, env={"TERM": "xterm", **no_color}),
        open(screen, "rb", buffering=0) as reader,
        contextlib.suppress(OSError),  # how Linux ends a closed terminal
    ):
        os.close(terminal)
        while piece := reader.read(4096):
            shown += piece
    assert b"100%" in shown
    assert bool(re.search(rb"\x1b\[(\d+;)*[39][0-8][;m]", shown)) == is_coloured
