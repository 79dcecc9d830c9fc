# Globals lie upward from GP. Frames grow down from the top of memory. A frame has the return
# address at FP, and below it the parameters, the variables and the operands that wait.
from typing import Any, NamedTuple

from sdt_runtime import backpatch, debug_info, emit, nextquad
from sdt_runtime.symbols import Type
from sdt_runtime.tm import AC, AC1, FP, GP, PC

from .names import ARRAY, FUNCTION, Symbol, tell_debugger

OPERATIONS = {"+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV"}
JUMPS = {"<": "JLT", "<=": "JLE", ">": "JGT", ">=": "JGE", "==": "JEQ", "!=": "JNE"}
BUILT_IN = {"input": "IN", "output": "OUT"}
WORD = Type("int")


class Cell(NamedTuple):
    offset: int
    base: int


class Frames:
    def __init__(self) -> None:
        self.is_debugged = debug_info.is_wanted()
        self.globals = 0
        self.depth = self.deepest = 0  # the cells in use in the frame, now and at most
        self.probes: list[tuple[int, int]] = []
        emit("LD", FP, 0, GP, comment="the highest address")
        emit("ST", GP, 0, GP, comment="clear it: globals start at 0")
        self.call_of_main = self.call(0, ...)
        emit("HALT")

    def finish(self, main: Symbol | None) -> None:
        backpatch(self.call_of_main, main.label if main else nextquad())
        for probe, size in self.probes:
            backpatch(probe, 1 - size - self.globals)

    def allocate(self, variable: Symbol) -> None:
        if variable.is_global:
            variable.cell = Cell(self.globals, GP)
            self.globals += variable.size
        else:
            variable.cell = Cell(self.take(variable.size), FP)
        if self.is_debugged:
            tell_debugger(variable, WORD, *variable.cell)

    def take(self, count: int) -> int:
        """So many more cells of the frame. Gives the offset of the lowest."""
        self.depth += count
        if self.depth > self.deepest:
            self.deepest = self.depth
        return 1 - self.depth

    def begin_function(self, function: Symbol) -> None:
        self.depth = self.deepest = 1
        debug_info.begin_function(function.name, return_address=0)
        emit("label", function.label)
        # How far the frame and the globals reach is known only later.
        self.probe = emit("LD", AC1, ..., FP, comment="faults if the stack overflows")
        emit("ST", AC, 0, FP, comment="the return address")
        debug_info.frame_at(FP)

    def end_function(self) -> None:
        return_to_caller()
        self.probes.append((self.probe, self.deepest))
        debug_info.end_scope()

    def begin_block(self) -> int:
        if self.is_debugged:
            debug_info.begin_scope()
        return self.depth

    def end_block(self, depth: int) -> None:
        self.depth = depth
        if self.is_debugged:
            debug_info.end_scope()

    def push(self) -> None:
        emit("ST", AC, self.take(1), FP)

    def pop(self) -> None:
        self.depth -= 1
        emit("LD", AC1, -self.depth, FP)

    def compute(self, op: str) -> None:
        self.pop()
        emit(OPERATIONS[op], AC, AC1, AC)

    def compare(self, relation: str) -> None:
        """AC becomes 1 or 0. The difference can overflow, so for an ordering the signs go first."""
        self.pop()
        if relation not in ("==", "!="):
            # The instructions that each of these passes over, to reach the 1 or the 0 below.
            if_greater, if_less = (4, 4) if "<" in relation else (6, 2)
            skip("JLT", AC1, 2)
            skip("JLT", AC, if_greater)
            skip("LDA", PC, 1)
            skip("JGE", AC, if_less)
        emit("SUB", AC, AC1, AC)
        skip(JUMPS[relation], AC, 2)
        emit("LDC", AC, 0, comment="false")
        skip("LDA", PC, 1)
        emit("LDC", AC, 1, comment="true")

    def store_element(self) -> None:
        self.pop()
        emit("ST", AC, 0, AC1)

    def begin_call(self) -> int:
        """The new frame starts here, so the arguments are pushed straight into it."""
        self.take(1)
        return self.depth - 1

    def call(self, mark: int, label: Any) -> int:
        self.depth = mark
        if mark:
            emit("LDA", FP, -mark, FP, comment="the new frame")
            if self.is_debugged:
                debug_info.frame_at(FP, mark)
        emit("LDA", AC, 1, PC, comment="where to return")
        call = jump(label)
        if mark:
            emit("LDA", FP, mark, FP, comment="the old frame")
            if self.is_debugged:
                debug_info.frame_at(FP)
        return call

    def end_call(self, mark: int, function: Symbol) -> str:
        """Gives the kind of the result."""
        if function.is_built_in:
            self.depth = mark
            emit(BUILT_IN[function.name], AC)
        elif function.kind == FUNCTION:
            self.call(mark, function.label)
        return function.result


def jump(target: Any) -> int:
    return emit("LDA", PC, target)


def skip(op: str, register: int, instructions: int) -> None:
    emit(op, register, instructions, PC)


def jump_if_zero() -> int:
    return emit("JEQ", AC, ...)


def return_to_caller() -> None:
    emit("LD", PC, 0, FP, comment="return")


def load_constant(numeral: str) -> None:
    emit("LDC", AC, numeral)


def load(variable: Symbol) -> str:
    """Gives its kind. An array's value is its address, which an array parameter holds."""
    op = "LDA" if variable.kind == ARRAY and not variable.is_parameter else "LD"
    emit(op, AC, *variable.cell, comment=f"load {variable.name}")
    return variable.kind


def assign(variable: Symbol) -> str:
    """Gives its kind."""
    emit("ST", AC, *variable.cell, comment=f"store {variable.name}")
    return variable.kind


def index_array(array: Symbol) -> None:
    op = "LD" if array.is_parameter else "LDA"
    emit("LD", AC1, 0, AC, comment="faults if the subscript is negative")
    emit(op, AC1, *array.cell, comment=f"the address of {array.name}")
    emit("ADD", AC, AC1, AC)


def load_element() -> None:
    emit("LD", AC, 0, AC)
