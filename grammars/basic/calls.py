from typing import NamedTuple

from sdt_runtime import Place, backpatch, emit, error, newtemp, nextquad
from sdt_runtime.symbols import SymbolTable


class Function(NamedTuple):
    name: str
    entry: int
    parameters: list[str]
    cells: list[str]  # its variables and temporaries, which all its calls share


class Names:
    """The variables and functions, and the code of a call and of a return."""

    def __init__(self) -> None:
        self.variables = SymbolTable[str](ignore_case=True)
        self.functions = SymbolTable[Function](ignore_case=True)
        self.current: Function | None = None

    def declare(self, name: str, at: Place) -> str:
        """A function's variable is given the function's name too, to keep it apart."""
        cell = f"{self.current.name}.{name}" if self.current else name
        return self.variables.declare(name, self.own(cell), at)

    def own(self, cell: str) -> str:
        if self.current:
            self.current.cells.append(cell)
        return cell

    def variable(self, name: str, at: Place) -> str:
        return self.variables.lookup(name, at) or name

    def compute(self, op: str, *operands: str) -> str:
        emit(op, result := newtemp(), *operands)
        return self.own(result)

    def begin_function(self, name: str, at: Place) -> None:
        self.current = self.functions.declare(name, Function(name, nextquad(), [], []), at)
        self.variables.enter()
        self.declare(name, at)  # assigning to it sets the result

    def receive(self, parameters: list[str]) -> None:
        assert self.current
        self.current.parameters.extend(parameters)
        for parameter in reversed(parameters):
            emit("POP", parameter)

    def end_function(self) -> None:
        assert self.current
        emit("POP", address := newtemp())
        emit("RETURN", address, self.current.cells[0])
        self.variables.leave()
        self.current = None

    def call(self, name: str, arguments: list[str], at: Place) -> str:
        function = self.functions.lookup(name, at)
        if function is None:
            return name
        if len(arguments) != len(function.parameters):
            error(f"{name} has {len(function.parameters)} parameters, not {len(arguments)}", at)
        saved = list(function.cells) if function is self.current else []
        for cell in saved:
            emit("PUSH", cell)
        hole = emit("ASSIGN", address := newtemp(), ...)
        for value in address, *arguments:
            emit("PUSH", value)
        emit("CALL", function.entry)
        backpatch(hole, nextquad())
        result = self.compute("POP")
        for cell in reversed(saved):
            emit("POP", cell)
        return result
