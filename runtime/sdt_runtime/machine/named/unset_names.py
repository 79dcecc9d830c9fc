"""Names that a program reads and never sets. Each is 0, which hides a misspelling."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from sdt_runtime.machine.named.outline import Program
from sdt_runtime.machine.reports import warning_at
from sdt_runtime.machine.state import MachineState
from sdt_runtime.parsing.resemblance import is_within
from sdt_runtime.text.diagnostics import Diagnostic

_MOST_EXAMINED = 20
_SHORTEST_MISSPELT = 4


def unset_names(
    machine: MachineState, program: Program[Any], reads: Mapping[str, int], stored: set[str]
) -> Iterator[Diagnostic]:
    """`reads` has an instruction for each name. Code may well leave its inputs unset."""
    unset = (
        (name, at)
        for name, at in reads.items()
        if name not in stored and program.shape(name, at) is None
        if name not in program.owners[at].candidates
    )
    for name, at in islice(unset, _MOST_EXAMINED):
        message = f"{name} is read, but nothing sets it, so it is 0"
        if re.fullmatch(r"t[0-9]+", name):
            if any(re.fullmatch(r"t[0-9]+", other) for other in stored):
                yield warning_at(machine, at, message)
        elif near := min((other for other in stored if _is_near(name, other)), default=None):
            yield warning_at(machine, at, f"{message}; did you mean {near}?")


def _is_near(name: str, other: str) -> bool:
    """sum1 and sum2 are two names on purpose."""
    is_long = max(len(name), len(other)) >= _SHORTEST_MISSPELT
    is_numbered = name.rstrip("0123456789") == other.rstrip("0123456789")
    return is_long and not is_numbered and is_within(1, name.lower(), other.lower())
