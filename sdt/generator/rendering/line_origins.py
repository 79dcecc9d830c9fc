"""Keeps track of the user's lines on their way through the template."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from sdt.generator.lowering.python.blocks import Block
from sdt_runtime.text.origins import Run
from sdt_runtime.text.source import Source

# No NUL gets this far in the user's text: Python refuses it in code, and elsewhere it is escaped.
_TAG = re.compile(r"\0(\d+)\0")
TABLE = "\0table\0"


class _Origin(NamedTuple):
    file: str
    line: int
    column: int
    in_string: bool


class OriginTracker:
    def __init__(self, files: Mapping[str, Source]) -> None:
        self._names = {source: name for name, source in files.items()}
        self._origins: list[_Origin] = []
        self.runs: list[Run] = []

    def file_of(self, source: Source) -> str:
        return self._names[source]

    def lines(self, block: Block) -> list[str]:
        """The block's lines, each with a tag that `finish` takes off again."""
        source = block.snippet.span.source
        tagged = []
        for line in block.snippet.lines:
            tagged.append(f"\0{len(self._origins)}\0{' ' * line.indent}{line.text}")
            position = source.position(line.offset)
            self._origins.append(_Origin(self.file_of(source), *position, line.in_string))
        return tagged

    def finish(self, text: str) -> str:
        """Take the tags off, and put the table of where each line came from in its place."""
        lines = text.split("\n")
        runs: list[tuple[int, int, _Origin]] = []
        for index, line in enumerate(lines):
            if tag := _TAG.search(line):
                origin, code = self._origins[int(tag[1])], line[tag.end() :]
                lines[index] = code if origin.in_string or not code else line[: tag.start()] + code
                if runs and _continues(runs[-1], index, origin):
                    runs[-1] = (runs[-1][0], runs[-1][1] + 1, runs[-1][2])
                else:
                    runs.append((index, 1, origin))
        at = next(index for index, line in enumerate(lines) if line.endswith(TABLE))
        indent = lines[at].removesuffix(TABLE)
        self.runs = [
            (index + (len(runs) if index > at else 1), count, file, line, column)
            for index, count, (file, line, column, _) in runs
        ]
        rows = [f"{indent}{run!a}," for run in self.runs]
        return "\n".join([*lines[:at], *rows, *lines[at + 1 :]])


def _continues(run: tuple[int, int, _Origin], index: int, origin: _Origin) -> bool:
    start, count, first = run
    return (index, origin.file, origin.line) == (start + count, first.file, first.line + count)
