"""Every feature of the grammar language works in every way that a grammar can be run.

A new feature is a table in features.toml. A new way is a test here that takes `feature`.
"""

import json
import platform
import re
import runpy
import shutil
import sys
import tomllib
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from sdt.course.grading.hosted import gradescope
from sdt.generator.reading.cursor import Cursor
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.sdt_file import _SdtReader
from sdt.generator.reading.written import WrittenGrammar
from sdt_runtime import Simulator, TranslationError
from sdt_runtime.targets import NAMES
from sdt_runtime.text.source import Source
from standalone_support import assert_alike
from support import ROOT, in_process, oracle, python, sdt_in_process

CONVERTIBLE = ("", "tac", "quads", "nanjing", "pcode")


@dataclass
class Feature:
    """features.toml says what the fields mean."""

    grammar: str
    source: str
    prints: list = field(default_factory=list)
    wrong: str = "\n?"
    target: str = "tac"
    listing: list = field(default_factory=list)
    bare_listing: list = field(default_factory=list)
    output: str = ""
    files: dict = field(default_factory=dict)
    needs: list = field(default_factory=list)
    with_params: dict = field(default_factory=dict)
    on_its_own: bool = False
    sly_lacks: list = field(default_factory=list)

    def __post_init__(self):
        target = f"%target {self.target}\n" if self.target else ""
        self.grammar = f"{target}%ignore /\\s+/\n{self.grammar}"
        self.listing = self.listing or [f"write {n}" for n in self.prints]
        self.output = self.output or "".join(f"{n}\n" for n in self.prints)
        self.machine_flags = [] if self.target else ["--machine", "tac"]


TABLES = tomllib.loads(Path(__file__).with_name("features.toml").read_text("utf-8"))
FEATURES = {name: Feature(**table) for name, table in TABLES.items()}


def test_every_declaration_and_target_has_a_feature():
    source = Source("", "g.sdt")
    reader = _SdtReader(Cursor(source, WrittenGrammar(source), Problems()), "g.sdt", 0)
    manual = "".join((ROOT / f"docs/{x}.md").read_text("utf-8") for x in ("grammars", "scanning"))
    known = {*reader.declarations, *re.findall(r"`(%[a-z{][a-z-]*)", manual)}
    used = {x for each in FEATURES.values() for x in re.findall(r"%[a-z{][a-z-]*", each.grammar)}
    assert known - used == set()
    assert {*NAMES} - {each.target for each in FEATURES.values()} == set()


@pytest.fixture(params=FEATURES)
def feature(request, folder):
    """Its files are in `own`, so that nothing is found by being in the working folder."""
    feature = FEATURES[request.param]
    oracle(*feature.needs)
    if feature.target == "x86" and (sys.platform, platform.machine()) != ("linux", "x86_64"):
        pytest.skip("not x86-64 Linux")
    files = {"g.sdt": feature.grammar, "right.txt": feature.source, "wrong.txt": feature.wrong}
    for name, text in (files | feature.files).items():
        (folder / "own" / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / "own" / name).write_text(text, "utf-8")
    yield feature
    for name in feature.files:
        if str(folder) in getattr(sys.modules.get(Path(name).stem), "__file__", ""):
            del sys.modules[Path(name).stem]


def printed(*arguments, stdin=""):
    done = sdt_in_process(*arguments, stdin=stdin)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def lines(listing):
    return [" ".join(line.split()) for line in listing.splitlines()]


def assert_rejected(done):
    assert done.returncode == 1, done.stderr
    assert re.search(r"(\S+):(\d+):\d+: error: ", done.stderr).groups() == ("own/wrong.txt", "2")


def assert_has_no_steps(done):
    assert done.returncode == 2 and "is run by an outside program" in done.stderr


def test_import(feature):
    printed("build", "own/g.sdt")
    if feature.on_its_own:
        done = python("-c", "import g; print(g.translate_file('right.txt').code)", cwd="own")
        assert lines(done.stdout) == feature.listing
        return
    module = runpy.run_path("own/g.py")
    typed = module["translate_lines"](feature.source.splitlines(keepends=True))
    for result in (
        module["translate"](feature.source),
        module["translate_file"]("own/right.txt"),
        typed,
    ):
        assert lines(str(result.code)) == feature.listing
        machine = None if feature.target else "tac"
        assert Simulator(result.code, machine=machine).run().output == feature.output
    with pytest.raises(TranslationError) as rejection:
        module["translate"](feature.wrong)
    assert rejection.value.diagnostics[0].line == 2


def run_script(feature, file):
    if feature.on_its_own:
        return python("own/g.py", file)
    return in_process(lambda: runpy.run_path("own/g.py", run_name="__main__"), ["g.py", file])


def test_script(feature):
    printed("build", "own/g.sdt")
    done = run_script(feature, "own/right.txt")
    assert (done.returncode, lines(done.stdout)) == (0, feature.listing)
    assert_rejected(run_script(feature, "own/wrong.txt"))


def test_standalone(feature, monkeypatch):
    printed("build", "own/g.sdt")
    printed("build", "--standalone", "own/g.sdt", "-o", "own/alone.py")
    if feature.on_its_own:
        for file in "own/right.txt", "own/wrong.txt":
            done, wanted = python("-S", "own/alone.py", file), python("own/g.py", file)
            assert (done.returncode, done.stdout, done.stderr) == (
                wanted.returncode,
                wanted.stdout,
                wanted.stderr,
            )
    else:
        assert_alike("own/g.py", "own/alone.py", [feature.source, feature.wrong], monkeypatch)


def test_sly_engine(feature):
    flags = ["--standalone"] * feature.on_its_own
    done = sdt_in_process("build", "own/g.sdt", "--engine", "sly", *flags)
    lacking = re.findall(r"own/g.sdt:\d+:\d+: error: sly has no counterpart of (.*)", done.stderr)
    assert (done.returncode, lacking) == (bool(feature.sly_lacks), feature.sly_lacks), done.stderr
    if "ast.py" in feature.files:  # sly imports Python's own, and would find this one
        assert "Python has a module ast too, and one hides the other" in done.stderr
    elif not lacking:
        done = run_script(feature, "own/right.txt")
        assert (done.returncode, lines(done.stdout)) == (0, feature.listing)
        assert_rejected(run_script(feature, "own/wrong.txt"))


def test_translate(feature):
    assert lines(printed("translate", "own/g.sdt", stdin=feature.source)) == feature.listing
    assert_rejected(sdt_in_process("translate", "own/g.sdt", "own/wrong.txt"))


def test_trace(feature):
    table, _, listing = printed("translate", "own/g.sdt", "own/right.txt", "--trace").partition(
        "\n\n"
    )
    assert lines(listing) == feature.listing
    instructions = [line for line in feature.listing if not re.search(", .* dialect", line)]
    assert len(re.findall(r"\bemit \d+: ", table)) == len(instructions)
    assert_rejected(sdt_in_process("translate", "own/g.sdt", "own/wrong.txt", "--trace"))


def test_run(feature):
    command = ["run", "--grammar", "own/g.sdt", *feature.machine_flags]
    if feature.needs:
        assert python("-m", "sdt", *command, "own/right.txt").stdout == feature.output
        assert_has_no_steps(sdt_in_process(*command, "own/right.txt", "--trace"))
    else:
        assert printed(*command, "own/right.txt") == feature.output
        assert printed(*command, "own/right.txt", "--trace") == feature.output
    assert_rejected(sdt_in_process(*command, "own/wrong.txt"))


def test_debug(feature):
    command = ["debug", "--grammar", "own/g.sdt", *feature.machine_flags]
    if feature.needs:
        return assert_has_no_steps(sdt_in_process(*command, "own/right.txt"))
    shown = printed(*command, "own/right.txt", stdin="where\ng\nq\n")
    assert feature.output + "Halted\n" in re.sub(r"OUT instruction prints: |HALT: .*\n", "", shown)
    assert "own/right.txt:1" in shown
    assert_rejected(sdt_in_process(*command, "own/wrong.txt"))


def test_convert(feature):
    command = ["convert", "--grammar", "own/g.sdt", "-O", "--to", "tm", "-o", "code.tm"]
    if feature.target in CONVERTIBLE:
        printed(*command, "own/right.txt")
        assert printed("run", "code.tm") == feature.output
    else:
        done = sdt_in_process(*command, "own/right.txt")
        assert done.returncode == 2 and "convert reads three-address code" in done.stderr
    assert_rejected(sdt_in_process(*command, "own/wrong.txt"))


def test_explore(feature):
    def recording():
        page = Path("page.html").read_text("utf-8")
        return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])

    printed("explore", "own/g.sdt", "own/right.txt", "-o", "page.html")
    run, moves = recording()["run"], recording()["steps"]
    assert moves and not any(move[0] == "stuck" for move in moves)
    if feature.target:
        assert lines("\n".join(run["listing"])) == feature.listing
    if feature.needs:
        assert "is run by an outside program" in run["ending"]
    elif feature.target:
        assert "".join(written for *_, written in run["steps"]) == feature.output
    assert_rejected(sdt_in_process("explore", "own/g.sdt", "own/wrong.txt", "-o", "page.html"))
    assert "own/wrong.txt:2:" in "".join(text for text, *_ in recording()["said"])


@pytest.mark.parametrize("feature", [x for x in FEATURES if FEATURES[x].with_params], indirect=True)
def test_param_option(feature):
    given = ["own/right.txt", *(f"--param={each}" for each in feature.with_params["set"])]
    number = feature.with_params["prints"]
    printed("build", "own/g.sdt")
    assert python("own/g.py", *given).stdout == f"write {number}\n"
    assert printed("translate", "own/g.sdt", *given) == f"write {number}\n"
    assert printed("translate", "own/g.sdt", *given, "--trace").endswith(f"write {number}\n")
    assert printed("run", "--grammar", "own/g.sdt", *given) == f"{number}\n"
    assert f"{number}\nHalted" in printed("debug", "--grammar", "own/g.sdt", *given, stdin="g\nq\n")
    assert f"write {number}" in printed("convert", "--grammar", "own/g.sdt", *given)
    printed("explore", "own/g.sdt", *given, "-o", "page.html")
    assert f"write {number}" in Path("page.html").read_text("utf-8")


def test_made_up_programs(feature, folder):
    printed("new", "course", "--from", "own/g.sdt")
    programs = [*folder.glob("course/tests/*/*/*.txt")]
    assert programs and printed("translate", "own/g.sdt", programs[0])


@pytest.mark.parametrize("feature", ["param", "imports"], indirect=True)
def test_mutate(feature):
    printed("new", "course", "--from", "own/g.sdt", "--test", "own/right.txt")
    assert re.search(r"The tests catch [1-9]", printed("mutate", "course", "-j1"))


def test_course_kit(feature, folder):
    tests = ["--test", "own/right.txt", "--test", "own/wrong.txt"]
    printed("new", "course", "--from", "own/g.sdt", *tests)
    shutil.move("own", "student")  # the assignment has to stand by itself
    [right] = folder.glob(f"course/tests/public/*/01.{'out' if feature.target else 'listing'}")
    [wrong] = folder.glob("course/tests/hidden/*/02.line")
    right.unlink()
    wrong.unlink()
    printed("record", "course")
    listing = feature.bare_listing or feature.listing
    expected = feature.output.splitlines() if feature.target else listing
    assert (right.read_text("utf-8").splitlines(), wrong.read_text("utf-8")) == (expected, "2\n")
    assert printed("test", "course").endswith("2 of 2 points\n")

    printed("handout", "course", "-o", "starter")
    submissions = ["student", "student/g.sdt", "starter"]
    marks = json.loads(printed("grade", "course", *submissions, "--json", "-j1"))
    assert [each["score"] for each in marks] == [2, 2, 0]
    assert "is not finished" in marks[-1]["tests"][0]["feedback"]

    printed("export", "course", "--to", "gradescope", "-o", "grader.zip")
    with zipfile.ZipFile("grader.zip") as archive:
        wanted = (x for x in archive.namelist() if feature.on_its_own or not x.startswith("lib/"))
        archive.extractall("source", wanted)
    (folder / "results").mkdir()
    # The Python files have no gaps, so they can come from the handout.
    shutil.copytree("student", "submission", ignore=shutil.ignore_patterns("*.py"))
    shutil.move("submission/g.sdt", "submission/translator.sdt")
    if feature.on_its_own:
        code = "import sys, pathlib; sys.path.insert(0, 'source/lib'); "
        code += f"from {gradescope.__module__} import gradescope; gradescope(pathlib.Path.cwd())"
        assert python("-IS", "-c", code).returncode == 0
    else:
        gradescope(folder)
    assert json.loads((folder / "results/results.json").read_text("utf-8"))["score"] == 2
