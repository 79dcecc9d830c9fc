"""Modules built by earlier releases, and the grammars they came from, still work.

Never rebuild or edit a module here. Add new ones when the template changes.
"""

import importlib.util
from pathlib import Path

import pytest

from sdt_runtime import run
from support import build, emitted, errors, python

HERE = Path(__file__).parent


def as_built(name):
    spec = importlib.util.spec_from_file_location(name, HERE / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def built_today(name):
    return build((HERE / f"{name}.sdt").read_text("utf-8"))


def as_built_second(name):
    return as_built(name.replace("first", "second"))


every_release = pytest.mark.parametrize("load", [as_built, as_built_second, built_today])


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
