"""Marks as text, JSON, CSV and JUnit XML, each written a submission at a time."""

import csv
import io
import json
import textwrap
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, SubElement, tostring

from sdt.course.assignment import Assignment
from sdt.course.grading.judging import Marks, printable

_FORMULA_STARTS = ("=", "+", "-", "@")


def by_stage(assignment: Assignment, marks: Marks) -> dict[str, tuple[int, int]]:
    totals = {}
    for stage in assignment.stages:
        own = [test for test in marks["tests"] if test["name"].startswith(f"{stage.name}/")]
        totals[stage.name] = sum(x["score"] for x in own), sum(x["max_score"] for x in own)
    return totals


def feedback(marks: Marks, every_failure: bool = False) -> Iterator[str]:
    """The first failure, or each one that says something new."""
    said: set[str] = set()
    for test in marks["tests"]:
        if not test["passed"] and test["feedback"] not in said and (every_failure or not said):
            said.add(test["feedback"])
            yield f"{test['name']} fails:\n{textwrap.indent(test['feedback'], '  ')}"


def as_json(book: Iterable[Marks]) -> Iterator[str]:
    yield "["
    for number, marks in enumerate(book):
        yield f"{',' * bool(number)}\n{json.dumps(marks)}"
    yield "\n]\n"


def as_csv(assignment: Assignment, book: Iterable[Marks]) -> Iterator[str]:
    def row(*cells: str | int) -> str:
        line = io.StringIO()
        csv.writer(line).writerow([x if isinstance(x, int) else _as_text(x) for x in cells])
        return line.getvalue()

    # Without the mark, Excel takes the file for its own code page.
    yield "\ufeff" + row("submission", "score", "max_score", *(x.name for x in assignment.tests))
    for marks in book:
        scores = (test["score"] for test in marks["tests"])
        yield row(marks["submission"], marks["score"], marks["max_score"], *scores)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts as a formula. Some also split cells at a ;."""
    parts = printable(cell).split(";")
    return ";".join(f"'{x}" if x.lstrip(' "').startswith(_FORMULA_STARTS) else x for x in parts)


def as_junit(book: Iterable[Marks]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n'
    for marks in book:
        name, tests = printable(marks["submission"]), marks["tests"]
        failures = sum(not test["passed"] for test in tests)
        suite = Element("testsuite", name=name, tests=str(len(tests)), failures=str(failures))
        for test in tests:
            case = SubElement(suite, "testcase", classname=name, name=printable(test["name"]))
            if not test["passed"]:
                message = test["feedback"].partition("\n")[0]
                SubElement(case, "failure", message=message).text = test["feedback"]
        yield tostring(suite, encoding="unicode") + "\n"
    yield "</testsuites>\n"
