"""Reads a `.sdt` file, and those that it includes."""

import os
import posixpath
import re

from sdt.generator.reading.cursor import Cursor, Unreadable
from sdt.generator.reading.limits import DEEPEST_NESTING, GRAMMAR_LIMIT
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.reading.python import PythonText, scan_python
from sdt.generator.reading.rule_reader import PYTHON_NAME, RuleReader
from sdt.generator.reading.sections import SectionReader
from sdt.generator.reading.written import (
    Binding,
    Ending,
    Expectation,
    Fallback,
    Regex,
    Token,
    Word,
    WrittenGrammar,
)
from sdt_runtime.text.diagnostics import TranslationError, readable
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Source

_REGEX = re.compile(r"/((?:\\.|\[\^?\]?(?:\\.|[^\\\]\n])*\]|[^\\/\n])++)/(\w*)")
_RAW_STRING = re.compile(r"""r(["'])((?:\\.|(?!\1)[^\\\n])+)\1""")
_COLON_AND_PATTERN = re.compile(r"""\w+[ \t]*:[ \t]*(?:/|r?["'])""")
_UNESCAPED_SLASHES = re.compile(r"(?m)[ \t]+(//(?!/{3,}$)[/*]\S*/[is]*|///)[ \t]*$")
_PATH = re.compile(r'"[^"\n]+"|\'[^\'\n]+\'')
_PART_NAME = re.compile(r"[^\W\d](?:[\w-]*\w)?")
_ENDING = re.compile(r"<<EOF>>")
_NUMBER = re.compile(r"[0-9]+\b")
_EVERY_MODE = re.compile(r"\*")
_ONLY_FOR_C = ("%union", "%type", "%define", "%code", "%locations", "%destructor", "%printer")


def read_sdt(source: Source, problems: Problems) -> WrittenGrammar:
    name = readable(os.path.basename(source.name))
    grammar = WrittenGrammar(source, files={name: source})
    _SdtReader(Cursor(source, grammar, problems), name, 0).read()
    return grammar


def _path_in(word: Word) -> str:
    return word.name[1:-1].replace("\\", "/")


class _SdtReader(SectionReader):
    def __init__(self, cursor: Cursor, relative_path: str, depth: int) -> None:
        super().__init__(cursor, RuleReader(cursor))
        self._relative_path = relative_path
        self._depth = depth
        self.declarations |= {
            "%token": self._token,
            "%ignore": self._ignore,
            "%ignore-case": self._ignore_case,
            "%first-match": self._first_match,
            "%pattern": self._named_pattern,
            "%keep-line-ends": self._keep_line_ends,
            "%layout": self._layout,
            "%fallback": self._fallback,
            "%mode": self._mode,
            "%open-mode": self._mode,
            "%init": self._init,
            "%param": self._binding,
            "%inherit": self._binding,
            "%include": self._include,
            "%target": self._target,
            "%max-errors": self._max_errors,
        }

    def prologue(self) -> None:
        if code := self.cursor.python("%{", "%}"):
            self.grammar.prologue.append(code)

    def epilogue(self, start: int) -> None:
        self.grammar.epilogue.append(self._all_from(self.cursor.source, start))

    def _all_from(self, source: Source, start: int) -> PythonText:
        code = scan_python(Span(source, start, len(source.text)))
        return self.cursor.noted(code, at_module_level=True)

    def unknown(self, directive: Word) -> None:
        if directive.name not in _ONLY_FOR_C:
            super().unknown(directive)
        message = f"{directive.name} is for C; Python's values need no declaration, so remove it"
        self.problems.error(message, directive.span)
        raise Unreadable

    def _token(self, directive: Word) -> None:
        modes = self._modes()
        name = self._name_with_colon() or self.next_symbol()
        if name is None:
            raise self.cursor.unexpected("a name after %token, as in %token NUM /[0-9]+/")
        while name is not None:
            if number := self.cursor.match(_NUMBER):
                self._numbered(name, number)
                name = self.next_symbol()
                continue
            # Declared at once, so that a bad pattern does not leave the name undefined too.
            self.grammar.tokens.append(Token(name))
            pattern = name if name.text else self._pattern_or_ending()
            if pattern is None and self.cursor.sees("{", "[", "\\", "(", "="):
                raise self.cursor.unexpected(f"a pattern between slashes: %token {name.name} /.../")
            if pattern is None and self.cursor.sees(*"+-*<>!&^~.)"):
                raise self.cursor.unquoted("a pattern or a literal")
            action = self.cursor.action() if self.cursor.sees("{") else None
            self.grammar.tokens[-1] = Token(name, pattern, action, modes)
            name = self.next_symbol()

    def _numbered(self, name: Word, number: Word) -> None:
        if int(number.name[:9]) or name.text:
            message = (
                "a token needs no number; only a name with 0, for the end of the input, has one"
            )
            self.problems.error(message, number.span)
            self.grammar.tokens.append(Token(name))
            return
        self.grammar.end_names.append(name)
        # Bison takes words for its messages here, which rules may use as well.
        if self.cursor.sees('"') and (alias := self.cursor.literal()):
            self.grammar.end_names.append(alias)
        if self.cursor.sees("/", "{", "<"):
            message = f"{name.name} is the end of the input, and has no pattern or action"
            self.problems.error(
                message, self.cursor.ahead(), "for an action: %ignore <<EOF>> { ... }"
            )
            raise Unreadable

    def _pattern_or_ending(self) -> Regex | Word | Ending | None:
        ending = self.cursor.match(_ENDING)
        return Ending(ending.span) if ending else self._pattern()

    def _name_with_colon(self) -> Word | None:
        """As in `%token ID: /[a-z]+/`, which would read as the start of a rule."""
        cursor = self.cursor
        if not _COLON_AND_PATTERN.match(cursor.text, cursor.at):
            return None
        name = cursor.name()
        self.problems.error(
            "only a blank stands between a token's name and its pattern", cursor.ahead()
        )
        cursor.take(":")
        return name

    def _ignore(self, directive: Word) -> None:
        modes = self._modes()
        pattern = self._pattern_or_ending()
        if pattern is None:
            raise self.cursor.unexpected(r"a pattern after %ignore, as in %ignore /\s+/")
        while pattern is not None:
            action = self.cursor.action() if self.cursor.sees("{") else None
            self.grammar.tokens.append(Token(None, pattern, action, modes))
            pattern = self._pattern_or_ending()

    def _modes(self) -> tuple[Word, ...]:
        cursor = self.cursor
        if cursor.sees("<<EOF>>") or not cursor.take("<"):
            return ()
        modes = []
        while mode := cursor.name() or cursor.match(_EVERY_MODE):
            modes.append(mode)
            if cursor.take(">"):
                return tuple(modes)
            cursor.take(",")
        raise cursor.unexpected("the names of modes and '>', as in <INITIAL, comment>")

    def _pattern(self) -> Regex | Word | None:
        cursor = self.cursor
        if slashes := _UNESCAPED_SLASHES.match(cursor.text, cursor.last_end):
            self._pattern_as_comment(slashes)
        if raw := _RAW_STRING.match(cursor.text, cursor.at):
            return self._raw_string(raw)
        if not cursor.sees("/"):
            return cursor.literal()
        match = _REGEX.match(cursor.text, cursor.at)
        if match is None:
            span = cursor.span(cursor.at, cursor.source.line_end(cursor.at))
            self.problems.error("this pattern is not closed with / on its line", span)
            raise Unreadable
        cursor.move_to(match.end())
        if set(match[2]) - set("is"):
            message = r"a pattern's flags are i and s; a / inside a pattern is written \/"
            self.problems.error(message, cursor.span(*match.span(2)))
            raise Unreadable
        return Regex(cursor.span(*match.span(1)), match[2], len(self.grammar.named_patterns))

    def _pattern_as_comment(self, slashes: re.Match[str]) -> None:
        """It is an error only after a bare %ignore: a token needs no pattern."""
        message = r"// starts a comment here; a / inside a pattern is written \/, as in /\/\/.*/"
        span = self.cursor.span(*slashes.span(1))
        if not self.cursor.text.endswith("%ignore", 0, self.cursor.last_end):
            self.problems.warning(message, span)
            return
        self.problems.error(message, span)
        raise Unreadable

    def _raw_string(self, raw: re.Match[str]) -> Regex:
        """Python's way to write a pattern. It is read as one, so that no more errors follow."""
        cursor = self.cursor
        regex = raw[2].replace("/", "\\/")
        message = f"a pattern stands between slashes: /{regex}/"
        self.problems.error(message, cursor.span(*raw.span()))
        cursor.move_to(raw.end())
        return Regex(cursor.span(*raw.span(2)), "", len(self.grammar.named_patterns))

    def _ignore_case(self, directive: Word) -> None:
        self.grammar.ignore_case = True

    def _first_match(self, directive: Word) -> None:
        self.grammar.first_match = True

    def _named_pattern(self, directive: Word) -> None:
        name = self._name_with_colon() or self.cursor.match(_PART_NAME)
        if name is None:
            raise self.cursor.unexpected("a name after %pattern, as in %pattern DIGIT /[0-9]/")
        pattern = None
        try:
            if (pattern := self._pattern()) is None:
                raise self.cursor.unexpected(
                    f"a pattern between slashes: %pattern {name.name} /.../"
                )
        finally:  # a bad pattern does not leave the name undefined too
            self.grammar.named_patterns.append((name, pattern))
        if self.cursor.sees("{"):
            message = "a %pattern takes no action; give that to the %token which uses it"
            self.problems.error(message, self.cursor.action().span)

    def _keep_line_ends(self, directive: Word) -> None:
        self.grammar.keeps_line_ends = True

    def _layout(self, directive: Word) -> None:
        names, earlier = list(iter(self.next_symbol, None)), self.grammar.layout
        if earlier:
            message = f"%layout is already declared, at {earlier[0].span.file_and_line}"
            self.problems.error(message, directive.span)
        elif len({name.name for name in names if not name.text}) == len(names) == 3:
            self.grammar.layout = names
        else:
            message = "%layout takes three new names, as in %layout NEWLINE INDENT DEDENT"
            self.problems.error(message, self.cursor.since(directive.span.start))
            self.grammar.has_gaps = True
        self.grammar.tokens += map(Token, names)

    def _fallback(self, directive: Word) -> None:
        name, *keywords = list(iter(self.next_symbol, None)) or [directive]
        if name.text or not keywords:
            message = '%fallback takes a token\'s name and then keywords, as in %fallback ID "from"'
            self.problems.error(message, self.cursor.since(directive.span.start))
        else:
            self.grammar.fallbacks.append(Fallback(name, keywords))

    def _mode(self, directive: Word) -> None:
        may_end = directive.name != "%mode"
        self.grammar.modes += [(name, may_end) for name in self.symbols("the names of modes")]

    def _init(self, directive: Word) -> None:
        if not self.cursor.sees("{"):
            raise self.cursor.unexpected("{ python } after %init")
        if code := self.cursor.python("{", "}"):
            self.grammar.init.append(code)

    def _binding(self, directive: Word) -> None:
        cursor = self.cursor
        name = cursor.match(PYTHON_NAME)
        if name is None or not cursor.sees("="):
            raise cursor.unexpected(f"{directive.name} name = default")
        end = cursor.source.line_end(cursor.at)
        binding = Binding(name, cursor.noted(scan_python(cursor.span(cursor.at + 1, end))))
        self.grammar.python_names.add(name.name)
        self.grammar.action_names.add(name.name)
        is_param = directive.name == "%param"
        (self.grammar.params if is_param else self.grammar.inherited).append(binding)
        cursor.move_to(end)

    def _max_errors(self, directive: Word) -> None:
        count = self.cursor.number("a number, as in %max-errors 1")
        limit = Expectation(self.cursor.since(directive.span.start), count)
        if not count:
            message = "%max-errors takes 1 or more: the translation stops at that error"
            self.problems.error(message, limit.span)
        elif (earlier := self.grammar.max_errors) and earlier.count != count:
            message = f"%max-errors is already {earlier.count}, at {earlier.span.file_and_line}"
            self.problems.error(message, limit.span)
        self.grammar.max_errors = limit

    def _target(self, directive: Word) -> None:
        path = self.cursor.match(_PATH)
        target = path or self.cursor.name()
        if target is None:
            raise self.cursor.unexpected('a machine\'s name or a file, such as "mine.py"')
        if target.name.endswith(".py"):
            self.problems.error(f'a file stands in quotes: %target "{target.name}"', target.span)
            raise Unreadable
        if path:
            target = Word(path.span, self._relative(path))
        if (earlier := self.grammar.target) and earlier.name != target.name:
            message = f"the target is already {earlier.name}, at {earlier.span.file_and_line}"
            self.problems.error(message, target.span)
        if path and not target.name.endswith(".py"):
            message = "%target takes a .py file in quotes, or a bundled machine's name without them"
            self.problems.error(message, path.span)
            raise Unreadable
        if path:
            self._take_in(path)
            self.grammar.target_file = self.grammar.files[target.name]
        self.grammar.target = target

    def _include(self, directive: Word) -> None:
        word = self.cursor.match(_PATH)
        if word is None:
            raise self.cursor.unexpected('a file in quotes, as in %include "types.py"')
        self._take_in(word)

    def _relative(self, word: Word) -> str:
        """A path in quotes, as it is from the folder of the main grammar."""
        folder = posixpath.dirname(self._relative_path)
        return posixpath.normpath(posixpath.join(folder, _path_in(word)))

    def _take_in(self, word: Word) -> None:
        relative = self._relative(word)
        if relative in self.grammar.files:
            return
        source = self._read_included(word, _path_in(word))
        self.grammar.files[relative] = source
        self.problems.add(*source.notes)
        if relative.endswith(".py"):
            self.grammar.prologue.append(self._all_from(source, 0))
        else:
            cursor = Cursor(source, self.grammar, self.problems)
            _SdtReader(cursor, relative, self._depth + 1).read(needs_mark=False)

    def _read_included(self, word: Word, path: str) -> Source:
        if not path.endswith((".py", ".sdt")):
            message = "%include takes a .py file or a .sdt file"
        elif self._depth == DEEPEST_NESTING:
            message = f"includes are nested over the limit of {DEEPEST_NESTING} deep"
        else:
            folder = os.path.dirname(self.cursor.source.name)
            try:
                return read_source(os.path.join(folder, path), limit=GRAMMAR_LIMIT)
            except (OSError, ValueError) as failure:
                message = f"cannot read {path}: {getattr(failure, 'strerror', failure)}"
            except TranslationError as refusal:
                message = f"cannot read {path}: {refusal.diagnostics[0].message}"
        self.problems.error(message, word.span)
        raise Unreadable
