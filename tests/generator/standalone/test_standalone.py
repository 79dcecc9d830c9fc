"""`sdt build --standalone`. test_combinations.py runs every feature both ways."""

import builtins
import dis
import inspect
import pickle
import re
import shutil
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sdt.bundled import BY_ENDING, FOLDER, SAMPLES, bundled
from sdt_runtime import TranslationError
from standalone_support import assert_alike, imported, outcome, parts_in
from support import ROOT, WORDS, python, sdt_in_process

SUMS = f"{WORDS}%%\ns : NUM ++ '+' {{ $$ = sum(map(int, $1)), @1; emit(newtemp(), '=', $$[0]) }} ;"


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(textwrap.dedent(text), "utf-8")


def run_sdt(*arguments, status=0):
    done = sdt_in_process(*arguments)
    assert done.returncode == status, done.stderr
    return done.stderr


def standalone(grammar, path="alone.py"):
    write("g.sdt", grammar)
    run_sdt("build", "--standalone", "g.sdt", "-o", path)
    return Path(path).read_text("utf-8")


def both_ways(grammar, texts, monkeypatch):
    standalone(grammar)
    run_sdt("build", "g.sdt")
    assert_alike("g.py", "alone.py", texts, monkeypatch)


@pytest.fixture(scope="module")
def bundled_modules(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundled")
    run_sdt("build", "--standalone", *FOLDER.glob("*.sdt"), "-o", folder)
    return folder


@pytest.mark.parametrize("name", bundled())
def test_bundled_grammars(name, bundled_modules, folder, monkeypatch):
    ordinary = ROOT / f"generated/sdt_translators/{name}.py"
    module = imported(ordinary, "ordinary", monkeypatch)

    def unlikeliness(sample):
        language = BY_ENDING.get(sample.suffix, "").partition("_")[0]
        return sample.stem != name, language != name.partition("_")[0], sample.name

    likeliest = sorted(SAMPLES.iterdir(), key=unlikeliness)
    text = next(x for x in (path.read_text("utf-8") for path in likeliest) if _takes(module, x))
    assert_alike(str(ordinary), str(bundled_modules / f"{name}.py"), [text], monkeypatch)


def _takes(module, text):
    try:
        return len(module.translate(text).code) > 0
    except TranslationError:
        return False


@pytest.mark.parametrize("name", ["tiny_tm", "records_tac", "objects_vm"])
def test_no_name_is_left_undefined(name, bundled_modules, monkeypatch):
    """Also in the code that no test reaches."""
    path = bundled_modules / f"{name}.py"
    module = imported(path, name, monkeypatch)
    bodies = [
        x for x in _with_inner(compile(path.read_bytes(), "", "exec")) if x.co_name == "yybody"
    ]
    for part, body in zip(parts_in(path.read_text("utf-8")), bodies, strict=True):
        steps = (step for code in _with_inner(body) for step in dis.get_instructions(code))
        read = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
        assert read - {*vars(module.yyimport(part)), *vars(builtins)} == set(), part


def _with_inner(code):
    yield code
    for constant in filter(inspect.iscode, code.co_consts):
        yield from _with_inner(constant)


CALLER = """
from typing import Literal, assert_type

from lib import sums

result = sums.translate("1")
assert_type(result.code[0].args[0:0], tuple[object, ...])  # type: ignore[assert-type]
assert_type(next(result.code.lines()), str)
assert_type(next(sums.tokenize("1")).place.text, str)
try:
    sums.translate(b"1")  # type: ignore[arg-type]
except sums.TranslationError as failure:
    first = failure.diagnostics[0]
    assert_type(first.kind, Literal["character", "syntax", "action"])
    assert_type((first.found, first.place.start, first.line), tuple[str, int, int])
    failure.partial.value  # type: ignore[union-attr]
"""


def test_types(bundled_modules, folder):
    write("lib/__init__.py", "")
    standalone(f"%{{\ndef list() -> None: ...\nclass Place: ...\n%}}\n{SUMS}", "lib/sums.py")
    write("use.py", CALLER)
    others = [shutil.copy(bundled_modules / f"{x}.py", ".") for x in ("records_tac", "cminus_tm")]
    done = python("-m", "mypy", "--strict", "--no-site-packages", "use.py", *others)
    assert done.returncode == 0, done.stdout


def test_two_in_a_package_with_no_site_and_pickles_between_processes(folder):
    write("lib/__init__.py", "")
    inner = f"%{{ from . import sums %}}\n{WORDS}%%\n"
    inner += "s : NUM { emit(newtemp(), sums.translate(f'{$1} + 1').code, newtemp()) } ;"
    standalone(SUMS, "lib/sums.py")
    standalone(inner, "lib/outer.py")
    saving = """if 1:
        import importlib.util, pickle, sys
        assert importlib.util.find_spec("sdt_runtime") is None
        from lib import outer, sums
        assert not {"typing", "dis", "argparse"} & sys.modules.keys()
        assert not any(name.startswith("sdt") for name in sys.modules)
        assert sums.TranslationError is not outer.TranslationError
        print(outer.translate("4").code)
        try:
            sums.translate("1 +")
        except sums.TranslationError as failure:
            kept = sums.translate(" 1 + 2"), failure
        with open("kept", "wb") as file:
            pickle.dump(kept, file, protocol=int(sys.argv[1]))
    """
    loading = """if 1:
        import pickle
        result, failure = pickle.load(open("kept", "rb"))
        print(result.value[1].text, result.code, failure.diagnostics[0].place, sep="|")
        raise failure
    """
    for protocol in 2, pickle.HIGHEST_PROTOCOL:
        done = python("-S", "-c", saving, protocol)
        assert (done.stdout, done.stderr) == ("t1 t1 = 5 t2\n", "")
        done = python("-S", "-c", loading)
        assert done.stdout == "1 + 2|t1 = 3|<input>:1:4\n"
        assert "\nlib.sums.TranslationError: <input>:1:4: error: " in done.stderr


def test_threads_may_meet_their_first_errors_together(folder, monkeypatch):
    standalone(SUMS)
    module = imported("alone.py", "alone", monkeypatch)
    with ThreadPoolExecutor(8) as pool:
        first, *others = pool.map(lambda _: outcome(module, "translate", "1 + + 2"), range(8))
    assert "unexpected '+'" in first[0] and others == [first] * 7


def test_only_what_the_grammar_uses(folder):
    def parts(grammar):
        return set(parts_in(standalone(grammar)))

    plain = parts(SUMS)
    assert "parsing.repair" in plain
    assert not [x for x in plain if re.match(r"targets\.|symbols|.*refusals", x)]
    assert {"parsing.repair", "parsing.stepping"}.isdisjoint(parts(f"%max-errors 1\n{SUMS}"))
    added = parts(f"%target tm\n{SUMS}") - plain
    assert "targets.tm.tm_emitter" in added
    assert not [x for x in added if re.search(r"targets\.(?!tm)|tm_machine|native", x)]
    assert "def op_" in (text := standalone(f"%target vm\n{SUMS}"))
    assert not re.search(r"(?m)def op_.*:$", text)


def test_the_header_leads_to_the_grammars_part(folder):
    text = standalone(SUMS)
    line = int(re.search(r"The grammar's part starts at line (\d+)", text)[1])
    assert text.split("\n")[line - 1] == "# ==== The grammar's part ===="


@pytest.mark.parametrize(
    "prologue",
    [
        "from sdt_runtime import Fragment, place; from sdt_runtime.symbols import Type",
        "from sdt_runtime import (\nFragment, # a\nplace\n); from sdt_runtime.symbols import *",
        "from sdt_runtime import *\nfrom sdt_runtime import Code, symbols\nType = symbols.Type",
        "import re, sdt_runtime.symbols\nType = sdt_runtime.symbols.Type\n"
        "Fragment, place = sdt_runtime.Fragment, sdt_runtime.place",
        "import sdt_runtime as r, sdt_runtime.symbols as s\n"
        "Type, Fragment, place = s.Type, r.Fragment, r.place",
        "from sdt_runtime import Fragment, place as put\nplace = put\n"
        "def Type(*a):\n    from sdt_runtime.symbols import Type\n    return Type(*a)",
        "from __future__ import annotations\nfrom sdt_runtime import Fragment, place\n"
        "from sdt_runtime.symbols import Type\nplace = None\nfrom sdt_runtime import place",
        "from sdt_runtime import Fragment, place\nfrom sdt_runtime.symbols import Type\n"
        "from os import *\nfrom ast import *\nyyimport = yyparts = 'é'\n"
        "list = type = getattr = vars = exec = len = isinstance = tuple = Place = Source = None",
    ],
)
def test_the_grammars_own_python(prologue, folder, monkeypatch):
    rules = "s : NUM+ { place(Fragment('size', Type('t', 12 // int($1[0])).size)) } ;"
    both_ways(f"%{{\n{prologue}\n%}}\n{WORDS}%%\n{rules}", ["4 5", "0"], monkeypatch)
    assert outcome(imported("alone.py", "alone", monkeypatch), "translate", "4")[0] == "size 3"


@pytest.mark.parametrize(
    ("target", "action"),
    [
        ("tm", "emit('LCD', 0, 1, 0)"),
        ("tac", "emit('goto', 'L' + $1)"),
        ("pcode", "emit('ujp', ...)"),
        ("pmachine", "emit('ldc', 'i', [$1])"),
        ("accumulator", "emit('LAOD', $1)"),
        ("llvm", "emit('ret', None)"),
        ("tac", "backpatch(0, 1)"),
        ("tac", "emit('write', $1 + 1)"),
    ],
)
def test_mistakes_in_actions(target, action, folder, monkeypatch):
    both_ways(f"%target {target}\n{WORDS}%%\ns : NUM {{ {action} }} ;", ["1"], monkeypatch)
    assert "g.sdt:6" in str(outcome(imported("alone.py", "alone", monkeypatch), "translate", "1"))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("from sdt_runtime import run", "g.sdt:3:1: error: a standalone module holds no machine"),
        ("import sdt_runtime; sdt_runtime.Simulator", "so it has no Simulator"),
        ("from sdt_runtime.symbols import SymbolTabel", "did you mean SymbolTable?"),
        ("import sdt_runtime.nothing as x", "there is no module sdt_runtime.nothing"),
        ("from sdt_translators import tiny_tm", "cannot import sdt_translators"),
        ("import helpers", "helpers.py:1:1: error: a standalone module has a runtime of its own"),
    ],
)
def test_misuse(line, said, folder):
    write("helpers.py", "from sdt_runtime import emit\n")
    write("g.sdt", f"%{{\nx = 1\n{line}\n%}}\n%%\ns : 'a' ;")
    assert said in run_sdt("build", "--standalone", "g.sdt", status=1)
    assert not Path("g.py").exists()


@pytest.mark.parametrize(
    "line", ["from . import tree", "from ..sub.tree import *", "import lib.sub.tree"]
)
def test_a_module_of_the_package_that_leads_to_the_runtime(line, folder):
    write("lib/__init__.py", "")
    write("lib/sub/__init__.py", "")
    write("lib/sub/tree.py", "from lib.places import Place\n")
    write("lib/places.py", "import os\nfrom sdt_runtime import Place\n")
    write("lib/sub/g.sdt", f"%{{ {line} %}}\n%%\ns : 'a' ;")
    said = run_sdt("build", "--standalone", "lib/sub/g.sdt", status=1)
    assert said.startswith("lib/places.py:2:1: error: ") and '%include "../places.py"' in said


def test_staleness_and_the_other_flags(folder):
    check = ["build", "--standalone", "--check", "g.sdt"]
    write("g.sdt", f"{SUMS}\nt : ID {{ emit('t') }} ;")
    assert "missing; run `sdt build g.sdt --standalone`" in run_sdt(*check, status=1)
    run_sdt("build", "--standalone", "--strict", "g.sdt", status=1)
    run_sdt("build", "--standalone", "--start", "t", "g.sdt")
    assert python("-S", "g.py", stdin="a").stdout == "t\n"
    assert "out of date" in run_sdt(*check, status=1)
    run_sdt("build", "--standalone", "g.sdt")
    run_sdt(*check)
    assert "check it with --standalone too" in run_sdt("build", "--check", "g.sdt", status=1)
    write("g.sdt", SUMS)
    assert "out of date" in run_sdt(*check, status=1)
    assert "has changed since the module was built" in python("-S", "g.py", stdin="1").stderr
    assert "this was standalone, and now needs sdt_runtime" in run_sdt("build", "g.sdt")


def test_the_same_bytes_in_every_process(folder):
    text = standalone(f"%target tac\n{SUMS}")
    python("-m", "sdt", "build", "--standalone", "g.sdt")
    assert Path("g.py").read_text("utf-8") == text
