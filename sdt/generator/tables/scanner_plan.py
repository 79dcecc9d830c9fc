"""Checks how a grammar's patterns compete, and joins them into one regex where that is safe.

A regex takes the first alternative that matches, and a scanner must take the longest. The two
agree if the alternatives can be put in an order where none can outrun one before it.
Under %first-match they agree in the order declared.
"""

import graphlib
import re
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

from sdt.generator.lowering.grammar import Grammar, Lexeme
from sdt.generator.lowering.python.blocks import Block
from sdt.generator.lowering.steering import Steering
from sdt.generator.patterns.contest import Arena, Outcome, Runner, Undecided
from sdt.generator.patterns.nfa import MATCH, Nfa
from sdt.generator.patterns.regex_tree import (
    ANY,
    Anchor,
    Choice,
    Greed,
    Look,
    items_of,
    sequence,
)
from sdt.generator.patterns.syntax import compiled
from sdt.generator.patterns.tuning import repeated, tuned
from sdt.generator.reading.problems import Problems
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.text.diagnostics import quoted

_CAN_HANG = "this pattern can take exponential time: a repeat in it matches some text in many ways"
_CURES = (
    "sdt cannot mend that here, since the pattern refers to a group that may match twice or never.",
    "Leave one way: write (a|b)* for (a+|b)*, or make the inner repeat possessive, as in (a++|b)*.",
)


class _Joined(NamedTuple):
    """The pieces of a mode's one regex."""

    skip: str
    is_possessive: bool
    tokens: str
    stops: list[Lexeme]  # those that the parser cannot be given just as they are


def _named(lexeme: Lexeme) -> str:
    return f"{lexeme.token.name if lexeme.token else '%ignore'} ({lexeme.span.file_and_line})"


def _may_end_a_line(nfa: Nfa) -> bool:
    last = (n for n, atom in enumerate(nfa.atoms) if atom and MATCH in nfa.threads(nfa.exits[n]))
    return any(compiled(nfa.atoms[n] or "").match(end) for n in last for end in "\r\n")


class ScannerPlan:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.lexemes = grammar.lexemes
        self.arena = Arena(lexeme.pattern.nfa for lexeme in self.lexemes)
        self._first_match = grammar.written.first_match
        self._rank = {lexeme: rank for rank, lexeme in enumerate(self.lexemes)}
        self._outcomes = cache(self._compare)
        self._joined = cache(self._join)

    def warn(self, problems: Problems) -> None:
        for lexeme in self.lexemes:
            if lexeme.pattern.scanned.can_hang:
                problems.warning(_CAN_HANG, lexeme.span, *_CURES)
            if self._first_match:
                with suppress(Undecided):
                    self._warn_if_hidden(lexeme, problems)
            # A grammar that has built under --strict must go on doing so.
            if lexeme.literal is None and lexeme.pattern.is_plain:
                with suppress(Undecided):
                    self._warn_of(lexeme, problems)

    def _warn_of(self, lexeme: Lexeme, problems: Problems) -> None:
        nfa = lexeme.pattern.nfa
        if example := self.arena.cut_short(nfa):
            problems.warning(
                f"this pattern never matches all of {quoted(example)}: it stops at the first"
                " choice that fits, so put the longer choice first",
                lexeme.span,
            )
        earlier = self._plain_before(lexeme)
        if not self._first_match and not any(
            self.arena.can_win(nfa, (each.pattern.nfa for each in earlier if mode in each.modes))
            for mode in lexeme.modes
        ):
            rivals = [_named(x) for x in earlier if Outcome.TIE in self._outcomes(x, lexeme)]
            problems.warning(
                f"this pattern never wins: all that it matches goes to {', '.join(rivals[:3])};"
                " on a tie a literal wins, then the earlier pattern",
                lexeme.span,
            )

    def _plain_before(self, lexeme: Lexeme) -> list[Lexeme]:
        return [each for each in self.lexemes[: self._rank[lexeme]] if each.pattern.is_plain]

    def _warn_if_hidden(self, lexeme: Lexeme, problems: Problems) -> None:
        """An anchor or a look-around at either end of a pattern only makes it match less."""
        items = items_of(lexeme.pattern.tree)
        bare = sequence(item for item in items if not isinstance(item, Anchor | Look))
        own = Runner(Nfa(bare), longest=len(items_of(bare)) < len(items))
        earlier = [x for x in self._rivals(lexeme, self._plain_before(lexeme)) if not x.literal]

        def outcomes(rivals: list[Lexeme]) -> dict[Outcome, str]:
            return self.arena.outcomes(
                Runner(Nfa(Choice(tuple(x.pattern.tree for x in rivals)))), own
            )

        by_mode = ([x for x in earlier if mode in x.modes] for mode in lexeme.modes)
        if not earlier or any(Outcome.ALONE in outcomes(rivals) for rivals in by_mode):
            return
        hiders = [x for x in earlier if outcomes([x]).keys() - {Outcome.ALONE}]
        is_keyword = Outcome.TIE in outcomes(hiders) and (lexeme.literal or "").isidentifier()
        if is_keyword and any(x.action for x in hiders) and Steering(self.grammar).may_set_token():
            return
        cure = "declare this one before it"
        if lexeme.literal:
            regex = re.escape(lexeme.literal).replace("/", r"\/") + r"\b" * is_keyword
            cure = f"literals come last, so declare the pattern /{regex}/ before it"
            cure += ", or call set_token() in its action" * is_keyword
        what = quoted(lexeme.literal) if lexeme.literal else "this pattern"
        rivals = ", ".join(map(_named, hiders[:3]))
        problems.warning(
            f"{what} never wins: under %first-match, {rivals} matches first; {cure}", lexeme.span
        )

    def word_regex(self, mode: str = INITIAL) -> str | None:
        """One regex that skips ignored text and captures the longest token; or None."""
        if joined := self._joined(mode):
            return rf"{joined.skip}({joined.tokens}|\Z)"  # the end of the text gives ""
        return None

    def plain_word_regex(self, mode: str) -> str | None:
        """The same, but it fails at the end, and where a token may be ignored or have an action.

        The splicing scanner leaves an action that cannot steer it to the parser. Under %layout it
        needs the ignored text too.
        """
        if not (joined := self._joined(mode)):
            return None
        stops = "|".join(tuned(lexeme.pattern.scanned.tree) for lexeme in joined.stops)
        # A failure must not make the skip give back some of its text.
        skip = joined.skip if joined.is_possessive else f"(?>{joined.skip})"
        skip = f"({skip})" if self.grammar.layout else skip
        return f"{skip}{stops and f'(?!{stops})'}({joined.tokens})"

    def _join(self, mode: str) -> _Joined | None:
        lexemes = [lexeme for lexeme in self.lexemes if mode in lexeme.modes]
        if not all(x.pattern.nfa.is_exact and not x.pattern.scanned.steps for x in lexemes):
            return None
        try:
            skipped = self._skippable(lexemes)
            words = self._in_order(self._needed([x for x in lexemes if x not in skipped]))
            skip = self._skip_regex(self._in_order(skipped))
            # A single character needs no alternative of its own.
            alternatives = [*(tuned(lexeme.pattern.scanned.tree) for lexeme in words), ANY]
        except (Undecided, graphlib.CycleError, RecursionError):
            return None
        stops = [x for x in lexemes if x not in skipped and self._stops_a_run(x)]
        is_possessive = len(skipped) <= 1 and all(x.pattern.nfa.run_of for x in skipped)
        return _Joined(skip, is_possessive, "|".join(alternatives), stops)

    @cached_property
    def _steering(self) -> list[Block] | None:
        return Steering(self.grammar).steering_actions()

    def _stops_a_run(self, lexeme: Lexeme) -> bool:
        if self._steering is None or not lexeme.token:
            return bool(lexeme.action or not lexeme.token)
        if self.grammar.layout and _may_end_a_line(lexeme.pattern.nfa):
            return True
        return any(lexeme.action is each for each in self._steering)

    def _compare(self, first: Lexeme, second: Lexeme) -> frozenset[Outcome]:
        one, other = first.pattern.nfa, second.pattern.nfa
        if not self.arena.overlap(one, other):
            return frozenset([Outcome.ALONE])
        return frozenset(self.arena.outcomes(Runner(one), Runner(other)))

    def _rivals(self, lexeme: Lexeme, among: list[Lexeme]) -> list[Lexeme]:
        nfa = lexeme.pattern.nfa
        return [x for x in among if x is not lexeme and self.arena.overlap(nfa, x.pattern.nfa)]

    def _skippable(self, lexemes: list[Lexeme]) -> list[Lexeme]:
        """The ignored patterns that win wherever they match. The rest are scanned as tokens are."""
        skipped = [lexeme for lexeme in lexemes if not lexeme.token and not lexeme.action]
        while True:
            others = [lexeme for lexeme in lexemes if lexeme not in skipped]
            kept = [x for x in skipped if all(self._beats(x, y) for y in self._rivals(x, others))]
            if kept == skipped:
                return kept
            skipped = kept

    def _beats(self, lexeme: Lexeme, rival: Lexeme) -> bool:
        outcomes = self._outcomes(lexeme, rival)
        if self._first_match:
            are_apart = outcomes | self._outcomes(rival, lexeme) <= {Outcome.ALONE}
            return are_apart or self._rank[lexeme] < self._rank[rival]
        loses_tie = Outcome.TIE in outcomes and self._rank[rival] < self._rank[lexeme]
        return Outcome.LONGER not in outcomes and not loses_tie

    def _needed(self, lexemes: list[Lexeme]) -> list[Lexeme]:
        """Without those that another always matches as far as, as a name does a keyword."""
        patterns = [lexeme for lexeme in lexemes if lexeme.literal is None]
        literals = [lexeme for lexeme in lexemes if len(lexeme.literal or "") > 1]
        if self._first_match:
            return [*patterns, *literals]
        needed = []
        for lexeme in [*patterns, *literals]:
            rivals = self._rivals(lexeme, patterns)
            if not any(self._outcomes(rival, lexeme) <= {Outcome.TIE} for rival in rivals):
                needed.append(lexeme)
            elif lexeme in patterns:
                patterns.remove(lexeme)
        return needed

    def _in_order(self, lexemes: list[Lexeme]) -> list[Lexeme]:
        """So that the first one to match is the one that wins."""
        if self._first_match:
            return lexemes
        order: graphlib.TopologicalSorter[Lexeme] = graphlib.TopologicalSorter()
        for lexeme in lexemes:
            order.add(lexeme)
        for lexeme in lexemes:
            for rival in self._rivals(lexeme, lexemes):
                if Outcome.LONGER in self._outcomes(lexeme, rival):
                    order.add(lexeme, rival)
        return list(order.static_order())

    def _skip_regex(self, skipped: list[Lexeme]) -> str:
        runs = [x for x in skipped if x.pattern.nfa.run_of and not self._rivals(x, skipped)]
        blanks = f"{runs[0].pattern.nfa.run_of}*+" if runs else ""
        others = [tuned(x.pattern.scanned.tree) for x in skipped if x not in runs[:1]]
        other = f"(?:{'|'.join(others)})" if len(others) > 1 else "".join(others)
        return blanks + repeated(other + blanks, Greed.COMMITTED) if others else blanks
