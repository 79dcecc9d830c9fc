"""Tells where a machine stands: the instruction, its line, its source, and the calls."""

from collections.abc import Iterator
from itertools import groupby, islice

from sdt_runtime.machine.blame import late_stretch
from sdt_runtime.machine.state import MachineState
from sdt_runtime.text.diagnostics import Diagnostic, Severity, counted, diagnose

_CALLS_READ = 10_000
_CALLS_SHOWN = 10


def describe(
    machine: MachineState, address: int, message: str, *details: str, severity: Severity = "error"
) -> Diagnostic:
    line, origin = machine.line_of(address), machine.origin_of(address)
    if origin and (late := _late(machine, address)):
        lines = "lines {} to {}".format(*late)
        details = (f"one action emitted this code for {lines} of {origin.filename}", *details)
        origin = None
    where = f"at instruction {address}"
    if line is not None:
        where += f", {machine.instruction_text(address)}"
    if origin is not None:
        where += f" (line {line} of the listing)"
    details = (f"{where}, after {counted(machine.steps, 'step')}", *details, *_calls(machine))
    if line is None:
        return Diagnostic(severity, message, machine.listing.name, details=details)
    return diagnose(severity, message, origin or machine.listing.line_place(line), *details)


def warning_at(machine: MachineState, address: int, message: str) -> Diagnostic:
    """At the source that an instruction was emitted for, or else at its line."""
    line = machine.line_of(address) or 1
    if (origin := machine.origin_of(address)) and not _late(machine, address):
        where = f"in {machine.instruction_text(address)} (line {line} of the listing)"
        return diagnose("warning", message, origin, where)
    return diagnose("warning", message, machine.listing.line_place(line))


def position(machine: MachineState, address: int) -> str:
    """`file:line` for an instruction, in the source if there is one."""
    if (origin := machine.origin_of(address)) and not _late(machine, address):
        return f"{origin.filename}:{origin.line}"
    return f"{machine.listing.name}:{machine.line_of(address)}"


def _late(machine: MachineState, address: int) -> tuple[int, int] | None:
    return late_stretch(machine.origins, (machine.line_of(address) or 1) - 1)


def _calls(machine: MachineState) -> Iterator[str]:
    frames = machine.frames()
    calls = [
        (each.name, each.call) for each in islice(frames, _CALLS_READ) if each.call is not None
    ]
    goes_on = next(frames, None) is not None
    runs = [(call, len(list(same))) for call, same in groupby(calls)]
    for number, ((name, call), times) in enumerate(runs[:_CALLS_SHOWN], 1):
        at_least = "over " if goes_on and number == len(runs) else ""
        repeats = f", {at_least}{times:,} times" if times > 1 else ""
        yield f"in {name}, called from {position(machine, call)}{repeats}"
    if len(runs) > _CALLS_SHOWN:
        left = sum(times for _, times in runs[_CALLS_SHOWN:])
        yield f"and {'over ' if goes_on else ''}{counted(left, 'more call')}"


def traced(machine: MachineState) -> str:
    """The step that was just taken, as `--trace` prints it."""
    line = f"{machine.last:5}: {machine.instruction_text(machine.last):24} {machine.effect()}"
    return line.rstrip()
