# Procedures and functions, and their calls.
from typing import NamedTuple

from sdt_runtime import Place, debug_info, error
from sdt_runtime.symbols import Type

from .frames import MARK_SIZE, Unit
from .kinds import UNKNOWN, is_same
from .operands import Call, Callee, Held, Operand, coerce, wrong
from .variables import variable_type


class Parameter(NamedTuple):
    """A procedure or function parameter has a `routine`: a code address and a static link."""

    name: str
    at: Place
    type: Type
    by_reference: bool = False
    routine: "Routine | None" = None

    @property
    def size(self) -> int:
        return 2 if self.routine else 1 if self.by_reference else self.type.size


class Routine(Callee):
    """`level` is that of the frame that declares it. A parameter has a `cell`, not a label."""

    def __init__(self, name: str, parameters: list[Parameter], result: Type | None) -> None:
        self.name, self.parameters, self.result = name, parameters, result
        self.level = 0
        self.label = ""
        self.cell = 0

    def begin(self, unit: Unit, at: Place) -> Call:
        return RoutineCall(unit, at, self)

    def fits(self, other: "Routine") -> bool:
        pending = [(self, other)]
        for one, another in pending:
            results = one.result or UNKNOWN, another.result or UNKNOWN
            if bool(one.result) != bool(another.result) or not is_same(*results):
                return False
            if len(one.parameters) != len(another.parameters):
                return False
            for left, right in zip(one.parameters, another.parameters, strict=True):
                if (left.by_reference, bool(left.routine)) != (
                    right.by_reference,
                    bool(right.routine),
                ):
                    return False
                if not is_same(left.type, right.type):
                    return False
                pending += [(left.routine, right.routine)] if left.routine and right.routine else []
        return True


def count_arguments(name: str, wanted: int, found: int, at: Place) -> None:
    if wanted != found:
        error(f"{name} takes {wanted} argument{'s' * (wanted != 1)}, not {found}", at)


class RoutineCall(Call):
    def __init__(self, unit: Unit, at: Place, routine: Routine) -> None:
        super().__init__(unit, at)
        self.routine, self.count = routine, 0
        self.distance = unit.frame.level - routine.level
        if routine.label:
            unit.emit("mst", self.distance)
        else:
            unit.emit("mstf", self.distance, routine.cell)

    def add(self, argument: Operand) -> None:
        self.count += 1
        if self.count > len(self.routine.parameters):
            return
        parameter = self.routine.parameters[self.count - 1]
        if parameter.routine:
            self.pass_routine(argument, parameter.routine)
        elif not parameter.by_reference:
            coerce(self.unit, argument, parameter.type)
        elif not is_same(variable_type(argument), parameter.type):
            wrong(argument, f"a variable of the type {parameter.type}")

    def pass_routine(self, argument: Operand, wanted: Routine) -> None:
        unit, given = self.unit, argument.symbol
        if not isinstance(given, Routine):
            wrong(
                argument, f"a {'function' if wanted.result else 'procedure'} of the program's own"
            )
        elif not given.fits(wanted):
            error(f"{given.name} has not the parameters and result of {wanted.name}", argument.at)
        elif given.label:
            unit.emit("ldc", "a", given.label)
            unit.emit("lda", unit.frame.level - given.level, 0)
        else:
            for cell in given.cell, given.cell + 1:
                unit.emit("lod", "a", unit.frame.level - given.level, cell)

    def finish(self) -> Operand:
        unit, routine = self.unit, self.routine
        count_arguments(routine.name, len(routine.parameters), self.count, self.at)
        size = min(sum(each.size for each in routine.parameters), 1 << 30)
        growth = bool(routine.result) - MARK_SIZE - size
        if routine.label:
            unit.emit("cup", size, routine.label, growth=growth)
        else:
            unit.emit("smp", size)
            debug_info.frame_at(None)
            unit.emit("cupi", self.distance, routine.cell, growth=growth)
            debug_info.frame_at("MP")
        return Operand(
            routine.result or UNKNOWN, self.at, Held.VALUE if routine.result else Held.NOTHING
        )


def begin_call(unit: Unit, callee: Operand) -> Call:
    if isinstance(callee.symbol, Callee):
        return callee.symbol.begin(unit, callee.at)
    wrong(callee, "a procedure or a function")
    return Call(unit, callee.at)


def call_procedure(unit: Unit, statement: Operand) -> None:
    if isinstance(statement.symbol, Callee):
        statement = statement.symbol.begin(unit, statement.at).finish()
    if statement.held is Held.VALUE and statement.constant is None:
        if statement.type is not UNKNOWN:
            error("this is a function, so its value has to be used", statement.at)
    elif statement.held is not Held.NOTHING:
        wrong(statement, "an assignment or a procedure")
