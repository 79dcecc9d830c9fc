"""Puts solution markers into a grammar that has none."""

import ast
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from sdt.course.folders import Files
from sdt.course.grammar_files import actions_of
from sdt.generator.reading.problems import Span
from sdt.generator.reading.written import WrittenGrammar

_STEP = "    "


class Gap(NamedTuple):
    """The actions of a rule that hold some text, or with no rule the body of a function.

    `Subclass.method` picks the file, where several define the method.
    """

    hint: str
    rule: str = ""
    holding: str = ""
    function: str = ""


def with_markers(written: WrittenGrammar, gaps: Iterable[Gap]) -> Files:
    edits: dict[Span, str] = {}
    for gap in gaps:
        found = _in_function(written, gap) if gap.function else _in_actions(written, gap)
        if not found:
            raise LookupError(f"the grammar has nothing for {gap}")
        edits = found | edits
    marked = {}
    for name, source in written.files.items():
        text = source.text
        for span in sorted(edits, key=lambda each: -each.start):
            if span.source is source:
                text = text[: span.start] + edits[span] + text[span.end :]
        marked[name] = text
    return marked


def _region(code: str, hint: str, indent: str) -> str:
    return textwrap.indent(f"# BEGIN SOLUTION {hint}\n{code}\n# END SOLUTION", indent)


def _in_actions(written: WrittenGrammar, gap: Gap) -> dict[Span, str]:
    edits = {}
    for rule, code in actions_of(written):
        span = code.span
        # Moving the lines of a long string would change it.
        if (
            rule != gap.rule
            or gap.holding not in span.text
            or code.string_lines
            or not span.text.strip()
        ):
            continue
        before = span.source.text[span.source.text.rfind("\n", 0, span.start) + 1 : span.start]
        margin = " " * (len(before) - len(before.lstrip()) or len(rule) + 1) + _STEP
        body = _dedented(span.text, len(before))
        edits[span] = f"\n{_region(body, gap.hint, margin + _STEP)}\n{margin}"
    return edits


def _dedented(code: str, column: int) -> str:
    """As the reader takes it: by the column of the first line, unless the rest are further out."""
    first, _, rest = code.rstrip().partition("\n")
    if not first.strip():
        return textwrap.dedent(rest)
    column += len(first) - len(first.lstrip())
    if all(len(line) - len(line.lstrip()) >= column for line in rest.split("\n") if line.strip()):
        return textwrap.dedent(f"{' ' * column}{first.lstrip()}\n{rest}").rstrip()
    indent = _STEP if first.partition("#")[0].rstrip().endswith(":") else ""
    return f"{first.strip()}\n{textwrap.indent(textwrap.dedent(rest), indent)}"


def _in_function(written: WrittenGrammar, gap: Gap) -> dict[Span, str]:
    owner, _, name = gap.function.rpartition(".")
    for code in [*written.prologue, *written.epilogue]:
        span = code.span
        if f"def {name}(" not in span.text or (owner and f"class {owner}(" not in span.text):
            continue
        lines = span.text.split("\n")
        for node in ast.walk(ast.parse(span.text)):
            if isinstance(node, ast.FunctionDef) and node.name == name:
                has_docstring = ast.get_docstring(node) is not None
                first = node.body[has_docstring].lineno - 1
                while lines[first - 1].lstrip().startswith("#"):
                    first -= 1
                body = "\n".join(lines[first : node.end_lineno])
                start = span.start + sum(len(line) + 1 for line in lines[:first])
                region = _region(textwrap.dedent(body), gap.hint, " " * node.body[0].col_offset)
                return {span.part(start, start + len(body)): region}
    return {}
