"""Modules built by earlier releases, and the grammars they came from, still work.

Never rebuild or edit a module here. Add new ones when the template changes. Those called
third_* are from release 0.1.0.
"""

import importlib.util
import tempfile
from pathlib import Path

import pytest

from sdt_runtime import run
from support import emitted, errors, python, sdt_in_process

HERE = Path(__file__).parent


def as_built(name, folder=HERE):
    spec = importlib.util.spec_from_file_location(name, Path(folder, f"{name}.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def built_today(name):
    strict = [] if name == "third_cycle" else ["--strict"]  # it always had a conflict
    with tempfile.TemporaryDirectory() as folder:
        done = sdt_in_process("build", *strict, HERE / f"{name}.sdt", "-o", folder)
        assert done.returncode == 0, done.stderr
        return as_built(name, folder)


def as_built_second(name):
    return as_built(name.replace("first", "second"))


def as_built_third(name):
    return as_built(name.replace("first", "third"))


every_release = pytest.mark.parametrize(
    "load", [as_built, as_built_second, as_built_third, built_today]
)
since_the_third = pytest.mark.parametrize("load", [as_built, built_today])


@every_release
def test_features(load):
    module = load("first_features")
    assert emitted(module, "loop if 1 break;\nx = 1 + 2 * 3, 4;", scale=2) == [
        "fjp 2 2",
        "ujp L1",
        "lab L1",
        "x [26, 8] 2 t1",
    ]
    assert module.translate("2 * 4", start="exp").value == 8
    assert [each[:2] for each in errors(module, "x = ;\nbreak;")] == [(1, 5), (2, 1)]


@every_release
def test_modes(load):
    result = load("first_modes").translate("a (* (* b *) *) HEY c Stop d")
    assert (str(result.code), len(result.warnings)) == ("1 a\n21 c", 1)


def test_tiny():
    assert (
        run(as_built("first_tiny_tm").translate("read x; write x * x").code, "7").output == "49\n"
    )
    assert "HALT" in python(HERE / "first_tiny_tm.py", stdin="write 1").stdout


@since_the_third
def test_values_on_the_stack_and_recovery(load):
    module = load("third_stack")
    assert emitted(module, "int a 2 3;") == ["name a int", "size 2 int", "size 3 int"]
    assert emitted(module, "4 ! (( <x> ))") == ["next 5 1 1", "text x> 2"]
    assert emitted(module, "? x . 1 !") == ["skipped", "next 2 1 7"]
    assert [each[:2] for each in errors(module, "1 ! #")] == [(1, 5)]


@since_the_third
def test_a_grammar_with_a_cycle(load):
    assert emitted(load("third_cycle"), "a b .") == ["word a", "word b"]


@since_the_third
@pytest.mark.parametrize("target", ["tm", "pcode", "pmachine", "tac", "quads", "accumulator", "vm"])
def test_each_target(load, target):
    code = load(f"third_{target}").translate("42").code
    printed = "N = 42\n" if target == "accumulator" else "42\n"
    assert run(code, max_steps=20).output == printed
