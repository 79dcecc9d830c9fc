"""`%target pcode`: the listing is what was emitted, checked by the machine's reader."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from sdt_runtime.emission.code import Parts, joined
from sdt_runtime.emission.labels import CommentedCode, LabelledEmitter, one_line
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.pcode.pcode_reader import read_line
from sdt_runtime.text.listings import BadLine


class PcodeCode(CommentedCode):
    def lines(self) -> Iterator[str]:
        for index, line in enumerate(super().lines()):
            comment = self._comments.get(index)
            yield line if comment is None else f"{line:19} ; {one_line(comment)}"


def _read(text: str) -> tuple[Role, Any]:
    try:
        instructions = read_line(text)
    except BadLine as bad:
        raise ValueError(str(bad)) from None
    if len(instructions) != 1 or "\n" in text or "\r" in text:
        raise ValueError(f"emit() takes one instruction, and {text!r} is not that")
    return instructions[0].role, instructions[0].subject


class PcodeEmitter(LabelledEmitter):
    label_op = "lab"
    code_class = PcodeCode

    def __init__(self, site: Callable[[], Any]) -> None:
        super().__init__(site)
        self._read = cache(_read)

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            role, subject = self._read(joined(parts))
            if role is Role.LABEL:
                self.define(subject)
            elif role in (Role.JUMP, Role.BRANCH):
                self.refer(subject)
        return parts

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        role, subject = self._read(joined(parts))
        return [subject] if role in (Role.JUMP, Role.BRANCH) and isinstance(subject, int) else []
