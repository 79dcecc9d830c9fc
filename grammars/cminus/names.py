# What each name means, and the checks. Nothing here emits code, so every compiler can use it.
from typing import Any

from sdt_runtime import Place, debug_info, error
from sdt_runtime.symbols import Array, SymbolTable, Type

INT, ARRAY, VOID, FUNCTION = "an int", "an array", "no value", "a function"
UNKNOWN = "unknown"  # after an error, so that no other follows from it
LARGEST_ARRAY = 1 << 27


class Symbol:
    size = 1  # in words
    is_global = is_parameter = is_built_in = False
    result = UNKNOWN  # of a function

    def __init__(self, name: str, at: Place | None, kind: str, cell: Any = None) -> None:
        self.name, self.at, self.kind = name, at, kind
        self.label = name  # of a global or a function; no other has the same
        self.cell = cell  # where a variable is, which each compiler decides
        self.parameters: list[Symbol] = []


def need(wanted: str, found: str, at: Place) -> None:
    if found != wanted and UNKNOWN not in (found, wanted):
        error(f"{wanted} is needed here, and this {'has' if found == VOID else 'is'} {found}", at)


def need_no_array(found: str, at: Place) -> None:
    if found == ARRAY:
        error("an array needs a subscript here", at)


def integers(left: str, left_at: Place, right: str, right_at: Place) -> str:
    if left != INT or right != INT:
        need(INT, left, left_at)
        need(INT, right, right_at)
    return INT


def element_kind(array: Symbol) -> str:
    return INT if array.kind == ARRAY else UNKNOWN


def tell_debugger(variable: Symbol, word: Type, *where: Any) -> None:
    """`where` is a label, or an offset and a register."""
    if variable.kind != ARRAY:
        debug_info.variable(variable.name, *where)
    elif variable.is_parameter:
        debug_info.variable(variable.name, *where, type=Array(word, None), by_reference=True)
    else:
        debug_info.variable(variable.name, *where, type=Array(word, variable.size))


class Names:
    def __init__(self, nowhere: Any) -> None:
        """`nowhere` is the cell of a name that is wrong, so that the translation can go on."""
        self.nowhere = nowhere
        self.table = SymbolTable[Symbol]()
        self.function: Symbol | None = None
        self.built_in("input", INT, [])
        self.built_in("output", VOID, [Symbol("x", None, INT)])
        self.table.enter()  # a program may have an input or an output of its own

    def built_in(self, name: str, result: str, parameters: list[Symbol]) -> None:
        function = self.table.declare(name, Symbol(name, None, FUNCTION))
        function.result, function.parameters, function.is_built_in = result, parameters, True

    def declare(self, name: str, at: Place, kind: str) -> Symbol:
        symbol = Symbol(name, at, kind)
        if self.function is None:
            symbol.is_global = True
            if self.table.find(name, innermost=True):
                symbol.label = f"{name}.{at.line}.{at.column}"
        return self.table.declare(name, symbol, at)

    def checked_kind(self, type: str, kind: str, name: str, at: Place) -> str:
        if type == VOID:
            error(f"{name} cannot be void; only a function can", at)
        return kind if type == INT else UNKNOWN

    def variable(self, type: str, name: str, at: Place, length: str | None) -> Symbol:
        size = 1 if length is None else int(length.lstrip("0")[:12] or 0)
        if size > LARGEST_ARRAY:
            error(f"an array has {LARGEST_ARRAY:,} elements at most", at)
            size = 1
        kind = self.checked_kind(type, INT if length is None else ARRAY, name, at)
        variable = self.declare(name, at, kind)
        variable.size = size
        return variable

    def parameter(self, type: str, name: str, at: Place, kind: str) -> Symbol:
        assert self.function
        parameter = self.declare(name, at, self.checked_kind(type, kind, name, at))
        parameter.is_parameter = True
        self.function.parameters.append(parameter)
        return parameter

    def begin_function(self, result: str, name: str, at: Place) -> Symbol:
        self.function = function = self.declare(name, at, FUNCTION)
        function.result = result
        self.table.enter()
        return function

    def end_function(self) -> None:
        self.table.leave()
        self.function = None

    def main(self, last: Symbol) -> Symbol | None:
        if last.name != "main" or last.kind != FUNCTION:
            error("the last declaration has to be the function main", last.at)
            return None
        if last.parameters:
            error("main takes no arguments; write main(void)", last.at)
        return last

    def check_return(self, found: str, at: Place) -> None:
        assert self.function
        if self.function.result == INT:
            need(INT, found, at)
        elif found not in (VOID, UNKNOWN):
            error(f"{self.function.name} is void, so it cannot return a value", at)

    def find(self, name: str, at: Place, *kinds: str) -> Symbol:
        symbol = self.table.lookup(name, at)
        if symbol and symbol.kind in kinds:
            return symbol
        if symbol and symbol.kind != UNKNOWN:
            error(f"{kinds[0]} is needed here, and {name} is {symbol.kind}", at)
        return Symbol(name, at, UNKNOWN, self.nowhere)

    def callee(self, name: str, at: Place, arguments: list[tuple[str, Place]]) -> Symbol:
        """The function that is called with arguments of these kinds."""
        function = self.find(name, at, FUNCTION)
        if function.kind == UNKNOWN:
            return function
        if len(arguments) != len(function.parameters):
            wanted = f"{len(function.parameters)} argument{'s' * (len(function.parameters) != 1)}"
            error(f"{name} takes {wanted}, not {len(arguments)}", at)
        else:
            for parameter, (found, found_at) in zip(function.parameters, arguments, strict=True):
                need(parameter.kind, found, found_at)
        return function
