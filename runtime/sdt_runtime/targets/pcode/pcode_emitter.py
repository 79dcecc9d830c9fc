"""`%target pcode`: the listing is what was emitted, checked by the machine's reader."""

from functools import cache

from sdt_runtime.emission.code import Parts, joined, one_line
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, Notation, Reading
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.pcode.pcode_reader import Instruction, read_line
from sdt_runtime.text.listings import BadLine


def _instruction(text: str) -> Instruction:
    try:
        instructions = read_line(text)
    except BadLine as bad:
        raise ValueError(str(bad)) from None
    if len(instructions) != 1 or "\n" in text or "\r" in text:
        raise ValueError(f"emit() takes one instruction, and {text!r} is not that")
    return instructions[0]


class _PcodeNotation(Notation):
    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        instruction = _instruction(line := joined(parts))
        if instruction.role is Role.LABEL:
            return parts, line, (instruction.subject, (), False)
        is_jump = instruction.role in (Role.JUMP, Role.BRANCH)
        return parts, line, (None, (instruction.subject,), False) if is_jump else None


class PcodeCode(CheckedCode):
    def listing(self) -> list[str]:
        lines = self.plain_lines()
        for index, comment in self._comments.items():
            lines[index] = f"{lines[index]:19} ; {one_line(comment)}"
        return lines

    def decoded(self) -> list[Instruction]:
        return [*map(cache(_instruction), self.plain_lines())]


class PcodeEmitter(LabelledEmitter):
    label_op = "lab"
    code_class = PcodeCode
    notation = _PcodeNotation()
