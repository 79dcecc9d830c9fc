"""Brings a program into the normal form."""

from collections import defaultdict
from collections.abc import Iterator

from sdt.flow.routines import FreshNames, Routine, Unit
from sdt.flow.stacks import Depth, follow, landing, parameters_of, refusal, successors
from sdt_runtime.intermediate.declarations import Measure, Shape
from sdt_runtime.intermediate.outline import Function, Program, Role
from sdt_runtime.intermediate.tac.quad import Operand, Quad
from sdt_runtime.intermediate.tac.reading import return_points
from sdt_runtime.machines.named.tac import first_argument

_LISTING = ("param", "arg")


def normalise(program: Program[Quad]) -> Unit:
    return _Normaliser(program).unit()


class _Normaliser:
    def __init__(self, program: Program[Quad]) -> None:
        self._program = program
        self._quads = program.instructions
        self._fresh = FreshNames(self._quads)
        self._return_numbers = {at: number for number, at in return_points(program).items()}
        self._depths = follow(program, self._step)
        # The labels that stand in for instruction numbers, by function and address.
        self._new_labels: dict[tuple[str, int], str] = {}
        for at, quad in enumerate(self._quads):
            if isinstance(quad.subject, int) and self._goal(at) not in self._new_labels:
                self._new_labels[self._goal(at)] = self._fresh.label()
        # An argument waits in one of these while other instructions come between it and its call.
        self._waiting: dict[int, str] = defaultdict(self._fresh.temporary)

    def _goal(self, at: int) -> tuple[str, int]:
        owner = self._program.owners[at]
        return owner.name, landing(self._program, owner, self._program.target(at))

    def _first_argument(self, at: int, depth: Depth) -> int:
        (count,) = self._quads[at].args or (None,)
        assert count is None or isinstance(count, int)
        first = first_argument(depth.height, depth.marks, count)
        if first < 0:
            raise refusal(self._program, at, "this call has more arguments than were listed for it")
        return first

    def _step(self, at: int, depth: Depth) -> Iterator[tuple[int, Depth]]:
        quad, (height, marks) = self._quads[at], depth
        if quad.op in _LISTING:
            depth = Depth(height + 1, marks)
        elif quad.op == "begin_args":
            depth = Depth(height, (*marks, height))
        elif quad.op == "call":
            depth = Depth(self._first_argument(at, depth), marks if quad.args else marks[:-1])
        following = [] if quad.op in ("halt", "RETURN") else successors(self._program, at)
        if quad.op == "CALL" and (back := landing(self._program, self._program.main, at + 1)) >= 0:
            following.append(back)
        return ((each, depth) for each in following)

    def unit(self) -> Unit:
        program = self._program
        calls = [
            (at, depth.height - self._first_argument(at, depth))
            for at, depth in sorted(self._depths.items())
            if self._quads[at].op == "call"
        ]
        parameters = parameters_of(program, calls)
        routines = [
            self._routine(function, parameters.get(function.name, []))
            for function in [program.main, *program.functions.values()]
        ]
        if program.starts_in_main_function:
            arguments = (0,) * len(parameters["main"])
            routines[0].body = [Quad("invoke", None, arguments, "main")]
        return Unit(routines, self._fresh)

    def _routine(self, function: Function, parameters: list[str]) -> Routine:
        variables = dict.fromkeys(parameters, Shape()) | function.variables
        routine = Routine(function.name, parameters, variables)
        for at in [*function.addresses, -1]:
            if label := self._new_labels.get((function.name, at)):
                routine.body.append(Quad("label", subject=label))
            if at >= 0 and self._program.owners[at] is function:
                self._add(at, routine.body)
        return routine

    def _add(self, at: int, body: list[Quad]) -> None:
        op, result, args, subject = quad = self._quads[at]
        if quad.role in (Role.ENTRY, Role.DECLARATION) or op == "begin_args":
            return
        if op == "label":
            body += [] if at in self._return_numbers and subject.isdigit() else [quad]
            return
        if Measure in map(type, args):
            args = tuple(self._resolved(each, at) for each in args)
        if isinstance(subject, int):
            subject = self._new_labels[self._goal(at)]
        depth = self._depths.get(at)
        if op in (*_LISTING, "call") and depth is None:
            return  # it is never reached, so its arguments cannot be told
        if op in _LISTING and depth:
            body.append(Quad("=", self._waiting[depth.height], args))
        elif op == "call" and depth:
            arguments = self._arguments(range(self._first_argument(at, depth), depth.height), body)
            body.append(Quad("invoke", result, arguments, subject))
        elif op == "*=*":
            value = self._fresh.temporary()
            body += [Quad("=*", value, args[1:]), Quad("*=", None, (args[0], value))]
        else:
            body.append(Quad(op, result, args, subject))
        if op == "CALL":
            body.append(Quad("label", subject=str(self._return_numbers.get(at + 1, at + 1))))

    def _resolved(self, operand: Operand, at: int) -> Operand:
        return self._program.measure(operand, at) if isinstance(operand, Measure) else operand

    def _arguments(self, heights: range, body: list[Quad]) -> tuple[Operand, ...]:
        """Those that were listed just now need not wait."""
        arguments: list[Operand] = [self._waiting[height] for height in heights]
        for position in reversed(range(len(arguments))):
            if not body or body[-1].result != arguments[position]:
                break
            (arguments[position],) = body.pop().args
        return tuple(arguments)
