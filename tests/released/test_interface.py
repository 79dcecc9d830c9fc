"""Every name, argument, command and flag that was released is still there.

Only public paths are used here, so that no move of the code inside needs a change to these tests.
"""

import importlib
import importlib.metadata
import inspect
import re
import tomllib
from operator import attrgetter
from pathlib import Path

import pytest

import sdt_runtime
from sdt_runtime import symbols, tm, v1
from sdt_translators import expr_pcode, tiny_tm
from support import python, sdt, sdt_in_process

HERE = Path(__file__).parent
RELEASED = tomllib.loads((HERE / "interface.toml").read_text("utf-8"))
ON_YY = """
    start marks place put error warning push_mode set_mode check_progress
    code.emit code.nextquad code.newtemp code.genLabel code.backpatch
    scanner.actions scanner.cook scanner.line_and_column scanner.pop_mode scanner.set_token
    recovery.tokens recovery.recover recovery.scope recovery.cleared
    recovery.yyerrok recovery.yyclearin
""".split()  # noqa: SIM905
PASSES = [
    *("constant-folding", "algebraic-identities", "strength-reduction", "common-subexpressions"),
    *("copy-propagation", "dead-code", "jump-cleanup", "loop-invariants", "induction-variables"),
    "temporary-packing",
]


def broken_calls(released, function):
    """The released parameters that changed, and the new ones that a caller has to give."""
    before = inspect.signature(eval(f"lambda {released[1:-1]}: 0")).parameters
    now = inspect.signature(function).parameters
    changed = [
        name
        for at, (name, old) in enumerate(before.items())
        if name not in now
        or (old.kind is not old.KEYWORD_ONLY and (at, old.kind) != _position(now, name))
        or (old.default is not old.empty and old.default != now[name].default)
    ]
    return changed + [
        name
        for name, new in now.items()
        if name not in before
        and new.default is new.empty
        and new.kind not in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
    ]


def _position(parameters, name):
    return [*parameters].index(name), parameters[name].kind


def test_a_change_of_arguments_is_noticed():
    assert broken_calls("(a, b=1)", lambda a, b=1, c=2, **more: 0) == []
    assert broken_calls("(a, b=1)", lambda a, c=2, b=1: 0) == ["b"]
    assert broken_calls("(a, b=1)", lambda a, b=2: 0) == ["b"]
    assert broken_calls("(a, b=1)", lambda x, *, b=1: 0) == ["a", "b", "x"]


@pytest.mark.parametrize("name", RELEASED["modules"])
def test_names_and_arguments(name):
    module = importlib.import_module(name)
    for path, signature in RELEASED["modules"][name].items():
        value = attrgetter(path)(module)
        assert path.partition(".")[0] in getattr(module, "__all__", dir(module))
        assert not signature or broken_calls(signature, value) == [], path


def test_what_only_an_instance_has():
    with pytest.raises(sdt_runtime.TranslationError) as wrong:
        tiny_tm.translate("write")
    code = tiny_tm.translate("write 1; write 1 / 0").code
    with pytest.raises(sdt_runtime.MachineFault) as fault:
        sdt_runtime.run(code, max_steps=100)
    assert (len(wrong.value.diagnostics), wrong.value.warnings, code.target) == (1, [], "tm")
    assert (fault.value.output, fault.value.diagnostic.severity) == ("1\n", "error")
    assert fault.value.steps > 0
    assert issubclass(sdt_runtime.StepLimitReached, sdt_runtime.MachineFault)
    word = symbols.Type("word", 2)
    array = symbols.Array(word, (1, 3), 4)
    assert (array.element, array.elem_size, array.size, array.origin) == (word, 2, 24, 8)
    assert (array.bounds, array.strides) == ([(1, 3), (0, 3)], [8, 2])
    assert symbols.Record({"a": word}).fields["a"] is symbols.Pointer(word).target
    assert (word.name, tm.AC, tm.AC1, tm.FP, tm.GP, tm.MP, tm.PC) == ("word", 0, 1, 4, 5, 6, 7)


def test_what_built_modules_use_on_yy():
    def parse(yy):
        return [attrgetter(path)(yy) for path in ON_YY]

    translator = v1.Translator(parse, expr_pcode.yytables, expr_pcode.yylexicon, {}, [])
    assert len(translator.translate("", "empty").value) == len(ON_YY)
    modules = "".join(path.read_text("utf-8") for path in HERE.glob("third_*.py"))
    assert {*re.findall(r"\byy\.([\w.]*\w)", modules)} == {*ON_YY}


@pytest.mark.parametrize("name", RELEASED["bundled"]["grammars"])
def test_bundled_translators(name):
    module = importlib.import_module(f"sdt_translators.{name}")
    assert broken_calls("(text, filename='<input>')", module.translate) == []
    assert broken_calls("(path, encoding=None)", module.translate_file) == []
    assert broken_calls("(tokens, filename='<input>')", module.translate_tokens) == []
    assert module.TranslationError is sdt_runtime.TranslationError
    assert name in sdt_in_process("list").stdout.split()


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_commands_with_their_flags_and_choices(command):
    done = sdt_in_process(command, "--help")
    assert done.returncode == 0
    assert {*RELEASED["commands"][command].split()} - {*re.findall(r"[\w-]+", done.stdout)} == set()


def test_the_names_of_the_passes():
    flags = (f"--pass={name}" for name in PASSES)
    assert sdt_in_process("convert", *flags, stdin="write 1 \n").stdout.startswith("write 1\n")


def test_entry_points():
    [script] = importlib.metadata.entry_points(group="console_scripts", name="sdt")
    [lexer] = importlib.metadata.entry_points(group="pygments.lexers", name="sdt")
    assert callable(script.load()) and "sdt" in lexer.load().aliases
    # An installation that was made earlier still has these two paths.
    code = "from sdt.highlighting import SdtLexer; from sdt.cli import main; main()"
    version = importlib.import_module("sdt").__version__
    assert python("-c", code, "--version").stdout == sdt("--version").stdout == f"sdt {version}\n"
