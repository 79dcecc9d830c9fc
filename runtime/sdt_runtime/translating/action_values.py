"""Finds the `$` values of an action that failed, in the frames of its traceback."""

import dis
import gc
import re
import reprlib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from types import CodeType, FrameType, FunctionType, MethodType, ModuleType

from sdt_runtime.text.origins import Origins
from sdt_runtime.text.places import Place

_DEEPEST = 100
_OPAQUE = (type, ModuleType, FunctionType, MethodType, Place)


class _Brief(reprlib.Repr):
    def repr_instance(self, x: object, level: int) -> str:
        """With a raised recursion limit, the repr of a deep tree would crash Python."""
        return f"{type(x).__name__}(...)" if _is_deep(x) else super().repr_instance(x, level)


def _is_deep(value: object) -> bool:
    seen, level = set[int](), [value]
    for _ in range(_DEEPEST):
        held = gc.get_referents(*(each for each in level if not isinstance(each, _OPAQUE)))
        level = [*{id(each): each for each in held if id(each) not in seen}.values()]
        seen.update(map(id, level))
    return bool(level)


_brief = _Brief()
_brief.maxstring = _brief.maxother = 60
_brief.maxlevel = 3


def action_values(frames: Iterable[tuple[FrameType, int]], origins: Origins) -> list[str]:
    """Such as `$1 = '7'`, for each that the action reads. The frames come innermost first."""
    values: dict[str, str] = {}
    for frame, offset in frames:
        code, variables = frame.f_code, frame.f_locals
        if origins.is_in_parser(code):
            read = _variables_read(code)
            for line in origins.lines_around(code, offset):
                for variable in read.get(line, ()):
                    reference = _reference(variable, origins.prefix, origins.references)
                    if reference and variable in variables:
                        values.setdefault(reference, _brief.repr(variables[variable]))
    return [f"{reference} = {value}" for reference, value in sorted(values.items())]


def _reference(variable: str, yy: str, named: Mapping[str, str]) -> str | None:
    if numbered := re.fullmatch(rf"{yy}(below)?([0-9]+)", variable):
        return f"${'-' if numbered[1] else ''}{numbered[2]}"
    return "$$" if variable == f"{yy}val" else named.get(variable)


@lru_cache(maxsize=16)
def _variables_read(code: CodeType) -> dict[int | None, list[str]]:
    """By line. An inlined action shares its frame with others, whose values are stale."""
    read: dict[int | None, list[str]] = {}
    for instruction in dis.get_instructions(code):
        if re.search("LOAD_(FAST|DEREF|CLOSURE)", instruction.opname) and instruction.positions:
            names = instruction.argval
            line = read.setdefault(instruction.positions.lineno, [])
            line += [names] if isinstance(names, str) else names
    return read
