"""P-code to three-address code, by static simulation: the stack holds operands, not values."""

from collections import defaultdict
from itertools import count

from sdt.backend.flow.stacks import landing, parameters_of
from sdt.backend.lifted import Lifted
from sdt.backend.pcode.pcode_depths import EFFECTS, Depths, operation
from sdt_runtime.machine.named.declarations import Declaration, Measure
from sdt_runtime.machine.named.outline import PASSIVE, Function, Program, Role
from sdt_runtime.targets.pcode import target
from sdt_runtime.targets.pcode.pcode_reader import BINARY, UNARY, Instruction, read_pcode
from sdt_runtime.targets.tac.names import ESCAPE, escaped, is_temporary
from sdt_runtime.targets.tac.quad import Operand, Quad, Ref
from sdt_runtime.targets.tac.tac_tokens import name as as_name
from sdt_runtime.text.source import Source

_LONGEST_SEARCH = 50
# Three-address code has no instruction that only faults. The name is for the fault's report.
_PAST_THE_END = ("/", "function.ends.without.ret", 0)


def read(listing: Source) -> Lifted:
    return FromPcode(read_pcode(listing))


class FromPcode(Lifted):
    """`finals` are the assignments whose value the P-code leaves on its stack."""

    def __init__(self, pcode: Program[Instruction]) -> None:
        simulation = _Simulation(pcode, Depths(pcode))
        super().__init__(pcode.listing, simulation.quads, simulation.lines)
        self.machine, self.original = target.name, [*map(str, pcode.instructions)]
        self.finals = simulation.finals


def _variable(name: str) -> str:
    """In P-code, t1 and $t1 are two variables like any other."""
    return f"{name}." if name.startswith(ESCAPE) else escaped(name)


class _Simulation:
    def __init__(self, program: Program[Instruction], stacks: Depths) -> None:
        self._program, self._depths, self._gives_value = program, stacks.depths, stacks.gives_value
        self.finals: set[int] = set()
        self.quads: list[Quad] = []
        self.lines: list[int] = []
        self._temporary = (f"t{n}" for n in count(1)).__next__
        self._label = (f"L{n}" for n in count(1) if f"L{n}" not in program.labels).__next__
        # Where paths meet, each place on the stack has a temporary of its own.
        self._slots: dict[int, str] = defaultdict(self._temporary)
        self._stack: list[Operand] = []
        self._settled = 0  # up to here, the stack holds nothing that an assignment could change
        self._numbered: dict[tuple[str, int], str] = defaultdict(self._label)
        # The labels for jumps to the current function's end, by the height of the stack.
        self._ends: dict[int, str] = defaultdict(self._label)
        calls = []
        for at, depth in sorted(self._depths.items()):
            instruction = program.instructions[at]
            if instruction.op == "cup":
                calls.append((at, depth.height - depth.marks[-1]))
            elif instruction.role in (Role.JUMP, Role.BRANCH) and self._landing(at) >= 0:
                self._target(at)
        self._called = {program.instructions[at].subject for at, _ in calls}
        self._parameters = parameters_of(program, calls)
        for function in program.main, *program.functions.values():
            self._simulate(function)

    def _landing(self, jump: int) -> int:
        return landing(self._program, self._program.owners[jump], self._program.target(jump))

    def _target(self, at: int) -> str:
        if (goal := self._landing(at)) < 0:
            return self._ends[len(self._stack)]
        if isinstance(subject := self._program.instructions[at].subject, str):
            return as_name(subject)
        return self._numbered[self._program.owners[at].name, goal]

    def _emit(self, op: str, result: str | None = None, *args: Operand, to: object = None) -> None:
        self.quads.append(Quad(op, result, args, to))
        self.lines.append(self._program.lines[self._at])

    def _simulate(self, function: Function) -> None:
        program = self._program
        self._function = function
        self._start_with_slots(0)
        falls_in = True
        for at in function.addresses:
            if program.owners[at] is not function:
                continue
            self._at, instruction = at, program.instructions[at]
            if instruction.role is Role.DECLARATION:
                self._declare(instruction.subject)
            elif instruction.role is Role.ENTRY:
                self._enter(function.name)
            if at not in self._depths:
                falls_in = False
                continue
            labels = [as_name(instruction.subject)] if instruction.op == "lab" else []
            if (function.name, at) in self._numbered:
                labels.append(self._numbered[function.name, at])
            if labels:
                if falls_in:
                    self._fill_slots()
                self._start_with_slots(self._depths[at].height)
            for label in labels:
                self._emit("label", to=label)
            self._step(instruction)
            never_returns = instruction.op == "cup" and instruction.subject not in self._gives_value
            falls_in = instruction.op not in ("ujp", "ret", "stp") and not never_returns
        if function.name:
            self._end_function(falls_in)
        else:
            self._end_main_program(falls_in)
        self._ends.clear()

    def _enter(self, name: str) -> None:
        self._emit("entry", to=as_name(name))
        self._emit("par", to=Declaration("par", (*map(_variable, self._parameters[name]),)))

    def _end_function(self, falls_in: bool) -> None:
        for label in self._ends.values():
            self._emit("label", to=label)
        if falls_in or self._ends:
            self._compute(*_PAST_THE_END)
        if self.quads[-1].op != "return":
            self._emit("return")

    def _end_main_program(self, falls_in: bool) -> None:
        if falls_in:
            self._leave_values()
        for height, label in sorted(self._ends.items(), reverse=True):
            if falls_in and height:
                self._emit("halt")
            self._emit("label", to=label)
            self._start_with_slots(height)
            self._leave_values()
            falls_in = True
        # With nothing outside the functions, the run would start in the one called `main`.
        is_empty = all(quad.role in PASSIVE for quad in self.quads)
        program = self._program
        if is_empty and "main" in program.functions and not program.starts_in_main_function:
            self._emit("halt")

    def _leave_values(self) -> None:
        """One value is left as an expression's is, in the last temporary. Others are pushed."""
        if len(self._stack) != 1 or self._function.name:
            self._push_all(self._stack)
            return
        (value,) = self._stack
        if not (is_temporary(value) and self.quads[-1].result == value):
            self._compute("=", value)
        self.finals.add(len(self.quads) - 1)

    def _push_all(self, values: list[Operand]) -> None:
        for value in values:
            self._emit("PUSH", None, value)

    def _declare(self, declaration: Declaration) -> None:
        directive, words = declaration
        if directive != "par":
            names = [self._measured(name) for name in declaration.names]
            self._emit(directive, to=Declaration(directive, (*names, *words[len(names) :])))

    @staticmethod
    def _measured(name: str) -> str:
        return "*" + _variable(name[1:]) if name.startswith("*") else _variable(name)

    def _constant(self, operand: int | Measure) -> Operand:
        if isinstance(operand, Measure):
            return operand._replace(variable=self._measured(operand.variable))
        return operand

    # The stack.

    def _start_with_slots(self, height: int) -> None:
        self._stack = [self._slots[n] for n in range(height)]
        self._settled = height

    def _pop(self) -> Operand:
        self._settled = min(self._settled, len(self._stack) - 1)
        return self._stack.pop()

    def _compute(self, op: str, *args: Operand) -> str:
        self._emit(op, result := self._temporary(), *args)
        return result

    def _before_changing(self, name: str | None) -> None:
        """A variable that waits on the stack stands for its old value. None is any variable."""
        if len(self._stack) - self._settled > _LONGEST_SEARCH:
            name = None
        for at in range(self._settled, len(self._stack)):
            operand = self._stack[at]
            if type(operand) is str and not is_temporary(operand) and name in (None, operand):
                self._stack[at] = self._compute("=", operand)
        if name is None:
            self._settled = len(self._stack)

    def _fill_slots(self) -> None:
        for at, operand in enumerate(self._stack):
            if operand != self._slots[at]:
                self._emit("=", self._slots[at], operand)
                self._stack[at] = self._slots[at]

    def _assign(self, address: Operand, value: Operand | None) -> None:
        """With no value, one is read."""
        self._before_changing(address.name if type(address) is Ref else None)
        if type(address) is not Ref:
            self._emit("*=", None, address, self._compute("read") if value is None else value)
        elif value is None:
            self._emit("read", address.name)
        else:
            self._emit("=", address.name, value)

    # The instructions.

    def _step(self, instruction: Instruction) -> None:
        op, subject, push = operation(instruction), instruction.subject, self._stack.append
        match op, *reversed([self._pop() for _ in range(EFFECTS.get(op, (0, 0))[0])]):
            case ("ldc",):
                push(self._constant(subject))
            case ("lod" | "lda",):
                push(_variable(subject) if op == "lod" else Ref(_variable(subject)))
            case "ind", address:
                address = (
                    self._compute("+", address, self._constant(subject)) if subject else address
                )
                push(address.name if type(address) is Ref else self._compute("=*", address))
            case "ixa", address, index:
                offset = (
                    index if subject == 1 else self._compute("*", index, self._constant(subject))
                )
                push(self._compute("+", address, offset))
            case "sto" | "stn", address, value:
                self._assign(address, value)
                if op == "stn":
                    push(value)
            case "rdi", address:
                self._assign(address, None)
            case ("input",):
                push(self._compute("read"))
            case "wri" | "output", value:
                self._emit("write", None, value)
            case "dup", value:
                self._stack += [value, value]
            case _, *operands if op in BINARY or op in UNARY:
                push(self._compute((BINARY if op in BINARY else UNARY)[op], *operands))
            case _, value if instruction.op == "csp":
                push(self._standard_function(op, value))
            case "ujp" | "fjp" | "tjp", *test:
                self._fill_slots()
                jump = {"ujp": "goto", "fjp": "if_false", "tjp": "if"}[op]
                self._emit(jump, None, *test, to=self._target(self._at))
            case ("cup",):
                self._call(subject)
            case ("ret",):
                self._return(self._function.name)
            case ("stp",):
                self._leave_values()
                self._emit("halt")

    def _standard_function(self, name: str, value: Operand) -> str:
        if name == "abs":
            sign = self._compute("-", self._compute(">", value, 0), self._compute("<", value, 0))
            return self._compute("*", value, sign)
        if name == "odd":
            return self._compute("!=", self._compute("%", value, 2), 0)
        if name == "sqr":
            return self._compute("*", value, value)
        return self._compute("+" if name == "succ" else "-", value, 1)

    def _call(self, name: str) -> None:
        mark = self._depths[self._at].marks[-1]
        arguments = [self._pop() for _ in self._stack[mark:]][::-1]
        self._before_changing(None)
        for argument in arguments:
            self._emit("param", None, argument)
        result = self._temporary() if self._gives_value.get(name) else None
        self._emit("call", result, len(arguments), to=as_name(name))
        if result is not None:
            self._stack.append(result)

    def _return(self, function: str) -> None:
        if function not in self._called:  # so this is the end of `main`, and of the run
            self._push_all(self._stack[:-1])
        self._emit("return", None, *self._stack[-1:])
