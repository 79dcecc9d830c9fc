"""Records a run of the emitted code, as the changes that each step makes to what is shown."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.outcomes import MachineFault

MOST_STEPS = 10_000
_MOST_CELLS_READ = 2_000_000
_FRAMES_SHOWN = 4
_FRAMES_COUNTED = 200
_CELLS_SHOWN = 300


def record_run(machine: CoreMachine, written: list[str]) -> dict[str, Any]:
    """`written` is where the machine's output collects."""
    steps: list[Any] = []
    shown: dict[str, str] = {}
    ending, cells_read = "", 0
    while True:
        cells = machine.cells()
        now = dict(_view(machine, cells))
        changed = {key: text for key, text in now.items() if shown.get(key) != text}
        steps.append(
            [
                machine.line_of(machine.pc) or 0,
                changed | dict.fromkeys(shown.keys() - now),
                "".join(written),
            ]
        )
        shown, cells_read = now, cells_read + len(cells) + len(now)
        written.clear()
        if ending:
            return {"steps": steps, "ending": ending}
        if len(steps) > MOST_STEPS or cells_read > _MOST_CELLS_READ:
            return {
                "steps": steps,
                "ending": f"The recording is cut here, after {machine.steps:,} steps.",
            }
        try:
            ending = "" if machine.step() else "The program has halted."
        except MachineFault as fault:
            ending = str(fault.diagnostic)


def _view(machine: CoreMachine, cells: dict[Any, Any]) -> Iterator[tuple[str, str]]:
    """A key is a letter for the panel, and the name within it."""
    for name, value in machine.registers().items():
        text = (
            " ".join(map(str, value[-12:])) if isinstance(value, list) else machine.word_text(value)
        )
        yield f"r {name}", text
    for where, value in islice(cells.items(), _CELLS_SHOWN):
        yield f"m {machine.cell_name(where)}", machine.value_text(where, value)
    frames = [*islice(machine.frames(), _FRAMES_COUNTED)]
    for depth, frame in zip(reversed(range(len(frames))), frames[:_FRAMES_SHOWN], strict=False):
        yield f"f {depth}", frame.name
        for where, text in islice(frame.cells().items(), _CELLS_SHOWN // _FRAMES_SHOWN):
            yield f"f {depth} {where}", text
