# The code that MIPS and RISC-V have in common. Each of their grammars adds what is its own.
#
# A value is held in a register, and is spilled to the frame when none is left, or before a call.
# A global's cell is its label, and any other's is its offset from fp. A frame holds:
#
#   above fp   the return address, and then the arguments that have no register
#   at fp      the caller's fp
#   below fp   the parameters, the variables, and the spilled values
#   from sp    the arguments of the calls that this function makes
from abc import ABC, abstractmethod
from typing import Any

from sdt_runtime import Place, Registers, backpatch, debug_info, emit, error, genLabel
from sdt_runtime.symbols import Type

from .names import ARRAY, INT, Symbol, tell_debugger

WORD = Type("int", 4)
MOST_BYTES = 1 << 27  # of the globals, and of one frame
PRINT_INT, EXIT, PRINT_CHARACTER = 1, 10, 11


class Risc(ABC):
    # Registers. Only `temporaries` hold values; `spare` helps within one method.
    zero: str
    sp: str
    fp: str
    ra: str
    result: str
    spare: str
    arguments: tuple[str, ...]
    temporaries: tuple[str, ...]
    # Instructions.
    move: str
    add: str
    subtract: str
    add_immediate: str
    shift_left: str

    immediates: range
    alignment: int  # of sp

    def __init__(self) -> None:
        self.registers = Registers(
            self.temporaries,
            store=lambda register, slot: self.access("sw", register, self.slot(slot), "spill"),
            load=lambda register, slot: self.access("lw", register, self.slot(slot), "reload"),
        )
        self.globals = 0  # this and the next three are in bytes
        self.depth = self.deepest = 0  # of the frame below fp, now and at most
        self.outgoing = 0
        self.outer_depths: list[int] = []
        self.reads_input = False
        emit(".text")
        emit(".globl", "main")
        emit("label", "main")
        self.call_of_main = emit("jal", ...)
        self.system_call(EXIT)

    def finish(self, main: Symbol | None) -> None:
        self.start_at(f"fn_{main.label}" if main else "main")
        if self.reads_input:
            self.read_integer()

    def start_at(self, label: str) -> None:
        backpatch(self.call_of_main, label)

    # What each machine does in its own way.

    @abstractmethod
    def system_call(self, number: int) -> None: ...

    @abstractmethod
    def fault(self, reason: str) -> None: ...

    @abstractmethod
    def read_byte(self) -> None:
        """From the input to where sp points. At the input's end, that stays as it is."""

    @abstractmethod
    def quotient(self, result: str, left: str, right: str) -> None: ...

    @abstractmethod
    def argument_offset(self, position: int) -> int:
        """From sp at a call, for one that has no register. So also the room that a call needs."""

    # Memory.

    def allocate(self, variable: Symbol) -> None:
        size = WORD.size * variable.size
        if size + (self.globals if variable.is_global else self.depth) > MOST_BYTES:
            error(
                f"with {variable.name}, the variables take over {MOST_BYTES:,} bytes", variable.at
            )
            size = 0
        if variable.is_global:
            variable.cell = f"var_{variable.label}"
            self.globals += size
            emit(".data")
            emit("label", variable.cell)
            emit(".space", size)
            emit(".text")
            tell_debugger(variable, WORD, variable.cell)
            return
        self.depth += size
        self.deepest = max(self.deepest, self.depth)
        variable.cell = -self.depth
        tell_debugger(variable, WORD, variable.cell, self.fp)

    def slot(self, number: int) -> int:
        """The cell of a spilled value. No block begins or ends while one waits."""
        depth = self.depth + WORD.size * (number + 1)
        self.deepest = max(self.deepest, depth)
        return -depth

    def load_address(self, register: str, cell: int | str) -> None:
        if isinstance(cell, str):
            emit("la", register, cell)
        elif cell in self.immediates:
            emit(self.add_immediate, register, self.fp, cell)
        else:
            emit("li", register, cell)
            emit(self.add, register, register, self.fp)

    def access(self, op: str, register: str, cell: int | str, comment: str) -> None:
        """`op` is lw or sw."""
        if isinstance(cell, int) and cell in self.immediates:
            emit(op, register, f"{cell}({self.fp})", comment=comment)
        else:
            self.load_address(self.spare, cell)
            emit(op, register, f"0({self.spare})", comment=comment)

    # Functions and blocks.

    def begin_function(self, function: Symbol) -> None:
        self.depth = self.deepest = self.outgoing = 0
        debug_info.begin_function(function.name, return_address=WORD.size, dynamic_link=0)
        emit("label", f"fn_{function.label}")
        emit(self.add_immediate, self.sp, self.sp, -self.alignment)
        emit("sw", self.ra, f"{WORD.size}({self.sp})")
        emit("sw", self.fp, f"0({self.sp})")
        emit(self.move, self.fp, self.sp)
        self.frame_size = emit("li", self.spare, ..., comment="the size of the frame")
        emit(self.subtract, self.sp, self.sp, self.spare)
        for position, parameter in enumerate(function.parameters):
            self.receive(parameter, position)
        debug_info.frame_at(self.fp)

    def receive(self, parameter: Symbol, position: int) -> None:
        if position < len(self.arguments):
            self.allocate(parameter)
            self.access("sw", self.arguments[position], parameter.cell, parameter.name)
        else:
            parameter.cell = self.alignment + self.argument_offset(position)
            tell_debugger(parameter, WORD, parameter.cell, self.fp)

    def end_function(self) -> None:
        self.epilogue()
        size = self.deepest + self.outgoing
        backpatch(self.frame_size, size + -size % self.alignment)
        debug_info.end_scope()

    def give_back(self, value: Any) -> None:
        if value is not None:
            self.registers.release(value)
            emit(self.move, self.result, value.register)
        self.epilogue()

    def epilogue(self) -> None:
        emit(self.move, self.sp, self.fp)
        emit("lw", self.ra, f"{WORD.size}({self.sp})")
        emit("lw", self.fp, f"0({self.sp})")
        debug_info.frame_at(None)
        emit(self.add_immediate, self.sp, self.sp, self.alignment)
        emit("jr", self.ra)
        debug_info.frame_at(self.fp)

    def call(self, function: Symbol, arguments: list[Any]) -> Any:
        if not function.is_built_in:
            self.call_function(f"fn_{function.label}", arguments)
        elif function.name == "input":
            self.input()
        else:
            self.output(arguments)
        value = self.registers.take()
        if function.result == INT:
            emit(self.move, value.register, self.result)
        return value

    def call_function(self, label: str, arguments: list[Any]) -> None:
        for position, value in enumerate(arguments):
            self.registers.release(value)
            if position < len(self.arguments):
                emit(self.move, self.arguments[position], value.register)
            else:
                emit("sw", value.register, f"{self.argument_offset(position)}({self.sp})")
        self.outgoing = max(self.outgoing, self.argument_offset(len(arguments)))
        self.registers.spill()  # the function may change any of them
        emit("jal", label)

    def input(self) -> None:
        self.reads_input = True
        self.registers.spill()
        emit("jal", "read_integer")
        self.fault_unless("bnez", self.arguments[1], "the input has no integer here")

    def output(self, values: list[Any]) -> None:
        for value in values:  # there is one, unless the program is wrong
            self.registers.release(value)
            emit(self.move, self.arguments[0], value.register)
        self.system_call(PRINT_INT)
        emit("li", self.arguments[0], ord("\n"))
        self.system_call(PRINT_CHARACTER)

    def begin_block(self) -> None:
        self.outer_depths.append(self.depth)
        debug_info.begin_scope()

    def end_block(self) -> None:
        self.depth = self.outer_depths.pop()
        debug_info.end_scope()

    # Statements.

    def discard(self, value: Any) -> None:
        self.registers.release(value)

    def label(self, label: str) -> None:
        emit("label", label)

    def jump(self, label: str) -> None:
        emit("j", label)

    def jump_if_zero(self, value: Any, label: str) -> None:
        """A branch cannot reach past a long statement, and a jump can."""
        self.registers.release(value)
        is_true = genLabel()
        emit("bnez", value.register, is_true)
        emit("j", label)
        emit("label", is_true)

    def fault_unless(self, branch: str, register: str, reason: str) -> None:
        is_safe = genLabel()
        emit(branch, register, is_safe)
        self.fault(reason)
        emit("label", is_safe)

    # Expressions.

    def constant(self, number: int) -> Any:
        value = self.registers.take()
        emit("li", value.register, number)
        return value

    def load(self, variable: Symbol) -> Any:
        """An array's value is its address, which an array parameter holds."""
        value = self.registers.take()
        if variable.kind == ARRAY and not variable.is_parameter:
            self.load_address(value.register, variable.cell)
        else:
            self.access("lw", value.register, variable.cell, variable.name)
        return value

    def assign(self, variable: Symbol, value: Any) -> None:
        """The value has just been computed, so it is in its register. It stays there."""
        self.access("sw", value.register, variable.cell, variable.name)

    def element(self, array: Symbol, index: Any, at: Place) -> Any:
        """Gives its address. The index has just been computed."""
        self.fault_unless("bgez", index.register, f"line {at.line}: the subscript is negative")
        emit(self.shift_left, index.register, index.register, 2)
        return self.compute("+", index, self.load(array))

    def load_element(self, address: Any) -> Any:
        value = self.registers.take(address)
        emit("lw", value.register, f"0({address.register})")
        return value

    def store_element(self, address: Any, value: Any) -> Any:
        """Gives the assignment's own value."""
        result = self.registers.take(address, value)
        emit("sw", value.register, f"0({address.register})")
        emit(self.move, result.register, value.register)
        return result

    def compute(self, op: str, left: Any, right: Any) -> Any:
        value = self.registers.take(left, right)
        instruction = {"+": self.add, "-": self.subtract, "*": "mul"}[op]
        emit(instruction, value.register, left.register, right.register)
        return value

    def divide(self, left: Any, right: Any, at: Place) -> Any:
        value = self.registers.take(left, right)
        self.fault_unless("bnez", right.register, f"line {at.line}: division by zero")
        self.quotient(value.register, left.register, right.register)
        return value

    def compare(self, relation: str, left: Any, right: Any) -> Any:
        """Gives 1 or 0. The machines can only test whether one is less than another."""
        value = self.registers.take(left, right)
        truth, one, other = value.register, left.register, right.register
        if relation in ("<", ">="):
            emit("slt", truth, one, other)
        elif relation in (">", "<="):
            emit("slt", truth, other, one)
        else:
            emit("xor", truth, one, other)
            emit("sltu", truth, self.zero, truth)
        if relation in (">=", "<=", "=="):
            emit("xori", truth, truth, 1, comment="the opposite")
        return value

    # The library.

    def read_integer(self) -> None:
        """The system call for this takes a whole line, and cannot tell that there is no number.

        This routine takes one word. Its second result says whether that was an integer.
        """
        number, sign, has_digits, character, digit = self.temporaries[:5]

        def next_character(label: str) -> None:
            emit("label", label)
            emit("sb", self.zero, f"0({self.sp})")
            self.read_byte()
            emit("lbu", character, f"0({self.sp})")

        def branch(op: str, register: str, constant: int, label: str) -> None:
            emit("li", self.spare, constant)
            emit(op, register, self.spare, label)

        emit("label", "read_integer")
        emit(self.add_immediate, self.sp, self.sp, -self.alignment)
        emit("li", number, 0)
        emit("li", sign, 1)
        emit("li", has_digits, 0)
        next_character("read_blank")
        emit("beqz", character, "read_end")
        branch("ble", character, ord(" "), "read_blank")
        branch("beq", character, ord("+"), "read_next")
        branch("bne", character, ord("-"), "read_digit")
        emit("li", sign, -1)
        next_character("read_next")
        emit("label", "read_digit")
        emit(self.add_immediate, digit, character, -ord("0"))
        branch("bgeu", digit, 10, "read_end")
        emit("mul", number, number, self.spare)
        emit(self.add, number, number, digit)
        emit("li", has_digits, 1)
        emit("j", "read_next")
        emit("label", "read_end")
        emit("mul", self.result, number, sign)
        emit("slti", self.spare, character, ord(" ") + 1, comment="a blank or the end follows")
        emit("and", self.arguments[1], has_digits, self.spare)
        emit(self.add_immediate, self.sp, self.sp, self.alignment)
        emit("jr", self.ra)
