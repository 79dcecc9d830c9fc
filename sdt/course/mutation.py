"""Small changes to a solution, to see whether the tests notice them."""

import ast
import re
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from sdt.course.assignment import SOLUTION
from sdt.course.folders import Files
from sdt.course.grading.judging import Judge
from sdt.course.grading.pool import each_done
from sdt.course.grammar_files import actions_of, read_written
from sdt.course.markers import code_around, regions_of
from sdt.generator.reading.problems import Span
from sdt.generator.reading.python import PythonText
from sdt.generator.reading.written import WrittenGrammar

_PAIRS = """
    ADD:SUB MUL:DIV JEQ:JNE JLT:JGE JGT:JLE LD:LDA IN:OUT AC:AC1 adi:sbi mpi:dvi les:grt equ:neq
    leq:geq fjp:ujp lod:lda stn:sto add:sub mul:div inc:dec if_false:if read:write +:- *:/ <:>=
    ==:!= and:or True:False
"""
_OPPOSITES = dict(pair.split(":") for pair in _PAIRS.split())
_OPPOSITES |= {other: one for one, other in _OPPOSITES.items()}
_OPERATORS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.GtE: ">=",
    ast.And: "and",
    ast.Or: "or",
}
_MESSAGES = ("error", "warning", "wrong")


class Mutant(NamedTuple):
    span: Span
    replacement: str

    def __str__(self) -> str:
        old = " ".join(self.span.text.split())
        change = (
            f"without `{old}`" if self.replacement == "pass" else f"`{old}` as `{self.replacement}`"
        )
        return (
            f"{self.span.file_and_line}:{self.span.source.position(self.span.start)[1]}: {change}"
        )

    def files(self, written: WrittenGrammar) -> Files:
        span = self.span
        changed = span.source.text[: span.start] + self.replacement + span.source.text[span.end :]
        return {
            name: changed if each is span.source else each.text
            for name, each in written.files.items()
        }


def _first_complaint(judge: Judge, job: tuple[int, Files]) -> str:
    files = judge.given | {name: text.encode() for name, text in job[1].items()}
    complaints = zip(judge.assignment.tests, judge.complaints(SOLUTION, files), strict=True)
    return next((f"{test.name}: {complaint}" for test, complaint in complaints if complaint), "")


class Trial:
    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        self._written = read_written(judge.assignment.folder / SOLUTION)
        self.mutants = [*mutants(self._written)]

    def failure_of_the_solution(self) -> str:
        files = {name: source.text for name, source in self._written.files.items()}
        try:
            return _first_complaint(self._judge, (0, files))
        finally:
            self._judge.sandbox.close()

    def outcomes(self, workers: int) -> Iterator[tuple[int, bool]]:
        """Each mutant's number, and whether some test fails with it."""
        jobs = enumerate(mutant.files(self._written) for mutant in self.mutants)
        for (number, _), complaint in each_done(self._judge, _first_complaint, jobs, workers):
            yield number, complaint != ""


def mutants(written: WrittenGrammar) -> Iterator[Mutant]:
    """Of the Python in the solution's regions, or if it has none of every action."""
    regions = [region for source in written.files.values() for region in regions_of(source)]
    for region in regions:
        if code := code_around(region, written):
            yield from _mutants_in(code, region.inside.start, region.inside.stop)
    for _, code in [] if regions else actions_of(written):
        yield from _mutants_in(code, code.span.start, code.span.end)


def _mutants_in(code: PythonText, start: int, end: int) -> Iterator[Mutant]:
    source = code.span.source
    # Python's parser gets the same text, with letters for $ and @ and with one byte to a character.
    letters = list(re.sub(r"[^\x00-\x7f]", "x", source.text[start:end]))
    for reference in code.references:
        if start <= reference.span.start < end:
            letters[reference.span.start - start : reference.span.end - start] = "_" * len(
                reference.span.text
            )
    column = start - source.text.rfind("\n", 0, start) - 1
    text = " " * column + "".join(letters)
    try:
        tree = ast.parse(f"if 1:\n{text}" if textwrap.dedent(text) != text else f"\n{text}")
    except SyntaxError:
        return
    starts = [
        0,
        0,
        start - column,
        *(start - column + each.end() for each in re.finditer("\n", text)),
    ]

    def span_of(node: ast.expr | ast.stmt) -> Span:
        last = starts[node.end_lineno or 0] + (node.end_col_offset or 0)
        return code.span.part(starts[node.lineno] + node.col_offset, last)

    for node in _nodes(tree):
        if isinstance(node, ast.stmt | ast.expr) and node.lineno > 1:
            span = span_of(node)
            for replacement in _changes(node, span.text):
                yield Mutant(span, replacement)
            for operator, left, right in _operators(node):
                between = span.part(span_of(left).end, span_of(right).start)
                at = between.start + between.text.index(operator)
                yield Mutant(span.part(at, at + len(operator)), _OPPOSITES[operator])


def _nodes(tree: ast.AST) -> Iterator[ast.AST]:
    """In order, and without the words of messages and comments, which no test compares."""
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        is_message = isinstance(node, ast.Call) and getattr(node.func, "id", "") in _MESSAGES
        is_comment = isinstance(node, ast.keyword) and node.arg == "comment"
        if not (is_message or is_comment or isinstance(node, ast.JoinedStr)):
            pending += reversed([*ast.iter_child_nodes(node)])


def _changes(node: ast.stmt | ast.expr, text: str) -> Iterator[str]:
    if (
        isinstance(node, ast.AugAssign)
        or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Call))
        or (isinstance(node, ast.Assign) and text.startswith("$$"))
    ):
        yield "pass"
    elif isinstance(node, ast.Constant) and type(node.value) is int:
        yield str(node.value + 1)
    elif isinstance(node, ast.Constant | ast.Name) and (word := text.strip("'\"")) in _OPPOSITES:
        if not isinstance(getattr(node, "ctx", None), ast.Store):
            yield text.replace(word, _OPPOSITES[word])
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Not):
        yield text.removeprefix("-").removeprefix("not ")


def _operators(node: ast.stmt | ast.expr) -> Iterator[tuple[str, ast.expr, ast.expr]]:
    match node:
        case (
            ast.BinOp(left, op, right)
            | ast.Compare(left, [op], [right])
            | ast.BoolOp(op, [left, right])
        ):
            if type(op) in _OPERATORS:
                yield _OPERATORS[type(op)], left, right
