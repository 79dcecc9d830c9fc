from typing import NamedTuple

from sdt_runtime import Place, Temporaries, emit, error
from sdt_runtime.symbols import SymbolTable

INTEGER, REAL, LOGICAL = "INTEGER", "REAL", "LOGICAL"
UNKNOWN = "unknown"  # after an error, so that no other follows from it
DECLARATIONS = {INTEGER: "INT", REAL: "REAL", LOGICAL: "LOG"}


class Template(NamedTuple):
    """The code for each place that the operands A and B can be in. T is a spare word."""

    neither_in_ac: str
    left_in_ac: str
    right_in_ac: str


def commutative(op: str) -> Template:
    return Template(f"CLA A; {op} B", f"{op} B", f"{op} A")


def subtraction(op: str, add: str) -> Template:
    return Template(f"CLA A; {op} B", f"{op} B", f"CHS; {add} A")


def division(op: str) -> Template:
    return Template(f"CLA A; {op} B", f"{op} B", f"STO T; CLA A; {op} T")


def comparison(greater: bool, equal: bool, less: bool) -> Template:
    """CAS goes on to the first, second or third instruction, as AC is greater, equal or less."""

    def outcome(*truths: bool) -> str:
        jumps = [f"TRA *+{(5 if truth else 3) - n}" for n, truth in enumerate(truths)]
        return "; ".join([*jumps, "CLA =0; TRA *+2; CLA =1"])

    direct, turned = outcome(greater, equal, less), outcome(less, equal, greater)
    return Template(f"CLA A; CAS B; {direct}", f"CAS B; {direct}", f"CAS A; {turned}")


RELATIONS = {
    ".GT.": comparison(True, False, False),
    ".GE.": comparison(True, True, False),
    ".EQ.": comparison(False, True, False),
    ".NE.": comparison(True, False, True),
    ".LE.": comparison(False, True, True),
    ".LT.": comparison(False, False, True),
}
TEMPLATES = {
    ("+", INTEGER): commutative("ADD"),
    ("+", REAL): commutative("FAD"),
    ("-", INTEGER): subtraction("SUB", "ADD"),
    ("-", REAL): subtraction("FSB", "FAD"),
    ("*", INTEGER): commutative("MPY"),
    ("*", REAL): commutative("FMP"),
    ("/", INTEGER): division("DVP"),
    ("/", REAL): division("FDP"),
    (".AND.", LOGICAL): commutative("ANA"),
    (".OR.", LOGICAL): commutative("ORA"),
    **{(op, type): code for op, code in RELATIONS.items() for type in (INTEGER, REAL)},
}
UNARY = {("-", INTEGER): "CHS", ("-", REAL): "CHS", (".NOT.", LOGICAL): "COM"}


class Operand:
    """`name` is None while the value is in the accumulator."""

    def __init__(self, name: str | None, type: str, at: Place) -> None:
        self.name, self.type, self.at = name, type, at


def literal(digits: str, type: str, at: Place) -> Operand:
    if float(digits) > (1e308 if type == REAL else 2**31 - 1):
        error(f"this is too large for {type}", at)
        digits = "0"
    return Operand(f"={digits}", type, at)


class Generator:
    def __init__(self) -> None:
        self.types = SymbolTable[str]()
        self.temporaries = Temporaries()
        self.in_ac: Operand | None = None

    def declare(self, name: str, type: str, at: Place) -> None:
        emit(DECLARATIONS[self.types.declare(name, type, at)], name)

    def variable(self, name: str, at: Place) -> Operand:
        return Operand(name, self.types.lookup(name, at) or UNKNOWN, at)

    def spill(self) -> None:
        """The accumulator is needed, so a value that waits there goes to a temporary."""
        if self.in_ac:
            self.in_ac.name = self.temporaries.take()
            emit("STO", self.in_ac.name)
        self.in_ac = None

    def load(self, operand: Operand) -> None:
        if operand.name:
            self.spill()
            emit("CLA", operand.name)
            self.temporaries.release(operand.name)
        self.in_ac = None

    def result(self, type: str, at: Place) -> Operand:
        self.in_ac = Operand(None, type, at)
        return self.in_ac

    def binary(self, left: Operand, op: str, right: Operand, at: Place) -> Operand:
        if UNKNOWN in (left.type, right.type):
            return self.result(UNKNOWN, left.at)
        if left.type != right.type or (op, left.type) not in TEMPLATES:
            error(f"{op} cannot join {left.type} and {right.type}", at)
            return self.result(UNKNOWN, left.at)
        template = TEMPLATES[op, left.type]
        if left.name and right.name:
            self.spill()
        code = template[0 if left.name and right.name else 1 if right.name else 2]
        names = {"A": left.name, "B": right.name, "T": self.temporaries.take()}
        for instruction in code.split(";"):
            emit(*(names.get(word) or word for word in instruction.split()))
        self.temporaries.release(*names.values())
        return self.result(LOGICAL if op in RELATIONS else left.type, left.at)

    def unary(self, op: str, operand: Operand, at: Place) -> Operand:
        self.load(operand)
        if (op, operand.type) in UNARY:
            emit(UNARY[op, operand.type])
            return self.result(operand.type, at)
        if operand.type != UNKNOWN:
            error(f"{op} cannot take {operand.type}", at)
        return self.result(UNKNOWN, at)

    def load_as(self, wanted: str, operand: Operand) -> None:
        if wanted != operand.type and UNKNOWN not in (wanted, operand.type):
            error(f"{wanted} is needed here, and this is {operand.type}", operand.at)
        self.load(operand)

    def assign(self, name: str, at: Place, value: Operand) -> None:
        self.load_as(self.variable(name, at).type, value)
        emit("STO", name)

    def test(self, condition: Operand) -> int:
        self.load_as(LOGICAL, condition)
        return emit("TZE", ...)
