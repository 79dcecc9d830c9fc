"""Brings a program into the normal form."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import count

from sdt.backend.flow.routines import FreshNames, Routine, Unit
from sdt.backend.flow.stacks import Depth, follow, landing, parameters_of, refusal, successors
from sdt_runtime.machine.named.declarations import Measure, Shape
from sdt_runtime.machine.named.outline import Function, Program, Role
from sdt_runtime.targets.tac.final_value import final_assignments
from sdt_runtime.targets.tac.quad import Operand, Quad
from sdt_runtime.targets.tac.tac_machine import first_argument
from sdt_runtime.targets.tac.tac_reader import return_points

_LISTING = ("param", "arg")


def normalise(program: Program[Quad], finals: Collection[int] | None = None) -> Unit:
    """`finals` are the assignments whose value the program leaves, if the caller knows better."""
    return _Normaliser(program, final_assignments(program) if finals is None else finals).unit()


def return_numbers(program: Program[Quad]) -> dict[int, int]:
    """For the place after each CALL, the number by which RETURN knows it."""
    numbers = {at: number for number, at in return_points(program).items()}
    # If a later place has taken the same number, this one gets a number that is not in use.
    unused = count(max(numbers.values(), default=0) + 1_000_000)
    afters = (at + 1 for at, quad in enumerate(program.instructions) if quad.op == "CALL")
    return {at: numbers[at] if at in numbers else next(unused) for at in afters}


class _Normaliser:
    def __init__(self, program: Program[Quad], finals: Collection[int]) -> None:
        self._program = program
        self._finals = finals
        self._quads = program.instructions
        self._fresh = FreshNames(self._quads)
        self._return_numbers = return_numbers(program)
        self._depths_at_returns: set[Depth] = set()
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
        (taken,) = self._quads[at].args or (None,)
        assert taken is None or isinstance(taken, int)
        first = first_argument(depth.height, depth.marks, taken)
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
        if quad.op == "RETURN" and depth not in self._depths_at_returns:
            # Its address is only known in the run, so it may go back to any CALL.
            self._depths_at_returns.add(depth)
            backs = (landing(self._program, self._program.main, n) for n in self._return_numbers)
            following += [back for back in backs if back >= 0]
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
            routines[0].body = self._call_of_main(len(parameters["main"]))
        return Unit(routines, self._fresh)

    def _call_of_main(self, arguments: int) -> list[Quad]:
        call = Quad("invoke", None, (0,) * arguments, "main")
        body = (self._quads[at] for at in self._program.functions["main"].addresses)
        if not any(quad.op == "return" and quad.args for quad in body):
            return [call]
        value = self._fresh.temporary()
        return [call._replace(result=value), Quad("final", None, (value,))]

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
            if not subject.isdigit():  # a number is put back where a CALL has one
                body.append(quad)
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
            body.append(Quad("label", subject=str(self._return_numbers[at + 1])))
        elif at in self._finals:
            body.append(Quad("final", None, (str(result),)))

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
