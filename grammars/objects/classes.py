from typing import NamedTuple

from sdt_runtime import Piece, Place, emit, error, genLabel, place
from sdt_runtime.symbols import SymbolTable, Type

INT, BOOL, VOID, NULL = Type("int"), Type("bool"), Type("void"), Type("null")
UNKNOWN = Type("unknown")  # after an error, so that no other follows from it


class Vector(Type):
    """A literal has no other name yet, so it may become a vector of something more general."""

    def __init__(self, element: Type, is_literal: bool = False) -> None:
        super().__init__(f"{element.name[:60]}[]")
        self.element, self.is_literal = element, is_literal


class Member(NamedTuple):
    """An attribute, or with `parameters` a method. Cells count from 1."""

    cell: int
    type: Type
    parameters: list[Type] | None = None
    label: str = ""


class Class(Type):
    def __init__(self, name: str, parent: "Class | None") -> None:
        super().__init__(name)
        self.parent = parent
        self.members: dict[str, Member] = dict(parent.members) if parent else {}


def fits(found: Type, wanted: Type, exactly: bool = False) -> bool:
    while isinstance(found, Vector) and isinstance(wanted, Vector):
        exactly |= not found.is_literal
        found, wanted = found.element, wanted.element
    while isinstance(found, Class) and found is not wanted and found.parent and not exactly:
        found = found.parent
    is_null = found is NULL and isinstance(wanted, Class | Vector) and not exactly
    return found is wanted or is_null or UNKNOWN in (found, wanted)


def need(wanted: Type, found: Type, at: Place) -> Type:
    if not fits(found, wanted):
        error(f"{wanted} is needed here, and this is {found}", at)
    return wanted


def default_of(type: Type) -> str:
    return "0" if type is INT else "false" if type is BOOL else "null"


def label(name: str) -> str:
    emit(f"{name}:")
    return name


def jump(op: str) -> str:
    """To a new label, which the caller places."""
    emit(op, name := genLabel())
    return name


def member_of(type: Type, name: str, at: Place, is_method: bool) -> Member | None:
    member = type.members.get(name) if isinstance(type, Class) else None
    if member and (member.parameters is not None) == is_method:
        return member
    if type is not UNKNOWN:
        error(f"{type} has no {'method' if is_method else 'attribute'} {name}", at)
    return None


class Setting(NamedTuple):
    name: str
    at: Place
    type: Type
    value_at: Place
    code: Piece


class Classes:
    def __init__(self) -> None:
        self.table = SymbolTable[Class]()
        self.current: Class | None = None
        self.own_members = SymbolTable[Member]()
        self.labels: set[str] = set()
        self.postponed: list[tuple[str, str, dict[str, Piece]]] = []

    def named(self, name: str, at: Place) -> Type:
        return self.table.lookup(name, at) or UNKNOWN

    def begin(self, name: str, at: Place, parent: Type | None) -> None:
        self.current = Class(name, parent if isinstance(parent, Class) else None)
        self.table.declare(name, self.current, at)
        self.own_members.enter()
        self.over = jump("OpJump")

    def end(self) -> None:
        assert self.current
        for start, back, values in self.postponed:
            label(start)
            make_object(self.current, values)
            emit("OpJump", back)
        label(self.over)
        self.own_members.leave()
        self.current, self.postponed = None, []

    def add_attribute(self, name: str, at: Place, type: Type) -> None:
        self.add(name, at, type, None)

    def add(self, name: str, at: Place, type: Type, parameters: list[Type] | None) -> Member:
        assert self.current
        members, is_repeated = self.current.members, self.own_members.find(name)
        old = members.get(name)
        if old and not is_repeated and not overrides(old, type, parameters):
            error(f"{name} is inherited; only a method with the same types can override it", at)
        start = f".label-start-{self.current}.{name}"
        start = genLabel() if start in self.labels else start  # after an error
        self.labels.add(start)
        members[name] = Member(old.cell if old else len(members) + 1, type, parameters, start)
        return self.own_members.declare(name, members[name], at)

    def instantiate(self, type: Type, at: Place, settings: list[Setting]) -> Type:
        if not isinstance(type, Class):
            if type is not UNKNOWN:
                error(f"a class is needed here, and this is {type}", at)
            return UNKNOWN
        values: dict[str, Piece] = {}
        for name, name_at, found, value_at, code in settings:
            if values.setdefault(name, code) is not code:
                error(f"{name} is given twice", name_at)
            elif member := member_of(type, name, name_at, is_method=False):
                need(member.type, found, value_at)
        if type is self.current:
            # More members may follow, so the object is made by code at the end of the class.
            self.postponed.append((jump("OpJump"), label(genLabel()), values))
        else:
            make_object(type, values)
        return type


def overrides(old: Member, result: Type, parameters: list[Type] | None) -> bool:
    if old.parameters is None or parameters is None or len(parameters) != len(old.parameters):
        return False
    pairs = zip(parameters, old.parameters, strict=True)
    return fits(result, old.type) and all(fits(one, other, exactly=True) for one, other in pairs)


def make_object(type: Class, values: dict[str, Piece]) -> None:
    for name, member in type.members.items():
        if member.parameters is not None:
            emit("OpPushAddr", member.label)
        elif name in values:
            place(values[name])
        else:
            emit("OpPush", default_of(member.type))
    emit("OpMakeActRec", len(type.members))
