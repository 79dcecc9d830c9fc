"""A stack machine whose vectors, objects and activation records are all rows of cells.

It uses only the public interface, and shows a stack, calls, and values of one's own.
"""

import operator
import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any, NamedTuple

from sdt_runtime import Instruction
from sdt_runtime.target import Fault, Label, Machine, Target

LONGEST_VECTOR = 1 << 24
CONSTANTS = {"true": True, "false": False, "null": None}


class Vector(list[Any]):
    def __str__(self) -> str:
        return shown(self)


class Record(dict[int, Any]):
    """An object, or a call's arguments and variables. Its cells count from 1."""

    def __str__(self) -> str:
        return f"<record of {len(self)}>"


class CodeAddress(NamedTuple):
    address: int
    name: str

    def __str__(self) -> str:
        return self.name


class Call(NamedTuple):
    method: CodeAddress
    at: int  # the index of the instruction that made it
    callers_record: Record


KINDS = {
    int: "an integer",
    bool: "a Boolean",
    Vector: "a vector",
    Record: "an object",
    CodeAddress: "a method's address",
}


def shown(value: Any, depth: int = 4, longest: int | None = 8) -> str:
    if isinstance(value, Vector):
        items = [shown(each, depth - 1, longest) for each in value[:longest]] if depth else []
        return f"[{', '.join(items + ['...'] * (len(items) < len(value)))}]"
    return "null" if value is None else str(value).lower() if type(value) is bool else str(value)


def wrapped(number: int) -> int:
    return (number + 2**31) % 2**32 - 2**31


def quotient(dividend: int, divisor: int) -> int:
    if not divisor:
        raise Fault(f"division by zero: {dividend} is divided by 0")
    size = abs(dividend) // abs(divisor)
    return size if (dividend < 0) == (divisor < 0) else -size


def read_constant(text: str) -> int | None:
    if text not in CONSTANTS and not re.fullmatch(r"[-+]?[0-9]+", text):
        raise ValueError
    return CONSTANTS[text] if text in CONSTANTS else wrapped(int(text))


def read_count(text: str) -> int:
    if not 0 <= int(text) <= LONGEST_VECTOR:
        raise ValueError
    return int(text)


Constant = Annotated[int | None, "an integer, true, false or null", read_constant]
Count = Annotated[int, "a count", read_count]


def binary(operation: Callable[[int, int], int]) -> Callable[..., None]:
    """The method for one of the instructions on two integers."""

    def compute(self: Any) -> None:
        value = operation(*self.take(int, int))
        self.stack.append(value if isinstance(value, bool) else wrapped(value))

    return compute


def checked(cells: Vector | Record, number: int) -> int:
    first, name = (1, "record") if isinstance(cells, Record) else (0, "vector")
    if not 0 <= number - first < len(cells):
        raise Fault(f"{number} is outside a {name} of {len(cells)}, from {first}")
    return number


class ObjectMachine(Machine):
    def start(self) -> None:
        self.stack: list[Any] = []
        self.registers["stack"] = self.stack
        self.memory = self.record = Record()  # the main program's is the first to be current
        self.calls: list[Call] = []

    def show(self, cell: int) -> str:
        return shown(self.record[cell]) if cell in self.record else "unset"

    def frames(self) -> Iterator[tuple[str, int | None, Record]]:
        record = self.record
        for method, index, callers_record in reversed(self.calls):
            yield method.name.removeprefix(".label-start-"), index, record
            record = callers_record
        yield "the main program", None, record

    def push(self, value: Any) -> None:
        if len(self.stack) + len(self.calls) >= self.memory_size:
            size = self.memory_size
            raise Fault(f"the stack overflows its {size:,} cells; --memory gives it more")
        self.stack.append(value)

    def take(self, *kinds: type) -> list[Any]:
        """Pops the operands, if all are of their kinds."""
        first = len(self.stack) - len(kinds)
        if first < 0:
            raise Fault(f"too few operands: the stack holds {len(self.stack)} of {len(kinds)}")
        operands = self.stack[first:]
        for value, kind in zip(operands, kinds, strict=True):
            if kind is not object and type(value) is not kind:
                raise Fault(f"{KINDS[kind]} is needed, and there is {shown(value)}")
        del self.stack[first:]
        return operands

    # Values.

    def op_OpPush(self, value: Constant) -> None:
        self.push(value)

    def op_OpPushAddr(self, method: Label) -> None:
        self.push(CodeAddress(int(method), method.name))

    def op_OpDup(self) -> None:
        self.stack += self.take(object)
        self.push(self.stack[-1])

    def op_OpPop(self) -> None:
        self.take(object)

    op_OpAdd = binary(operator.add)
    op_OpSub = binary(operator.sub)
    op_OpMul = binary(operator.mul)
    op_OpDiv = binary(quotient)
    op_OpMod = binary(lambda left, right: left - right * quotient(left, right))
    op_OpLess = binary(operator.lt)
    op_OpLessEqual = binary(operator.le)
    op_OpGreater = binary(operator.gt)
    op_OpGreaterEqual = binary(operator.ge)

    def op_OpNeg(self) -> None:
        self.stack.append(wrapped(-self.take(int)[0]))

    def op_OpNot(self) -> None:
        self.stack.append(not self.take(bool)[0])

    def op_OpEqual(self) -> None:
        left, right = self.take(object, object)
        self.stack.append(left is right if isinstance(left, Vector | Record) else left == right)

    def op_OpNotEqual(self) -> None:
        self.op_OpEqual()
        self.op_OpNot()

    # Vectors.

    def op_OpMakeArray(self, length: Count) -> None:
        self.push(Vector(self.take(*[object] * length)))

    def op_OpNewArray(self) -> None:
        length, value = self.take(int, object)
        if not 0 <= length <= self.memory_size:
            raise Fault(f"a vector has 0 to {self.memory_size:,} elements, not {length:,}")
        self.stack.append(Vector([value] * length))

    def op_OpLength(self) -> None:
        self.stack.append(len(self.take(Vector)[0]))

    def op_OpArrayDesRef(self) -> None:
        vector, index = self.take(Vector, int)
        self.stack.append(vector[checked(vector, index)])

    def op_OpArrayAsign(self) -> None:
        vector, index, value = self.take(Vector, int, object)
        vector[checked(vector, index)] = value

    # Records.

    def op_OpMakeActRec(self, size: Count) -> None:
        self.push(Record(enumerate(self.take(*[object] * size), 1)))

    op_OpMakeActRecord = op_OpMakeActRec

    def op_OpGetField(self, cell: Count) -> None:
        (record,) = self.take(Record)
        self.stack.append(record[checked(record, cell)])

    def op_OpSetField(self, cell: Count) -> None:
        record, value = self.take(Record, object)
        record[checked(record, cell)] = value

    def op_OpLoad(self, cell: Count) -> None:
        self.push(self.record[checked(self.record, cell)])

    def op_OpStore(self, cell: Count) -> None:
        self.record.update(dict.fromkeys(range(len(self.record) + 1, cell + 1)))
        (self.record[checked(self.record, cell)],) = self.take(object)

    def op_OpVectDeref(self) -> None:
        receiver, arguments, cell = self.take(Record, Record, int)
        self.stack += [arguments, receiver[checked(receiver, cell)]]

    # Control.

    def op_OpJump(self, to: Label) -> None:
        self.jump(to)

    def op_OpJumpFalse(self, to: Label) -> None:
        if not self.take(bool)[0]:
            self.jump(to)

    def op_OpJumpDynamic(self) -> None:
        arguments, method = self.take(Record, CodeAddress)
        self.calls.append(Call(method, self.pc - 1, self.record))
        self.record = arguments
        self.jump(method.address)

    def op_OpReturn(self) -> None:
        if not self.calls:
            raise Fault("there is no call to return from")
        _, index, self.record = self.calls.pop()
        self.jump(index + 1)

    def op_OpPrint(self) -> None:
        self.write(shown(self.take(object)[0], longest=None) + "\n")

    def op_OpRead(self) -> None:
        self.push(wrapped(self.read_integer()))

    def op_OpHalt(self) -> None:
        self.halt()


def as_emitted(index: int, instruction: Instruction, comment: str | None) -> str:
    return str(instruction) if comment is None else f"{instruction!s:19} ; {comment}"


target = Target(
    "vm",
    ObjectMachine,
    extension=".vm",
    summary="a stack machine for vectors and objects",
    printer=as_emitted,
)
