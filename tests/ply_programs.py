"""Runs a PLY or sly program, and its conversion, in this process."""

import contextlib
import io
import sys
import textwrap
import types
from pathlib import Path

import pytest

from sdt.generator.pipeline import read_grammar
from sdt_runtime import TranslationError
from support import analysis

pytest.importorskip("libcst")
lex = pytest.importorskip("ply.lex")
yacc = pytest.importorskip("ply.yacc")

from sdt.importing.ply.ply_conversion import convert_python  # noqa: E402


class Refused(Exception):
    pass


def converted(program, **others):
    """The grammar, and the notes. The files are written in the present folder."""
    for name, text in {"program": program, **others}.items():
        Path(f"{name}.py").write_text(textwrap.dedent(text), "utf-8")
    text, notes = convert_python([read_grammar("program.py")], None)
    return text, [f"{note.line}: {note.severity}: {note.message}" for note in notes]


def outcome(parse, text):
    """What is printed, and the value or the kind of failure."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            value = parse(text)
        except (Refused, TranslationError, lex.LexError):
            return "refused"
        except (ValueError, IndexError) as failure:
            value = type(failure), failure.args
    return printed.getvalue(), value


def original(program):
    """A function that parses with PLY or sly. With no handler, a syntax error stops it."""
    module = types.ModuleType("program")
    module.__file__ = str(Path("program.py").resolve())
    names = vars(module)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "program", module)
        patch.setattr("sly.Parser.log", yacc.NullLogger())
        exec(compile(textwrap.dedent(program), module.__file__, "exec"), names)
        if "sly" in program:
            if "error" not in vars(names["Rules"]):
                names["Rules"].error = _refuse
            return lambda text: names["Rules"]().parse(names["Words"]().tokenize(text))
        quiet = {"errorlog": yacc.NullLogger()}
        lexer = names.get("lexer") or lex.lex(names.get("Words", lambda: module)(), **quiet)
        rules = names.get("Rules", lambda: module)()
        parser = yacc.yacc(module=rules, debug=False, write_tables=False, **quiet)
    parser.errorfunc = parser.errorfunc or _refuse
    return lambda text: parser.parse(text, lexer=lexer.clone())


def _refuse(*_):
    raise Refused


def alike(program, *texts, is_clean=True):
    """Checks that both do the same with each text. Gives the grammar and the outcomes."""
    grammar, notes = converted(program)
    analysed = analysis(grammar)
    if is_clean:
        said = [*(x for x in notes if "warning" in x), *map(str, analysed.problems.in_order())]
        assert not said, said
    module, theirs = analysed.load(), original(program)
    ours = getattr(module, "parse", lambda text: module.translate(text).value)
    outcomes = [outcome(theirs, text) for text in texts]
    for text, expected in zip(texts, outcomes, strict=True):
        found = outcome(ours, text)
        assert found == expected, f"{text!r} gives {found}, not {expected}\n{grammar}"
    return grammar, outcomes
