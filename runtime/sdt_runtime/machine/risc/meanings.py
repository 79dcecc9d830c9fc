"""What an instruction does, stated once, in a little of Python's syntax.

    rd = rs + rt
    if unsigned(rs) < unsigned(rt): jump(label)
    product = long(rs) * long(rt); hi = high(product); lo = low(product)

A name is a slot of the pattern, a register without its $, `pc` (the instruction's own address),
or else a temporary. Operators and functions are primitives. Words wrap, `/` truncates, and a word
becomes a long where one is needed. A real is a double, which is rounded when a single takes it.
`jump(address)` ends the instruction, and `jump(address, register)` is a call that links there.
Any other function is a method of the machine, which gives a word or nothing, in Python alone.

Native code may hand an instruction back to Python to do from its start. So whatever can
fail (a load, a store, a division, a jump, or giving a real to a register) has to come before any
register changes. Stores may be made twice.
"""

import ast
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from sdt_runtime.machine.risc.architecture import Architecture, Form
from sdt_runtime.machine.risc.primitives import LONG, NOTHING, REAL, WORD, Primitive
from sdt_runtime.machine.risc.slots import GENERAL, RegisterSlot, View
from sdt_runtime.words import HIGHEST, LOWEST, wrap


class Constant(NamedTuple):
    value: int | float | str  # only a method of the machine takes text
    kind: str


class Given(NamedTuple):
    """The number in a slot, or `pc`."""

    name: str
    kind: str = WORD


class Held(NamedTuple):
    """A register: the one in a slot, or the one with a number."""

    register: str | int
    view: View
    kind: str


class Temporary(NamedTuple):
    name: str
    kind: str


class Applied(NamedTuple):
    primitive: Primitive
    arguments: "tuple[Term, ...]"
    kind: str


class Choice(NamedTuple):
    test: "Term"
    then: "Term"
    otherwise: "Term"
    kind: str


class Assign(NamedTuple):
    place: Held | Temporary
    value: "Term"


class If(NamedTuple):
    test: "Term"
    then: "list[Effect]"
    otherwise: "list[Effect]"


class Jump(NamedTuple):
    address: "Term"
    link: Held | None

    @property
    def base(self) -> Held | None:
        """The register that holds the address, for a jump that may be a return."""
        return next((part for part in parts_of(self.address) if isinstance(part, Held)), None)


Term: TypeAlias = Constant | Given | Held | Temporary | Applied | Choice
Effect: TypeAlias = Assign | If | Jump | Applied

_KINDS = {"general": WORD, "word": WORD, "pair": LONG, "single": REAL, "double": REAL}
_SIGNS: Mapping[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Mod: "%",
    ast.BitAnd: "&",
    ast.BitOr: "|",
    ast.BitXor: "^",
    ast.LShift: "<<",
    ast.RShift: ">>",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_ZERO, _ONE = Constant(0, WORD), Constant(1, WORD)


def parts_of(node: object) -> Iterator[object]:
    """An effect or a term, or a list of them, and everything inside."""
    pending = [node]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, tuple | list) and not isinstance(part, Primitive):
            pending += reversed(part)


def places_always_set(effects: list[Effect]) -> Iterator[Held | Temporary]:
    for effect in effects:
        if isinstance(effect, Assign):
            yield effect.place
        elif isinstance(effect, Jump) and effect.link:
            yield effect.link
        elif isinstance(effect, If):
            otherwise = [*places_always_set(effect.otherwise)]
            yield from (each for each in places_always_set(effect.then) if each in otherwise)


class Meanings(dict[Form, list[Effect]]):
    """Each is read when it is first needed. `f12.single` names a view of a certain register."""

    def __init__(self, architecture: Architecture, primitives: Iterable[Primitive]) -> None:
        self._architecture = architecture
        self._primitives: dict[str, list[Primitive]] = {}
        for primitive in primitives:
            self._primitives.setdefault(primitive.signature.split()[0], []).append(primitive)
        self._temporaries: dict[str, Temporary] = {}

    def __missing__(self, form: Form) -> list[Effect]:
        self._temporaries = {}
        self[form] = effects = self._effects(ast.parse(form.body).body)
        return effects

    def _effects(self, statements: list[ast.stmt]) -> list[Effect]:
        return [self._effect(each) for each in statements if not isinstance(each, ast.Pass)]

    def _effect(self, statement: ast.stmt) -> Effect:
        match statement:
            case ast.If(test, then, otherwise):
                return If(self._term(test), self._effects(then), self._effects(otherwise))
            case ast.Assign([target], source):
                value = self._term(source)
                if isinstance(target, ast.Name) and self._named(target.id) is None:
                    self._temporaries[target.id] = Temporary(target.id, value.kind)
                if isinstance(place := self._term(target), Held | Temporary):
                    return Assign(place, self._as(place.kind, value))
            case ast.Expr(ast.Call(ast.Name("jump"), [address, *rest])):
                link = self._term(rest[0]) if rest else None
                if isinstance(link, Held | None):
                    return Jump(self._term(address), link)
            case ast.Expr(ast.Call(ast.Name(name), arguments)):
                return self._applied(name, [*map(self._term, arguments)], NOTHING)
        raise SyntaxError(f"a meaning cannot have {ast.unparse(statement)}")

    def _term(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(int(value)):  # 0xffffffff is a word
                is_word = LOWEST <= value <= 2 * HIGHEST + 1
                return Constant(wrap(value), WORD) if is_word else Constant(value, LONG)
            case ast.Constant(float(value) | str(value)):
                return Constant(value, REAL if isinstance(value, float) else NOTHING)
            case ast.Name(name) if named := self._named(name):
                return named
            case ast.Attribute(ast.Name(name), "word" | "pair" | "single" | "double" as view):
                return Held(self._architecture.register_named(name).number, view, _KINDS[view])
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                return self._applied(_SIGNS[type(sign)], [self._term(left), self._term(right)])
            case ast.UnaryOp(ast.USub(), ast.Constant(int(value) | float(value))):
                return self._term(ast.Constant(-value))
            case ast.UnaryOp(ast.USub(), operand):
                return self._applied("-", [_ZERO, self._term(operand)])
            case ast.UnaryOp(ast.Invert(), operand):
                return self._applied("^", [self._term(operand), Constant(-1, WORD)])
            case ast.UnaryOp(ast.Not(), operand):
                return self._applied("==", [self._term(operand), _ZERO])
            case ast.BoolOp(sign, [first, *others]):
                rest = self._term(ast.BoolOp(sign, others) if others[1:] else others[0])
                if isinstance(sign, ast.And):
                    return Choice(self._term(first), rest, _ZERO, WORD)
                return Choice(self._term(first), _ONE, rest, WORD)
            case ast.IfExp(test, then, otherwise):
                chosen = self._term(then)
                other = self._as(chosen.kind, self._term(otherwise))
                return Choice(self._term(test), chosen, other, chosen.kind)
            case ast.Call(ast.Name(name), arguments):
                return self._applied(name, [*map(self._term, arguments)])
        raise SyntaxError(f"a meaning cannot have {ast.unparse(node)}")

    def _named(self, name: str) -> Term | None:
        slot = self._architecture.slots.get(name)
        if isinstance(slot, RegisterSlot):
            return Held(name, slot.view, _KINDS[slot.view])
        if slot or name == "pc":
            return Given(name)
        try:
            register = self._architecture.register_named(name)
        except KeyError:
            return self._temporaries.get(name)
        return Held(register.number, "general" if register.bank == GENERAL else "word", WORD)

    def _as(self, kind: str, term: Term) -> Term:
        if (term.kind, kind) == (WORD, LONG):
            return self._applied("long", [term])
        if term.kind != kind:
            raise TypeError(f"a meaning has {term} where it needs an {kind}")
        return term

    def _applied(self, name: str, arguments: list[Term], otherwise: str = WORD) -> Applied:
        if name not in self._primitives:
            return Applied(Primitive(name, name), tuple(arguments), otherwise)
        for primitive in self._primitives[name]:
            takes, _, gives = primitive.signature.partition(" ->")
            pairs = [*zip(takes.split()[1:], arguments, strict=True)]
            if all(x.kind == kind or (x.kind, kind) == (WORD, LONG) for kind, x in pairs):
                return Applied(primitive, tuple(self._as(*pair) for pair in pairs), gives.strip())
        raise TypeError(f"a meaning applies {name} to {arguments}")
