"""Works out what a Lex action does to the stream of tokens."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from sdt.generator.reading import c_code
from sdt.generator.reading.cursor import unescaped
from sdt.generator.reading.problems import Span
from sdt.importing import c_actions
from sdt.importing.notes import Notes
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.text.source import Source

_RETURN = re.compile(r"\breturn\b(.*)", re.DOTALL)
_OWN_CHARACTER = re.compile(r"(?:\w+ )*(?:yytext\[0\]|\*yytext)")
_CHARACTER = re.compile(r"'((?:\\.[0-9a-fA-F]*|[^\\'])+)'")
_SWITCH = re.compile(r"\b(BEGIN|yy_push_state|yy_pop_state)\b\s*\(?\s*(\w*)")
_READS_INPUT = re.compile(r"\b(?:yy)?input\s*\(")
_UNCONVERTED = re.compile(r"\b(unput|yyless|yymore|REJECT|yyterminate|yyrestart|yy\w*_buffer\w*)\b")
_COMPLAINS = re.compile(r"(?i)err(?!no)(?<!stderr)|illegal|invalid|unknown|unexpected|unrecogni")
_END_NAMES = ("EOF", "YYEOF", "YY_NULL")
_BOOKKEEPING = re.compile(r"yylval|ECHO|strdup|strn?cpy")


@dataclass
class Meaning:
    token: str | None = None  # a name, or a character in quotes
    gives_own_character: bool = False
    python: list[str] = field(default_factory=list)
    reads_input: bool = False
    is_a_call: bool = False  # all that it does is call a function
    is_plain: bool = False  # it only returns, so its C need not be kept
    complains: bool = False
    ends_input: bool = False


class ActionReader:
    def __init__(
        self,
        source: Source,
        tokens: Collection[str],
        prefix: str,
        modes: dict[str, str],
        notes: Notes,
    ) -> None:
        self.source = source
        self.tokens = tokens
        self.prefix = prefix
        self.modes = {**modes, "0": INITIAL}
        self.notes = notes

    def meaning(self, action: Span) -> Meaning:
        found = c_actions.statements(action)
        code = " ".join(statement.code for statement in found)
        meaning = Meaning(reads_input=bool(_READS_INPUT.search(code)))
        meaning.is_a_call = len(found) == 1 and bool(re.fullmatch(r"\w+\s*\(\s*\)", code))
        meaning.complains = any(s.always_runs and _COMPLAINS.search(s.text) for s in found)
        self._find_token(meaning, found, action)
        for statement in found:
            if switch := _SWITCH.search(statement.code):
                meaning.python += self._switch(switch, statement.always_runs, meaning, action)
        for name in dict.fromkeys(_UNCONVERTED.findall(code)):
            self.notes.add(f"{name} is not converted", action)
        is_bare = all(_RETURN.match(each.code) or _SWITCH.match(each.code) for each in found)
        has_comment = bool(re.search(c_code.COMMENT, re.sub(c_code.QUOTED, "", action.text)))
        meaning.is_plain = is_bare and not has_comment and "(" not in _returned(code).strip(" (")
        return meaning

    def _find_token(self, meaning: Meaning, found: list[c_actions.Statement], action: Span) -> None:
        returns = [(m[1], each.always_runs) for each in found if (m := _RETURN.search(each.text))]
        values = [self._tokens_in(text) for text, _ in returns]
        if not returns:
            # A macro may hide the return.
            calls = [each.text for each in found if not _BOOKKEEPING.search(each.code)]
            named = [name for text in calls for name in self._declared_in(text)]
            if named and not _SWITCH.search(" ".join(calls)):
                meaning.token = named[-1]
                self.notes.add(f"taken to return {meaning.token}, through a macro", action)
            return
        if all(always and text.strip(" ()") in ("0", *_END_NAMES) for text, always in returns):
            meaning.ends_input = True
            return
        every = [name for names in values for name in names]
        options = list(dict.fromkeys(every))
        # The last is usually the plain case, after the tests for special ones.
        errors_aside = [name for name in every if not _COMPLAINS.search(name)] or every
        if not options:
            self.notes.add("cannot tell which token this returns, so its text is ignored", action)
            return
        chosen = errors_aside[-1]
        meaning.gives_own_character = chosen == "yytext"
        meaning.token = None if meaning.gives_own_character else chosen
        if len(options) > 1 or not all(values):
            others = ", ".join(name for name in options if name != chosen) or "another token"
            self.notes.add(f"this gives {chosen}, never {others}; choose with set_token()", action)
        elif not any(always for _, always in returns) and len(returns) == 1:
            self.notes.add(f"this always gives {chosen}; in C that depends on a condition", action)
        elif "(" in returns[-1][0].strip(" (") and "'" not in returns[-1][0]:
            self.notes.add(f"taken to return {chosen}, through a call", action)

    def _tokens_in(self, expression: str) -> list[str]:
        bare = " ".join(re.sub(r"[()]", " ", expression).split())
        if _OWN_CHARACTER.fullmatch(re.sub(r" ?([\[\]]) ?|(?<=\*) ", r"\1", bare)):
            return ["yytext"]
        characters = [repr(unescaped(text)) for text in _CHARACTER.findall(expression)]
        is_constant = bare.isidentifier() and bare.isupper() and bare not in _END_NAMES
        found = self._declared_in(expression) or characters or ([bare] if is_constant else [])
        return found or (["yytext"] if "yytext[0]" in expression else self._returned_by(bare))

    def _returned_by(self, call: str) -> list[str]:
        """The tokens that a function of the same file returns."""
        text = self.source.text
        head = re.search(rf"\b{re.escape(call.partition(' ')[0])}\s*\([^;(){{}}]*\)\s*\{{", text)
        if not call or head is None or (end := c_code.end_of_braces(text, head.end() - 1)) is None:
            return []
        found = c_actions.statements(Span(self.source, head.end() - 1, end))
        return [name for each in found for name in self._declared_in(_returned(each.code))]

    def _declared_in(self, text: str) -> list[str]:
        words = re.findall(r"\w+", re.sub(c_code.QUOTED, "", text))
        names = [word.removeprefix("make_").removeprefix(self.prefix) for word in words]
        return [name for name in names if name in self.tokens]

    def _switch(
        self, switch: re.Match[str], always_runs: bool, meaning: Meaning, action: Span
    ) -> list[str]:
        call, name = switch.groups()
        if call != "yy_pop_state" and name not in self.modes:
            self.notes.add(f"{call} of {name or 'a computed condition'} is not converted", action)
            return []
        if not always_runs and (meaning.token or meaning.python or "return" in action.text):
            self.notes.add(f"a {call} that depends on a condition is not converted", action)
            return []
        if not always_runs:
            self.notes.add(f"this always does its {call}; in C that depends on a condition", action)
        if call == "yy_pop_state":
            return ["pop_mode()"]
        return [f'{"set_mode" if call == "BEGIN" else "push_mode"}("{self.modes[name]}")']


def _returned(code: str) -> str:
    match = _RETURN.search(code)
    return match[1] if match else ""
