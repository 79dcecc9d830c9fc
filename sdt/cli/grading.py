"""sdt grade, test and mutate"""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from sdt.cli.saving import refuse_overwriting, save
from sdt_runtime.text.console import Status, say
from sdt_runtime.text.diagnostics import counted

if TYPE_CHECKING:
    from sdt.course.grading.gradebook import Gradebook
    from sdt.course.grading.judging import Judge

Item = TypeVar("Item")

_jobs = click.option(
    "-j", "--jobs", type=click.IntRange(1, 61), help="By default, one for each core."
)


@click.command(epilog="Example: sdt grade homework class.zip --csv marks.csv")
@click.argument("folder", metavar="DIR")
@click.argument("paths", metavar="SUBMISSION...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the table.")
@click.option("--csv", "csv_file", metavar="FILE", help="Also write a spreadsheet.")
@click.option("--junit", "junit_file", metavar="FILE", help="Also write JUnit XML.")
@click.option("--feedback", is_flag=True, help="Also print why each submission's tests fail.")
@_jobs
def grade(
    folder: str,
    paths: tuple[str, ...],
    as_json: bool,
    csv_file: str | None,
    junit_file: str | None,
    feedback: bool,
    jobs: int | None,
) -> None:
    """Mark grammars, students' folders, or a folder or a zip of a whole class.

    A run that was interrupted goes on where it stopped.
    """
    from sdt.course.grading import mark_sheets as reports
    from sdt.course.grading.gradebook import Gradebook
    from sdt.course.grading.judging import printable
    from sdt.course.grading.submissions import submissions_in

    for output in filter(None, [csv_file, junit_file]):
        refuse_overwriting(output, *paths)
    judge = _judge(folder)
    book = Gradebook(judge, [each for path in paths for each in submissions_in(path)])
    if done := len(book) - len(book.waiting):
        say(f"note: going on after {counted(done, 'submission')} from an earlier run")
    for _ in _with_progress(book.grade(_workers(jobs, len(book))), len(book.waiting), "Grading"):
        pass
    if csv_file:
        save(csv_file, reports.as_csv(judge.assignment, book))
    if junit_file:
        save(junit_file, reports.as_junit(book))
    if as_json:
        sys.stdout.writelines(reports.as_json(book))
    else:
        _print_table(judge, book)
        for marks in book if feedback or len(book) == 1 else ():
            for text in reports.feedback(marks, every_failure=feedback):
                print(f"\n{printable(marks['submission'])}: {text}")
    sys.stdout.flush()
    book.discard()


@click.command(epilog="Example: sdt test")
@click.argument("folder", metavar="DIR", default=".")
@click.option("--all", "every_failure", is_flag=True, help="Explain every failure, not the first.")
def test(folder: str, every_failure: bool) -> int:
    """Run an assignment's tests on the grammar in its folder."""
    from sdt.course.assignment import SOLUTION, STARTER
    from sdt.course.grading import mark_sheets as reports
    from sdt.course.grading.submissions import submissions_in

    judge = _judge(folder, warns=False)
    grammar = STARTER if Path(folder, STARTER).exists() else SOLUTION
    try:
        marks = judge.marks(*submissions_in(str(Path(folder, grammar))))
    finally:
        judge.sandbox.close()
    for result in marks["tests"]:
        print(f"{'ok' if result['passed'] else 'FAIL':6}{result['name']}")
    for text in reports.feedback(marks, every_failure):
        print(f"\n{text}")
    print(f"\n{marks['score']} of {counted(marks['max_score'], 'point')}")
    return Status.DONE if all(each["passed"] for each in marks["tests"]) else Status.WRONG_INPUT


@click.command(epilog="Example: sdt mutate homework")
@click.argument("folder", metavar="DIR", default=".")
@_jobs
def mutate(folder: str, jobs: int | None) -> int:
    """Make small changes to the solution, and list those that no test notices."""
    from sdt.course.mutation import Trial

    trial = Trial(_judge(folder, warns=False))
    if complaint := trial.failure_of_the_solution():
        say(f"{folder}: error: the solution itself fails {complaint}")
        return Status.WRONG_INPUT
    total = len(trial.mutants)
    outcomes = _with_progress(trial.outcomes(_workers(jobs, total)), total, "Trying changes")
    missed = sorted(number for number, is_caught in outcomes if not is_caught)
    for number in missed:
        print(trial.mutants[number])
    caught = total - len(missed)
    share = 100 * caught // max(total, 1)
    print(f"The tests catch {caught} of {counted(total, 'change')} ({share}%).")
    return Status.DONE


def _judge(folder: str, warns: bool = True) -> "Judge":
    from sdt.course.assignment import load_assignment
    from sdt.course.grading.judging import Judge
    from sdt.course.grading.sandbox import is_root, unprivileged_user

    judge = Judge(load_assignment(folder), unprivileged_user())
    if warns and is_root() and unprivileged_user() is None:
        say("note: the user nobody cannot run this Python and sdt, so submissions run as root")
    return judge


def _workers(wanted: int | None, jobs: int) -> int:
    from sdt.course.grading.pool import cores

    return max(min(wanted or cores(), jobs, 61), 1)  # Windows allows no more


def _with_progress(items: Iterable[Item], total: int, title: str) -> Iterator[Item]:
    from rich.console import Console
    from rich.progress import track

    is_shown = sys.stderr.isatty()
    yield from track(
        items, title, total, console=Console(stderr=True), transient=True, disable=not is_shown
    )


def _print_table(judge: "Judge", book: "Gradebook") -> None:
    from sdt.course.grading.judging import printable
    from sdt.course.grading.mark_sheets import by_stage

    rows = [["submission", *(stage.name for stage in judge.assignment.stages), "score"]]
    for marks in book:
        totals = [*by_stage(judge.assignment, marks).values(), (marks["score"], marks["max_score"])]
        rows.append([printable(marks["submission"]), *(f"{got}/{most}" for got, most in totals)])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        print(name.ljust(first), *map(str.rjust, cells, widths), sep="  ")
