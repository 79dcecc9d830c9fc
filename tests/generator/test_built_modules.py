"""A built module as part of someone else's program: packed in a zip, and checked by mypy."""

import os
import pickle
import shutil
import zipapp

import pytest

from sdt_runtime import Diagnostic, Result
from sdt_translators import tiny_tm
from support import ROOT, python, sdt

GRAMMAR = r"""
%target tac
%token NUM /[0-9]+/ { $$ = int($$) }
%ignore /\s+/
%param scale = 1
%%
line : NUM { emit("write", scale * 12 // $1) } ;
"""
ZIPPED = """
import calc, sdt_runtime, tiny_tm
from sdt_runtime import run

assert all("app.pyz" in module.__file__ for module in (calc, sdt_runtime, tiny_tm))
print(run(calc.translate("4", scale=2).code).output, end="")
loop = "read n; repeat s := s + 2; n := n - 1 until n = 0; write s"
print(run(tiny_tm.translate(loop).code, input="100000").output, end="")
try:
    calc.translate("4 4")
except calc.TranslationError as failure:
    print(failure.diagnostics[0].column)
try:
    calc.translate("0")
except ZeroDivisionError as failure:
    print("calc.sdt:7" in "".join(failure.__notes__))
"""
# Under --strict, an `ignore` that hides no error is itself an error.
CALLER = """
from pathlib import Path
from typing import assert_type

import calc
from sdt_runtime import Code, Diagnostic, Instruction, Result, run

result = calc.translate("4", filename="four", scale=2)
assert_type(result, Result)
assert_type(calc.translate_file(Path("four")), Result)
assert_type(calc.translate_tokens([]), Result)
assert_type(result.code, Code)
assert_type(result.code[0], Instruction)
assert_type(result.warnings, list[Diagnostic])
assert_type(run(result.code).output, str)
try:
    calc.translate(4)  # type: ignore[arg-type]
    calc.translate("4", scales=2)  # type: ignore[call-arg]
except calc.TranslationError as failure:
    assert_type(failure.diagnostics[0].line, int)
"""


@pytest.fixture
def app(folder):
    """A folder with a built module and the runtime."""
    app = folder / "app"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "runtime/sdt_runtime", app / "sdt_runtime", ignore=ignore)
    (app / "calc.sdt").write_text(GRAMMAR, "utf-8")
    assert sdt("build", "calc.sdt", cwd=app).returncode == 0
    (app / "calc.sdt").unlink()
    return app


# With -S no installed package can be imported, wasmtime included.
@pytest.mark.parametrize("flags", ["-I", "-IS"], ids=["installed", "standard library only"])
def test_it_translates_and_runs_code_from_a_zip(app, flags):
    shutil.copy(ROOT / "generated/sdt_translators/tiny_tm.py", app)
    (app / "__main__.py").write_text(ZIPPED, "utf-8")
    zipapp.create_archive(app, "app.pyz")
    shutil.rmtree(app)
    done = python(flags, "app.pyz")
    assert (done.stdout.split(), done.stderr) == (["6", "200000", "3", "True"], "")


def test_its_callers_are_type_checked(app):
    (app / "caller.py").write_text(CALLER, "utf-8")
    done = python("-m", "mypy", "--strict", f"--cache-dir={os.devnull}", "caller.py", cwd=app)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("name", ["tiny_tm", "tiny_tac", "tiny_pcode", "tiny_x86"])
def test_a_translator_loads_without_the_slow_standard_modules(name):
    paths = [str(ROOT / "runtime"), str(ROOT / "generated/sdt_translators")]
    code = f"import sys; sys.path[:0] = {paths!r}; import {name}; print(*sys.modules)"
    loaded = set(python("-IS", "-c", code).stdout.split())
    assert name in loaded
    assert loaded.isdisjoint(["typing", "dataclasses", "pathlib", "importlib", "argparse"])


def test_results_and_diagnostics_are_named_tuples():
    result = tiny_tm.translate("write 1")
    assert result == (result.value, result.code, [])
    assert Result.__doc__.startswith("What a translation gives")
    note = Diagnostic("note", "text", "file")._replace(column=3)
    assert str(pickle.loads(pickle.dumps(note))) == "file:1:3: note: text"
