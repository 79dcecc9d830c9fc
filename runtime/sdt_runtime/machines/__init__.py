"""The simulators. Each is loaded only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from sdt_runtime.emission.code import Code
from sdt_runtime.machines.outcomes import MachineFault, Run
from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.machines.core import Machine


class Model(NamedTuple):
    summary: str
    ending: str
    module: str
    class_name: str

    def load(self) -> "type[Machine]":
        machine: type[Machine] = getattr(import_module(self.module, __name__), self.class_name)
        return machine


MACHINES = {"tm": Model("Louden's Tiny Machine", ".tm", ".tm.machine", "TinyMachine")}


def recognise(listing: Source) -> str | None:
    """The machine that a code file is for: by its ending, else by its content."""
    for name, model in MACHINES.items():
        if listing.name.lower().endswith(model.ending):
            return name
    return next((n for n, model in MACHINES.items() if model.load().recognises(listing.text)), None)


def run(
    code: Code, input: str = "", max_steps: int | None = None, *, memory: int | None = None
) -> Run:
    """Run translated code on its grammar's `%target`. Raises MachineFault."""
    from sdt_runtime.machines.ports import Ports

    if not isinstance(code, Code):
        raise TypeError(f"run() takes a translation's .code, not {type(code).__name__}")
    if code.target is None:
        raise ValueError("this code has no machine to run on: its grammar has no %target")
    written: list[str] = []
    ports = Ports(Source(input, "<input>").text.splitlines(keepends=True), written.append)
    model = MACHINES[code.target].load()
    memory = model.memory_for_translations if memory is None else memory
    machine = model(Source(str(code), "<listing>"), ports, memory)
    try:
        machine.run(max_steps)
    except MachineFault as fault:
        fault.output = "".join(written)
        raise
    return Run("".join(written), machine.steps)
