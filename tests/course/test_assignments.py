"""Making an assignment, and handing it out."""

import json
import re

import pytest

from sdt.bundled import TEMPLATES, bundled
from sdt.course.assignment import SOLUTION, load_assignment
from sdt.course.grading.judging import Judge
from sdt.course.grading.submissions import submissions_in
from sdt.course.grammar_files import read_written
from sdt.course.handout import handout_files
from sdt.course.markers import regions_of
from sdt.course.scaffold import from_template
from sdt_runtime import TranslationError
from support import python, sdt


@pytest.mark.parametrize("template", TEMPLATES)
def test_each_template(template, folder):
    """The solution gets full marks and the starter none. The first stage needs no other."""
    assignment = from_template("a", template)
    starter, first = handout_files(assignment), assignment.stages[0].name
    partial = {}
    for name, source in read_written(assignment.folder / SOLUTION).files.items():
        text = source.text
        for region in reversed(regions_of(source)):
            if not region.hint.startswith(first):
                text = f"{text[: region.start]}{region.indent}raise OSError{text[region.end :]}"
        partial[name] = text.encode()
    judge = Judge(assignment, None)
    try:
        solved = judge.marks(*submissions_in("a/solution.sdt"))
        begun = judge.complaints(SOLUTION, partial)
        assert [
            x for x, test in zip(begun, assignment.tests, strict=True) if x and test.stage == first
        ] == []
        unsolved = [
            *judge.complaints("translator.sdt", {n: t.encode() for n, t in starter.items()})
        ]
    finally:
        judge.sandbox.close()
    assert solved["score"] == solved["max_score"] > 0
    assert judge.marks_for("starter", unsolved)["score"] == 0
    assert f"still to do: {first}: " in unsolved[0]


@pytest.mark.parametrize(
    ("file", "right", "wrong", "failing"),
    [
        ("solution.sdt", 'f"$t{n}" for n in range(9)', 'f"$s{n}" for n in range(8)', "arithmetic"),
        ("cminus/risc.py", "self.outgoing = max(", "max(", "seven"),
    ],
)
def test_the_mips_template_finds_the_usual_mistakes(file, right, wrong, failing, folder):
    assignment = from_template("a", "cminus-mips")
    files = {n: x.text for n, x in read_written(assignment.folder / SOLUTION).files.items()}
    files[file] = files[file].replace(right, wrong)
    judge = Judge(assignment, None)
    try:
        found = judge.complaints(SOLUTION, {name: text.encode() for name, text in files.items()})
        failed = {test.source.stem for test, x in zip(assignment.tests, found, strict=True) if x}
    finally:
        judge.sandbox.close()
    assert failing in failed and "undeclared" not in failed


def test_a_student_runs_the_public_tests(course, folder):
    assert sdt("handout", "a", "-o", "h").returncode == 0
    assert not [path for path in (folder / "h").rglob("*") if "hidden" in path.parts]
    assert "short" not in (folder / "h/assignment.toml").read_text()
    done = sdt("test", cwd="h")
    assert done.returncode == 1 and "still to do: operands: push the number" in done.stdout
    assert "6 failed" in python("-m", "pytest", cwd="h").stdout
    (folder / "h/translator.sdt").write_text(bundled()["expr_pcode"].read_text())
    assert sdt("test", "h").stdout.endswith("8 of 8 points\n")


def test_no_folder_is_written_over(course):
    for arguments in ["new", "a", "--template", "expr"], ["handout", "a", "-o", "a"]:
        done = sdt(*arguments)
        assert done.returncode == 2 and "not written over" in done.stderr


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (SOLUTION, "# END SOLUTION", "", "has no END SOLUTION before the next"),
        (SOLUTION, "# BEGIN SOLUTION", "#", "has no BEGIN SOLUTION"),
        (SOLUTION, 'emit("stn")', 'emit("stn")  # begin solution', "on a line of its own"),
        (SOLUTION, "%%", '# as in emit("lda", $1)\n%%', "this solution is also in translator.sdt"),
        ("statement.md", "## Stages", 'emit("ldc",   $1)', "this solution is also in statement.md"),
        (
            "statement.md",
            "## Stages",
            "a = b = 2 + 5, 1 + (20 + (300 + z)) + 4000",
            "this hidden test is also in",
        ),
        (
            "tests/hidden/operands/name.expr",
            "(total)",
            " 7",
            "is also in tests/public/operands/number",
        ),
        (
            SOLUTION,
            "%token NUM /[0-9]+/",
            "# BEGIN SOLUTION\n%token NUM /1/\n# END SOLUTION",
            "does not build",
        ),
    ],
)
def test_what_a_handout_refuses(course, folder, name, old, new, message):
    edit(course / name, old, new)
    done = sdt("handout", "a", "-o", "h")
    assert (done.returncode, (folder / "h").exists()) == (1, False) and message in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "1:1: error: format is 2, and this sdt reads format = 1"),
        ("points = 2", "points = 2.5", "points has to be a whole number"),
        ("memory_mb", "memory", "limits has no setting memory; did you mean memory_mb"),
        ('"pcode"', '"sparc"', "machine has to be tm, "),
        ("[limits]", "[limits", "6:1: error: this is not TOML"),
        ('name = "sums"', 'name = "sum"', "is not in the folder of a stage"),
        ('"sums/short"', '"sums/shrt"', "there is no test sums/shrt; did you mean sums/short"),
    ],
)
def test_wrong_settings(course, old, new, message):
    edit(course / "assignment.toml", old, new)
    with pytest.raises(TranslationError, match=message):
        load_assignment(course)


def test_recording(course):
    (course / "tests/hidden/sums/new.expr").write_text("y = 1 + 1")
    assert "`sdt record` writes it" in sdt("test", "a").stderr
    assert sdt("record", "a").stdout.split()[:2] == [
        "new",
        str(course.relative_to(course.parent) / "tests/hidden/sums/new.state"),
    ]
    assert (course / "tests/hidden/sums/new.state").read_text() == "y = 2\nstack: 2\n"
    (course / "tests/hidden/sums/new.expr").write_text("1 +")
    assert "with the solution, this is rejected" in sdt("record", "a").stderr


def test_files_as_people_save_them(course):
    for path in course.rglob("*.*"):
        path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    assert sdt("test", "a").returncode == sdt("handout", "a", "-o", "für uns").returncode == 0


OWN = """%token NUM /[0-9]+/
%ignore /\\s+/
%{
# BEGIN SOLUTION helpers
def twice(n):
    return 2 * int(n)
# END SOLUTION
%}
%%
s : NUM { emit("double", twice($1)) } | '(' other ;
// BEGIN SOLUTION brackets
other : NUM ')' { t = newtemp(); emit(t, "=", $1); emit("goto", genLabel()) } ;
// END SOLUTION
"""


def test_a_grammar_with_markers_of_its_own_and_listings_up_to_renaming(folder):
    (folder / "g.sdt").write_text(OWN)
    assert (
        sdt("new", "a", "--from", "g.sdt").returncode
        == sdt("handout", "a", "-o", "h").returncode
        == 0
    )
    assert "still to do: helpers" in sdt("test", "h").stdout
    (folder / "renamed.sdt").write_text(OWN.replace("t = new", "genLabel(); newtemp(); t = new"))
    (folder / "wrong.sdt").write_text(OWN.replace('"goto"', '"jump"'))
    marks = json.loads(sdt("grade", "a", "renamed.sdt", "wrong.sdt", "--json").stdout)
    assert [(each["score"], each["max_score"]) for each in marks] == [(2, 2), (1, 2)]


def test_a_grammar_with_no_markers(folder):
    assert sdt("new", "a", "--from", "control_tac").returncode == 0
    assert sdt("test", "a").returncode == sdt("handout", "a", "-o", "h").returncode == 0
    assert "emit(" not in (folder / "h/translator.sdt").read_text().split("%%")[1]


def test_mutation_finds_what_the_tests_miss(course):
    assert sdt("mutate", "a").stdout.endswith("(100%).\n")
    for path in course.glob("tests/*/assignments/*"):
        path.unlink()
    assert re.search(r"solution.sdt:\d+:\d+: without `emit\(.stn.\)`", sdt("mutate", "a").stdout)
