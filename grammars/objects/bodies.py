from typing import NamedTuple

from sdt_runtime import Place, emit, error
from sdt_runtime.symbols import SymbolTable, Type

from .classes import (
    BOOL,
    INT,
    UNKNOWN,
    VOID,
    Class,
    Classes,
    Vector,
    default_of,
    fits,
    jump,
    label,
    member_of,
    need,
)

ARITHMETIC = {"+": "OpAdd", "-": "OpSub", "*": "OpMul", "/": "OpDiv", "%": "OpMod"}
ORDERINGS = {"<": "OpLess", "<=": "OpLessEqual", ">": "OpGreater", ">=": "OpGreaterEqual"}
SELF = 1  # the first cell of a method's activation record

Typed = tuple[Type, Place]
Declared = tuple[Type, str, Place]


class Location(NamedTuple):
    type: Type
    load: str = "OpPop"
    store: str | None = "OpPop"


class Body:
    """A method, or the main program. Its variables are the cells of its activation record."""

    def __init__(self, owner: Class | None, result: Type) -> None:
        self.owner, self.result = owner, result
        self.names = SymbolTable[Location]()
        self.cells = SELF if owner else 0

    def add(self, name: str, at: Place, type: Type) -> Location:
        self.cells += 1
        return self.names.declare(
            name, Location(type, f"OpLoad {self.cells}", f"OpStore {self.cells}"), at
        )

    def declare(self, name: str, at: Place, type: Type) -> None:
        emit(self.add(name, at, type).store)

    def push_self(self, at: Place) -> Type:
        if self.owner is None:
            error("there is no self here, outside any method", at)
        emit("OpLoad", SELF)
        return self.owner or UNKNOWN

    def place_of(self, name: str, at: Place) -> Location:
        if self.owner and name in self.owner.members and not self.names.find(name):
            return attribute(self.push_self(at), name, at)
        return self.names.lookup(name, at) or Location(UNKNOWN)

    def give_back(self, found: Type | None, at: Place) -> None:
        """Every call leaves a value, if only null."""
        need(self.result, found or VOID, at)
        if found is None:
            emit("OpPush", "null")
        emit("OpReturn" if self.owner else "OpHalt")

    def finish(self) -> None:
        emit("OpPush", default_of(self.result))
        emit("OpReturn")


def begin_method(classes: Classes, head: Declared, parameters: list[Declared]) -> Body:
    result, name, at = head
    label(classes.add(name, at, result, [type for type, _, _ in parameters]).label)
    body = Body(classes.current, result)
    for type, name, at in parameters:
        body.add(name, at, type)
    return body


def attribute(type: Type, name: str, at: Place) -> Location:
    if isinstance(type, Vector) and name == "length":
        return Location(INT, "OpLength", None)
    if member := member_of(type, name, at, is_method=False):
        return Location(member.type, f"OpGetField {member.cell}", f"OpSetField {member.cell}")
    return Location(UNKNOWN)


def element(vector: Type, at: Place, index: Type, index_at: Place) -> Location:
    need(INT, index, index_at)
    if isinstance(vector, Vector):
        return Location(vector.element, "OpArrayDesRef", "OpArrayAsign")
    if vector is not UNKNOWN:
        error(f"a vector is needed here, and this is {vector}", at)
    return Location(UNKNOWN)


def load(location: Location) -> Type:
    emit(location.load)
    return location.type


def store(location: Location, found: Type, at: Place) -> None:
    need(location.type, found, at)
    if location.store is None:
        error("a vector's length cannot be changed")
    else:
        emit(location.store)


def invoke(receiver: Type, name: str, at: Place, arguments: list[Typed]) -> Type:
    """The stack has the object twice, and the arguments. The second copy becomes self."""
    method = member_of(receiver, name, at, is_method=True)
    if method is None or method.parameters is None:
        return UNKNOWN
    if len(arguments) != len(method.parameters):
        count = len(method.parameters)
        error(f"{name} takes {count} argument{'s' * (count != 1)}, not {len(arguments)}", at)
    else:
        for wanted, (found, found_at) in zip(method.parameters, arguments, strict=True):
            need(wanted, found, found_at)
    emit("OpMakeActRec", len(arguments) + 1)
    emit("OpPush", method.cell)
    emit("OpVectDeref")
    emit("OpJumpDynamic")
    return method.type


def need_value(found: Type, at: Place) -> Type:
    if found is VOID:
        error("a value is needed here, and this method is void", at)
    return UNKNOWN if found is VOID else found


def vector_of(items: list[Typed]) -> Type:
    """Its elements are of the nearest type that all of them fit."""
    common = need_value(*items[0]) if items else UNKNOWN
    for found, at in items[1:]:
        general = found if fits(common, found) else common
        while isinstance(general, Class) and general.parent and not fits(found, general):
            general = general.parent
        common = need(general, found, at)
    emit("OpMakeArray", len(items))
    return Vector(common, is_literal=True)


def new_vector(type: Type, length: Type, at: Place) -> Type:
    need(INT, length, at)
    emit("OpPush", default_of(type))
    emit("OpNewArray")
    return Vector(type)


def on_integers(left: Type, left_at: Place, op: str, right: Type, right_at: Place) -> Type:
    need(INT, left, left_at)
    need(INT, right, right_at)
    emit(ARITHMETIC.get(op) or ORDERINGS[op])
    return INT if op in ARITHMETIC else BOOL


def equality(left: Type, op: str, right: Type, at: Place) -> Type:
    if not fits(left, need_value(right, at)):
        need(left, right, at)
    emit("OpEqual" if op == "==" else "OpNotEqual")
    return BOOL


def begin_logical(left: Type, at: Place, op: str) -> str:
    """If the left operand decides, it is the result, and the right one is skipped."""
    need(BOOL, left, at)
    emit("OpDup")
    if op == "||":
        emit("OpNot")
    done = jump("OpJumpFalse")
    emit("OpPop")
    return done


def end_logical(done: str, right: Type, at: Place) -> Type:
    label(done)
    return need(BOOL, right, at)
