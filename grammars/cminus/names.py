from typing import NamedTuple

from sdt_runtime import Place, emit, error
from sdt_runtime.symbols import SymbolTable
from sdt_runtime.tm import AC, GP

from .frames import Cell, Frames, index_array, return_to_caller

INT, ARRAY, VOID, FUNCTION = "an int", "an array", "no value", "a function"
UNKNOWN = "unknown"  # after an error, so that no other follows from it
LARGEST_ARRAY = 1 << 27


class Symbol(NamedTuple):
    name: str
    at: Place | None
    kind: str
    cell: Cell = Cell(0, GP)
    is_parameter: bool = False
    result: str = VOID
    parameters: list[str] | None = None
    instruction: str = ""  # of a built-in function


def need(wanted: str, found: str, at: Place) -> None:
    if found != wanted and UNKNOWN not in (found, wanted):
        error(f"{wanted} is needed here, and this {'has' if found == VOID else 'is'} {found}", at)


def need_no_array(found: str, at: Place) -> None:
    if found == ARRAY:
        error("an array needs a subscript here", at)


def integers(left: str, left_at: Place, right: str, right_at: Place) -> str:
    need(INT, left, left_at)
    need(INT, right, right_at)
    return INT


class Names:
    def __init__(self, frames: Frames) -> None:
        self.frames = frames
        self.table = SymbolTable[Symbol]()
        self.function: Symbol | None = None
        for name, result, parameters, op in (
            ("input", INT, [], "IN"),
            ("output", VOID, [INT], "OUT"),
        ):
            built_in = Symbol(
                name, None, FUNCTION, result=result, parameters=parameters, instruction=op
            )
            self.table.declare(name, built_in)
        self.table.enter()  # a program may have an input or an output of its own

    def declare(self, symbol: Symbol) -> Symbol:
        return self.table.declare(symbol.name, symbol, symbol.at)

    def checked_kind(self, type: str, kind: str, name: str, at: Place) -> str:
        if type == VOID:
            error(f"{name} cannot be void; only a function can", at)
        return kind if type == INT else UNKNOWN

    def variable(self, type: str, name: str, at: Place, length: str | None) -> Symbol:
        size = 1 if length is None else int(length.lstrip("0")[:12] or 0)
        if size > LARGEST_ARRAY:
            error(f"an array has {LARGEST_ARRAY:,} elements at most", at)
        allocate = self.frames.local_cells if self.function else self.frames.global_cells
        kind = self.checked_kind(type, INT if length is None else ARRAY, name, at)
        return self.declare(Symbol(name, at, kind, allocate(size)))

    def parameter(self, type: str, name: str, at: Place, kind: str) -> None:
        assert self.function and self.function.parameters is not None
        kind = self.checked_kind(type, kind, name, at)
        self.function.parameters.append(kind)
        self.declare(Symbol(name, at, kind, self.frames.local_cells(1), is_parameter=True))

    def begin_function(self, result: str, name: str, at: Place) -> Symbol:
        is_repeated = self.table.find(name, innermost=True)
        self.function = self.declare(Symbol(name, at, FUNCTION, result=result, parameters=[]))
        self.table.enter()
        self.frames.begin_function(f"{name} {at}" if is_repeated else name)
        return self.function

    def end_function(self) -> None:
        self.frames.end_function()
        self.table.leave()
        self.function = None

    def main(self, last: Symbol) -> str | None:
        if last.name != "main" or last.kind != FUNCTION:
            error("the last declaration has to be the function main", last.at)
            return None
        if last.parameters:
            error("main takes no arguments; write main(void)", last.at)
        return last.name

    def begin_block(self) -> int:
        self.table.enter()
        return self.frames.depth

    def end_block(self, depth: int) -> None:
        self.table.leave()
        self.frames.depth = depth

    def give_back(self, found: str, at: Place) -> None:
        assert self.function
        if self.function.result == INT:
            need(INT, found, at)
        elif found not in (VOID, UNKNOWN):
            error(f"{self.function.name} is void, so it cannot return a value", at)
        return_to_caller()

    def find(self, name: str, at: Place, *kinds: str) -> Symbol:
        symbol = self.table.lookup(name, at)
        if symbol and symbol.kind in kinds:
            return symbol
        if symbol and symbol.kind != UNKNOWN:
            error(f"{kinds[0]} is needed here, and {name} is {symbol.kind}", at)
        return Symbol(name, at, UNKNOWN)

    def load(self, name: str, at: Place) -> str:
        """An array's value is its address, which an array parameter holds."""
        symbol = self.find(name, at, INT, ARRAY)
        op = "LDA" if symbol.kind == ARRAY and not symbol.is_parameter else "LD"
        emit(op, AC, *symbol.cell, comment=f"load {name}")
        return symbol.kind

    def assign(self, name: str, at: Place) -> str:
        symbol = self.find(name, at, INT)
        emit("ST", AC, *symbol.cell, comment=f"store {name}")
        return symbol.kind

    def element(self, name: str, at: Place) -> str:
        symbol = self.find(name, at, ARRAY)
        index_array(name, "LD" if symbol.is_parameter else "LDA", symbol.cell)
        return INT if symbol.kind == ARRAY else UNKNOWN

    def call(self, name: str, at: Place, mark: int, arguments: list[tuple[str, Place]]) -> str:
        function = self.find(name, at, FUNCTION)
        if function.parameters is None:
            return UNKNOWN
        if len(arguments) != len(function.parameters):
            wanted = f"{len(function.parameters)} argument{'s' * (len(function.parameters) != 1)}"
            error(f"{name} takes {wanted}, not {len(arguments)}", at)
        else:
            for kind, (found, found_at) in zip(function.parameters, arguments, strict=True):
                need(kind, found, found_at)
        if function.instruction:
            self.frames.call_built_in(mark, function.instruction)
        else:
            self.frames.call(mark, name)
        return function.result
