"""The course of a conversion."""

import os
from importlib import resources

import jinja2

from sdt.generator.lowering.lower import lower
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.yacc_file import read_yacc
from sdt.generator.rendering.quoting import comment
from sdt.importing.c_actions import as_comment
from sdt.importing.lex_file import read_lex
from sdt.importing.lex_to_tokens import ScannerConverter
from sdt.importing.notes import Notes
from sdt.importing.symbol_names import Names
from sdt.importing.yacc_to_rules import GrammarConverter
from sdt_runtime.text.diagnostics import Diagnostic, readable
from sdt_runtime.text.source import Source


def convert(
    yacc_source: Source, lex_source: Source | None, ignore_case: bool = False
) -> tuple[str, list[Diagnostic]]:
    """The `.sdt` text and what is left to do. Raises TranslationError if a file is wrong."""
    problems, notes = Problems(), Notes()
    written = read_yacc(yacc_source, problems)
    names = Names(lower(written, problems))
    lex = read_lex(lex_source, problems, ignore_case) if lex_source else None
    yacc = written.yacc
    assert yacc is not None

    scanner = ScannerConverter(lex, names, yacc.token_prefix, notes) if lex else None
    grammar = GrammarConverter(written, yacc, names, notes)
    declarations = grammar.declarations(scanner.scanned if scanner else None)
    rules = grammar.rules()
    c_code = [*yacc.c_code, *(lex.c_code if lex else [])]

    for span in yacc.unsupported:
        notes.add(
            f"{' '.join(span.text.split())} is not converted: sdt's parsers are LALR(1)", span
        )
    notes.add_for_all("C actions are kept as comments; write them in Python", grammar.actions)
    notes.add_for_all("declarations for C are kept as comments", yacc.c_declarations)
    notes.add_for_all("C code is kept as a comment at the end", yacc.c_code)
    if lex and scanner:
        notes.add_for_all(
            "C actions are kept as comments; a token's value is its text", scanner.kept
        )
        notes.add_for_all("options for C are left out", lex.c_options)
        notes.add_for_all("C code is kept as a comment at the end", lex.c_code)

    sources = [yacc_source, *filter(None, [lex_source])]
    text = _template().render(
        files=[_file_name(source.name) for source in sources],
        notes=[_as_comment(note) for note in notes.in_order() if note.severity == "warning"],
        declarations=declarations,
        scanner=scanner.lines() if scanner else [],
        rules=rules,
        c_code=[(_file_and_line(s.source.name, s.line), as_comment(s.text)) for s in c_code],
    )
    return text, [*(note for source in sources for note in source.notes), *notes.in_order()]


def _as_comment(note: Diagnostic) -> str:
    return f"{_file_and_line(note.filename, note.line)}: {comment(note.message)}"


def _file_name(path: str) -> str:
    return comment(readable(os.path.basename(path)))


def _file_and_line(path: str, line: int) -> str:
    return f"{_file_name(path)}:{line}"


def _template() -> jinja2.Template:
    source = resources.files(__package__).joinpath("templates/grammar.sdt.jinja").read_text("utf-8")
    return jinja2.Environment(trim_blocks=True, keep_trailing_newline=True).from_string(source)
