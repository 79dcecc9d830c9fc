"""A listing in the making, in the instructions that MIPS and RISC-V have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from itertools import accumulate, count
from typing import NamedTuple

from sdt.backend.allocating.colouring import Palette

WORD = 4
# The system calls that have one number on both machines.
_PRINT_INT, PRINT_FLOAT, READ_FLOAT, _EXIT, _PRINT_CHARACTER = 1, 2, 6, 10, 11
READ_INTEGER = "read_integer"
_BRANCHES = {"==": "beq", "!=": "bne", "<": "blt", "<=": "ble", ">": "bgt", ">=": "bge"}
_OPPOSITES = {"beq": "bne", "bne": "beq", "blt": "bge", "bge": "blt", "ble": "bgt", "bgt": "ble"}
_LONGEST_LINE = 3 * WORD  # a pseudo-instruction may stand for several
_COMMENT_COLUMN = 32


class Line(NamedTuple):
    op: str = ""
    operands: tuple[object, ...] = ()
    comment: str = ""
    label: str = ""

    def __str__(self) -> str:
        operands = ", ".join(map(str, self.operands))
        code = f"{self.label}:" if self.label else f"    {self.op} {operands}".rstrip()
        comment = self.comment.encode("ascii", "backslashreplace").decode()  # or SPIM hangs
        return f"{code.ljust(_COMMENT_COLUMN - 1)} # {comment}" if comment else code


class RiscAssembly(ABC):
    palette: Palette
    zero: str
    sp: str
    ra: str
    result: str
    final_value: str
    arguments: tuple[str, ...]
    # Operands and results that live in memory pass through these two.
    first: str
    second: str
    spellings: Mapping[str, str] = {}  # where the machine's differ from RISC-V's
    immediates: range
    branch_reach: int  # in bytes
    stack_alignment: int

    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._numbers = count(1)
        self.reads_input = False
        self.remark = ""  # the comment of the next instruction

    def emit(self, op: str, *operands: object, comment: str = "") -> None:
        comment, self.remark = "; ".join(filter(None, [self.remark, comment])), ""
        self._lines.append(Line(self.spellings.get(op, op), operands, comment))

    def label(self, name: str, comment: str = "") -> None:
        self._lines.append(Line(label=name, comment=comment))

    def new_label(self, role: str) -> str:
        return f"{role}{next(self._numbers)}"

    def lines(self) -> Iterator[str]:
        """A branch that may not reach its label goes round a jump, which does."""
        sizes = (0 if line.label else _LONGEST_LINE for line in self._lines)
        placed = [*zip(self._lines, accumulate(sizes), strict=True)]
        labels = {line.label: address for line, address in placed if line.label}
        for line, address in placed:
            goal = str(line.operands[-1]) if line.op in _OPPOSITES else None
            if goal is None or abs(labels[goal] - address) + _LONGEST_LINE < self.branch_reach:
                yield str(line)
                continue
            near = self.new_label("near")
            yield str(Line(_OPPOSITES[line.op], (*line.operands[:-1], near), line.comment))
            yield from map(str, [Line("j", (goal,)), Line(label=near)])

    def move(self, target: str, source: str) -> None:
        if target != source:
            self.emit("mv", target, source)

    def add_constant(self, target: str, source: str, number: int, spare: str) -> None:
        if number in self.immediates:
            self.emit("addi", target, source, number)
        else:
            self.emit("li", spare, number)
            self.emit("add", target, source, spare)

    def access(self, op: str, register: str, place: int | str) -> None:
        """`lw` or `sw`, at a label or at an offset from sp. A store may change `second`."""
        spare = register if op == "lw" else self.second
        if isinstance(place, int) and place in self.immediates:
            self.emit(op, register, f"{place}({self.sp})")
        else:
            self.load_address(spare, place)
            self.emit(op, register, f"0({spare})")

    def load_address(self, target: str, place: int | str) -> None:
        if isinstance(place, str):
            self.emit("la", target, place)
        else:
            self.add_constant(target, self.sp, place, spare=target)

    def branch(self, relation: str, left: str, right: str, label: str) -> None:
        self.emit(_BRANCHES[relation], left, right, label)

    def compare(self, relation: str, target: str, left: str, right: str) -> None:
        if relation in ("==", "!="):
            if right != self.zero:
                self.emit("xor", target, left, right)
                left = target
            if relation == "==":
                self.emit("sltiu", target, left, 1)
            else:
                self.emit("sltu", target, self.zero, left)
            return
        self.emit("slt", target, *((left, right) if relation in ("<", ">=") else (right, left)))
        if relation in ("<=", ">="):
            self.emit("xori", target, target, 1)

    def fault_unless(self, branch: str, left: str, right: str, reason: str) -> None:
        safe = self.new_label("safe")
        self.emit(branch, left, right, safe)
        self.fault(reason)
        self.label(safe)

    def write_integer(self) -> None:
        """The one in the first argument's register."""
        self.system_call(_PRINT_INT)

    def end_line(self) -> None:
        self.emit("li", self.arguments[0], ord("\n"))
        self.system_call(_PRINT_CHARACTER)

    def read_integer(self) -> None:
        """Leaves the integer in the result's register."""
        self.reads_input = True
        self.emit("jal", READ_INTEGER)
        self.fault_unless("bne", self.arguments[3], self.zero, "the input has no integer here")

    def halt(self) -> None:
        self.system_call(_EXIT)

    def reserve(self, size_of_data: int) -> str | None:
        """Starts a program with so many bytes of data. Gives a warning, if one is due."""
        return None

    @abstractmethod
    def system_call(self, number: int) -> None: ...

    @abstractmethod
    def fault(self, reason: str) -> None: ...

    @abstractmethod
    def read_byte(self) -> None:
        """From the input to where sp points. At the input's end, that stays as it is."""

    @abstractmethod
    def divide(self, op: str, target: str, left: str, right: str, may_overflow: bool) -> None:
        """For `/` or `%`. The divisor is not 0. Only the lowest integer over -1 overflows."""

    @abstractmethod
    def argument_offset(self, position: int) -> int:
        """From sp at a call, for one that has no register. So also the room that a call needs."""

    # A real is kept as its bits in an ordinary register, and moved over for each of these.

    @abstractmethod
    def convert_to_real(self, target: str, integer: str) -> None: ...

    @abstractmethod
    def compute_reals(self, op: str, target: str, left: str, right: str) -> None:
        """For add, sub, mul or div."""

    @abstractmethod
    def compare_reals(self, relation: str, target: str, left: str, right: str) -> None:
        """For lt, le or eq."""

    @abstractmethod
    def read_real(self, target: str) -> None: ...

    @abstractmethod
    def write_real(self, real: str) -> None: ...
