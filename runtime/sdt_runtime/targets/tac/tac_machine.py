"""The machine for three-address code."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from sdt_runtime.machine.named.declarations import Measure
from sdt_runtime.machine.named.named_cells import apply, fetch, shown, store, top_of
from sdt_runtime.machine.named.named_machine import NamedMachine
from sdt_runtime.machine.named.operators import BINARY, RELATIONS, UNARY, compute
from sdt_runtime.machine.named.outline import Function, Program
from sdt_runtime.machine.named.unset_names import unset_names
from sdt_runtime.machine.outcomes import Fault, OutsideCode
from sdt_runtime.targets.tac.final_value import final_assignments
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.targets.tac.quad import BRANCHES, COMPARING_JUMPS, Operand, Quad, Real, Ref
from sdt_runtime.targets.tac.reals import mixed, read_number, subscript
from sdt_runtime.targets.tac.tac_reader import is_tac, read_line, read_tac, return_points
from sdt_runtime.text.diagnostics import Diagnostic, counted
from sdt_runtime.words import wrap

_METHODS = {"PUSH": "push", "POP": "pop", "CALL": "goto", "RETURN": "go_back", "arg": "param"}


class TacMachine(NamedMachine[Quad]):
    @staticmethod
    def line_reader() -> Callable[[str], object]:
        return read_line

    @staticmethod
    def recognises(text: str) -> bool:
        return is_tac(text)

    def load(self, dialect: str | None) -> None:
        self._dialect = dialect
        super().load(dialect)

    def read(self) -> Program[Quad]:
        program = read_tac(self.listing, self._dialect)
        self._has_reals = any(quad.has_real for quad in program.instructions)
        self._return_points = return_points(program)
        self._final_assignments = final_assignments(program)
        self._temporaries = {
            name: [
                *{
                    n
                    for at in f.addresses
                    for n in program.instructions[at].names()
                    if is_temporary(n)
                }
            ]
            for name, f in program.functions.items()
        }
        return program

    def doubts(self) -> Iterable[Diagnostic]:
        reads: dict[str, int] = {}
        stored = set()
        for at, (_, result, args, _) in enumerate(self.program.instructions):
            if result:
                stored.add(result)
            for operand in args:
                if isinstance(operand, str):
                    reads.setdefault(operand, at)
                elif isinstance(operand, Ref):
                    stored.add(operand.name)
        return [*self.program.doubts, *unset_names(self, self.program, reads, stored)]

    def start(self) -> None:
        self.stack: list[int] = []
        # For each call in progress: the arguments that it has listed, and where each list begins.
        self._lists: list[tuple[list[int], list[int]]] = [([], [])]
        self._assigned = ""
        self.final_value: int | None = None
        super().start()

    def own_names(self, function: Function) -> Sequence[str]:
        return self._temporaries[function.name]

    def is_worth_showing(self, name: str) -> bool:
        return not is_temporary(name)

    def bind(self, at: int, instruction: Quad) -> Callable[[], object]:
        op, result, args, _ = instruction
        operation, getters = self._operation(at, instruction), [self._getter(x, at) for x in args]

        def carry_out() -> None:
            value = operation(*[get() for get in getters])
            if result is not None and op != "call":
                self.variable(result).cells[0] = value

        def carry_out_last() -> None:
            carry_out()
            self._note_final_value(at)

        return carry_out_last if at in self._final_assignments and op != "call" else carry_out

    def _note_final_value(self, at: int) -> None:
        self.final_value = self.variable(str(self.program.instructions[at].result)).cells[0]

    def _getter(self, operand: Operand, at: int) -> Callable[[], Any]:
        if isinstance(operand, str):
            return lambda: self.variable(operand).cells.get(0, 0)
        if isinstance(operand, Ref):
            return partial(self.address, operand.name)
        value = operand.value if isinstance(operand, Real) else self.constant(operand, at)
        return lambda: value

    def _operation(self, at: int, quad: Quad) -> Callable[..., Any]:
        op = quad.op
        if op in BINARY or op in UNARY:
            plain: Callable[..., int] = apply if op in BINARY else compute
            return partial(mixed if self._has_reals else plain, op)
        if op == "read" and self._has_reals:
            return lambda: read_number(self.ports)
        if op in ("=[]", "[]="):
            size = self.constant(Measure(next(quad.names())), at)
            access: Callable[..., Any] = fetch if op == "=[]" else store
            return lambda array, index, *value: access(
                apply("+", array, wrap(subscript(index) * size)), *value
            )
        if op in BRANCHES:
            test = RELATIONS[COMPARING_JUMPS[op]] if op in COMPARING_JUMPS else UNARY["not"]
            wanted, goal = op != "if", self.destination(at, self.program.target(at))
            return lambda *values: self._goto(goal) if test(*values) == wanted else None
        if op in ("goto", "CALL"):
            return partial(self._goto, self.destination(at, self.program.target(at)))
        if op == "call":
            return partial(self._call, self.program.functions[quad.subject])
        simple: dict[str, Callable[..., Any]] = {
            "=": lambda value: value,
            "=*": fetch,
            "*=": store,
            "*=*": lambda target, source: store(target, fetch(source)),
            "read": lambda: self.ports.read_integer(),
            "write": self.write,
            "halt": self.halt,
        }
        return simple.get(op) or getattr(self, f"_{_METHODS.get(op, op)}")

    def write(self, value: int | float) -> None:
        if isinstance(value, float):
            self.has_written = True
            self.ports.write(f"{value}\n")
        else:
            super().write(value)

    def _goto(self, destination: int) -> None:
        self.pc = destination

    def _begin_args(self) -> None:
        arguments, marks = self._lists[-1]
        self.need_room(len(marks) + 1)
        marks.append(len(arguments))

    def _param(self, value: int) -> None:
        arguments, _ = self._lists[-1]
        self.need_room(len(arguments) + 1)
        arguments.append(value)

    def _call(self, function: Function, count: int | None = None) -> None:
        arguments, marks = self._lists[-1]
        if count is not None and count > len(arguments):
            listed = counted(len(arguments), "param")
            raise Fault(f"the call has {counted(count, 'argument')}, and {listed} came before it")
        first = first_argument(len(arguments), marks, count)
        self.call(function, arguments[first:])
        del arguments[first:]
        if marks and count is None:
            marks.pop()
        self._lists.append(([], []))

    def _return(self, value: int | None = None) -> None:
        if (call := self.leave()) is None:
            self.final_value = value
            return
        self._lists.pop()
        if (result := self.program.instructions[call].result) is not None:
            self.variable(result).cells[0] = 0 if value is None else value
            self._assigned = result
            if call in self._final_assignments:
                self._note_final_value(call)

    def run_past_function(self) -> None:
        self._return()

    def _push(self, value: int) -> None:
        self.need_room(len(self.stack) + 1)
        self.stack.append(value)

    def _pop(self) -> int:
        if not self.stack:
            raise Fault("the stack is empty")
        return self.stack.pop()

    def _go_back(self, address: int, value: int | None = None) -> None:
        if address not in self._return_points:
            raise OutsideCode(f"RETURN goes to {address}, which is not right after a CALL")
        if value is not None:
            self._push(value)
        self.pc = self.destination(self.last, self._return_points[address])

    def registers(self) -> dict[str, Any]:
        return {"PC": self.pc, "stack": [+value for value in self.stack]}

    def _values(self, names: Sequence[str]) -> str:
        known = (self.locals.get(name) or self.globals.get(name) for name in names)
        values = (shown(variable.cells.get(0, 0)) if variable else "0" for variable in known)
        return ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))

    def effect(self) -> str:
        op, result, *_ = self.program.instructions[self.last]
        if op == "return":
            result, self._assigned = self._assigned, ""
        return self._values([result]) if result and op != "call" else ""

    def left_over(self) -> list[str]:
        parts = [f"{top_of(self.stack)} on the stack"] if self.stack else []
        if self.final_value is not None:
            parts.append(f"{shown(self.final_value)} as its value")
        return parts

    def circumstances(self) -> tuple[str, ...]:
        names = [
            each for each in self.program.instructions[self.last].args if isinstance(each, str)
        ]
        return (f"with {self._values([*dict.fromkeys(names)])}",) if names else ()


def first_argument(listed: int, marks: Sequence[int], count: int | None) -> int:
    """A call takes the last `count` arguments, or else those since `begin_args`, or else all."""
    if count is not None:
        return listed - count
    return min(marks[-1], listed) if marks else 0
