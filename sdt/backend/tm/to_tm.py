"""Three-address code to TM: each instruction loads its operands, computes and stores."""

from collections.abc import Iterable, Iterator
from typing import Any

from sdt.backend.explicit_stack import HEIGHT, STACK, make_stack_explicit
from sdt.backend.flow.liveness import Liveness, Variables, variables_of
from sdt.backend.flow.routines import Routine, Unit, plain
from sdt.backend.optimising.passes import optimise
from sdt.backend.request import Request
from sdt.backend.tm.tm_memory import UNDECLARED_LENGTH, Layout
from sdt_runtime.machine.named.declarations import Shape
from sdt_runtime.machine.named.operators import RELATIONS
from sdt_runtime.targets.tac.quad import COMPARING_JUMPS, Operand, Quad, Ref
from sdt_runtime.targets.tm.tm_emitter import TmEmitter
from sdt_runtime.targets.tm.tm_machine import TinyMachine
from sdt_runtime.tm import AC, AC1, FP, GP, PC

SPARE = 2
_ARITHMETIC = {"+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV"}
_JUMPS = {"==": "JEQ", "!=": "JNE", "<": "JLT", "<=": "JLE", ">": "JGT", ">=": "JGE"}
_FAULT = ".fault"


def generate(unit: Unit, is_optimised: bool, request: Request) -> Iterable[str]:
    back_end = TmBackEnd(unit)
    for warning in back_end.warnings():
        request.warn(warning)
    return back_end.lines()


class TmBackEnd:
    def __init__(self, unit: Unit) -> None:
        make_stack_explicit(unit)
        optimise(unit, ["temporary-packing"])  # TM has few words
        self._unit, self._layout = unit, Layout(unit)
        self._code = TmEmitter(site=lambda skipped: None)
        self._emit, self._patch = self._code.emit, self._code.backpatch
        self._checks_bounds = False
        self._emit("LD", FP, 0, GP, comment="the highest address")
        self._emit("ST", GP, 0, GP, comment="clear it: variables start at 0")
        for routine, variables in variables_of(unit):
            self._compile(routine, variables)
        if self._checks_bounds:
            self._emit("label", _FAULT)
            self._emit("LD", AC, -1, GP, comment="a subscript is out of range")

    def lines(self) -> Iterator[str]:
        return self._code.finish().lines()

    def warnings(self) -> Iterator[str]:
        for name in self._layout.undeclared_arrays:
            yield f"{name} is not declared, so it gets {UNDECLARED_LENGTH} cells; see `var`"
        if (size := self._layout.size_of_globals) > TinyMachine.memory_for_files:
            yield f"the variables take {size:,} words; run this with a --memory of more than that"

    def _here(self) -> int:
        return self._code.nextquad()

    def _compile(self, routine: Routine, variables: Variables) -> None:
        self._routine = routine
        if routine.name:
            self._enter(routine, Liveness(routine.body, variables))
        for quad in routine.body:
            if quad.op == "label":
                self._emit("label", f"{quad.subject}.")
                continue
            if quad.op == "final":
                place = self._layout.place(routine, str(quad.args[0]))
                self._emit("LD", AC, *place, comment="the program's value")
                continue
            self._emit("*", "; ".join(map(str, plain([quad]))))
            self._instruction(quad)
            if quad.result is not None:
                self._emit("ST", AC, *self._layout.place(routine, quad.result))
        if not routine.body or routine.body[-1].op not in ("halt", "return", "goto"):
            self._instruction(Quad("return" if routine.name else "halt"))

    def _probe(self, depth: int) -> None:
        room = depth + self._layout.size_of_globals
        top = FP
        if HEIGHT in self._layout.globals:  # what PUSH has stored lies after the globals
            top = SPARE
            self._emit("LD", top, self._layout.globals[HEIGHT], GP)
            self._emit("SUB", top, FP, top)
        self._emit("LD", SPARE, -room, top, comment="faults if the stack would reach the globals")

    def _enter(self, routine: Routine, liveness: Liveness) -> None:
        self._emit("label", f"{routine.name}()")
        self._probe(self._layout.frame_sizes[routine.name])
        self._emit("ST", AC, 0, FP, comment="the return address")
        for name, offset in self._layout.locals(routine).items():
            if name in routine.parameters or not liveness.is_live_at_start(name):
                continue
            size = self._layout.size(routine, name)
            if size == 1:
                self._emit("ST", GP, offset, FP, comment=f"{name} starts at 0")
                continue
            self._emit("LDC", AC, size, comment=f"{name} starts at 0")
            top = self._emit("ADD", AC1, AC, FP)
            self._emit("ST", GP, offset - 1, AC1)
            self._emit("LDA", AC, -1, AC)
            self._emit("JGT", AC, top)

    def _load(self, register: int, operand: Operand) -> None:
        if isinstance(operand, Ref):
            self._emit("LDA", register, *self._layout.place(self._routine, operand.name))
        elif isinstance(operand, str):
            self._emit("LD", register, *self._layout.place(self._routine, operand))
        else:
            self._emit("LDC", register, operand)

    def _instruction(self, quad: Quad) -> None:
        """A result is left in AC."""
        emit, (op, _, args, subject) = self._emit, quad
        if op == "invoke":
            return self._call(subject, args)
        if op in ("=[]", "[]="):
            return self._element(*args)
        for register, operand in zip((AC, AC1), args, strict=False):
            self._load(register, operand)
        if op in _ARITHMETIC:
            emit(_ARITHMETIC[op], AC, AC, AC1)
        elif op == "%":
            emit("DIV", SPARE, AC, AC1)
            emit("MUL", SPARE, SPARE, AC1)
            emit("SUB", AC, AC, SPARE)
        elif op == "neg":
            emit("SUB", AC, GP, AC)
        elif op in RELATIONS:
            self._truth(self._jumps_if(op, args[1]), 1)
        elif op in ("and", "or", "not"):
            jump = "JNE" if op == "or" else "JEQ"
            self._truth([emit(jump, r, ...) for r in (AC, AC1)[: len(args)]], int(op != "and"))
        elif op in COMPARING_JUMPS:
            self._patch(self._jumps_if(COMPARING_JUMPS[op], args[1]), f"{subject}.")
        elif op in ("if", "if_false"):
            emit("JNE" if op == "if" else "JEQ", AC, f"{subject}.")
        elif op == "return":
            if not args:
                emit("LDC", AC, 0)
            emit("LD", PC, 0, FP)
        elif op != "=":
            emit(*self._single(op, subject))

    @staticmethod
    def _single(op: str, label: str) -> tuple[Any, ...]:
        instructions: dict[str, tuple[Any, ...]] = {
            "=*": ("LD", AC, 0, AC),
            "*=": ("ST", AC1, 0, AC),
            "read": ("IN", AC),
            "write": ("OUT", AC),
            "halt": ("HALT",),
            "goto": ("LDA", PC, f"{label}."),
        }
        return instructions[op]

    def _truth(self, jumps: list[int], value: int) -> None:
        """AC gets the value if one of the jumps is taken, and else the other truth value."""
        self._emit("LDC", AC, 1 - value)
        over = self._emit("LDA", PC, ...)
        self._patch(jumps, self._emit("LDC", AC, value))
        self._patch(over, self._here())

    def _jumps_if(self, relation: str, right: Operand) -> list[int]:
        """The open jumps that are taken if AC stands so to AC1."""
        emit = self._emit
        if relation in ("==", "!=") or right == 0:
            if right != 0:
                emit("SUB", AC, AC, AC1)
            return [emit(_JUMPS[relation], AC, ...)]
        # The difference can overflow unless the signs agree, so they are tested first.
        negative = emit("JLT", AC, ...)
        greater = emit("JLT", AC1, ...)
        same_sign = emit("LDA", PC, ...)
        self._patch(negative, less := emit("JGE", AC1, ...))
        self._patch(same_sign, emit("SUB", AC, AC, AC1))
        taken, not_taken = (less, greater) if "<" in relation else (greater, less)
        jumps = [taken, emit(_JUMPS[relation], AC, ...)]
        self._patch(not_taken, self._here())
        return jumps

    def _element(self, array: Operand, index: Operand, value: Operand | None = None) -> None:
        assert isinstance(array, Ref)
        emit, shape = self._emit, self._unit.shape(self._routine, array.name) or Shape()
        self._load(AC, index)
        if shape.element > 1:
            emit("LDC", AC1, shape.element)
            emit("MUL", AC, AC, AC1)
        self._checks_bounds = True
        emit("JLT", AC, _FAULT)
        if array.name != STACK:
            emit("LDA", AC1, -self._layout.size(self._routine, array.name), AC)
            emit("JGE", AC1, _FAULT)
        elif value is not None and self._routine.name:
            self._probe(self._layout.frame_sizes[self._routine.name])
        offset, base = self._layout.place(self._routine, array.name)
        if base == FP:
            emit("ADD", AC, AC, FP)
        if value is None:
            emit("LD", AC, offset, AC)
        else:
            self._load(AC1, value)
            emit("ST", AC1, offset, AC)

    def _call(self, name: str, arguments: tuple[Operand, ...]) -> None:
        emit, size = self._emit, self._layout.frame_sizes[self._routine.name]
        for number, argument in enumerate(arguments, 1):
            self._load(AC, argument)
            emit("ST", AC, -size - number, FP)
        if size:
            emit("LDA", FP, -size, FP)
        emit("LDA", AC, 1, PC)
        emit("LDA", PC, f"{name}()")
        if size:
            emit("LDA", FP, size, FP)
