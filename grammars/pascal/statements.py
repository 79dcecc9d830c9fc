# Assignment, for and case.
from itertools import pairwise
from typing import NamedTuple

from sdt_runtime import Place, error, genLabel

from .calls import Routine
from .dynamic import DynamicArray, copy_dynamic
from .frames import Unit
from .kinds import INTEGER, UNKNOWN, Constant, Ordinal, Variable, is_compatible, letter_of
from .operands import Held, Operand, as_integer, coerce, ordinal, store, wrong
from .variables import address_of, variable_type

WIDEST_GAP = 256  # between two labels of one jump table


def target_of(unit: Unit, designator: Operand) -> Operand:
    """Within a function, its name stands for its result."""
    routine = designator.symbol
    if isinstance(routine, Routine) and routine.result and routine.label:
        level = routine.level + 1
        if level <= unit.frame.level and unit.frames[level].routine is routine:
            unit.emit("lda", unit.frame.level - level, 0)
            return Operand(routine.result, designator.at, Held.ADDRESS)
    return designator.of_type(variable_type(designator))


def assign(unit: Unit, target: Operand, value: Operand) -> None:
    if not isinstance(target.type, DynamicArray):
        coerce(unit, value, target.type)
        store(unit, target.type)
    elif target.type.given:
        error("a dynamic array is assigned as a whole, or an element at a time", target.at)
    elif value.type is target.type:
        copy_dynamic(unit)
    else:
        wrong(value, "an array from the same declaration")


class Loop(NamedTuple):
    counter: Variable
    limit: int
    goes_up: bool
    top: str
    done: str


def counter_of(unit: Unit, name: str, at: Place) -> Variable:
    symbol = unit.names.lookup(name, at)
    if isinstance(symbol, Variable) and isinstance(symbol.type, Ordinal):
        address_of(unit, symbol)
        return symbol
    if symbol is not None and getattr(symbol, "type", None) is not UNKNOWN:
        error(f"a loop counts with a variable of an ordinal type, and {name} is not one", at)
    return Variable(UNKNOWN, 0, 0)


def begin_for(unit: Unit, counter: Variable, first: Operand, way: str, last: Operand) -> Loop:
    for limit in first, last:
        if not is_compatible(limit.type, counter.type):
            wrong(limit, f"a value of the type {counter.type}")
    loop = Loop(counter, unit.allocate(1), way.lower() == "to", genLabel(), genLabel())
    unit.emit("str", letter_of(counter.type), 0, loop.limit)
    store(unit, counter.type)
    leave_unless(unit, loop, "leq" if loop.goes_up else "geq")
    unit.place(loop.top)
    return loop


def leave_unless(unit: Unit, loop: Loop, test: str) -> None:
    letter = letter_of(loop.counter.type)
    address_of(unit, loop.counter)
    unit.emit_all(f"ind {letter}; lod {letter} 0 {loop.limit}; {test} {letter}; fjp {loop.done}")


def end_for(unit: Unit, loop: Loop) -> None:
    """The test comes before the step, so that the counter never passes its limit."""
    letter, step = letter_of(loop.counter.type), "inc" if loop.goes_up else "dec"
    leave_unless(unit, loop, "les" if loop.goes_up else "grt")
    address_of(unit, loop.counter)
    unit.emit_all(f"dpl a; ind {letter}; {step} {letter} 1; sto {letter}; ujp {loop.top}")
    unit.place(loop.done)


class Choice(NamedTuple):
    low: int
    high: int
    label: str
    at: Place


class Case:
    """The jump table comes after the arms, when all their labels are known."""

    def __init__(self, unit: Unit, selector: Operand) -> None:
        self.unit, self.type = unit, ordinal(unit, selector).type
        self.choices: list[Choice] = []
        as_integer(unit, self.type)
        self.cell = unit.allocate(1)
        unit.emit("str", "i", 0, self.cell)
        self.dispatch = unit.jump("ujp")
        self.done = self.default = genLabel()

    def begin_arm(self, ranges: list[tuple[Constant, Constant, Place]]) -> None:
        label = self.unit.place(genLabel())
        for low, high, at in ranges:
            misfit = next(
                (end for end in (low, high) if not is_compatible(end.type, self.type)), None
            )
            if misfit:
                wrong(Operand(misfit.type, at), f"a label of the type {self.type}")
            elif isinstance(low.type, Ordinal) and isinstance(high.type, Ordinal):
                self.choices.append(Choice(int(low.value), int(high.value), label, at))

    def begin_default(self) -> None:
        self.default = self.unit.place(genLabel())

    def end_arm(self) -> None:
        self.unit.emit("ujp", self.done)

    def finish(self) -> None:
        choices = sorted(
            (each for each in self.choices if each.low <= each.high), key=lambda c: c.low
        )
        for before, choice in pairwise(choices):
            if choice.low <= before.high:
                error("this label is already used in this case statement", choice.at)
        self.unit.place(self.dispatch)
        # Labels that lie far apart get a table each.
        groups: list[list[Choice]] = []
        for choice in choices:
            last = groups[-1][-1] if groups else None
            if last and choice.high - last.low <= WIDEST_GAP:
                groups[-1].append(choice)
            else:
                groups.append([choice])
        for group in groups:
            self.jump_table(group)
        self.unit.emit("ujp", self.default)
        self.unit.place(self.done)

    def jump_table(self, group: list[Choice]) -> None:
        unit, low, high, other = self.unit, group[0].low, group[-1].high, genLabel()
        for bound, test in (low, "geq"), (high, "leq"):
            unit.emit("lod", "i", 0, self.cell)
            unit.load_constant(INTEGER, bound)
            unit.emit_all(f"{test} i; fjp {other}")
        if high - low > WIDEST_GAP and len(group) == 1:
            unit.emit("ujp", group[0].label)
        else:
            labels = {
                value: each.label for each in group for value in range(each.low, each.high + 1)
            }
            unit.emit_all(f"lod i 0 {self.cell}; dec i {low}")
            unit.place(unit.jump("ixj"))
            for value in range(low, high + 1):
                unit.emit("ujp", labels.get(value, self.default))
        unit.place(other)
