"""What the machines with one operand to an instruction share."""

from collections.abc import Callable
from functools import partial

from sdt_runtime.machine.named.assembly_reader import Instruction, Relative
from sdt_runtime.machine.named.named_machine import NamedMachine
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.machine.outcomes import OutsideCode


class AssemblyMachine(NamedMachine[Instruction]):
    def operand(self, at: int, instruction: Instruction) -> object:
        if instruction.role is Role.BRANCH:
            return self.destination(at, self.program.target(at))
        if isinstance(instruction.subject, Relative):
            return self.relative(at, instruction.subject.distance)
        return instruction.subject

    def relative(self, at: int, distance: int) -> int:
        if not 0 <= at + distance <= self.code_size:
            raise OutsideCode(f"the program jumps to {at + distance}, outside its code")
        return self.destination(at, at + distance)

    def with_operand(
        self, method: Callable[..., object], at: int, instruction: Instruction
    ) -> Callable[[], object]:
        has_operand = instruction.text != instruction.op
        return partial(method, self.operand(at, instruction)) if has_operand else method
