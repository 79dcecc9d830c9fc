"""A program's files: each with its syntax trees, and the neighbours that it imports."""

import ast
import re
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import libcst as cst
from libcst.metadata import CodeRange, MetadataWrapper, PositionProvider

from sdt.generator.pipeline import read_grammar
from sdt.generator.reading.problems import Span
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Source

# Many programs carry a copy of the library, or of its two modules.
LIBRARIES = frozenset(["ply", "sly", "lex", "yacc"])


class PythonFile:
    """`tree` is for looking things up. `written` keeps the comments and layout, for rewriting."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.path = Path(source.name).resolve()
        self.lines = source.text.split("\n")
        try:
            self.tree = parsed(source.text)
        except (SyntaxError, ValueError, RecursionError) as failure:
            line = Line(self, getattr(failure, "lineno", None) or 1)
            raise line.error(f"this is not Python 3: {getattr(failure, 'msg', failure)}") from None

    @cached_property
    def spaced_lines(self) -> list[str]:
        """Indented with spaces alone, since libcst refuses some mixtures that Python takes."""
        texts = (x for x in ast.walk(self.tree) if isinstance(x, ast.Constant | ast.JoinedStr))
        in_strings = {n for x in texts for n in range(x.lineno, x.end_lineno or 0)}
        return [
            line if n in in_strings else re.sub(r"^[ \t]+", lambda m: m[0].expandtabs(), line)
            for n, line in enumerate(self.lines)
        ]

    @cached_property
    def written(self) -> cst.Module:
        try:
            return cst.parse_module("\n".join([*self.spaced_lines, ""]))
        except cst.ParserSyntaxError as failure:
            raise Line(self, failure.raw_line).error("libcst cannot read this line") from None

    @cached_property
    def ranges(self) -> Mapping[cst.CSTNode, CodeRange]:
        return MetadataWrapper(self.written, unsafe_skip_copy=True).resolve(PositionProvider)

    @cached_property
    def _statements(self) -> dict[int, cst.BaseStatement]:
        found = (x for x in self.ranges if isinstance(x, cst.BaseStatement))
        return {self.ranges[x].start.line: x for x in found}

    @cached_property
    def comments(self) -> dict[int, str]:
        return {
            at.start.line: x.value for x, at in self.ranges.items() if isinstance(x, cst.Comment)
        }

    def as_written(self, statement: ast.stmt) -> cst.BaseStatement:
        """The whole line, if the statement shares it with others."""
        return self._statements[max(n for n in self._statements if n <= statement.lineno)]

    @cached_property
    def package(self) -> list[str]:
        """The names of the packages that hold the file, from the outermost."""
        names: list[str] = []
        for folder in self.path.parents:
            if not (folder / "__init__.py").is_file():
                break
            names.insert(0, folder.name)
        return names


class Line(NamedTuple):
    file: PythonFile
    number: int

    @property
    def span(self) -> Span:
        *before, own = self.file.lines[: max(self.number, 1)]
        start = sum(len(line) + 1 for line in before)
        return Span(self.file.source, start + len(own) - len(own.lstrip()), start + len(own))

    def error(self, message: str) -> TranslationError:
        name = self.file.source.name
        return TranslationError([Diagnostic("error", message, name, self.number, 1)])

    def __str__(self) -> str:
        return f"{self.file.path.name}:{self.number}"


class Files:
    def __init__(self, sources: list[Source], encoding: str | None) -> None:
        self.given = [PythonFile(source) for source in sources]
        self._encoding = encoding
        self._read: dict[Path, PythonFile | None] = {file.path: file for file in self.given}

    def imported(self, importer: PythonFile, module: str, level: int = 0) -> PythonFile | None:
        """The program's own file for a module, if it has one."""
        parts = module.split(".") if module else []
        if LIBRARIES.intersection(parts[:1] + parts[-1:]):
            own = (x for x in self.given if x is not importer and [x.path.stem] == parts)
            return next(own, None)
        parents = list(importer.path.parents)
        folders = parents[level - 1 : level] if level else parents[: len(importer.package) + 2]
        if not level:
            folders += [x.parent for x in parents if [x.name] == parts[:1]]
            folders += [file.path.parent for file in self.given]
        for folder in folders:
            stem = folder.joinpath(*parts)
            for path in (stem / "__init__.py", *([Path(f"{stem}.py")] if parts else [])):
                if path.is_file() and path != importer.path:
                    return self.read(path)
        return None

    def read(self, path: Path) -> PythonFile | None:
        if path not in self._read:
            shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
            try:
                self._read[path] = PythonFile(read_grammar(str(shown), self._encoding))
            except (TranslationError, OSError):
                self._read[path] = None  # whatever was wanted from it is reported as unknown
        return self._read[path]


def parsed(code: str) -> ast.Module:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # patterns are often written with no r
        return ast.parse(code)
