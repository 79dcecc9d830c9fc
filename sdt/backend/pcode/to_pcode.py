"""Three-address code to P-code: by macro expansion, or through a DAG."""

from collections.abc import Iterator
from itertools import groupby, pairwise, zip_longest

from sdt.backend.explicit_stack import make_stack_explicit
from sdt.backend.flow.liveness import Liveness, variables_of
from sdt.backend.flow.routines import Routine, Unit
from sdt.backend.pcode.dag import Again, Node, expressions, statements
from sdt.backend.request import Request
from sdt_runtime.machine.named.declarations import Shape
from sdt_runtime.targets.pcode.pcode_reader import BINARY, UNARY, Instruction
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Operand, Quad, Ref
from sdt_runtime.targets.tac.statements import negated

_OPS = {operator: op for op, operator in (BINARY | UNARY).items()}
_ONE_TO_ONE = {
    "=*": Instruction("ind", 0),
    "*=": Instruction("sto"),
    "write": Instruction("wri"),
    "halt": Instruction("stp"),
    **{operator: Instruction(op) for operator, op in _OPS.items()},
}
_JUMPS = {"label": "lab", "goto": "ujp", "if_false": "fjp", "if": "tjp"}

_Item = Instruction | Operand | Node | Again


def generate(unit: Unit, through_dag: bool, request: Request) -> Iterator[str]:
    if through_dag:
        unit.main.body = [*_stopping_at_final_value(unit.main.body)]
    else:  # the value stays in its temporary, which is a variable here
        unit.main.body = [quad for quad in unit.main.body if quad.op != "final"]
    if all(map(_only_leaves_values, unit.routines)):
        for routine in unit.routines:
            routine.body = [*_with_pushes_as_values(routine.body)]
    make_stack_explicit(unit)
    for routine, variables in variables_of(unit):
        body = routine.body
        nodes = expressions(Liveness(body, variables)) if through_dag else statements(body)
        code = [each for node in nodes for each in _Expansion(unit, routine).statement(node)]
        if routine.name:
            yield f"ent {routine.name}"
        yield from map(str, routine.declarations())
        if routine.name:
            names = (each.subject for each in code if each.op in ("lda", "lod"))
            undeclared = (name for name in names if name not in routine.variables)
            if temporaries := [*dict.fromkeys(filter(is_temporary, undeclared))]:
                yield f"var {' '.join(temporaries)}"
            if not code or code[-1].op != "ret":
                code += [Instruction("ldc", 0), Instruction("ret")]
        yield from map(str, code)


def _stopping_at_final_value(body: list[Quad]) -> Iterator[Quad]:
    """A path that has a value on the stack must not join one that has none."""
    for quad, following in zip_longest(body, body[1:]):
        yield quad
        if quad.op == "final" and following is not None and following.op != "halt":
            yield Quad("halt")


def _only_leaves_values(routine: Routine) -> bool:
    """Whether all that it pushes could stay on P-code's own stack, which a `ret` clears."""
    ops = [op for op, _ in groupby(quad.op for quad in routine.body)]
    if "POP" in ops or "RETURN" in ops:
        return False
    after_pushes = (following for op, following in pairwise([*ops, "return"]) if op == "PUSH")
    return not routine.name or all(op == "halt" for op in after_pushes)


def _with_pushes_as_values(body: list[Quad]) -> Iterator[Quad]:
    for op, quads in groupby(body, key=lambda quad: quad.op):
        if op == "PUSH":
            yield Quad("final", None, tuple(quad.args[0] for quad in quads))
        else:
            yield from quads


class _Expansion:
    def __init__(self, unit: Unit, routine: Routine) -> None:
        self._unit = unit
        self._routine = routine

    def statement(self, node: Node) -> Iterator[Instruction]:
        op, result, _, _ = node.quad
        items = self._value(node)
        if op == "read":
            items = [Instruction("lda", result), Instruction("rdi")]
        elif result is not None and (node.is_stored or node.uses):
            items = [Instruction("lda", result), *items, Instruction("sto")]
        elif result is not None or op == "invoke":
            items.append(Instruction("pop"))
        pending = items[::-1]
        while pending:
            item = pending.pop()
            if isinstance(item, Node):
                pending += reversed(self._operand(item))
            else:
                yield _loading(item)

    def _operand(self, node: Node) -> list[_Item]:
        if node.is_stored:
            return [Instruction("lda", node.quad.result), *self._value(node), Instruction("stn")]
        return self._value(node)

    def _value(self, node: Node) -> list[_Item]:
        op, _, args, subject = node.quad
        items: list[_Item] = [*node.operands]
        if op in _ONE_TO_ONE:
            return [*items, _ONE_TO_ONE[op]]
        if op in _JUMPS:
            return [*items, Instruction(_JUMPS[op], subject)]
        if op in COMPARING_JUMPS:
            return [*items, _ONE_TO_ONE[negated(COMPARING_JUMPS[op])], Instruction("fjp", subject)]
        if op == "invoke":
            return [Instruction("mst"), *items, Instruction("cup", subject)]
        if op == "return":
            return [*(items or [0]), Instruction("ret")]
        if op in ("=[]", "[]=") and isinstance(args[0], Ref):
            shape = self._unit.shape(self._routine, args[0].name) or Shape()
            access = _ONE_TO_ONE["=*" if op == "=[]" else "*="]
            return [*items[:2], Instruction("ixa", shape.element), *items[2:], access]
        return items


def _loading(item: _Item) -> Instruction:
    if isinstance(item, Instruction):
        return item
    if isinstance(item, Again):
        return Instruction("dup")
    if isinstance(item, Ref):
        return Instruction("lda", item.name)
    return Instruction("lod" if isinstance(item, str) else "ldc", item)
