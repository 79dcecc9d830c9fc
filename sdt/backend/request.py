"""What a code generator is asked for."""

from collections.abc import Callable
from typing import NamedTuple

from sdt_runtime.targets.tac.quad import Quad


class Request(NamedTuple):
    warn: Callable[[str], object] = lambda warning: None
    # These two are for a generator that allocates registers.
    explain: Callable[[str], object] | None = None
    registers: int | None = None


class BadRequest(Exception):
    """The generator cannot do as it is asked, whatever the program."""


class Unconvertible(Exception):
    """The generator has no code for an instruction of the normal form."""

    def __init__(self, message: str, routine: str, quad: Quad) -> None:
        super().__init__(message)
        self.routine, self.quad = routine, quad
