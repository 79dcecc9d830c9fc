"""Decides how the lexer's rules are declared, and writes those declarations."""

import ast
import re
from collections import Counter
from dataclasses import dataclass

from sdt.generator.patterns.pattern import Pattern
from sdt.generator.patterns.syntax import BadPattern
from sdt.importing.layout import wrapped
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import Body, as_function, braced, without_pass
from sdt.importing.ply.actions.token_bodies import token_action
from sdt.importing.ply.finding.specification import LexerSpec, TokenRule
from sdt.importing.ply.pattern_order import Order
from sdt.importing.ply.pattern_text import character_class, only_text, regex_and_flags
from sdt.importing.ply.remarks import WIDTH, comments_around
from sdt.importing.ply.spelling import Spelling
from sdt.importing.symbol_names import literal
from sdt_runtime.parsing.lexicon import INITIAL


@dataclass
class _Declared:
    rule: TokenRule
    modes: list[str]


class TokenLines:
    def __init__(self, lexer: LexerSpec, names: SharedNames, spelling: Spelling) -> None:
        self._lexer, self._names, self._spelling = lexer, names, spelling
        self._forms: dict[TokenRule, tuple[str, str]] = {}
        self._patterns = {x: found for x in lexer.rules if (found := self._pattern(x))}
        self._actions = {rule: token_action(rule, names, {}) for rule in lexer.rules}
        words = {word for x in self._actions.values() for word in x.keywords or () if word}
        self._words = {word: Pattern.of_text(word) for word in words}
        self._order = Order([*self._patterns.values(), *self._words.values()])
        self._states = {state: self._live(rules) for state, rules in lexer.states.items()}
        self._declared = _merged(self._states)
        self._rules = list(dict.fromkeys(each.rule for each in self._declared))
        self._outrun = self._first_outrun()
        self._keywords = {x: self._actions[x].keywords or {} for x in self._rules if self._lifts(x)}
        self._settable = {x for rule in self._rules for x in self._set_by(rule)}
        self._name_literals()
        for rule in self._patterns.keys() - set(self._rules):
            if rule.kind == "pattern":
                message = f"{rule.name} is left out: an earlier pattern always matches first"
                names.notes.add(message, rule.line.span, "note")

    def _pattern(self, rule: TokenRule) -> Pattern | None:
        if rule.kind == "eof":
            return None
        self._forms[rule] = {
            "blanks": (f"[{character_class(rule.text)}]+", ""),
            "literal": regex_and_flags(re.escape(rule.text), 0),
            "error": (".", "s"),
        }.get(rule.kind) or regex_and_flags(rule.text, rule.flags)
        try:
            return Pattern(*self._forms[rule])
        except BadPattern as bad:
            self._names.notes.add(f"{rule.name} is not converted: {bad.args[0]}", rule.line.span)
            return None

    def _live(self, rules: list[TokenRule]) -> list[TokenRule]:
        live: list[TokenRule] = []
        for rule in rules:
            if rule in self._patterns:
                if not self._order.is_hidden(self._patterns[rule], self._patterns_of(live)):
                    live.append(rule)
            elif rule.kind == "eof" and without_pass(self._actions[rule].body):
                live.append(rule)
        return live

    def _patterns_of(self, rules: list[TokenRule]) -> list[Pattern]:
        return [self._patterns[rule] for rule in rules if rule.kind not in ("error", "eof")]

    def _first_outrun(self) -> list[TokenRule]:
        """Two rules that show the need for %first-match, if there is any."""
        for rules in self._states.values():
            if pair := self._order.outrun(self._patterns_of(rules)):
                return [rule for rule in rules if self._patterns.get(rule) in pair]
        return []

    def _lifts(self, rule: TokenRule) -> bool:
        """Whether its reserved words can be literals, which is faster and makes clearer errors."""
        table = self._actions[rule].keywords
        if self._outrun or not table or len(set(table.values())) < len(table) or "" in table:
            return False
        others = [self._actions[x] for x in self._rules if x is not rule]
        if any(
            x.token in table.values() or (x.keywords or {}).keys() & table.keys() for x in others
        ):
            return False
        return self._actions[rule].token not in table.values() and all(
            self._order.is_keyword(
                self._words[word],
                self._patterns[rule],
                self._patterns_of(rules[: rules.index(rule)]),
            )
            for rules in self._states.values()
            if rule in rules
            for word in table
        )

    def _set_by(self, rule: TokenRule) -> set[str]:
        """The tokens that its action may pass to set_token()."""
        action, parser = self._actions[rule], self._names.program.parser
        if rule in self._keywords:
            return set()
        found = set((action.keywords or {}).values())
        tokens = self._lexer.tokens | set(parser.used) - parser.rule_names - {"error"}
        tokens |= {rule.name} if rule.kind == "error" and self._lexer.is_sly else set()
        for kind in action.types if not action.keywords else ():
            assert rule.function is not None
            space = self._lexer.space if rule.function.owner.node else rule.function.owner
            parts = [space.value(x) for x in ast.walk(kind) if isinstance(x, ast.expr)]
            tables = [list(x.values()) for x in parts if isinstance(x, dict)]
            named = [*parts, *(x for table in tables for x in table)]
            found |= {x for x in named if isinstance(x, str) and (x in tokens or x is parts[0])}
            if tables or isinstance(parts[0], str):
                continue
            if ".value" in ast.unparse(kind) and rule in self._patterns:
                found |= {x for x in tokens if re.fullmatch(self._patterns[rule].regex, x, re.I)}
            else:
                scanned = {x.name for x in self._rules if x.kind == "literal"}
                found |= tokens - scanned
        return found & tokens

    def _name_literals(self) -> None:
        """A literal in a rule is scanned, and cannot be set. One that is otherwise needs a name."""
        plain = {rule.name for rule in self._states[INITIAL] if rule.kind == "literal"}
        given = {self._actions[x].token for x in self._rules if x.kind != "literal"}
        for character in sorted(self._spelling.literals):
            if character not in plain or character in self._settable | given:
                self._spelling.give_name(character)

    def texts(self) -> dict[str, str]:
        """The value of each token that always has the same."""
        counts = Counter(self._actions[rule].token for rule in self._rules)
        found = {}
        for rule in self._rules:
            action = self._actions[rule]
            text = only_text(*self._forms[rule]) if rule in self._forms else None
            if text and action.token and not self._body(rule):
                found[action.token] = text
            words = (action.keywords or {}).items()
            counts.update([name for _, name in words] or self._set_by(rule))
            found |= {name: word for word, name in words}
        return {token: text for token, text in found.items() if counts[token] == 1}

    def _body(self, rule: TokenRule) -> Body:
        return [] if rule in self._keywords else without_pass(self._actions[rule].body)

    @property
    def code(self) -> str:
        return "".join(as_function(self._body(rule)) for rule in self._rules)

    def uncounted_line_ends(self) -> list[TokenRule]:
        """The rules that take line ends, as blanks or in a comment, and do not count them."""
        takers = (x for x in self._rules if x.kind != "error" and x in self._patterns)
        return [
            rule
            for rule in takers
            if not self._actions[rule].counts_lines
            and any(x and re.match(x, "\n") for x in self._patterns[rule].nfa.atoms)
        ]

    def lines(self) -> list[str]:
        """Called last, when it is known whether other code needs the lexer's count of lines."""
        for rule in self._rules:
            names = {x: y for x, y in self._spelling.renamed.items() if x in self._set_by(rule)}
            self._actions[rule] = token_action(rule, self._names, names)
        lines = wrapped("%open-mode", list(self._states)[1:])
        if self._outrun:
            first, later = (rule.title for rule in self._outrun)
            lines.append(f"%first-match  # {first} goes before {later}, which may match more")
        texts = {} if self._outrun else self.texts()
        counts = Counter(texts.values())
        spelt = {token: text for token, text in texts.items() if counts[text] == 1}
        for each in self._declared:
            lines += self._declaration(each, spelt)
        return lines

    def without_pattern(self) -> tuple[set[str], set[str]]:
        """The tokens that some declaration gives, and those that only an action may give."""
        scanned = {token for rule in self._rules if (token := self._actions[rule].token)}
        scanned |= {name for table in self._keywords.values() for name in table.values()}
        return scanned, self._settable - scanned

    def _declaration(self, declared: _Declared, texts: dict[str, str]) -> list[str]:
        rule, spell = declared.rule, self._spelling.of
        token, parser = self._actions[rule].token, self._names.program.parser
        modes = f"<{', '.join(declared.modes)}> " * (declared.modes != [INITIAL])
        if len(declared.modes) == len(self._states) > 1:
            modes = "<*> "
        if rule.kind == "literal":
            name = f"{spell(rule.name)} " * (rule.name in self._spelling.renamed)
            is_implied = not (modes or name) and rule.name in parser.used
            return [] if is_implied else [f"%token {modes}{name}{literal(rule.name)}"]
        head = f"%token {modes}{spell(token)} " if token else f"%ignore {modes}"
        if token in texts and texts[token] not in self._spelling.literals:
            head += literal(texts[token])
        else:
            head += self._regex(rule)
        above, beside = comments_around(rule.line, rule.function)
        if body := self._body(rule):
            head += " " + braced(body, 0, WIDTH - len(head))
        words = self._keywords.get(rule, {}).items()
        keywords = [f"%token {modes}{spell(name)} {literal(word)}" for word, name in words]
        return [*above, head + beside, *keywords]

    def _regex(self, rule: TokenRule) -> str:
        literals = "".join(x.name for x in self._lexer.rules if x.kind == "literal")
        if rule.kind == "error" and self._outrun and literals:  # they would come after it
            return f"/[^{character_class(literals)}]/"
        return "<<EOF>>" if rule.kind == "eof" else "/{}/{}".format(*self._forms[rule])


def _merged(states: dict[str, list[TokenRule]]) -> list[_Declared]:
    """One list that has each state's rules in their order, and as few of them twice as may be."""
    merged: list[_Declared] = []
    for state, rules in states.items():
        at, waiting = 0, []
        for rule in rules:
            shared = next((n for n in range(at, len(merged)) if merged[n].rule is rule), None)
            if shared is None:
                waiting.append(_Declared(rule, [state]))
                continue
            merged[shared].modes.append(state)
            merged[shared:shared] = waiting
            at, waiting = shared + len(waiting) + 1, []
        merged += waiting
    return merged
