"""For targets whose listing is what was emitted, a line each, checked by the machine's reader."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any, ClassVar

from sdt_runtime.emission.code import Parts, joined
from sdt_runtime.emission.labels import CommentedCode, LabelledEmitter, one_line
from sdt_runtime.machine.named.outline import Outlined, Role
from sdt_runtime.text.listings import BadLine

LineReader = Callable[[str], Sequence[Outlined]]


class LineCode(CommentedCode):
    def lines(self) -> Iterator[str]:
        for index, line in enumerate(super().lines()):
            comment = self._comments.get(index)
            yield line if comment is None else f"{line:19} ; {one_line(comment)}"


def _read(reader: LineReader, text: str) -> tuple[Role, Any]:
    try:
        instructions = reader(text)
    except BadLine as bad:
        raise ValueError(str(bad)) from None
    if len(instructions) != 1 or "\n" in text or "\r" in text:
        raise ValueError(f"emit() takes one instruction, and {text!r} is not that")
    return instructions[0].role, instructions[0].subject


class LineEmitter(LabelledEmitter):
    reader: ClassVar["staticmethod[[str], Sequence[Outlined]]"]

    def __init__(self, site: Callable[[], Any]) -> None:
        super().__init__(site)
        self._read = cache(partial(_read, self.reader))

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            role, subject = self._read(joined(parts))
            if role is Role.LABEL:
                self.define(subject)
            elif role in (Role.JUMP, Role.BRANCH):
                self.refer(subject)
        return parts

    def index_in(self, parts: Parts, index: int) -> int | None:
        role, subject = self._read(joined(parts))
        return subject if role in (Role.JUMP, Role.BRANCH) and isinstance(subject, int) else None
