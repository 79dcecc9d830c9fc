"""The machines by name, and which one a file is for."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.text.source import Source, diagnose

if TYPE_CHECKING:
    from sdt_runtime.machine.core import Machine


class Model(NamedTuple):
    summary: str
    ending: str
    module: str
    class_name: str
    dialects: tuple[str, ...] = ()

    def load(self) -> "type[Machine]":
        module = import_module(f"sdt_runtime.targets.{self.module}")
        machine: type[Machine] = getattr(module, self.class_name)
        return machine


# In the order in which they are tried on a file's content.
MACHINES = {
    "tm": Model("Louden's Tiny Machine", ".tm", "tm.tm_machine", "TinyMachine"),
    "pcode": Model("Louden's symbolic P-code", ".pcode", "pcode.pcode_machine", "PcodeMachine"),
    "pmachine": Model(
        "Wilhelm and Maurer's P-machine",
        ".p",
        "pmachine.p_machine",
        "PMachine",
        ("book", "antwerp", "madrid"),
    ),
    "tac": Model(
        "three-address code, as text or quadruples", ".tac", "tac.tac_machine", "TacMachine"
    ),
    "accumulator": Model(
        "a 7090-like accumulator machine", ".acc", "accumulator", "AccumulatorMachine"
    ),
    "vm": Model("a stack machine for vectors and objects", ".vm", "vm", "ObjectMachine"),
}


def recognise(listing: Source, dialect: str | None = None) -> str | None:
    """The machine that a code file is for: by its dialect, its ending, or else its content.

    Raises TranslationError if a guess would take instructions for a comment.
    """
    by_dialect = (name for name, model in MACHINES.items() if dialect in model.dialects)
    by_ending = (n for n, model in MACHINES.items() if listing.name.lower().endswith(model.ending))
    if name := next(by_dialect, None):
        return name
    name = next(by_ending, None)
    if name is None:
        return _guess(listing, [n for n in MACHINES if _recognises(n, listing)])
    # Both P-codes are passed around as .p files.
    if name == "pmachine" and _recognises("pcode", listing):
        return _guess(listing, ["pcode", "pmachine"])
    return name


def _recognises(name: str, listing: Source) -> bool:
    return MACHINES[name].load().recognises(listing.text)


def _guess(listing: Source, candidates: list[str]) -> str | None:
    """The first that can load the file. If none can, the first has the errors to report."""
    if not candidates:
        return None
    name = candidates[0]
    if len(candidates) > 1:
        name = next((each for each in candidates if _loads(each, listing)), name)
    _refuse_code_in_comments(listing, MACHINES[name])
    return name


def _loads(name: str, listing: Source) -> bool:
    from sdt_runtime.machine.ports import Ports

    try:
        MACHINES[name].load()(listing, Ports((), lambda text: None), memory=1)
    except TranslationError:
        return False
    return True


def _refuse_code_in_comments(listing: Source, model: Model) -> None:
    from sdt_runtime.machine.semicolons import comments, reads

    if (read := model.load().line_reader()) is None:
        return
    for comment in comments(listing.text):
        if not comment.is_set_off and reads(read, comment.code) and comment.reads_as_code(read):
            message = (
                "an instruction follows this ; but here a ; starts a comment: give each instruction"
                " a line of its own, or, if this is a comment, put two blanks before the ;"
            )
            place = listing.place(comment.start, comment.start + 1)
            raise TranslationError([diagnose("error", message, place)])
