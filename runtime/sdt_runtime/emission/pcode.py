"""`%target pcode`: checks each instruction as it is emitted."""

from collections.abc import Iterator
from functools import lru_cache

from sdt_runtime.emission.code import Code, Parts, joined
from sdt_runtime.emission.labels import LabelledEmitter, one_line
from sdt_runtime.intermediate.outline import Role
from sdt_runtime.intermediate.pcode import Instruction, read_line
from sdt_runtime.text.listings import BadLine


class PcodeCode(Code):
    target = "pcode"

    def __init__(self, instructions: list[Parts], comments: dict[int, str]) -> None:
        super().__init__(instructions)
        self._comments = comments

    def lines(self) -> Iterator[str]:
        for index, line in enumerate(super().lines()):
            comment = self._comments.get(index)
            yield line if comment is None else f"{line:19} ; {one_line(comment)}"


@lru_cache(maxsize=4096)
def _read(text: str) -> Instruction:
    try:
        instructions = read_line(text)
    except BadLine as bad:
        raise ValueError(str(bad)) from None
    if len(instructions) != 1 or "\n" in text or "\r" in text:
        raise ValueError(f"emit() takes one instruction, and {text!r} is not that")
    return instructions[0]


class PcodeEmitter(LabelledEmitter):
    label_op = "lab"

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            instruction = _read(joined(parts))
            if instruction.role is Role.LABEL:
                self.define(instruction.subject)
            elif instruction.role in (Role.JUMP, Role.BRANCH):
                self.refer(instruction.subject)
        return parts

    def index_in(self, index: int) -> int | None:
        instruction = _read(joined(self.instructions[index]))
        is_jump = instruction.role in (Role.JUMP, Role.BRANCH)
        return instruction.subject if is_jump and isinstance(instruction.subject, int) else None

    def finish(self) -> Code:
        self.arrange()
        return PcodeCode(self.instructions, self.comments)
