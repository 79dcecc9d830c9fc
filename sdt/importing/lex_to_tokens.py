"""Turns a Lex file's rules into `%token` and `%ignore` declarations with the same meaning."""

import math
import re

from sdt.generator.patterns.contest import Undecided
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.syntax import parse
from sdt.generator.reading.problems import Span
from sdt.importing import c_actions, layout
from sdt.importing.c.c_program import CProgram
from sdt.importing.lex_actions import Meaning, meaning_of, only_stores
from sdt.importing.lex_context import giving_back, has_one_length
from sdt.importing.lex_declarations import DeclarationWriter, Entry
from sdt.importing.lex_file import LexFile, LexRule
from sdt.importing.lex_tree import (
    LAST,
    Chars,
    LexPattern,
    Sequence,
    classes_in,
    expanded,
    fixed_text,
    in_lower_case,
    longest,
    regex_of,
    sequence,
    shortest,
)
from sdt.importing.longest_match import longest_matching
from sdt.importing.notes import Notes
from sdt.importing.symbol_names import Names
from sdt_runtime.parsing.lexicon import INITIAL

# Courses skip a comment with a loop over input(). These openers say what that loop looks for.
_COMMENTS = {
    "/*": r"\/\*[\s\S]*?\*\/",
    "(*": r"\(\*[\s\S]*?\*\)",
    "{": r"\{[^}]*\}",
    "//": r"\/\/.*",
    "--": "--.*",
    "#": "#.*",
}
_SAMPLES = [*map(chr, range(128)), "\u00e9"]


class ScannerConverter:
    def __init__(self, lex: LexFile, names: Names, program: CProgram, notes: Notes) -> None:
        self.lex = lex
        self.names = names
        self.notes = notes
        self._flags = re.MULTILINE | (re.IGNORECASE if lex.ignore_case else 0)
        self._modes = {name: re.sub(r"\W", "_", name) for name in lex.modes}
        self._program = program
        self._entries: list[Entry] = []
        # In each mode: the patterns so far, and those of them that need no context to match.
        self._rivals: dict[str, list[re.Pattern[str]]] = {name: [] for name in lex.modes}
        self._taken: dict[str, list[re.Pattern[str]]] = {name: [] for name in lex.modes}
        self._needs_re = False
        self._counting_from_start: list[LexRule] = []
        self._must_be_left: set[str] = set()
        self._keeps_line_ends = any(map(self._gives_token_for_return, lex.rules))
        self._samples = [each for each in _SAMPLES if each != "\r" or self._keeps_line_ends]
        self._unwanted: list[Entry] = []
        self._convert_rules()
        self._name_characters()

    @property
    def scanned(self) -> set[str]:
        return {entry.token for entry in self._entries if entry.token}

    def _gives_token_for_return(self, rule: LexRule) -> bool:
        """Such a rule could never match if every line end were made a line feed."""
        if rule.pattern is None or rule.action is None:
            return False
        return shortest(rule.pattern.tree, "\r") == math.inf and "return" in rule.action.text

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
        self._warn_of_kept_text()
        if self.lex.copies_unmatched:
            self._add_default_rule()

    def _end_of_file(self, rule: LexRule, action: Span) -> None:
        meaning = meaning_of(action, self._program)
        code, python = meaning.python, "\n".join(meaning.python)
        switches_mode = "_mode(" in python
        if code[-1:] == ["yyterminate()"] and not (switches_mode or meaning.token):
            code = code[:-1]
        if any(line.startswith("error(") for line in code):
            self._must_be_left.update(rule.modes)
        gives_token = meaning.token or "_token(" in python
        if gives_token and "yyterminate()" in python and not switches_mode:
            message = "flex runs this action again after each token that it gives, and sdt once"
            self.notes.add(f"{message}; for more tokens, call insert_token()", action)
        if rule.modes:
            self._entries.append(Entry(meaning.token, "", rule.modes, None, code, is_ending=True))

    def _convert(self, rule: LexRule, pattern: LexPattern, action: Span) -> None:
        meaning = meaning_of(action, self._program)
        entry = self._entry_for(rule, pattern)
        if entry is None:
            return
        entry.token = meaning.token
        if comment := _whole_comment(entry.text, meaning):
            self.notes.add("a loop over input() is taken to do no more than skip a comment", action)
            entry.regex, entry.text, entry.tree = comment, None, None
            entry.code = c_actions.as_comment(c_actions.body(action))
        else:
            entry.code = entry.code + meaning.python
        if meaning.gives_own_character:
            self._add_characters(entry, pattern)
        else:
            self._append(entry)
        if meaning.gives_own_character or (pattern.context and not has_one_length(pattern.context)):
            self._counting_from_start.append(rule)
        for mode in entry.modes:
            self._rivals[mode].append(re.compile(entry.regex, self._flags))
            self._taken[mode] += [] if pattern.at_line_start else self._rivals[mode][-1:]

    def _entry_for(self, rule: LexRule, pattern: LexPattern) -> Entry | None:
        """With no token yet, and only the code that the pattern needs."""
        whole = sequence([pattern.tree, pattern.context]) if pattern.context else pattern.tree
        try:
            tree = longest_matching(whole)
        except Undecided:
            self.notes.add("this pattern is too big to check that it matches as in Lex", rule.span)
            tree = whole
        if tree is None or not 0 < shortest(tree) < math.inf:
            self.notes.add("this pattern is left out: a token cannot be empty", rule.span)
            return None
        minds_case = self.lex.ignore_case and any(x != x.in_both_cases() for x in classes_in(tree))
        ignores_case = self.lex.ignore_case and not minds_case
        tree = in_lower_case(tree) if ignores_case else tree
        entry = Entry(None, regex_of(expanded(tree)), rule.modes, fixed_text(tree), tree=tree)
        if minds_case or pattern.at_line_start:
            regex = f"(?-i:{entry.regex})" if minds_case else regex_of(Sequence((expanded(tree),)))
            entry = Entry(None, "^" * pattern.at_line_start + regex, rule.modes)
        if pattern.context:
            entry.text, entry.code = (
                None,
                [giving_back(pattern.tree, pattern.context, ignores_case)],
            )
            self._needs_re |= "re.match" in entry.code[0]
        return entry

    def _append(self, entry: Entry) -> None:
        """A literal wins every tie, so text that an earlier rule can match stays a pattern."""
        rivals = [rival for mode in entry.modes for rival in self._rivals[mode]]
        if entry.text and any(rival.fullmatch(entry.text) for rival in rivals):
            entry.text = None
        self._entries.append(entry)

    def _free_modes(self, text: str, modes: tuple[str, ...]) -> tuple[str, ...]:
        """Those in which no earlier rule takes the text."""
        return tuple(m for m in modes if not any(each.fullmatch(text) for each in self._taken[m]))

    def _add_characters(self, entry: Entry, pattern: LexPattern) -> None:
        """`return yytext[0]`: one declaration for each character that the grammar has."""
        atoms = Nfa(parse(regex_of(expanded(pattern.tree)))).first_atoms()
        first = re.compile("|".join(atoms), self._flags)
        known = {key: text for key, text in self.names.texts.items() if len(text) == 1}
        is_single = longest(pattern.tree) == 1 and not (pattern.at_line_start or pattern.context)
        starts = [character for character in self._samples if first.match(character)]
        for key, character in known.items():
            own = regex_of(Chars.among(character))
            if first.match(character) and not is_single:
                regex = entry.regex if starts == [character] else f"(?={own})({entry.regex})"
                self._entries.append(Entry(key, regex, entry.modes, None, entry.code))
            elif first.match(character) and (modes := self._free_modes(character, entry.modes)):
                self._append(Entry(key, own, modes, character, entry.code))
        if set(starts) - set(known.values()):
            code = [] if only_stores(entry.code) else entry.code
            self._entries.append(Entry("UNEXPECTED", entry.regex, entry.modes, None, code))
            self._unwanted += [] if code else self._entries[-1:]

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
                for each in self._samples
            ):
                del self._entries[at]

    def _warn_of_kept_text(self) -> None:
        continued: set[str] = set()
        for entry in self._entries:
            if "yymore()" in (python := "\n".join(entry.code)):
                entered = re.findall(r'_mode\("(\w+)"\)', python)
                continued.update(entered or [self._modes[mode] for mode in entry.modes])
        for rule in self._counting_from_start:
            if any(self._modes[mode] in continued for mode in rule.modes):
                self.notes.add("this rule is converted as if no yymore() came before it", rule.span)

    def _matches(self, entries: list[Entry], mode: str, text: str) -> bool:
        return any(mode in e.modes and re.fullmatch(e.regex, text, self._flags) for e in entries)

    def _add_default_rule(self) -> None:
        modes_of: dict[Chars, list[str]] = {}
        for mode in self.lex.modes:
            if left := [each for each in self._samples if self._free_modes(each, (mode,))]:
                chars = Chars.among(each for each in left if each.isascii())
                if not left[-1].isascii():
                    chars |= Chars(((128, LAST),)) | Chars.among("\r" * (not self._keeps_line_ends))
                modes_of.setdefault(chars, []).append(mode)
        code = [
            "# Lex copies text that no rule matches to its output, and goes on.",
            "# Delete this declaration to make such text a syntax error.",
            *([] if self._program.defines_macro("ECHO") else ['print($$, end="")']),
            'if $$.strip(): warning(f"no pattern matches {$$!r}")',
        ]
        for chars, modes in modes_of.items():
            self._entries.append(Entry(None, regex_of(chars), tuple(modes), None, code))

    def _name_characters(self) -> None:
        """A literal in a rule scans as itself. One that Lex gives otherwise needs a name."""
        given: dict[str, list[Entry]] = {key: [] for key in self.names.texts}
        for entry in self._entries:
            if entry.token and entry.token[0] in "'\"":
                given.setdefault(entry.token, []).append(entry)
        python = "\n".join(line for entry in self._entries for line in entry.code)
        for key, entries in given.items():
            if (
                self._program.may_set_token(key, python)
                or len(entries) != 1
                or key not in self.names.texts
                or entries[0].text != self.names.texts[key]
            ):
                self.names.give_name(key)

    def lines(self) -> list[str]:
        lines = ["%{ import re %}"] if self._needs_re else []
        lines += ["%ignore-case"] if self.lex.ignore_case else []
        lines += ["%keep-line-ends"] if self._keeps_line_ends else []
        inner = [name for name in self.lex.modes if name != INITIAL]
        for directive, must in ("%mode", True), ("%open-mode", False):
            modes = [self._modes[name] for name in inner if (name in self._must_be_left) == must]
            lines += layout.wrapped(directive, modes)
        lines += DeclarationWriter(self.names, self._modes).lines(self._entries)
        return [*lines, *(line for c in self.lex.last_comments for line in layout.comment_lines(c))]


def _whole_comment(opener: str | None, meaning: Meaning) -> str | None:
    if opener not in _COMMENTS or meaning.token or not meaning.reads_input:
        return None
    takes_line_end = _COMMENTS[opener].endswith(".*") and not meaning.puts_back
    return _COMMENTS[opener] + r"\n?" * takes_line_end
