"""A stack machine whose vectors, objects and activation records are all rows of cells."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from sdt_runtime.machine.named.assembly_machine import AssemblyMachine
from sdt_runtime.machine.named.assembly_reader import VM, Instruction
from sdt_runtime.machine.named.named_cells import apply
from sdt_runtime.machine.named.operators import RELATIONS
from sdt_runtime.machine.named.outline import Program
from sdt_runtime.machine.outcomes import Fault, OutsideMemory
from sdt_runtime.machine.state import Frame, cell_number
from sdt_runtime.words import wrap

_OPERATORS = {
    "OpAdd": "+",
    "OpSub": "-",
    "OpMul": "*",
    "OpDiv": "/",
    "OpMod": "%",
    "OpLess": "<",
    "OpLessEqual": "<=",
    "OpGreater": ">",
    "OpGreaterEqual": ">=",
}
_TOP_VALUES = 5
_DEEPEST_SHOWN = 4


class Vector(list[Any]):
    pass


class Record(list[Any]):
    """An object, or a call's arguments and variables. Its cells count from 1."""


class CodeAddress(NamedTuple):
    address: int
    name: str


class _Call(NamedTuple):
    method: CodeAddress
    call: int
    callers_record: Record


_KINDS = {int: "an integer", bool: "a Boolean", Vector: "a vector", Record: "an object"}


def _shown(value: Any, depth: int = _DEEPEST_SHOWN, longest: int | None = 8) -> str:
    if isinstance(value, Vector):
        items = [_shown(each, depth - 1, longest) for each in value[:longest]] if depth else []
        return f"[{', '.join(items + ['...'] * (len(items) < len(value)))}]"
    if isinstance(value, Record):
        return f"<record of {len(value)}>"
    if isinstance(value, CodeAddress):
        return value.name
    return "null" if value is None else str(value).lower()


class ObjectMachine(AssemblyMachine):
    has_names = False

    @staticmethod
    def line_reader() -> Callable[[str], object]:
        return VM.read_line

    @staticmethod
    def recognises(text: str) -> bool:
        return VM.recognises(text)

    def read(self) -> Program[Instruction]:
        return VM.read(self.listing)

    def start(self) -> None:
        self.stack: list[Any] = []
        self._main = self._record = Record()
        self._calls: list[_Call] = []
        super().start()

    def bind(self, at: int, instruction: Instruction) -> Callable[[], object]:
        op = instruction.op
        if op in _OPERATORS:
            return partial(self._binary, _OPERATORS[op])
        return self.with_operand(getattr(self, f"op_{op[2:].lower()}"), at, instruction)

    def _take(self, *kinds: type) -> list[Any]:
        """Pops the operands, if all are of their kinds."""
        first = len(self.stack) - len(kinds)
        if first < 0:
            raise Fault(f"too few operands: the stack holds {len(self.stack)} of {len(kinds)}")
        operands = self.stack[first:]
        for value, kind in zip(operands, kinds, strict=True):
            if kind is not object and type(value) is not kind:
                wanted = _KINDS.get(kind, "a method's address")
                raise Fault(f"{wanted} is needed, and there is {_shown(value)}")
        del self.stack[first:]
        return operands

    def op_push(self, value: Any) -> None:
        self.need_room(len(self.stack) + len(self._calls) + 1)
        self.stack.append(value)

    def op_pushaddr(self, address: int) -> None:
        self.op_push(CodeAddress(address, self.instruction_text(self.last).split()[1]))

    def op_dup(self) -> None:
        self.stack += self._take(object)
        self.op_push(self.stack[-1])

    def op_pop(self) -> None:
        self._take(object)

    def _binary(self, operator: str) -> None:
        value = apply(operator, *self._take(int, int))
        self.stack.append(bool(value) if operator in RELATIONS else value)

    def op_neg(self) -> None:
        self.stack.append(wrap(-self._take(int)[0]))

    def op_not(self) -> None:
        self.stack.append(not self._take(bool)[0])

    def op_equal(self) -> None:
        left, right = self._take(object, object)
        self.stack.append(left is right if isinstance(left, list) else left == right)

    def op_notequal(self) -> None:
        self.op_equal()
        self.op_not()

    # Vectors.

    def op_makearray(self, length: int) -> None:
        self.op_push(Vector(self._take(*[object] * length)))

    def op_newarray(self) -> None:
        length, value = self._take(int, object)
        if not 0 <= length <= self.memory_size:
            raise OutsideMemory(f"a vector has 0 to {self.memory_size:,} elements, not {length:,}")
        self.stack.append(Vector([value] * length))

    def op_length(self) -> None:
        self.stack.append(len(self._take(Vector)[0]))

    @staticmethod
    def _index(cells: list[Any], number: int) -> int:
        first, name = (1, "record") if isinstance(cells, Record) else (0, "vector")
        if not 0 <= number - first < len(cells):
            raise OutsideMemory(f"{number} is outside a {name} of {len(cells)}, from {first}")
        return number - first

    def op_arraydesref(self) -> None:
        vector, index = self._take(Vector, int)
        self.stack.append(vector[self._index(vector, index)])

    def op_arrayasign(self) -> None:
        vector, index, value = self._take(Vector, int, object)
        vector[self._index(vector, index)] = value

    # Records.

    def op_makeactrec(self, size: int) -> None:
        self.op_push(Record(self._take(*[object] * size)))

    def op_getfield(self, cell: int) -> None:
        (record,) = self._take(Record)
        self.stack.append(record[self._index(record, cell)])

    def op_setfield(self, cell: int) -> None:
        record, value = self._take(Record, object)
        record[self._index(record, cell)] = value

    def op_load(self, cell: int) -> None:
        self.op_push(self._record[self._index(self._record, cell)])

    def op_store(self, cell: int) -> None:
        self._record += [None] * (cell - len(self._record))
        (self._record[self._index(self._record, cell)],) = self._take(object)

    def op_vectderef(self) -> None:
        receiver, arguments, cell = self._take(Record, Record, int)
        self.stack += [arguments, receiver[self._index(receiver, cell)]]

    # Control.

    def op_jump(self, destination: int) -> None:
        self.pc = destination

    def op_jumpfalse(self, destination: int) -> None:
        if not self._take(bool)[0]:
            self.pc = destination

    def op_jumpdynamic(self) -> None:
        arguments, method = self._take(Record, CodeAddress)
        self._calls.append(_Call(method, self.last, self._record))
        self._record, self.pc = arguments, method.address

    def op_return(self) -> None:
        if not self._calls:
            raise Fault("there is no call to return from")
        _, call, self._record = self._calls.pop()
        self.pc = self.destination(call, call + 1)

    def op_print(self) -> None:
        self.ports.write(_shown(self._take(object)[0], longest=None) + "\n")

    def op_read(self) -> None:
        self.op_push(self.ports.read_integer())

    def op_halt(self) -> None:
        self.halt()

    # The state.

    def registers(self) -> dict[str, Any]:
        return {"PC": self.pc, "stack": [*map(_plain, self.stack)]}

    def cells(self) -> dict[Any, Any]:
        return {cell: _plain(value) for cell, value in enumerate(self._main, 1)}

    def cell_text(self, where: str) -> str:
        cell = cell_number(where, range(self.memory_size))
        return _shown(self._record[cell - 1]) if 0 < cell <= len(self._record) else "unset"

    def frames(self) -> Iterator[Frame]:
        record = self._record
        for method, call, callers_record in reversed(self._calls):
            yield Frame(method.name.removeprefix(".label-start-"), call, partial(_cells, record))
            record = callers_record
        yield Frame("the main program", None, partial(_cells, record))

    def effect(self) -> str:
        more = ["..."] if len(self.stack) > _TOP_VALUES else []
        return " ".join([*more, *map(_shown, self.stack[-_TOP_VALUES:])])


def _plain(value: Any) -> Any:
    return value if isinstance(value, int | None) else _shown(value)


def _cells(record: Record) -> dict[Any, str]:
    return {cell: _shown(value) for cell, value in enumerate(record, 1)}
