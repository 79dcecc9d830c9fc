"""Algebraic identities and strength reduction. All hold for 32-bit integers that wrap."""

from sdt.backend.optimising.context import COMPUTATIONS, Context, copy
from sdt_runtime.machine.named.operators import RELATIONS, compute
from sdt_runtime.targets.tac.quad import Quad


def apply_identities(body: list[Quad], context: Context) -> list[Quad]:
    return [_simplified(quad) if quad.op in COMPUTATIONS else quad for quad in body]


def _simplified(quad: Quad) -> Quad:
    match quad.op, *quad.args:
        case ("+" | "-", x, 0) | ("+", 0, x) | ("*" | "/", x, 1) | ("*", 1, x):
            return copy(quad.result, x)
        case ("*" | "and", _, 0) | ("*" | "and", 0, _) | ("%", _, 1 | -1):
            return copy(quad.result, 0)
        case "-", 0, x:
            return Quad("neg", quad.result, (x,))
        case op, x, y if x == y and (op == "-" or op in RELATIONS):
            return copy(quad.result, compute(op, 0, 0))
    return quad


def reduce_strength(body: list[Quad], context: Context) -> list[Quad]:
    return [_cheaper(quad) if quad.op in ("*", "/") else quad for quad in body]


def _cheaper(quad: Quad) -> Quad:
    match quad.op, *quad.args:
        case ("*", x, 2) | ("*", 2, x):
            return Quad("+", quad.result, (x, x))
        case ("*" | "/", x, -1) | ("*", -1, x):
            return Quad("neg", quad.result, (x,))
    return quad
