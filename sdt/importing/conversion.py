"""The course of a conversion."""

from sdt.generator.lowering.lower import lower
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.yacc_file import read_yacc
from sdt.importing import layout
from sdt.importing.c.c_program import CProgram
from sdt.importing.heading import as_header_line, file_name, template
from sdt.importing.lex_file import read_lex
from sdt.importing.lex_to_tokens import ScannerConverter
from sdt.importing.missing_patterns import explain_missing_patterns
from sdt.importing.notes import Notes
from sdt.importing.symbol_names import Names
from sdt.importing.yacc_to_rules import GrammarConverter
from sdt_runtime.text.diagnostics import Diagnostic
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

    program = CProgram(written, lex, names)
    scanner = ScannerConverter(lex, names, program, notes) if lex else None
    grammar = GrammarConverter(written, yacc, names, program)
    declarations = grammar.declarations(scanner.scanned if scanner else None)
    rules = grammar.rules()
    scanner_lines = scanner.lines() if scanner else []
    if lex and program.at_end_of_input and all(rule.pattern for rule in lex.rules):
        scanner_lines += layout.with_action("%ignore <*> <<EOF>>", program.at_end_of_input, 0)
    sections = program.sections([*scanner_lines, *rules])
    python = [*scanner_lines, *rules, *sections.init, *sections.epilogue]
    program.add_notes("\n".join(python), notes)

    for span in yacc.unsupported:
        notes.add(
            f"{' '.join(span.text.split())} is not converted: sdt's parsers are LALR(1)", span
        )
    left = [span for span in yacc.c_declarations if span not in program.declarations_read]
    notes.add_for_all("declarations for C are kept as comments", left)
    given = {*scanner.scanned, *program.tokens_given(python)} if scanner else None
    scanner_lines += explain_missing_patterns(written, names, given, notes)

    sources = [yacc_source, *filter(None, [lex_source])]
    text = template("grammar.sdt.jinja").render(
        files=[file_name(source.name) for source in sources],
        notes=[as_header_line(note) for note in notes.in_order() if note.severity == "warning"],
        declarations=declarations,
        scanner=scanner_lines,
        rules=rules,
        sections=sections,
    )
    text = program.finished(text)
    return text, [*(note for source in sources for note in source.notes), *notes.in_order()]
