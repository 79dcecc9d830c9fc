# The types that declarations give, and the checks on their use. Nothing here emits code.
from typing import NamedTuple

from sdt_runtime import Place, error
from sdt_runtime.symbols import Array, Pointer, Record, SymbolTable, Type

LARGEST_VARIABLE = 1 << 27
INT, CHAR = Type("int"), Type("char")
NULL = Pointer(Type("nothing"))
UNKNOWN = Type("unknown")  # after an error, so that no other follows from it


class Declarator(NamedTuple):
    name: str
    at: Place
    stars: int
    brackets: list[list[tuple[int, int]]]

    def type_from(self, base: Type) -> Type:
        """`*a[2][3]` is an array of 2 arrays of 3 pointers."""
        for _ in range(self.stars):
            base = Pointer(base)
        for ranges in reversed(self.brackets):
            base = Array(self.complete(base), *ranges)
        return base

    def complete(self, type: Type) -> Type:
        if isinstance(type, Record) and not type.fields:
            error(f"{type} is not complete here, so only a pointer to it can be declared", self.at)
            return UNKNOWN
        return type


class Names:
    def __init__(self) -> None:
        self.variables = SymbolTable[Type]()
        self.types: dict[str, Type] = {"char": CHAR}
        self.constants: dict[str, int] = {}
        self.structs: dict[str, Record] = {}
        self.defined_structs = SymbolTable[Record]()

    def kind_of_token(self, name: str) -> str:
        if self.variables.find(name):
            return "ID"
        if name in self.constants:
            return "CONSTANT"
        return "TYPE_NAME" if name in self.types else "TYPEDEF" if name == "typedef" else "ID"

    def declare(self, declarator: Declarator, base: Type) -> Type:
        type = declarator.complete(declarator.type_from(base))
        if type.size > LARGEST_VARIABLE:
            error(f"a variable has {LARGEST_VARIABLE:,} cells at most", declarator.at)
            type = UNKNOWN
        return self.variables.declare(declarator.name, type, declarator.at)

    def type_of(self, name: str, at: Place) -> Type:
        return self.variables.lookup(name, at) or UNKNOWN

    def define_type(self, declarator: Declarator, base: Type) -> None:
        if self.variables.find(name := declarator.name) or name in self.types:
            error(f"{name} is already declared", declarator.at)
        self.types[name] = declarator.type_from(base)

    def struct(self, tag: str) -> Record:
        """It can be pointed to before its fields are given."""
        return self.structs.setdefault(tag, Record(name=f"struct {tag}"))

    def begin_struct(self, tag: str | None, at: Place) -> Record:
        if tag is None:
            return Record(name=f"the struct at {at.line}:{at.column}")
        return self.defined_structs.declare(tag, self.struct(tag), at)


def checked_range(low: int, high: int) -> tuple[int, int]:
    if high < low:
        error("an array needs one element or more")
    return low, max(low, high)


def define_fields(record: Record, fields: list[tuple[Declarator, Type]]) -> Record:
    """All the types come first, so that the struct is not complete for any of its own fields."""
    typed = [(each, each.complete(each.type_from(base))) for each, base in fields]
    for (name, at, _, _), type in typed:
        if name in record.fields:
            error(f"{record} already has a field {name}", at)
        else:
            record.add(name, type)
    return record


def wrong_type(found: Type, wanted: str, at: Place) -> Type:
    if found is not UNKNOWN:
        error(f"{wanted} is needed here, and this has the type {found}", at)
    return UNKNOWN


def is_integer(type: Type) -> bool:
    return type is INT or type is CHAR


def element_type(array: Type, subscripts: int, at: Place) -> Type:
    if isinstance(array, Array) and subscripts == len(array.bounds):
        return array.element
    return wrong_type(array, f"an array with {subscripts} subscript{'s' * (subscripts > 1)}", at)


def field_type(record: Type, name: str, at: Place) -> Type:
    if isinstance(record, Record) and name in record.fields:
        return record.fields[name]
    return wrong_type(record, f"a struct with a field {name}", at)


def target_type(pointer: Type, at: Place) -> Type:
    return pointer.target if isinstance(pointer, Pointer) else wrong_type(pointer, "a pointer", at)


def pointer_type(target: Type, is_variable: bool, at: Place) -> Type:
    if not is_variable:
        error("only a variable has an address", at)
    return Pointer(target) if is_variable and target is not UNKNOWN else UNKNOWN


def fits(source: Type, target: Type) -> bool:
    if source is NULL and isinstance(target, Pointer):
        return True
    is_same = str(source) == str(target) or (is_integer(source) and is_integer(target))
    return is_same or UNKNOWN in (source, target)


def check_truth(type: Type, at: Place) -> None:
    if not (is_integer(type) or isinstance(type, Pointer)):
        wrong_type(type, "an int or a pointer", at)


def check_comparison(left: Type, relation: str, right: Type, at: Place) -> None:
    """Pointers can only be equal or not."""
    kinds = (Array, Record) if relation in ("==", "!=") else (Array, Record, Pointer)
    if isinstance(left, kinds) or not (fits(left, right) or fits(right, left)):
        error(f"{relation} cannot compare {left} with {right}", at)


def check_assignment(target: Type, is_variable: bool, source: Type, at: Place) -> None:
    if not is_variable or isinstance(target, Array | Record):
        error("only an int variable or a pointer can be assigned to")
    elif not fits(source, target):
        wrong_type(source, f"a value of the type {target}", at)
