"""The regions between BEGIN SOLUTION and END SOLUTION, and what takes their place for a student."""

import ast
import re
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from sdt.course.grammar_files import all_code, setup_code
from sdt.generator.reading.python import PythonText
from sdt.generator.reading.written import WrittenGrammar
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.source import Source

ANY_MARKER = re.compile(r"(?i)\b(BEGIN|END)[ \t_-]+SOLUTION\b")
_MARKER_LINE = re.compile(
    r"(?i)([ \t]*)(?:#+|//|/\*|<!--)[ \t]*(?:BEGIN|END)[ \t_-]+SOLUTION:?(.*?)(?:\*/|-->)?[ \t]*"
)


class Region(NamedTuple):
    """`start` and `end` take in the markers' lines, and `inside` only what is between them."""

    source: Source
    start: int
    end: int
    inside: slice
    indent: str
    hint: str

    @property
    def text(self) -> str:
        return self.source.text[self.inside]


def regions_of(source: Source) -> list[Region]:
    """Raises TranslationError for a marker that is unpaired, or not on a line of its own."""
    regions, errors = [], list[Diagnostic]()
    opened: tuple[re.Match[str], re.Match[str]] | None = None

    def wrong(marker: re.Match[str], message: str) -> None:
        errors.append(diagnose("error", message, source.place(*marker.span())))

    for marker in ANY_MARKER.finditer(source.text):
        start, end = source.text.rfind("\n", 0, marker.start()) + 1, source.line_end(marker.start())
        line = _MARKER_LINE.fullmatch(source.text, start, end)
        if line is None:
            wrong(marker, "a marker has to be a comment on a line of its own")
        elif marker[1].upper() == "BEGIN":
            if opened:
                wrong(opened[0], "this BEGIN SOLUTION has no END SOLUTION before the next one")
            opened = marker, line
        elif opened is None:
            wrong(marker, "this END SOLUTION has no BEGIN SOLUTION before it")
        else:
            first, opened = opened[1], None
            inside = slice(first.end() + 1, start)
            regions.append(Region(source, first.start(), end, inside, first[1], first[2].strip()))
    if opened:
        wrong(opened[0], "this BEGIN SOLUTION has no END SOLUTION")
    if errors:
        raise TranslationError(errors)
    return regions


def without_regions(source: Source, written: WrittenGrammar | None = None) -> str:
    """The text with a gap for each region. With no grammar it is prose, and they just go."""
    pieces, done = [], 0
    for region in regions_of(source):
        gap = _gap(region, written) if written else ()
        pieces += [source.text[done : region.start], "\n".join(region.indent + x for x in gap)]
        done = region.end
    return "".join([*pieces, source.text[done:]])


def code_around(region: Region, written: WrittenGrammar) -> PythonText | None:
    return next((code for code in all_code(written) if _holds(code, region)), None)


def _holds(code: PythonText, region: Region) -> bool:
    return code.span.source is region.source and code.span.start <= region.start < code.span.end


def _gap(region: Region, written: WrittenGrammar) -> Iterator[str]:
    line = region.source.position(region.start)[0]
    task = region.hint or f"the code at line {line} of the solution"
    stop = f"raise NotImplementedError({f'still to do: {task}'!r})"
    code = code_around(region, written)
    if code is None:
        yield f"# TODO {task}"
        yield from (f"{name} : %empty {{ {stop} }} ;" for name in _rules_within(region, written))
    elif any(code is each for each in setup_code(written)) and _is_outside_functions(region, code):
        # This runs before any test does, so what it defined has to stop only when it is used.
        yield f"# TODO {task}"
        yield from _stand_ins(region, stop)
    else:
        yield f"{stop}  # TODO"


def _rules_within(region: Region, written: WrittenGrammar) -> list[str]:
    def is_within(span: object) -> bool:
        start = getattr(span, "start", -1)
        return getattr(span, "source", None) is region.source and region.start <= start < region.end

    kept = {rule.name.name for rule in written.rules if not is_within(rule.name.span)}
    return [
        *dict.fromkeys(
            rule.name.name
            for rule in written.rules
            if rule.name.name not in kept and is_within(rule.name.span)
        )
    ]


def _is_outside_functions(region: Region, code: PythonText) -> bool:
    indent = len(region.indent)
    for line in reversed(region.source.text[code.span.start : region.start].split("\n")):
        depth = len(line) - len(line.lstrip())
        if line.strip() and not line.lstrip().startswith(("#", ")")) and depth < indent:
            if line.lstrip().startswith(("def ", "async def ")):
                return False
            indent = depth
    return True


def _stand_ins(region: Region, stop: str) -> Iterator[str]:
    try:
        statements = ast.parse(textwrap.dedent(region.text)).body
    except SyntaxError:
        statements = []
    for statement in statements:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            yield from [f"def {statement.name}(*arguments, **keywords):", f"    {stop}"]
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            names = (
                node.id
                for target in targets
                for node in ast.walk(target)
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
            )
            yield from (f"{name} = ..." for name in names)
    yield "pass"
