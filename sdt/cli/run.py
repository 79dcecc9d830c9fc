"""sdt run"""

import json
import sys
from collections.abc import Callable
from typing import Any

import click

from sdt.cli.loading import Choice, Program, program_options
from sdt.cli.saving import refuse_overwriting, save
from sdt.cli.terminal import Interrupts, Screen, StandardInput
from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.outcomes import MachineFault, StepLimitReached
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.reports import describe, traced
from sdt_runtime.text.console import Status, say
from sdt_runtime.text.diagnostics import listed


@click.command(epilog="Example: echo 5 | sdt run factorial.tny")
@program_options
@click.option("--max-steps", metavar="N", type=click.IntRange(0), help="Stop after N instructions.")
@click.option("--trace", is_flag=True, help="Print each step to standard error.")
@click.option("--state", metavar="FILE", help="Write the final state there, as JSON.")
def run(max_steps: int | None, trace: bool, state: str | None, **chosen: Any) -> int:
    """Run a code file, or translate a source program and run it.

    The program reads its values from standard input.
    """
    choice = Choice(**chosen)
    if state is not None:
        refuse_overwriting(state, choice.file, choice.grammar or choice.file)
    program = choice.program()
    given = {"--max-steps": max_steps, "--state": state, "--memory": choice.memory}
    wanted = ["--trace"] * trace + [flag for flag, value in given.items() if value is not None]
    if program.target.toolchain and not wanted:
        return _run_outside(program)
    interrupts, screen = Interrupts(), Screen()
    lines = StandardInput(interrupts, screen).batches("? ")
    machine = program.load(Ports(lines, screen.write), listed(wanted, "and"))
    ends, status = "halt", Status.DONE
    try:
        with interrupts.deferred():
            if trace:
                _trace(machine, max_steps, interrupts.check, screen)
            machine.run(max_steps, interrupts.check)
        for doubt in machine.doubts_of_halt():
            screen.say(str(doubt))
        if summary := machine.summary():
            screen.say(f"{choice.file}: note: the program wrote nothing, and left {summary}")
    except MachineFault as fault:
        screen.say(str(fault.diagnostic))
        is_limit = isinstance(fault, StepLimitReached)
        ends, status = ("step-limit", Status.STEP_LIMIT) if is_limit else ("fault", Status.FAULT)
    except KeyboardInterrupt:
        at = machine.last if interrupts.ended_a_wait else machine.pc
        hints = machine.why_endless()
        screen.say(str(describe(machine, at, "interrupted", *hints, severity="note")))
        return Status.INTERRUPTED
    screen.end_line()
    if state is not None:
        save(state, [json.dumps(machine.state(ends)), "\n"])
    return status


def _run_outside(program: Program) -> int:
    """It has this process's own input and output, so a person can talk to it."""
    from sdt_runtime.machine.outside_run import OutsideRun, Streams

    sys.stdout.flush()
    try:
        OutsideRun(program.target, program.listing, program.origins or ()).run(Streams())
    except MachineFault as fault:
        say(str(fault.diagnostic))
        return Status.FAULT
    return Status.DONE


def _trace(
    machine: CoreMachine, limit: int | None, pause: Callable[[], None], screen: Screen
) -> None:
    goes_on = True
    while goes_on and machine.steps < (sys.maxsize if limit is None else limit):
        before = machine.steps
        goes_on = machine.step()
        if machine.steps > before:
            screen.say(traced(machine))
        pause()
