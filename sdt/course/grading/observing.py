"""Runs a listing, and gives what a test compares."""

import re
import time
from collections import defaultdict
from itertools import count

from sdt.course.assignment import Assignment
from sdt.course.grading.confined_run import ConfinedRun
from sdt.course.grading.unfit import Faulted, MachineFails, Refused, TooSlow, Unfit
from sdt_runtime.machine.core import LARGEST_MEMORY, CoreMachine
from sdt_runtime.machine.outcomes import MachineFault
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.toolchain import NotInScratchFolder
from sdt_runtime.targets.tac.names import is_temporary
from sdt_runtime.text.diagnostics import TranslationError, counted
from sdt_runtime.text.source import Source

_SLICE = 200
_LINES_AROUND = 4
_WORD = re.compile(r"[\w$.]+")
_LABEL_LINE = re.compile(r"(?m)^(?:(?:lab|label) (\S+)|(\S+):)$")


def observed(
    assignment: Assignment,
    check: str,
    listing: str,
    input: str,
    budget: int | None = None,
    user: tuple[int, int] | None = None,
) -> str:
    """Raises Unfit."""
    limits, written = assignment.limits, list[str]()
    room = 1024 * limits.output_kb

    def write(text: str) -> None:
        nonlocal room
        if (room := room - len(text)) < 0:
            raise Unfit(f"the program prints more than {limits.output_kb:,} KB")
        written.append(text)

    target = assignment.target
    if target is None or (target.toolchain and check == "listing"):
        return listing + "\n"
    if target.toolchain:
        run = ConfinedRun(target, listing, limits, user, assignment.carried)
        return _printed_outside(run, check, input)
    try:
        ports = Ports(input.splitlines(keepends=True), write)
        memory = min(limits.machine_memory, LARGEST_MEMORY)
        machine = target.load(Source(listing, "listing"), ports, memory)
        if check == "listing":
            return listing + "\n"
        if check == "convention":
            machine.check_calls()
        _run(machine, budget or limits.steps, limits.seconds_per_test)
    except TranslationError as wrong:
        if (error := wrong.diagnostics[0]).filename != "listing":
            raise MachineFails(f"the machine fails\n{error}") from None
        raise Refused(f"the machine cannot load the code\n{error}") from None
    except MachineFault as fault:
        if check == "fault":
            return "".join(written)
        if fault.diagnostic.filename != "listing":
            raise MachineFails(f"the machine fails\n{fault.diagnostic}") from None
        raise Faulted(_fault_report(fault, listing)) from None
    except MemoryError:
        raise Unfit("the program takes too much memory") from None
    if check == "fault":
        raise Unfit("the program should stop with a fault, but it halts")
    return "".join(written) + (_state(machine) if check == "state" else "")


def _printed_outside(run: ConfinedRun, check: str, input: str) -> str:
    try:
        output = run.captured(input)
    except TranslationError as wrong:
        raise Refused(f"the machine cannot load the code\n{wrong.diagnostics[0]}") from None
    except NotInScratchFolder as missing:
        raise Refused(f"{missing.filename} cannot be run\n{missing.strerror}") from None
    except MachineFault as fault:
        if check == "fault":
            return fault.output
        raise Faulted("\n".join([fault.diagnostic.message, *fault.diagnostic.details])) from None
    if check == "fault":
        raise Unfit("the program should stop with a fault, but it halts")
    return output


def _run(machine: CoreMachine, steps: int, seconds: float) -> None:
    """In slices, since one instruction of a hostile program can be slow."""
    deadline = time.process_time() + seconds
    while machine.step(min(_SLICE, steps - machine.steps)):
        if machine.steps >= steps:
            message = f"the program is still running after {counted(steps, 'step')}"
            raise TooSlow("\n".join([message, *machine.why_endless()]))
        if time.process_time() > deadline:
            raise TooSlow(f"the program is still running after {seconds:g} seconds")


def _fault_report(fault: MachineFault, listing: str) -> str:
    _, message, _, line, *_ = fault.diagnostic
    first = max(line - _LINES_AROUND, 1)
    lines = listing.split("\n")[first - 1 : line + _LINES_AROUND]
    code = (f"  {'>' if n == line else ' '} {text}" for n, text in enumerate(lines, first))
    return "\n".join([f"the machine faults: {message}", *fault.diagnostic.details, *code])


def _state(machine: CoreMachine) -> str:
    """The variables that are not 0, and what is left on the stack."""
    cells = sorted((str(name), value) for name, value in machine.cells().items() if value)
    lines = [f"{name} = {value}" for name, value in cells if not is_temporary(name)]
    if stack := machine.registers().get("stack"):
        lines.append(f"stack: {' '.join(map(str, stack))}")
    return "".join(f"{line}\n" for line in lines)


def comparable(assignment: Assignment, check: str, text: str) -> list[str]:
    """Blanks at the ends of lines never count. In a listing, nor do comments or made-up names."""
    if check != "listing":
        return [line.rstrip() for line in text.rstrip().split("\n")]
    lines = [" ".join(line.split()) for line in text.split("\n") if line.strip()]
    if (target := assignment.target) and not target.toolchain:
        machine = target.load(Source(text, "listing"), Ports.closed(), 1)
        lines = [machine.instruction_text(at) for at in range(min(machine.code_size, len(text)))]
        # Where labels are no instructions, a jump is known by where it goes.
        places = {} if machine.has_names() else machine.labels
        lines = [
            re.sub(r"(?<= )\S+$", lambda x: str(places.get(x[0], x[0])), line) for line in lines
        ]
    labels = {one or other for one, other in _LABEL_LINE.findall("\n".join(lines))}
    numbers = {letter: defaultdict[str, int](count(1).__next__) for letter in "tL"}

    def renamed(word: re.Match[str]) -> str:
        is_label = word[0] in labels or re.fullmatch(r"L[0-9]+", word[0])
        letter = "L" if is_label else "t" if is_temporary(word[0]) else ""
        return f"{letter}{numbers[letter][word[0]]}" if letter else word[0]

    return [_WORD.sub(renamed, line) for line in lines]
