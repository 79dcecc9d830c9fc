"""Turns a Lex file's rules into `%token` and `%ignore` declarations with the same meaning."""

import re
from dataclasses import dataclass, field

from sdt.generator.patterns.contest import Undecided
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.regex_tree import shortest
from sdt.generator.patterns.syntax import parse
from sdt.generator.reading.problems import Span
from sdt.importing import c_actions, layout
from sdt.importing.lex_actions import ActionReader, Meaning
from sdt.importing.lex_file import LexFile, LexRule
from sdt.importing.lex_syntax import (
    LAST,
    Chars,
    LexPattern,
    Sequence,
    Tree,
    in_lower_case,
    regex_of,
)
from sdt.importing.longest_match import longest, longest_matching
from sdt.importing.notes import Notes
from sdt.importing.symbol_names import Names, literal
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.parsing.tables import FIRST_TOKEN

# Courses skip a comment with a loop over input(). These openers say what that loop looks for.
_COMMENTS = {
    "/*": r"\/\*[\s\S]*?\*\/",
    "(*": r"\(\*[\s\S]*?\*\)",
    "{": r"\{[^}]*\}",
    "//": r"\/\/.*",
    "--": "--.*",
}
_SAMPLES = [*(chr(code) for code in range(128) if code != 13), "\u00e9"]


@dataclass
class _Entry:
    """One declaration. `token` is a key of `Names`, or None for ignored text."""

    token: str | None
    regex: str
    modes: tuple[str, ...]
    text: str | None = None  # if it is written as a literal, and so wins every tie
    code: list[str] = field(default_factory=list)
    comments: list[Span] = field(default_factory=list)


class ScannerConverter:
    def __init__(self, lex: LexFile, names: Names, prefix: str, notes: Notes) -> None:
        self.lex = lex
        self.names = names
        self.notes = notes
        self._flags = re.MULTILINE | (re.IGNORECASE if lex.ignore_case else 0)
        self._modes = {name: re.sub(r"\W", "_", name) for name in lex.modes}
        named = names.grammar.token_names
        tokens = {name for name, token in named.items() if token.number >= FIRST_TOKEN}
        self._actions = ActionReader(lex.source, tokens, prefix, self._modes, notes)
        self.kept: list[Span] = []  # the actions that have more C than was converted
        self._entries: list[_Entry] = []
        # In each mode: the patterns so far, and those of them that need no context to match.
        self._rivals: dict[str, list[re.Pattern[str]]] = {name: [] for name in lex.modes}
        self._taken: dict[str, list[re.Pattern[str]]] = {name: [] for name in lex.modes}
        self._must_be_left: set[str] = set()
        self._unwanted: list[_Entry] = []
        self._convert_rules()
        self._name_characters()

    @property
    def scanned(self) -> set[str]:
        return {entry.token for entry in self._entries if entry.token}

    def _convert_rules(self) -> None:
        rules = self.lex.rules
        comments: list[Span] = []
        for number, rule in enumerate(rules):
            action = next((r.action for r in rules[number:] if r.action), rule.span.part(0, 0))
            comments += rule.comments
            count = len(self._entries)
            if rule.pattern is None:
                self._end_of_file(rule, action)
            else:
                self._convert(rule, rule.pattern, action)
            if len(self._entries) > count:
                self._entries[count].comments, comments = comments, []
        self.lex.last_comments[:0] = comments
        self._drop_needless_unwanted()
        if self.lex.copies_unmatched:
            self._add_default_rule()

    def _end_of_file(self, rule: LexRule, action: Span) -> None:
        inner = [name for name in rule.modes if name != INITIAL]
        if inner and re.search(r"(?i)err|unterminated|unclosed|eof in", action.text):
            self._must_be_left.update(inner)
            self.notes.add(
                "<<EOF>> became sdt's own error for an unfinished mode", rule.span, "note"
            )
        else:
            self.notes.add("the action for <<EOF>> is not converted", rule.span)

    def _convert(self, rule: LexRule, pattern: LexPattern, action: Span) -> None:
        meaning = self._actions.meaning(action)
        code = [] if meaning.is_plain else c_actions.as_comment(c_actions.body(action))
        self.kept += [action] if code else []
        code += meaning.python
        try:
            tree = longest_matching(pattern.tree)
        except Undecided:
            self.notes.add("this pattern is too big to check that it matches as in Lex", rule.span)
            tree = pattern.tree
        if tree is None or not shortest(parse(regex_of(tree))):
            self.notes.add("this pattern is left out: a token cannot be empty", rule.span)
            return
        tree = in_lower_case(tree) if self.lex.ignore_case else tree
        regex, text = self._anchored(pattern, tree, rule.span), _fixed_text(tree)
        if regex != regex_of(tree):
            text = None
        if (meaning.reads_input or meaning.is_a_call) and text in _COMMENTS and not meaning.token:
            self.notes.add(f"taken to skip a comment that opens with {text}", action)
            regex, text = _COMMENTS[text], None
        elif meaning.reads_input:
            self.notes.add("input() is not converted; extend the pattern, or use a mode", action)
        elif meaning.complains and not meaning.token and not meaning.gives_own_character:
            self.notes.add("taken to report an error", action, "note")
            code.append('error(f"unexpected {$$!r}")')
        self._add(_Entry(meaning.token, regex, rule.modes, text, code), meaning, tree)

    def _anchored(self, pattern: LexPattern, tree: Tree, span: Span) -> str:
        regex = regex_of(Sequence((tree,)) if pattern.at_line_start or pattern.context else tree)
        if pattern.context:
            self.notes.add("unlike in Lex, the context does not count for the longest match", span)
            regex += f"(?={regex_of(pattern.context)})"
        return "^" * pattern.at_line_start + regex

    def _add(self, entry: _Entry, meaning: Meaning, tree: Tree) -> None:
        if meaning.gives_own_character:
            self._add_characters(entry, tree)
        else:
            self._append(entry)
        is_anchored = entry.regex.startswith("^") or "(?=" in entry.regex
        for mode in entry.modes:
            self._rivals[mode].append(re.compile(regex_of(tree), self._flags))
            self._taken[mode] += [] if is_anchored else self._rivals[mode][-1:]

    def _append(self, entry: _Entry) -> None:
        """A literal wins every tie, so text that an earlier rule can match stays a pattern."""
        rivals = [rival for mode in entry.modes for rival in self._rivals[mode]]
        if entry.text and any(rival.fullmatch(entry.text) for rival in rivals):
            entry.text = None
        self._entries.append(entry)

    def _free_modes(self, text: str, modes: tuple[str, ...]) -> tuple[str, ...]:
        """Those in which no earlier rule takes the text."""
        return tuple(m for m in modes if not any(each.fullmatch(text) for each in self._taken[m]))

    def _add_characters(self, entry: _Entry, tree: Tree) -> None:
        """`return yytext[0]`: one declaration for each character that the grammar has."""
        first = re.compile("|".join(Nfa(parse(regex_of(tree))).first_atoms()), self._flags)
        known = {key: text for key, text in self.names.texts.items() if len(text) == 1}
        is_single = longest(tree) == 1 and entry.regex == regex_of(tree)
        starts = [character for character in _SAMPLES if first.match(character)]
        for key, character in known.items():
            own = regex_of(Chars.among(character))
            if first.match(character) and not is_single:
                regex = entry.regex if starts == [character] else f"(?={own})({entry.regex})"
                self._entries.append(_Entry(key, regex, entry.modes, None, entry.code))
            elif first.match(character) and (modes := self._free_modes(character, entry.modes)):
                self._append(_Entry(key, own, modes, character, entry.code))
        if set(starts) - set(known.values()):
            self._unwanted.append(_Entry("UNEXPECTED", entry.regex, entry.modes))
            self._entries.append(self._unwanted[-1])

    def _drop_needless_unwanted(self) -> None:
        """A character that the grammar lacks is an error anyway, unless a later rule takes it."""
        for unwanted in self._unwanted:
            at = next(n for n, entry in enumerate(self._entries) if entry is unwanted)
            earlier, later = self._entries[:at], self._entries[at + 1 :]
            if not any(
                self._matches([unwanted], mode, each)
                and self._matches(later, mode, each)
                and not self._matches(earlier, mode, each)
                for mode in unwanted.modes
                for each in _SAMPLES
            ):
                del self._entries[at]

    def _matches(self, entries: list[_Entry], mode: str, text: str) -> bool:
        return any(mode in e.modes and re.fullmatch(e.regex, text, self._flags) for e in entries)

    def _add_default_rule(self) -> None:
        modes_of: dict[Chars, list[str]] = {}
        for mode in self.lex.modes:
            if left := [each for each in _SAMPLES if self._free_modes(each, (mode,))]:
                chars = Chars.among(each for each in left if each.isascii())
                chars |= Chars(()) if left[-1].isascii() else Chars(((13, 13), (128, LAST)))
                modes_of.setdefault(chars, []).append(mode)
        code = [
            "# Lex copies text that no rule matches to its output, and goes on.",
            "# Delete this declaration to make such text a syntax error.",
            'if $$.strip(): warning(f"no pattern matches {$$!r}")',
        ]
        for chars, modes in modes_of.items():
            self._entries.append(_Entry(None, regex_of(chars), tuple(modes), None, code))

    def _name_characters(self) -> None:
        """A literal in a rule scans as itself. One that Lex gives otherwise needs a name."""
        given: dict[str, list[_Entry]] = {key: [] for key in self.names.texts}
        for entry in self._entries:
            if entry.token and entry.token[0] in "'\"":
                given.setdefault(entry.token, []).append(entry)
        for key, entries in given.items():
            if (
                len(entries) != 1
                or key not in self.names.texts
                or entries[0].text != self.names.texts[key]
            ):
                self.names.give_name(key)

    def lines(self) -> list[str]:
        lines = ["%ignore-case"] if self.lex.ignore_case else []
        inner = [name for name in self.lex.modes if name != INITIAL]
        for directive, must in ("%mode", True), ("%open-mode", False):
            modes = [self._modes[name] for name in inner if (name in self._must_be_left) == must]
            lines += layout.wrapped(directive, modes)
        for entry in self._entries:
            for comment in entry.comments:
                lines += layout.comment_lines(comment)
            lines += self._declaration(entry)
        return [*lines, *(line for c in self.lex.last_comments for line in layout.comment_lines(c))]

    def _declaration(self, entry: _Entry) -> list[str]:
        name = self.names.spelt(entry.token) if entry.token else ""
        pattern = literal(entry.text) if entry.text else f"/{entry.regex}/"
        modes = f"<{', '.join(self._modes[mode] for mode in entry.modes)}>"
        if len(entry.modes) == len(self._modes):
            modes = "<*>"
        if entry.modes == (INITIAL,):
            modes = ""
        is_implicit = name == pattern and not modes
        words = ["%token" if name else "%ignore", modes, "" if name == pattern else name, pattern]
        head = " ".join(filter(None, words))
        # An action that is only a comment would slow the scanner down for nothing.
        if all(line.startswith("#") for line in entry.code):
            if len(entry.code) == 1:
                return [f"{head}  {entry.code[0]}"]
            return [*entry.code, head] if entry.code or not is_implicit else []
        return layout.with_action(head, entry.code, 0)


def _fixed_text(tree: Tree) -> str | None:
    items = tree.items if isinstance(tree, Sequence) else (tree,)
    ranges = [item.ranges for item in items if isinstance(item, Chars)]
    if len(ranges) < len(items) or any(len(r) != 1 or r[0][0] != r[0][1] for r in ranges):
        return None
    return "".join(chr(each[0][0]) for each in ranges)
