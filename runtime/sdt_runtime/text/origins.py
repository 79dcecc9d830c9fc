"""Leads from a line of a built module back to the grammar line that it came from."""

import os
from collections.abc import Iterable, Mapping, Sequence
from types import CodeType

from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.source import Source

# A run of lines: the module's first, how many, and the grammar's file, line and column.
Run = tuple[int, int, str, int, int]
Origin = tuple[str, int, int]


def checksum(source: Source) -> int:
    """The same for a file however it was saved."""
    import zlib

    return zlib.crc32(source.text.rstrip("\n").encode(errors="replace"))


def _line_at(code: CodeType, offset: int) -> int:
    return next((line for start, end, line in code.co_lines() if start <= offset < end), 0) or 0


class Origins:
    def __init__(
        self,
        module_file: str,
        checksums: Mapping[str, int],
        runs: Sequence[Run],
        prefix: str = "yy",
        references: Mapping[str, str] | None = None,
    ) -> None:
        self.module_file = module_file
        self.checksums = checksums
        self.runs = runs
        self.prefix = prefix  # of the module's generated names
        self.references = references or {}  # the variables that stand for a $name
        # The grammar's files, for a module that was built in memory.
        self.sources: Mapping[str, Source] = {}

    def of_frames(self, frames: Iterable[tuple[CodeType, int]]) -> list[Origin]:
        """The origins of those frames, each a code object and an offset, that run grammar code."""
        own = (frame for frame in frames if frame[0].co_filename == self.module_file)
        return self.of_lines((code.co_filename, _line_at(code, offset)) for code, offset in own)

    def of_lines(self, lines: Iterable[tuple[str, int]]) -> list[Origin]:
        """The same, for files and their lines."""
        own = (line for file, line in lines if file == self.module_file)
        return [origin for line in own for origin in self._of_line(line)]

    def is_in_parser(self, code: CodeType) -> bool:
        is_ours = code.co_filename == self.module_file
        return is_ours and code.co_qualname.startswith(f"{self.prefix}parse")

    def lines_around(self, code: CodeType, offset: int) -> range:
        """The module's lines for the whole action in which this code stands."""
        line = _line_at(code, offset)
        runs = (range(first, first + count) for first, count, *_ in self.runs)
        return next((run for run in runs if line in run), range(0))

    def _of_line(self, module_line: int) -> list[Origin]:
        return [
            (name, line + module_line - first, column if module_line == first else 1)
            for first, count, name, line, column in self.runs
            if first <= module_line < first + count
        ]

    def error(self, message: str, origins: Sequence[Origin], *details: str) -> Diagnostic:
        """An error at the first origin, which the others called."""
        name, line, column = origins[0] if origins else (next(iter(self.checksums)), 1, 1)
        callers = dict.fromkeys(f"called from {file}:{at}" for file, at, _ in origins[1:])
        details = (*callers, *details)
        source = self._source(name) if origins else None
        if source is None:
            return Diagnostic("error", message, name, line, column, None, details)
        return diagnose("error", message, source.line_place(line, column), *details)

    def _source(self, name: str) -> Source | None:
        """The grammar is only shown, so it may be missing; but a changed one would mislead."""
        from sdt_runtime.text.files import read_source

        if name in self.sources:
            return self.sources[name]
        try:
            source = read_source(os.path.join(os.path.dirname(self.module_file), name))
        except (OSError, TranslationError):
            return None
        source.name = name
        return source if checksum(source) == self.checksums[name] else None
