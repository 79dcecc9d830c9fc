"""A grammar's way through the stages: read, lower, tables, module."""

import sys
import warnings
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING

from sdt.generator.conflicts.report import report_conflicts
from sdt.generator.lowering.lower import lower
from sdt.generator.reading.limits import GRAMMAR_LIMIT, TOO_MANY_STATES
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.reading.sdt_file import read_sdt
from sdt.generator.reading.yacc_file import YACC_ENDINGS, read_yacc
from sdt.generator.tables.automaton import Automaton
from sdt.generator.tables.lalr import TooManyStates
from sdt.generator.tables.scanner_plan import ScannerPlan
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.files import read_source
from sdt_runtime.text.origins import Origins
from sdt_runtime.text.source import Source
from sdt_runtime.translating.failures import explain, report_of
from sdt_runtime.translating.translator import translator_of

if TYPE_CHECKING:
    from sdt.generator.rendering.module import Module

# Groups and includes are read by recursion, each to a stated depth; this leaves room for both.
_RECURSION_LIMIT = 3000


@dataclass
class Analysis:
    """A grammar that has tables. `problems` may still hold errors, such as a wrong %expect."""

    automaton: Automaton
    scanner: ScannerPlan
    problems: Problems

    def render(self, recorded: bool = False, engine: str = "sdt") -> "Module":
        from sdt.generator.rendering.module import render_module

        written = self.automaton.grammar.written
        if written.yacc:
            message = "a Yacc grammar's actions are C; `sdt import` makes a .sdt grammar of it"
            raise TranslationError([Diagnostic("error", message, written.source.name)])
        self.problems.stop_if_wrong()
        if engine == "sly":
            from sdt.generator.for_sly.sly_module import render_for_sly

            return render_for_sly(self.automaton, self.problems)
        return render_module(self.automaton, self.scanner, recorded)

    def render_standalone(self, engine: str = "sdt") -> str:
        from sdt.generator.standalone.whole_file import standalone_text

        module = self.render(engine=engine)
        return standalone_text(module, self.automaton.grammar, self.problems, engine)

    def check_machine(self) -> None:
        """Runs the file of a user's own target, by itself. A mistake in it joins the problems."""
        file = self.automaton.grammar.written.target_file
        if file and not self.problems.has("error"):
            from sdt_runtime.machine.target_file import load_target

            try:
                load_target(file.text, file.name)
            except TranslationError as wrong:
                self.problems.add(*wrong.diagnostics)

    def load(self, recorded: bool = False, engine: str = "sdt") -> ModuleType:
        """The module, imported without being written. Raises TranslationError if its code fails."""
        self.check_machine()
        rendered = self.render(recorded, engine)
        written = self.automaton.grammar.written
        # Python finds a class's module by its name, in dataclasses and elsewhere.
        module = ModuleType(f"<sdt module {len(sys.modules)}>")
        module.__file__ = written.source.name
        sys.modules[module.__name__] = module
        try:
            # Python's warnings have been given at their places in the grammar.
            with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
                code = compile(rendered.text, module.__name__, "exec", dont_inherit=True)
            exec(code, vars(module))
        except Exception as failure:
            origins = Origins(module.__name__, dict.fromkeys(written.files, 0), rendered.origins)
            origins.sources = written.files
            explain(failure, origins, None, [])
            if diagnostics := report_of(failure):
                raise TranslationError(diagnostics) from None
            raise
        translator_of(module).origins.sources = written.files
        return module


def read_grammar(path: str, encoding: str | None = None) -> Source:
    return read_source(path, encoding, GRAMMAR_LIMIT)


def is_yacc(path: str) -> bool:
    return path.lower().endswith(YACC_ENDINGS)


def analyse(source: Source, start: str | None = None, explain_all: bool = False) -> Analysis:
    """Raises TranslationError, with every mistake found, if the grammar can have no tables."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    problems = Problems()
    problems.add(*source.notes)
    read = read_yacc if is_yacc(source.name) else read_sdt
    grammar = lower(read(source, problems), problems, start)
    try:
        automaton = Automaton(grammar)
    except TooManyStates:
        problems.error(TOO_MANY_STATES, Span(source, 0, 0))
        raise TranslationError(problems.in_order()) from None
    scanner = ScannerPlan(grammar)
    scanner.warn(problems)
    report_conflicts(automaton, problems, explain_all)
    return Analysis(automaton, scanner, problems)
