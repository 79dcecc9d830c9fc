"""The machines by name, and which one a file is for."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from sdt_runtime.text.source import Source

if TYPE_CHECKING:
    from sdt_runtime.machines.core import Machine


class Model(NamedTuple):
    summary: str
    ending: str
    module: str
    class_name: str
    dialects: tuple[str, ...] = ()

    def load(self) -> "type[Machine]":
        module = import_module(f"sdt_runtime.machines.{self.module}")
        machine: type[Machine] = getattr(module, self.class_name)
        return machine


# In the order in which they are tried on a file's content.
MACHINES = {
    "tm": Model("Louden's Tiny Machine", ".tm", "tm.machine", "TinyMachine"),
    "pcode": Model("Louden's symbolic P-code", ".pcode", "named.pcode", "PcodeMachine"),
    "pmachine": Model(
        "Wilhelm and Maurer's P-machine",
        ".p",
        "pmachine.machine",
        "PMachine",
        ("book", "antwerp", "madrid"),
    ),
    "tac": Model("three-address code, as text or quadruples", ".tac", "named.tac", "TacMachine"),
    "accumulator": Model(
        "a 7090-like accumulator machine", ".acc", "named.accumulator", "AccumulatorMachine"
    ),
    "vm": Model("a stack machine for vectors and objects", ".vm", "named.vm", "ObjectMachine"),
}


def recognise(listing: Source, dialect: str | None = None) -> str | None:
    """The machine that a code file is for: by its dialect, its ending, or else its content."""
    by_dialect = (name for name, model in MACHINES.items() if dialect in model.dialects)
    by_ending = (n for n, model in MACHINES.items() if listing.name.lower().endswith(model.ending))
    by_content = (n for n, model in MACHINES.items() if model.load().recognises(listing.text))
    if name := next(by_dialect, None):
        return name
    name = next(by_ending, None)
    # Both P-codes are passed around as .p files.
    if name == "pmachine" and MACHINES["pcode"].load().recognises(listing.text):
        return "pcode"
    return name or next(by_content, None)
