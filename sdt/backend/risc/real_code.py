"""Marks the instructions that work on reals, and converts the integers that meet them.

A real has single precision, so it fits in a cell, and in a register like any other value.
"""

import struct
from collections.abc import Iterator

from sdt.backend.flow.routines import Routine, Unit
from sdt.backend.request import Request, Unconvertible
from sdt.backend.risc.real_kinds import ARITHMETIC, COMPARISONS, LOCATORS, Kinds, Placed
from sdt.backend.risc.risc_memory import Data
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Operand, Quad, Real

ON_REALS = "on reals"  # the subject of such an instruction
_SMALLEST, _LARGEST = 1.5e-45, 3.4028234e38
_TRUTH_TESTS = ("if", "if_false", "not", "and", "or")


def bits_of(real: Real) -> int:
    bits: int = struct.unpack("i", struct.pack("f", real.value))[0]
    return bits


def _fits(value: float) -> bool:
    return value == 0 or _SMALLEST <= abs(value) <= _LARGEST


def mark_reals(unit: Unit, data: Data, request: Request) -> None:
    if not any(quad.has_real for routine in unit.routines for quad in routine.body):
        return
    kinds = Kinds(unit, data)
    warnings = ["reals have single precision on this machine, and are written in its own way"]
    for routine in unit.routines:
        marking = _Marking(unit, routine, kinds, warnings)
        routine.body = [quad for step in kinds.bodies[routine.name] for quad in marking.code(step)]
    for warning in dict.fromkeys(warnings):
        request.warn(warning)


class _Marking:
    def __init__(self, unit: Unit, routine: Routine, kinds: Kinds, warnings: list[str]) -> None:
        self._temporary, self._routine = unit.fresh.temporary, routine
        self._kinds, self._warnings = kinds, warnings

    def code(self, step: Placed) -> Iterator[Quad]:
        op, result, operands, subject = step.quad
        is_real = self._kinds.is_real
        self._check(step)
        args, reals = [*operands], [*map(is_real, step.args)]
        on_reals = any(reals) and op in (*ARITHMETIC, *COMPARISONS, "write")
        for position, operand in enumerate(operands):
            is_wanted = on_reals or (op == "=" and is_real(step.result))
            is_wanted |= position in step.targets and is_real(step.targets[position])
            if is_wanted and not reals[position]:
                args[position], conversion = self._as_real(operand)
                yield from conversion
            elif op in _TRUTH_TESTS and reals[position]:
                args[position] = truth = self._temporary()
                yield Quad("!=", truth, (operand, Real(0.0)), ON_REALS)
        if on_reals and op in COMPARING_JUMPS:
            yield Quad(COMPARING_JUMPS[op], truth := self._temporary(), tuple(args), ON_REALS)
            yield Quad("if", None, (truth,), subject)
            return
        if on_reals and op == "neg":
            op, args = "*", [*args, Real(-1.0)]
        if on_reals or (op == "read" and is_real(step.result)):
            subject = ON_REALS
        yield Quad(op, result, tuple(args), subject)
        gives_real = op == "=" or (subject == ON_REALS and op not in COMPARISONS)
        gives_real |= op in ("=[]", "=*", "invoke") and is_real(step.source)
        if result and is_real(step.result) and not gives_real:
            yield Quad("real", result, (result,))

    def _as_real(self, operand: Operand) -> tuple[Operand, list[Quad]]:
        if isinstance(operand, int):
            return Real(float(operand)), []
        target = self._temporary()
        return target, [Quad("real", target, (operand,))]

    def _check(self, step: Placed) -> None:
        op, _, args, _ = quad = step.quad
        for position, (operand, place) in enumerate(zip(args, step.args, strict=True)):
            if isinstance(operand, Real) and not _fits(operand.value):
                raise self._refusal(quad, f"{operand} is beyond single precision")
            if self._kinds.is_real(place) and (op == "%" or LOCATORS.get(op) == position):
                role = (
                    "an operand of %" if op == "%" else "a subscript" if position else "a pointer"
                )
                raise self._refusal(quad, f"{operand} may be a real, and is {role}")
        if op == "/" and all(map(self._kinds.may_be_integer, step.args)):
            for operand, place in zip(args, step.args, strict=True):
                if self._kinds.is_real(place):
                    doubt = f"{operand} holds integers and reals"
                    self._warnings.append(f"{doubt}, and `{quad}` always divides it as a real")

    def _refusal(self, quad: Quad, reason: str) -> Unconvertible:
        return Unconvertible(f"{reason}, so it cannot be converted", self._routine.name, quad)
