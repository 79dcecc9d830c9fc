"""One instruction."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sdt_runtime.machine.named.declarations import DIRECTIVES, Measure
from sdt_runtime.machine.named.operators import BINARY, RELATIONS
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.tac.names import is_temporary


class Ref(NamedTuple):
    """A variable's address."""

    name: str

    def __str__(self) -> str:
        return f"&{self.name}"


class Real(NamedTuple):
    """A constant. It is no float, so that nothing takes 2.0 for 2."""

    value: float

    def __str__(self) -> str:
        return repr(self.value)


Operand = int | str | Ref | Measure | Real

COMPARING_JUMPS = {f"if{relation}": relation for relation in RELATIONS}
BRANCHES = frozenset(["if", "if_false", *COMPARING_JUMPS])

# r is the result, a and b and c are the arguments, and s is the subject.
_TEXT = {
    **{op: f"{{r}} = {{a}} {op} {{b}}" for op in BINARY},
    **{op: f"if {{a}} {relation} {{b}} goto {{s}}" for op, relation in COMPARING_JUMPS.items()},
    **{op: f"{op} {{a}}" for op in ("write", "param", "arg", "PUSH")},
    **{op: f"{op} {{r}}" for op in ("read", "POP")},
    **{op: f"{op} {{s}}" for op in ("goto", "label", "entry", "CALL")},
    **{op: f"{op} {{a}} goto {{s}}" for op in ("if", "if_false")},
    **dict.fromkeys(DIRECTIVES, "{s}"),
    "=": "{r} = {a}",
    "neg": "{r} = -{a}",
    "not": "{r} = not {a}",
    "=[]": "{r} = {a.name}[{b}]",
    "[]=": "{a.name}[{b}] = {c}",
    "=*": "{r} = *{a}",
    "*=": "*{a} = {b}",
    "*=*": "*{a} = *{b}",
}
_ROLES = {
    "label": Role.LABEL,
    "entry": Role.ENTRY,
    "call": Role.CALL,
    "return": Role.RETURN,
    "goto": Role.JUMP,
    "CALL": Role.JUMP,
    **dict.fromkeys(BRANCHES, Role.BRANCH),
    **dict.fromkeys(DIRECTIVES, Role.DECLARATION),
}


class Quad(NamedTuple):
    """`subject` is a label, an instruction's number, a function's name or a Declaration."""

    op: str
    result: str | None = None
    args: tuple[Operand, ...] = ()
    subject: Any = None

    def __str__(self) -> str:
        op, result, args, subject = self
        if op in _TEXT:
            return _TEXT[op].format(r=result, s=subject, **dict(zip("abc", args, strict=False)))
        if op == "call":
            call = ",".join(map(str, [f"call {subject}", *args]))
            return call if result is None else f"{result} = {call}"
        return " ".join(map(str, [op, *args]))

    @property
    def role(self) -> Role:
        return _ROLES.get(self.op, Role.OTHER)

    def names(self) -> Iterator[str]:
        """Every variable and temporary, in the order of use."""
        for operand in (*self.args, self.result):
            if isinstance(operand, Ref):
                yield operand.name
            elif isinstance(operand, str):
                yield operand

    @property
    def has_real(self) -> bool:
        return Real in map(type, self.args)

    def mentions(self) -> Iterator[str | Measure]:
        yield from (name for name in self.names() if not is_temporary(name))
        yield from (operand for operand in self.args if isinstance(operand, Measure))
