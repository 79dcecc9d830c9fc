"""Turns PUSH, POP, CALL and RETURN into an array and jumps, which every back end has."""

from collections.abc import Iterator

from sdt.backend.flow.basic_blocks import is_return_point
from sdt.backend.flow.routines import Unit
from sdt_runtime.targets.tac.quad import Operand, Quad, Ref

# A name in a program's text could be spelled so, but no compiler makes one.
STACK, HEIGHT = "$.stack", "$.height"


def make_stack_explicit(unit: Unit) -> None:
    labels = {q.subject: unit.fresh.label() for q in unit.main.body if is_return_point(q)}
    dispatch, address = unit.fresh.label(), unit.fresh.temporary()

    def lowered(quad: Quad) -> Iterator[Quad]:
        op, result, args, subject = quad
        if op == "PUSH" or (op == "RETURN" and len(args) == 2):
            yield from _push(args[-1])
        if op == "POP":
            yield Quad("-", HEIGHT, (HEIGHT, 1))
            yield Quad("=[]", result, (Ref(STACK), HEIGHT))
        elif op == "CALL":
            yield Quad("goto", subject=subject)
        elif op == "RETURN":
            yield from [Quad("=", address, args[:1]), Quad("goto", subject=dispatch)]
        elif op == "label":
            yield quad._replace(subject=labels.get(subject, subject))
        elif op != "PUSH":
            yield quad

    has_returns = any(quad.op == "RETURN" for quad in unit.main.body)
    for routine in unit.routines:
        routine.body = [each for quad in routine.body for each in lowered(quad)]
    if has_returns:
        unit.main.body += [Quad("halt"), Quad("label", subject=dispatch)]
        unit.main.body += [Quad("if==", None, (address, int(n)), to) for n, to in labels.items()]
        # An address that follows no CALL is a fault.
        unit.main.body.append(Quad("=[]", address, (Ref(STACK), -1)))


def _push(value: Operand) -> list[Quad]:
    return [Quad("[]=", None, (Ref(STACK), HEIGHT, value)), Quad("+", HEIGHT, (HEIGHT, 1))]
