"""Hands tokens to a sly parser, keeps the places of its symbols, and stops it at an error."""

from collections.abc import Callable, Sequence
from itertools import chain

from sdt_runtime.hints import Any
from sdt_runtime.on_sly.sly_tables import SLYS_END
from sdt_runtime.parsing.recovery import Mistake, Signal
from sdt_runtime.parsing.tables import END, UNREAD, Frame, Token
from sdt_runtime.text.places import Place
from sdt_runtime.translating.translation import Translation

RuleAction = Callable[[Any, Any], Any]
_UNCHECKED_ENDS = 16  # the check that rules do not take it for ever goes through the whole input


class DoesNotFit(Signal):
    """Leaves sly's loop before its recovery, which can drop input or go on for ever."""


class _Offered:
    __slots__ = ("type", "value")

    def __init__(self, name: str, value: Any) -> None:
        self.type, self.value = name, value


def watch_reductions(parser_class: Any) -> None:
    """From now on, the feed of a parser hears of each reduction before its action runs."""

    def watched(action: RuleAction) -> RuleAction:
        def run(parser: Any, production: Any) -> Any:
            if isinstance(parser.tokens, Feed):
                parser.tokens.note_reduction(len(production))
            return action(parser, production)

        return run

    for production in parser_class._grammar.Productions[1:]:
        production.func = watched(production.func)


class Feed:
    """sly loses the place of whatever begins with an empty rule, so the marks are kept here."""

    def __init__(self, translation: Translation, parser: Any, types: Sequence[str]) -> None:
        self.shared: Any = None  # what %init and %param bind
        self._translation, self._parser, self._types = translation, parser, types
        self._tokens = translation.tokens
        self._marks: list[Any] = [None]  # of each symbol on sly's stack
        self._first = self._next = translation.start[2]  # of `@$`, and of what comes after it
        self._lookahead: Token = (UNREAD, None, self._next)
        self._offered: _Offered | None = None  # the lookahead as sly has it, until it is shifted
        self._kinds: list[int] = []  # so far, from which to tell what would have fitted
        self._ends = 0  # how often sly has been given the end as a token
        translation.marks = lambda: (self._first, self._next)

    def parse(self) -> Any:
        translation = self._translation
        row, _, mark, bottom = translation.start
        unread = next(self._tokens)
        if bottom:  # a hidden token selects the start rule
            self._tokens = chain([(row[-1], None, mark), unread], self._tokens)
        try:
            return self._parser.parse(self)
        except DoesNotFit:
            before = self._stack_after(self._kinds[:-1])
            assert before is not None
            translation.refuse(before, self._lookahead)
        except Mistake as mistake:
            translation.recovery.recover(mistake, translation.start, (UNREAD, None, self._next))
        return None

    def __iter__(self) -> "Feed":
        return self

    def __next__(self) -> _Offered:
        self._note_shift()
        if not self._ends:
            self._lookahead = next(self._tokens)
            self._kinds.append(self._lookahead[0])
        kind, value, _ = self._lookahead
        if kind == END:
            self._note_end()
        self._offered = _Offered(self._types[kind], value)
        return self._offered

    def _note_end(self) -> None:
        """Where rules take the end as a token, it comes until sly's start rule has taken it."""
        parser = self._parser
        if self._types[END] == SLYS_END or SLYS_END in parser._lrtable.lr_action[parser.state]:
            raise StopIteration
        self._ends += 1
        if self._ends == _UNCHECKED_ENDS and self._stack_after(self._kinds) is None:
            raise DoesNotFit

    def _stack_after(self, kinds: list[int]) -> Frame | None:
        start = self._translation.start
        return self._translation.recovery.trials.after(start[3] or start, kinds)

    def _note_shift(self) -> None:
        stack = self._parser.symstack
        if stack[-1] is self._offered:
            self._offered = None
            self._marks[len(stack) - 1 :] = [self._next]
            if not self._ends:
                _, _, self._next = next(self._tokens)

    def note_reduction(self, length: int) -> None:
        self._note_shift()
        height = len(self._parser.symstack)
        self._marks[height:] = [self._next]
        self._first = self._marks[height - length]

    def place(self, depth: int) -> Place:
        """Of a symbol on the stack, during a reduction. The top is at depth 1."""
        return self._translation.place(self._marks[-depth - 1], self._marks[-depth])
