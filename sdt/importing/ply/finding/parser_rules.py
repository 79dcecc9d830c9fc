"""Collects a parser's rules from PLY's docstrings or sly's decorators."""

import re
from collections.abc import Iterator

from sdt.importing.notes import Notes
from sdt.importing.ply.finding.namespaces import UNKNOWN, Function, Namespace
from sdt.importing.ply.finding.python_files import Line
from sdt.importing.ply.finding.settings import made_at_run_time, setting, warn_of_decorators
from sdt.importing.ply.finding.specification import Alternative, Group, ParserSpec, Part

_QUOTED = re.compile(r"""(['"])(.|\\.)\1""")
_ESCAPES = {"\\n": "\n", "\\t": "\t", "\\r": "\r"}
_CLOSERS = {"{": "}", "[": "]"}


class RuleReader:
    def __init__(self, space: Namespace, notes: Notes) -> None:
        self._space, self._notes = space, notes
        self._is_sly = space.derives_from("Parser")
        self._literals: set[str] = set()

    def read(self) -> ParserSpec:
        space = self._space
        found = list(self._sly_rules() if self._is_sly else self._ply_rules())
        if not found:
            raise Line(space.file, 1).error("no rule of this parser can be read without running it")
        levels = setting(space, "precedence", (), self._notes)
        on_error = space.find("error" if self._is_sly else "p_error")
        return ParserSpec(
            space,
            self._is_sly,
            found if self._is_sly else sorted(found, key=lambda each: each.line.number),
            setting(space, "start", found[0].left, self._notes),
            [(side, list(tokens)) for side, *tokens in levels],
            on_error if isinstance(on_error, Function) else None,
            self._literals,
        )

    def _ply_rules(self) -> Iterator[Alternative]:
        functions = []
        for name, binding in sorted(self._space.members.items()):
            if name.startswith("p_") and name != "p_error":
                value = self._space.find(name)
                if isinstance(value, Function) and isinstance(value.doc, str):
                    functions.append(value)
                elif value is UNKNOWN or getattr(value, "doc", None):
                    made_at_run_time(binding, self._notes)
        for name, value, line, _ in self._space.history:
            last = self._space.own[name]
            if name.startswith("p_") and isinstance(value, Function) and last.value is not value:
                message = f"this {name} is left out, as in PLY: line {last.line.number} replaces it"
                self._notes.add(message, line.span, "note")
        for function in sorted(dict.fromkeys(functions), key=lambda each: each.line.number):
            warn_of_decorators(function, (), self._notes)
            yield from self._docstring(function)

    def _docstring(self, function: Function) -> Iterator[Alternative]:
        left = None
        for count, text in enumerate(function.doc.splitlines(), 1):
            line = Line(function.line.file, function.line.number + count)
            match text.split():
                case []:
                    continue
                case ["|", *words] if left:
                    pass
                case [left, ":" | "::=", *words]:
                    pass
                case _:
                    raise line.error(f"PLY cannot read this as a rule: {text.strip()}")
            if "|" in words:
                raise line.error("PLY wants each | at the start of a line")
            yield self._alternative(left, words, function, line)

    def _sly_rules(self) -> Iterator[Alternative]:
        for binding in self._space.history:
            function = binding.value
            if not isinstance(function, Function):
                continue
            marks = [arguments for mark, arguments in function.marks if mark == "_"]
            if marks:
                warn_of_decorators(function, ("_",), self._notes)
            if UNKNOWN in marks:
                made_at_run_time(binding, self._notes)
                continue
            for text in (text for arguments in marks for text in arguments):
                left, words = binding.name, str(text).split()
                if words[1:2] in ([":"], ["::="]):
                    left, _, *words = words
                yield self._alternative(left, words, function, function.line)

    def _alternative(
        self, left: str, words: list[str], function: Function, line: Line
    ) -> Alternative:
        precedence = None
        if words[-2:-1] == ["%prec"]:
            *words, _, precedence = words
            precedence = quoted[2] if (quoted := _QUOTED.fullmatch(precedence)) else precedence
        return Alternative(left, self._parts(iter(words), None, line), precedence, function, line)

    def _parts(self, words: Iterator[str], closer: str | None, line: Line) -> tuple[Part, ...]:
        parts: list[Part] = []
        for word in words:
            if word == closer:
                return tuple(parts)
            if self._is_sly and word in _CLOSERS:
                inner = self._parts(words, _CLOSERS[word], line)
                parts.append(Group("repeat" if word == "{" else "option", inner))
            elif self._is_sly and "|" in word and not _QUOTED.fullmatch(word):
                parts.append(Group("choice", tuple(self._symbol(x, line) for x in word.split("|"))))
            else:
                parts.append(self._symbol(word, line))
        if closer:
            raise line.error(f"a {closer} is missing in this rule")
        return tuple(parts)

    def _symbol(self, word: str, line: Line) -> str:
        if quoted := _QUOTED.fullmatch(word):
            character = _ESCAPES.get(quoted[2], quoted[2][-1])
            self._literals.add(character)
            return character
        if not re.fullmatch(r"[\w-]+", word):
            raise line.error(f"{word or '|'} is neither a name nor one character in quotes")
        return word
