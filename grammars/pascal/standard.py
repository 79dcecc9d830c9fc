# The names that every program starts with.
import math
from collections.abc import Callable
from functools import partial

from sdt_runtime import Place, error
from sdt_runtime.symbols import Pointer, Type

from .calls import count_arguments
from .expressions import number
from .frames import MARK_SIZE, Unit, quoted
from .kinds import (
    BOOLEAN,
    CHAR,
    INTEGER,
    MAXINT,
    REAL,
    UNKNOWN,
    Constant,
    Ordinal,
    Refused,
    host_of,
    is_text,
    letter_of,
)
from .operands import (
    Call,
    Callee,
    Held,
    Operand,
    as_integer,
    check_range,
    coerce,
    from_integer,
    load,
    ordinal,
    push_whole,
    store,
    wrong,
)
from .variables import variable_type

# For each function: the type of its argument, its code, and the type of its result.
SIMPLE_FUNCTIONS = {
    **{name: (REAL, name, REAL) for name in ("sqrt", "sin", "cos", "exp", "ln")},
    "arctan": (REAL, "atan", REAL),
    "trunc": (REAL, "conv r i", INTEGER),
    "round": (REAL, "round", INTEGER),
    "chr": (INTEGER, "conv i c", CHAR),
    "odd": (INTEGER, "ldc i 2; mod i; conv i b", BOOLEAN),
}
REAL_WIDTH = 24
STANDARD_FILE = object()


class Standard(Callee):
    def __init__(self, name: str, make_call: Callable[[Unit, Place, str], Call]) -> None:
        self.name, self.make_call = name, make_call

    def begin(self, unit: Unit, at: Place) -> Call:
        return self.make_call(unit, at, self.name)


class StandardCall(Call):
    def __init__(self, unit: Unit, at: Place, name: str) -> None:
        super().__init__(unit, at)
        self.name, self.count = name, 0


class OneArgument(StandardCall):
    def __init__(
        self,
        translate: Callable[[Unit, str, Operand], Type | None],
        unit: Unit,
        at: Place,
        name: str,
    ) -> None:
        super().__init__(unit, at, name)
        self.translate = translate
        self.result: Type | None = UNKNOWN
        self.constant = None

    def add(self, argument: Operand) -> None:
        self.count += 1
        if self.count == 1:
            self.result = self.translate(self.unit, self.name, argument)
            is_same_number = self.name == "ord" or (
                self.name == "chr" and argument.constant in range(256)
            )
            self.constant = (
                argument.constant if is_same_number and self.result is not UNKNOWN else None
            )

    def finish(self) -> Operand:
        count_arguments(self.name, 1, self.count, self.at)
        held = Held.VALUE if self.result else Held.NOTHING
        return Operand(self.result or UNKNOWN, self.at, held, self.constant)


def simple_function(unit: Unit, name: str, argument: Operand) -> Type:
    wanted, code, result = SIMPLE_FUNCTIONS[name]
    coerce(unit, argument, wanted)
    unit.emit_all(code)
    return result


def numeric_function(unit: Unit, name: str, argument: Operand) -> Type:
    type = host_of(number(unit, argument).type)
    letter = letter_of(type)
    unit.emit_all(f"abs {letter}" if name == "abs" else f"dpl {letter}; mul {letter}")
    return type


def ordinal_function(unit: Unit, name: str, argument: Operand) -> Type:
    type = host_of(ordinal(unit, argument).type)
    if not isinstance(type, Ordinal):
        return UNKNOWN
    as_integer(unit, type)
    if name == "ord":
        return INTEGER
    unit.emit("inc" if name == "succ" else "dec", "i", 1)
    if type not in (INTEGER, CHAR):
        unit.emit("chk", type.low, type.high)
    from_integer(unit, type)
    return type


def heap_procedure(unit: Unit, name: str, argument: Operand) -> None:
    if name == "new":
        argument = Operand(variable_type(argument), argument.at)
    else:
        argument = load(unit, argument)
    if not isinstance(argument.type, Pointer):
        wrong(argument, "a pointer")
    else:
        # The machine's heap only grows.
        unit.emit_all(f"ldc i {argument.type.target.size}; new" if name == "new" else "pop")


class FileCall(StandardCall):
    """The first argument may be `input` or `output`."""

    def add(self, argument: Operand) -> None:
        self.count += 1
        if argument.symbol is not STANDARD_FILE or self.count > 1:
            self.add_item(argument)

    def add_item(self, argument: Operand) -> None:
        error(f"{self.name} takes no such argument", argument.at)

    def finish(self) -> Operand:
        last = {"readln": "rdl", "writeln": "wrl", "eoln": "eol", "eof": "eof", "halt": "stp"}
        if self.name in last:
            self.unit.emit(last[self.name])
        is_function = self.name in ("eoln", "eof")
        return Operand(BOOLEAN, self.at) if is_function else Operand(UNKNOWN, self.at, Held.NOTHING)


class Read(FileCall):
    def add_item(self, argument: Operand) -> None:
        type = variable_type(argument)
        if host_of(type) not in (INTEGER, REAL, CHAR, UNKNOWN):
            wrong(argument, "a variable for an integer, a real or a char")
            return
        self.unit.emit("in", letter_of(type))
        check_range(self.unit, host_of(type), type)
        store(self.unit, type)


class Write(FileCall):
    def add_item(self, argument: Operand) -> None:
        if argument.held is Held.TEXT:
            self.unit.emit("out", quoted(argument.constant))
            return
        value = self.before_width(argument)
        if value.type is REAL or is_text(value.type):
            self.unit.emit("ldc", "i", REAL_WIDTH if value.type is REAL else value.type.size)
            self.add_with_width(value, has_decimals=False)
        else:
            self.unit.emit("out", letter_of(value.type), growth=-1)

    def before_width(self, value: Operand) -> Operand:
        value = load(self.unit, value)
        if is_text(value.type):
            push_whole(self.unit, value, value.type.size)
        elif host_of(value.type) not in (INTEGER, REAL, BOOLEAN, CHAR):
            return wrong(value, "a number, a Boolean, a char or a string")
        return value

    def add_with_width(self, value: Operand, has_decimals: bool) -> None:
        if has_decimals and value.type is not REAL:
            wrong(value, "a real, to have decimals,")
        elif has_decimals:
            self.unit.emit("wrd")
        elif is_text(value.type):
            self.unit.emit("wrs", value.type.size, growth=-value.type.size - 1)
        else:
            self.unit.emit("wrw", letter_of(value.type))


def declare_standard_names(unit: Unit) -> None:
    calls: dict[str, Callable[[Unit, Place, str], Call]] = {
        **dict.fromkeys(SIMPLE_FUNCTIONS, partial(OneArgument, simple_function)),
        **dict.fromkeys(["abs", "sqr"], partial(OneArgument, numeric_function)),
        **dict.fromkeys(["ord", "succ", "pred"], partial(OneArgument, ordinal_function)),
        **dict.fromkeys(["new", "dispose"], partial(OneArgument, heap_procedure)),
        **dict.fromkeys(["eof", "eoln", "halt"], FileCall),
        **dict.fromkeys(["read", "readln"], Read),
        **dict.fromkeys(["write", "writeln"], Write),
    }
    names = {
        **{type.name: type for type in (INTEGER, REAL, BOOLEAN, CHAR)},
        "false": Constant(BOOLEAN, 0),
        "true": Constant(BOOLEAN, 1),
        "maxint": Constant(INTEGER, MAXINT),
        "pi": Constant(REAL, math.pi),
        **dict.fromkeys(["input", "output"], STANDARD_FILE),
        **dict.fromkeys(["text", "reset", "rewrite", "get", "put", "page"], Refused("files")),
        **dict.fromkeys(["pack", "unpack"], Refused("pack and unpack")),
        "string": Refused("string type; use a packed array of char"),
        **{name: Standard(name, make_call) for name, make_call in calls.items()},
    }
    for name, meaning in names.items():
        unit.names.declare(name, meaning)
    unit.names.enter()  # a program may give any of them a meaning of its own
    unit.emit("ssp", MARK_SIZE)
