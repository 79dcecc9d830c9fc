"""Keeps each INDENT with its DEDENT through repairs, so that one slip is not reported twice."""

from collections import deque
from collections.abc import Callable, Sequence
from itertools import count

from sdt_runtime.parsing.respelling import Repair
from sdt_runtime.parsing.tables import END, Token

_NO_KIND = -1


class Blocks:
    """A repair of None is one whose changes are not known. With no %layout, this does nothing."""

    def __init__(
        self, layout: Sequence[int], ahead: deque[Token], peek: Callable[[int], Token]
    ) -> None:
        _, self._indent, self._dedent = layout or [_NO_KIND] * 3
        self._ahead, self._peek = ahead, peek
        self._may_lack_dedent = False

    def is_indent(self, token: Token) -> bool:
        return token[0] == self._indent

    def is_moved_by(self, repair: Repair | None) -> bool:
        """Whether the repair only changes where blocks end."""
        changed = {*repair.inserted, *(token[0] for token in repair.deleted)} if repair else None
        return changed == {self._dedent}

    def is_restored_by(self, repair: Repair | None) -> bool:
        return self._may_lack_dedent and self.is_moved_by(repair)

    def follow(self, repair: Repair | None) -> None:
        """Before the tokens that it deletes are taken from those ahead."""
        self._may_lack_dedent |= repair is None or self._indent in repair.inserted
        for token in filter(self.is_indent, repair.deleted if repair else ()):
            if token in self._ahead:
                self._drop_dedent_of(self._ahead.index(token))

    def _drop_dedent_of(self, stray: int) -> None:
        depth = 0
        for position in count(stray):
            kind = self._peek(position)[0]
            depth += (kind == self._indent) - (kind == self._dedent)
            if not depth:
                del self._ahead[position]
            if not depth or kind == END:
                return
