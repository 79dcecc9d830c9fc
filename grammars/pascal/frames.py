# Frames, and the depth of the stack, which `sep` has to give before the code that reaches it.
import re
from functools import lru_cache
from itertools import accumulate
from typing import Any

from sdt_runtime import (
    Piece,
    Place,
    backpatch,
    begin_aside,
    debug_info,
    emit,
    end_aside,
    error,
    genLabel,
)
from sdt_runtime.symbols import Pointer, SymbolTable, Type

from .kinds import LARGEST_VARIABLE, REAL, Ordinal

MARK_SIZE = 5  # the result, the static and dynamic links, the caller's EP, the return address

# By how much each instruction changes SP. Those not named leave it alone.
GROWTH = {
    **dict.fromkeys(["ldc", "lda", "lod", "dpl", "ldd", "in", "eol", "eof"], 1),
    **dict.fromkeys(["add", "sub", "mul", "div", "mod", "ixa", "sli", "pop", "cmp"], -1),
    **dict.fromkeys(["equ", "neq", "les", "leq", "grt", "geq", "fjp", "ixj", "str"], -1),
    "sto": -2,
    "new": -2,
    "wrw": -2,
    "wrd": -3,
    "mst": MARK_SIZE,
    "mstf": MARK_SIZE,
}
ESCAPES = str.maketrans({"'": "''", "\\": "\\\\", "\0": "\\0"})


class Frame:
    def __init__(self, routine: Any, level: int) -> None:
        self.routine = routine
        self.level = level
        self.size = MARK_SIZE
        self.variables: list[tuple[int, Type]] = []
        self.depth = self.deepest = 0
        self.size_holes: list[int] = []
        self.sep = -1
        self.scopes = 1  # that the debugger has been told of
        self.scratch = 0  # a cell for a value that is needed again at once
        self.skip: str | None = None  # the label of a jump over the nested routines
        self.last_descriptor: int | None = None
        self.awaited: dict[Any, Place] = {}  # the routines that were declared forward

    def push(self) -> None:
        self.depth += 1
        if self.depth > self.deepest:
            self.deepest = self.depth


class Unit:
    """The names in scope, and the frames of the routines that are being translated."""

    def __init__(self) -> None:
        self.names = SymbolTable[Any](ignore_case=True)
        self.frame = Frame(None, 0)  # the innermost
        self.frames = [self.frame]
        self.open_pointers: list[tuple[Pointer, str, Place]] = []
        self.broken_withs: list[int] = []
        self.labels: dict[str, int] = {}
        self.is_debugged = debug_info.is_wanted()

    def begin_frame(self, frame: Frame) -> None:
        self.frames.append(frame)
        self.frame = frame

    def emit(self, *parts: Any, growth: int | None = None) -> int:
        frame = self.frame
        frame.depth = depth = frame.depth + (GROWTH.get(parts[0], 0) if growth is None else growth)
        if depth > frame.deepest:
            frame.deepest = depth
        return emit(*parts)

    def emit_all(self, code: str) -> None:
        """Instructions with semicolons between them."""
        instructions, growth, peak = _parsed(code)
        frame = self.frame
        frame.deepest = max(frame.deepest, frame.depth + peak)
        frame.depth += growth
        for parts in instructions:
            emit(*parts)

    def load_constant(self, type: Type, value: Any) -> None:
        letter = type.letter if isinstance(type, Ordinal) else "r" if type is REAL else "i"
        if letter == "c" and chr(value).isprintable():
            value = quoted(chr(value))
        emit("ldc", letter, ("false", "true")[value] if letter == "b" else value)
        self.frame.push()

    def place(self, label: str) -> str:
        emit("label", label)
        return label

    def jump(self, op: str) -> str:
        """To a new label, which the caller places."""
        self.emit(op, label := genLabel())
        return label

    def label_for(self, name: str) -> str:
        count = self.labels[name] = self.labels.get(name, 0) + 1
        is_free = count == 1 and not re.fullmatch(r"L[0-9]+|(?i:true|false)", name)
        return name if is_free else f"{name}.{count}"

    def allocate(self, size: int, at: Place | None = None) -> int:
        frame = self.frame
        if frame.size + size > LARGEST_VARIABLE:
            error(f"the variables take more than {LARGEST_VARIABLE:,} cells", at)
            return frame.size
        frame.size += size
        return frame.size - size

    def begin_aside(self) -> tuple[int, int]:
        begin_aside()
        return self.frame.depth, self.frame.deepest

    def end_aside(self, before: tuple[int, int]) -> Piece:
        self.frame.depth, self.frame.deepest = before
        return end_aside()

    def skip_nested_routine(self) -> None:
        self.frame.skip = self.frame.skip or self.jump("ujp")

    def resume_own_code(self) -> None:
        if self.frame.skip:
            self.place(self.frame.skip)
            self.frame.skip = None

    def end_frame(self, last_instruction: str) -> None:
        frame = self.frames.pop()
        self.frame = self.frames[-1] if self.frames else frame
        emit(last_instruction)
        backpatch(frame.size_holes, frame.size)
        backpatch(frame.sep, frame.deepest)

    def end_program(self) -> None:
        self.end_frame("stp")


@lru_cache(256)
def _parsed(code: str) -> tuple[list[tuple[str, ...]], int, int]:
    """The instructions, and how far they have moved SP at the end and at most."""
    instructions = [tuple(instruction.split()) for instruction in code.split(";")]
    depths = [*accumulate([GROWTH.get(parts[0], 0) for parts in instructions])]
    return instructions, depths[-1], max(depths)


def quoted(text: str) -> str:
    return f"'{text.translate(ESCAPES)}'"
