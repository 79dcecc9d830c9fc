"""The machine for Louden's symbolic P-code."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from sdt_runtime.machine.named.named_cells import apply, fetch, shown, store, top_of
from sdt_runtime.machine.named.named_machine import NamedMachine
from sdt_runtime.machine.named.operators import compute
from sdt_runtime.machine.named.outline import Program, Role
from sdt_runtime.machine.named.unset_names import unset_names
from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.targets.pcode.pcode_reader import (
    BINARY,
    UNARY,
    Instruction,
    is_pcode,
    read_line,
    read_pcode,
)
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.words import wrap

_FUNCTIONS: dict[str, Callable[[int], int]] = {
    "abs": abs,
    "sqr": lambda value: value * value,
    "odd": lambda value: value & 1,
    "succ": lambda value: value + 1,
    "pred": lambda value: value - 1,
}


class PcodeMachine(NamedMachine[Instruction]):
    @staticmethod
    def line_reader() -> Callable[[str], object]:
        return read_line

    @staticmethod
    def recognises(text: str) -> bool:
        return is_pcode(text)

    def read(self) -> Program[Instruction]:
        return read_pcode(self.listing)

    def doubts(self) -> Iterable[Diagnostic]:
        code = self.program.instructions
        reads = {name: at for at, (op, name) in reversed([*enumerate(code)]) if op == "lod"}
        return unset_names(self, self.program, reads, {name for op, name in code if op == "lda"})

    def doubts_of_halt(self) -> Iterable[Diagnostic]:
        """A program may leave values, but an address under one was loaded for a store."""
        for text in map(shown, self.stack[:-1]):
            if text.startswith("&"):
                message = f"the program left {text} on the stack; is a sto missing after its lda?"
                return [Diagnostic("warning", message, self.listing.name)]
        return ()

    def start(self) -> None:
        self.stack: list[int] = []
        self._marks: list[int] = []
        # For each call in progress: where its part of the stack and of the marks begins.
        self._floors = [(0, 0)]
        super().start()

    def bind(self, at: int, instruction: Instruction) -> Callable[[], object]:
        op, subject = instruction
        if op == "csp":
            op, subject = subject, None
        if op in BINARY:
            return partial(self._binary, BINARY[op])
        if op in UNARY or op in _FUNCTIONS:
            return partial(self._unary, _FUNCTIONS.get(op) or partial(compute, UNARY[op]))
        if instruction.role in (Role.JUMP, Role.BRANCH):
            subject = self.destination(at, self.program.target(at))
        elif op in ("ldc", "ind", "ixa"):
            subject = self.constant(subject, at)
        method: Callable[..., object] = getattr(self, f"op_{op}")
        return method if subject is None else partial(method, subject)

    def _operands(self, count: int) -> list[int]:
        """They stay on the stack until the instruction is sure to succeed."""
        held = len(self.stack) - self._floors[-1][0]
        if held < count:
            raise Fault(f"too few operands: the stack holds {held} of the {count} needed")
        return self.stack[-count:]

    def _pop(self) -> int:
        self._operands(1)
        return self.stack.pop()

    def _binary(self, operator: str) -> None:
        self.stack[-2:] = [apply(operator, *self._operands(2))]

    def _unary(self, function: Callable[[int], int]) -> None:
        self.stack.append(wrap(function(self._pop())))

    def op_ldc(self, value: int) -> None:
        self.need_room(len(self.stack) + 1)
        self.stack.append(value)

    def op_lod(self, name: str) -> None:
        self.op_ldc(self.variable(name).cells.get(0, 0))

    def op_lda(self, name: str) -> None:
        self.op_ldc(self.address(name))

    def op_ind(self, offset: int) -> None:
        (address,) = self._operands(1)
        self.stack[-1] = fetch(apply("+", address, offset))

    def op_ixa(self, size: int) -> None:
        base, index = self._operands(2)
        self.stack[-2:] = [apply("+", base, wrap(index * size))]

    def op_sto(self) -> None:
        store(*self._operands(2))
        del self.stack[-2:]

    def op_stn(self) -> None:
        store(*self._operands(2))
        del self.stack[-2]

    def op_dup(self) -> None:
        self.op_ldc(*self._operands(1))

    def op_pop(self) -> None:
        self._pop()

    def op_rdi(self) -> None:
        (address,) = self._operands(1)
        store(address, self.ports.read_integer())
        self.stack.pop()

    def op_input(self) -> None:
        self.op_ldc(self.ports.read_integer())

    def op_wri(self) -> None:
        self.write(self._pop())

    op_output = op_wri

    def op_ujp(self, destination: int) -> None:
        self.pc = destination

    def op_fjp(self, destination: int) -> None:
        if not self._pop():
            self.pc = destination

    def op_tjp(self, destination: int) -> None:
        if self._pop():
            self.pc = destination

    def op_mst(self) -> None:
        self.need_room(len(self._marks) + 1)
        self._marks.append(len(self.stack))

    def op_cup(self, name: str) -> None:
        if len(self._marks) == self._floors[-1][1]:
            raise Fault("cup has no mst before it, to mark where the arguments begin")
        mark = min(self._marks[-1], len(self.stack))
        self.call(self.program.functions[name], self.stack[mark:])
        del self.stack[mark:], self._marks[-1]
        self._floors.append((mark, len(self._marks)))

    def op_ret(self) -> None:
        if self.leave() is not None:
            floor, marks = self._floors.pop()
            del self.stack[floor:-1], self._marks[marks:]

    def op_stp(self) -> None:
        self.halt()

    def op_nop(self) -> None:
        pass

    def registers(self) -> dict[str, Any]:
        return {"PC": self.pc, "stack": [*map(int, self.stack)]}

    def effect(self) -> str:
        return top_of(self.stack)

    def circumstances(self) -> tuple[str, ...]:
        ending = self.effect().removeprefix("... ")
        return (f"the stack ends with {ending}" if ending else "the stack is empty",)

    def left_over(self) -> list[str]:
        return [f"{top_of(self.stack)} on the stack"] if self.stack else []
