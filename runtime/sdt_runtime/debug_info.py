"""How a grammar tells the debugger where a program's variables live.

Each call holds from the next instruction that is emitted. None changes the code, and outside the
debugger none does anything.
"""

from sdt_runtime.hints import Any
from sdt_runtime.translating.translation import running

__all__ = ["begin_function", "begin_scope", "end_scope", "frame_at", "is_wanted", "variable"]


def is_wanted() -> bool:
    """Whether the debugger is listening. If not, a grammar may spare itself the other calls."""
    translation = running.get(None)
    return translation is not None and translation.debug_recorder is not None


def variable(
    name: str,
    offset: int | str,
    register: int | str | None = None,
    *,
    type: Any = None,
    by_reference: bool = False,
) -> None:
    """A variable of the innermost scope: at an offset from a register, an address or a label."""
    if (translation := running.get(None)) and translation.debug_recorder:
        translation.debug_recorder.variable(name, offset, register, type, by_reference)


def begin_function(
    name: str,
    *,
    return_address: int | None = None,
    dynamic_link: int | None = None,
    static_link: int | None = None,
) -> None:
    """Open a function's scope. The numbers are the offsets of those cells in its frame."""
    if (translation := running.get(None)) and translation.debug_recorder:
        translation.debug_recorder.begin_function(name, return_address, dynamic_link, static_link)


def frame_at(register: int | str | None, offset: int = 0) -> None:
    """The function's frame is now at the register plus the offset. With None, it is not whole."""
    if (translation := running.get(None)) and translation.debug_recorder:
        translation.debug_recorder.frame_at(register, offset)


def begin_scope() -> None:
    """Open a block's scope."""
    if (translation := running.get(None)) and translation.debug_recorder:
        translation.debug_recorder.begin_scope()


def end_scope() -> None:
    """Close the innermost scope, a block's or a function's."""
    if (translation := running.get(None)) and translation.debug_recorder:
        translation.debug_recorder.end_scope()
