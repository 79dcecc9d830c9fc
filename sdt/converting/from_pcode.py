"""P-code to three-address code, by static simulation: the stack holds operands, not values."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from sdt.flow.stacks import Depth, follow, landing, parameters_of, refusal, successors
from sdt_runtime.intermediate.declarations import Declaration, Measure
from sdt_runtime.intermediate.outline import Function, Program, Role
from sdt_runtime.intermediate.pcode import BINARY, UNARY, Instruction
from sdt_runtime.intermediate.tac.names import ESCAPE, escaped, is_temporary
from sdt_runtime.intermediate.tac.quad import Operand, Quad, Ref
from sdt_runtime.intermediate.tac.tokens import name as as_name

# How many values an instruction takes from the stack, and how many it leaves.
_EFFECTS = {
    **dict.fromkeys([*BINARY, "ixa", "stn"], (2, 1)),
    **dict.fromkeys([*UNARY, "ind", "abs", "sqr", "odd", "succ", "pred"], (1, 1)),
    **dict.fromkeys(["ldc", "lod", "lda", "input"], (0, 1)),
    **dict.fromkeys(["rdi", "wri", "output", "pop", "fjp", "tjp"], (1, 0)),
    "sto": (2, 0),
    "dup": (1, 2),
}
_LONGEST_SEARCH = 50


def pcode_to_tac(program: Program[Instruction]) -> Program[Quad]:
    simulation = _Simulation(program, _Depths(program).depths)
    return Program(program.listing, simulation.quads, simulation.lines)


def _op(instruction: Instruction) -> str:
    return str(instruction.subject) if instruction.op == "csp" else instruction.op


def _variable(name: str) -> str:
    """In P-code, t1 and $t1 are two variables like any other."""
    return f"{name}." if name.startswith(ESCAPE) else escaped(name)


class _Depths:
    """The code after a call has to wait until a `ret` shows whether the function gives a value."""

    def __init__(self, program: Program[Instruction]) -> None:
        self._program = program
        self._gives_value: dict[str, bool] = {}
        self._waiting: dict[str, list[tuple[int, Depth]]] = defaultdict(list)
        self.depths = follow(program, self._step)

    def _step(self, at: int, depth: Depth) -> Iterator[tuple[int, Depth]]:
        program, (height, marks) = self._program, depth
        op = _op(program.instructions[at])
        taken, left = _EFFECTS.get(op, (0, 0))
        if height < taken:
            raise refusal(program, at, f"too few operands: the stack holds {height} of {taken}")
        if op == "cup":
            if not marks or marks[-1] > height:
                raise refusal(program, at, "cup has no mst before its arguments")
            name = program.instructions[at].subject
            self._waiting[name].append((at, Depth(marks[-1], marks[:-1])))
            yield from self._resumed(name)
        elif op == "ret":
            name = program.owners[at].name
            if self._gives_value.setdefault(name, height > 0) != (height > 0):
                raise refusal(
                    program, at, f"{name} returns a value at one ret, and none at another"
                )
            yield from self._resumed(name)
        elif op != "stp":
            after = Depth(height - taken + left, (*marks, height) if op == "mst" else marks)
            yield from ((following, after) for following in successors(program, at))

    def _resumed(self, name: str) -> Iterator[tuple[int, Depth]]:
        for call, (height, marks) in (
            self._waiting.pop(name, []) if name in self._gives_value else []
        ):
            after = Depth(height + self._gives_value[name], marks)
            yield from ((following, after) for following in successors(self._program, call))


class _Simulation:
    def __init__(self, program: Program[Instruction], depths: dict[int, Depth]) -> None:
        self._program, self._depths = program, depths
        self.quads: list[Quad] = []
        self.lines: list[int] = []
        self._temporary = (f"t{n}" for n in count(1)).__next__
        self._label = (f"L{n}" for n in count(1) if f"L{n}" not in program.labels).__next__
        # Where paths meet, each place on the stack has a temporary of its own.
        self._slots: dict[int, str] = defaultdict(self._temporary)
        self._stack: list[Operand] = []
        self._settled = 0  # up to here, the stack holds nothing that an assignment could change
        self._numbered: dict[tuple[str, int], str] = defaultdict(self._label)
        calls = []
        for at, depth in sorted(depths.items()):
            instruction = program.instructions[at]
            if instruction.op == "cup":
                calls.append((at, depth.height - depth.marks[-1]))
            elif instruction.role in (Role.JUMP, Role.BRANCH):
                self._target(at)
        self._parameters = parameters_of(program, calls)
        for function in program.main, *program.functions.values():
            self._simulate(function)

    def _target(self, at: int) -> str:
        program = self._program
        if isinstance(subject := program.instructions[at].subject, str):
            return as_name(subject)
        owner = program.owners[at]
        return self._numbered[owner.name, landing(program, owner, subject)]

    def _emit(self, op: str, result: str | None = None, *args: Operand, to: object = None) -> None:
        self.quads.append(Quad(op, result, args, to))
        self.lines.append(self._program.lines[self._at])

    def _simulate(self, function: Function) -> None:
        program = self._program
        self._stack, self._settled, falls_in = [], 0, True
        for at in function.addresses:
            if program.owners[at] is not function:
                continue
            self._at, instruction = at, program.instructions[at]
            if instruction.role is Role.DECLARATION:
                self._declare(instruction.subject)
            if at not in self._depths:
                falls_in = False
                continue
            labels = [as_name(instruction.subject)] if instruction.op == "lab" else []
            if (function.name, at) in self._numbered:
                labels.append(self._numbered[function.name, at])
            if labels:
                if falls_in:
                    self._fill_slots()
                self._stack = [self._slots[n] for n in range(self._depths[at].height)]
            for label in labels:
                self._emit("label", to=label)
            self._step(instruction)
            falls_in = instruction.op not in ("ujp", "ret", "stp")
        if (function.name, -1) in self._numbered:
            self._emit("label", to=self._numbered[function.name, -1])
        if function.name and self.quads[-1].op != "return":
            self._emit("return")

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
        if type(address) is Ref:
            self._emit("read", address.name) if value is None else self._emit(
                "=", address.name, value
            )
        else:
            self._emit("*=", None, address, self._compute("read") if value is None else value)

    # The instructions.

    def _step(self, instruction: Instruction) -> None:
        op, subject, push = _op(instruction), instruction.subject, self._stack.append
        match op, *reversed([self._pop() for _ in range(_EFFECTS.get(op, (0, 0))[0])]):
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
                self._stack += [value] if op == "stn" else []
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
            case ("ent" | "cup" | "ret" | "stp",):
                self._control(op, subject)

    def _standard_function(self, name: str, value: Operand) -> str:
        if name == "abs":
            sign = self._compute("-", self._compute(">", value, 0), self._compute("<", value, 0))
            return self._compute("*", value, sign)
        if name == "odd":
            return self._compute("!=", self._compute("%", value, 2), 0)
        if name == "sqr":
            return self._compute("*", value, value)
        return self._compute("+" if name == "succ" else "-", value, 1)

    def _control(self, op: str, name: str) -> None:
        if op == "ent":
            self._emit("entry", to=as_name(name))
            self._emit("par", to=Declaration("par", (*map(_variable, self._parameters[name]),)))
        elif op == "cup":
            mark = self._depths[self._at].marks[-1]
            arguments = [self._pop() for _ in self._stack[mark:]][::-1]
            self._before_changing(None)
            for argument in arguments:
                self._emit("param", None, argument)
            after = [self._depths.get(each) for each in successors(self._program, self._at)]
            results = [self._temporary() for each in after if each and each.height > mark]
            self._emit("call", results[0] if results else None, len(arguments), to=as_name(name))
            self._stack += results
        else:
            self._emit("return", None, *self._stack[-1:]) if op == "ret" else self._emit("halt")
