"""The course of converting a PLY or sly program."""

import re
from collections.abc import Sequence
from typing import Any

from sdt.generator.rendering.quoting import comment
from sdt.generator.tables.lalr import TooManyStates
from sdt.importing.heading import as_header_line, file_name, template
from sdt.importing.layout import wrapped
from sdt.importing.notes import Notes
from sdt.importing.ply import cautions
from sdt.importing.ply.actions.exits import always
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import quoted
from sdt.importing.ply.finding.python_files import Files, Line
from sdt.importing.ply.finding.whole_program import Program, find_program
from sdt.importing.ply.instances import Instances
from sdt.importing.ply.kept_code import KeptCode
from sdt.importing.ply.python_sections import PythonSections
from sdt.importing.ply.ranking import Conflicts, conflicts_of, expectations, level_lines
from sdt.importing.ply.rule_lines import RuleLines
from sdt.importing.ply.spelling import Spelling
from sdt.importing.ply.token_lines import TokenLines
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Source


def convert_python(sources: list[Source], encoding: str | None) -> tuple[str, list[Diagnostic]]:
    """The `.sdt` text and what is left to do. Raises TranslationError if there is no parser."""
    notes = Notes()
    text = _Conversion(find_program(Files(sources, encoding), notes), notes).text()
    return text, [*(note for source in sources for note in source.notes), *notes.in_order()]


class _Conversion:
    def __init__(self, program: Program, notes: Notes) -> None:
        self._program, self._parser, self._notes = program, program.parser, notes
        self._names = names = SharedNames(program, notes)
        self._spelling = Spelling(program)
        self._tokens = program.lexer and TokenLines(program.lexer, names, self._spelling)
        self._rules = RuleLines(names, self._spelling, self._tokens.texts() if self._tokens else {})
        actions = (self._tokens.code if self._tokens else "") + self._rules.code
        self._instances = instances = Instances(names, actions)
        kept = KeptCode(names)
        kept.choose(actions + instances.needs())
        self._python = PythonSections(kept, names, actions)
        instances.learn_from(self._python.code)
        self._scanner = self._tokens.lines() if self._tokens else []
        self._unset = []
        for name, unit in kept.unset():
            self._unset.append(name)
            notes.add(f"{name} is set by code that is left out; it starts as None", unit.line.span)
        cautions.report_places(names, self._tokens.uncounted_line_ends() if self._tokens else [])
        cautions.report_lookahead(names, kept, self._rules.code)
        cautions.report_left_out(kept, names)
        cautions.report_library_objects(names, f"{actions}\n{self._python.code}")
        everything = "\n".join([actions, self._python.code, *instances.declarations()])
        cautions.report_unset_attributes(kept, names, everything)

    def text(self) -> str:
        first = Line(self._parser.space.file, self._parser.alternatives[0].line.number).span
        try:
            waits, unranked, conflicts = self._settled()
        except (TranslationError, TooManyStates) as wrong:
            reason = (
                wrong.diagnostics[0].message if isinstance(wrong, TranslationError) else "too big"
            )
            self._notes.add(
                f"the result does not build yet, so precedence is unchecked: {reason}", first
            )
            return self._render()
        if conflicts.total:
            message = (
                "the grammar has conflicts, settled as before; `sdt check --all` explains them"
            )
            self._notes.add(message, first, "note")
        if conflicts.doubtful:
            message = "a shift meets several reductions, which sdt may settle otherwise, on"
            self._notes.add(f"{message} {', '.join(conflicts.doubtful)}", first)
        return self._render(waits, unranked, conflicts)

    def _settled(self) -> tuple[bool, list[str], Conflicts]:
        waits, found = False, conflicts_of(self._render())
        if found.total and self._rules.lines(True) != self._rules.lines(False):
            other = conflicts_of(self._render(waits=True))
            if other.total < found.total:
                waits, found = True, other
        if not found.unranked:
            return waits, [], found
        return waits, found.unranked, conflicts_of(self._render(waits, found.unranked))

    def _bare_tokens(self) -> list[str]:
        """Those that have no pattern."""
        parser, lexer = self._parser, self._program.lexer
        scanned, settable = self._tokens.without_pattern() if self._tokens else (set(), set())
        used = [x for x in parser.used if x not in parser.rule_names and x != "error"]
        bare = [x for x in dict.fromkeys([*used, *sorted(settable)]) if x not in scanned]
        for token in (x for x in bare if lexer and x not in settable):
            user = next(x for x in parser.alternatives if token in x.symbols)
            is_declared = lexer and token in lexer.tokens | parser.literals
            message = f"the lexer never gives {token!r}"
            message = message if is_declared else f"{token} is neither a rule nor a known token"
            self._notes.add(message, user.line.span, "note" if is_declared else "warning")
        spelt = map(self._spelling.of, bare)
        return wrapped("%token", [word for word in spelt if word[0] not in "'\""])

    def _options(self) -> list[str]:
        parser, lines = self._parser, []
        if parser.start != parser.alternatives[0].left:
            lines.append(f"%start {self._spelling.of(parser.start)}")
        stops = parser.on_error and always(parser.on_error.node.body, lambda _: False)
        if (stops or self._instances.is_scanner_shared) and "error" not in parser.used:
            lines.append("%max-errors 1")
        return lines

    def _render(
        self, waits: bool = False, unranked: Sequence[str] = (), conflicts: Conflicts | None = None
    ) -> str:
        program, names = self._program, self._names
        sections = [
            self._instances.declarations(),
            [*self._scanner, *self._bare_tokens()],
            level_lines(self._parser, self._spelling, list(unranked)),
            [*self._options(), *(expectations(conflicts) if conflicts else ())],
        ]
        scanner = "\n".join(self._scanner)
        header = self._parser.space.file.written.header
        comments = (comment(x.comment.value) for x in header if x.comment)
        context: dict[str, Any] = {
            "name": names.added,
            "quoted": quoted,
            "needed": names.needed,
            "is_sly": self._parser.is_sly,
            "has_modes": bool(program.lexer and len(program.lexer.states) > 1),
            "renamed": self._spelling.renamed,
            "remappings": {y: x.remapped for x, y in names.remappings.items() if y in scanner},
            "unset": self._unset,
            "instances": self._instances,
            "has_error_rules": "error" in self._parser.used,
        }
        added = template("ply_stand_ins.py.jinja").render(context).strip()
        entry = template("ply_entry.py.jinja").render(context).strip()
        return template("ply_grammar.sdt.jinja").render(
            files=list(dict.fromkeys(file_name(x.source.name) for x in reversed(program.files))),
            notes=[as_header_line(x) for x in self._notes.in_order() if x.severity == "warning"],
            comments=[x for x in comments if not re.match(r"#!|#.*coding[:=]", x)],
            imports=self._python.imports,
            sections=sections,
            rules=self._rules.lines(waits, gathers=bool(conflicts and not conflicts.reduce_reduce)),
            code=[part for part in (added, self._python.code, entry) if part],
        )
