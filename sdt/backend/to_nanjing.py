"""Writes code that was read in Nanjing's form in that form again, once it is optimised."""

from collections.abc import Iterator

from sdt.backend.flow.routines import Unit
from sdt_runtime.machine.named.declarations import Shape
from sdt_runtime.targets.tac.ir.as_quads import NO_RETURN
from sdt_runtime.targets.tac.ir.ir_reader import Statement, Term, Value
from sdt_runtime.targets.tac.names import ESCAPE
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Operand, Quad, Ref


def as_nanjing(unit: Unit) -> Iterator[str]:
    # The course's simulator has one table of names for all functions, so none may be in two.
    taken: set[str] = set()
    for routine in unit.routines[1:]:
        writer = _Writer(unit, taken)
        yield str(Statement("FUNCTION", subject=_bare(routine.name)))
        for name in reversed(routine.parameters):
            yield str(Statement("PARAM", writer.term(name)))
        for name, shape in routine.variables.items():
            if shape != Shape():
                yield str(Statement("DEC", writer.term(name), subject=shape.size))
        yield from (str(each) for quad in routine.body for each in writer.statements(quad))


def _bare(name: str) -> str:
    return name.removeprefix(ESCAPE)


class _Writer:
    """For one function."""

    def __init__(self, unit: Unit, taken: set[str]) -> None:
        self._fresh, self._taken = unit.fresh, taken
        self._names: dict[str, str] = {}

    def term(self, name: str, mark: str = "") -> Term:
        if name not in self._names:
            chosen = _bare(name)
            while chosen in self._taken:
                chosen = self._fresh.temporary()
            self._names[name] = chosen
            self._taken.add(chosen)
        return Term(mark, self._names[name])

    def _value(self, operand: Operand) -> Value:
        if isinstance(operand, Ref):
            return self.term(operand.name, "&")
        if operand == NO_RETURN:
            return 0
        return operand if isinstance(operand, int) else self.term(str(operand))

    def statements(self, quad: Quad) -> Iterator[Statement]:
        op, name, operands, subject = quad
        args = tuple(map(self._value, operands))
        result = self.term(name) if name else None
        if op in ("=*", "*="):
            pointer = args[0]
            if isinstance(pointer, int) or pointer.mark:
                pointer = self.term(self._fresh.temporary())
                yield Statement(":=", pointer, args[:1])
            cell = pointer._replace(mark="*")
            yield Statement(":=", result or cell, args[1:] or (cell,))
        elif op == "invoke":
            yield from (Statement("ARG", None, (each,)) for each in args)
            result = result or self.term(self._fresh.temporary())
            yield Statement("CALL", result, subject=_bare(subject))
        elif op in COMPARING_JUMPS:
            yield Statement("IF", None, args, COMPARING_JUMPS[op], _bare(subject))
        elif op in ("label", "goto", "read", "write", "return"):
            yield Statement(op.upper(), result, args, subject=subject and _bare(subject))
        elif op == "neg":
            yield Statement(":=", result, (0, *args), "-")
        else:
            yield Statement(":=", result, args, "" if op == "=" else op)
