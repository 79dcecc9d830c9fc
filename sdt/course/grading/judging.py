"""Marks one submission."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import NamedTuple, TypedDict

from sdt.course.assignment import STARTER, Assignment, Test, program_in, text_of
from sdt.course.grading.observing import comparable, observed
from sdt.course.grading.sandbox import Sandbox, Translation
from sdt.course.grading.submissions import Broken, Submission, contents
from sdt.course.grading.unfit import TooSlow, Unfit
from sdt.course.grammar_files import read_written
from sdt.course.handout import machine_files, starter_files
from sdt.generator.neighbours import imported_files
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, readable

_LINES_SHOWN = 12
_WIDTH_SHOWN = 160
_MOST_ENDLESS_RUNS = 10


class TestResult(TypedDict):
    name: str
    visibility: str
    passed: bool
    score: int
    max_score: int
    feedback: str


class Marks(TypedDict):
    submission: str
    score: int
    max_score: int
    tests: list[TestResult]


class _Loaded(NamedTuple):
    test: Test
    source: str
    cases: list[tuple[str, str]]  # each input, and what is expected


def _loaded(test: Test) -> _Loaded:
    for case in test.cases:
        is_line = test.check != "rejection" or (
            case.expected.exists() and text_of(case.expected).strip().isdecimal()
        )
        if not case.expected.exists() or not is_line:
            message = f"{case.expected.name} is missing or wrong; `sdt record` writes it"
            raise TranslationError([Diagnostic("error", message, str(test.source))])
    cases = [(text_of(case.input), text_of(case.expected)) for case in test.cases]
    return _Loaded(test, program_in(test.source), cases)


class Judge:
    """Everything that it needs is read at the start, so no submission can change it."""

    def __init__(self, assignment: Assignment, user: tuple[int, int] | None) -> None:
        self.assignment = assignment
        self.tests = [*map(_loaded, assignment.tests)]
        self.given = _given_files(assignment)
        self.machine = machine_files(assignment)
        self._user = user
        self.sandbox = Sandbox(assignment, user)
        # A program that the grader lacks must cost no student a mark.
        runs = any(test.check in ("output", "convention", "fault") for test in assignment.tests)
        if runs and (target := assignment.target) and target.toolchain:
            target.toolchain.check_installed()

    def marks(self, submission: Submission) -> Marks:
        try:
            grammar, files = contents(submission, self.given)
            return self.marks_for(submission.label, [*self.complaints(grammar, files)])
        except (Broken, OSError) as broken:
            return self.zero(submission.label, f"the submission cannot be graded: {broken}")

    def zero(self, label: str, reason: str) -> Marks:
        return self.marks_for(label, [reason] * len(self.tests))

    def marks_for(self, label: str, complaints: list[str]) -> Marks:
        tests = [each.test for each in self.tests]
        accepting = [
            not x for x, test in zip(complaints, tests, strict=True) if test.check != "rejection"
        ]
        # Else a translator that rejects everything would score.
        unearned = (
            ""
            if any(accepting) or not accepting
            else "a rejection counts only once some program is translated rightly"
        )
        results = [
            TestResult(
                name=test.name,
                visibility=test.visibility,
                passed=not complaint,
                score=0 if complaint else test.points,
                max_score=test.points,
                feedback=_cut(complaint, 3 * _LINES_SHOWN + 6),
            )
            for test, complaint in zip(
                tests, (each or unearned for each in complaints), strict=True
            )
        ]
        score = sum(result["score"] for result in results)
        return Marks(
            submission=readable(label),
            score=score,
            max_score=self.assignment.max_score,
            tests=results,
        )

    def complaints(self, grammar: str, files: Mapping[str, bytes]) -> Iterator[str]:
        """For each test what is wrong, or nothing."""
        sources = [(each.test.source.name, each.source) for each in self.tests]
        endless = 0
        for loaded, translation in zip(
            self.tests,
            self.sandbox.translate({**files, **self.machine}, grammar, sources),
            strict=True,
        ):
            try:
                if endless >= _MOST_ENDLESS_RUNS and loaded.test.check != "rejection":
                    raise Unfit("not tried, since so many of the other programs never stop")
                self._judge(loaded, translation)
                yield ""
            except Unfit as unfit:
                endless += isinstance(unfit, TooSlow) and loaded.test.steps is None
                yield str(unfit)

    def _judge(self, loaded: _Loaded, translation: Translation) -> None:
        test, assignment = loaded.test, self.assignment
        if test.check == "rejection" and (translation.lines or translation.listing is not None):
            return _judge_rejection(int(loaded.cases[0][1]), translation)
        if translation.listing is None:
            raise Unfit(
                "the program is right, but it is rejected\n" * bool(translation.lines)
                + translation.message
            )
        for input, expected in loaded.cases:
            given = f"with the input {_cut(' '.join(input.split()))}, " if input.strip() else ""
            try:
                actual = observed(
                    assignment, test.check, translation.listing, input, test.steps, self._user
                )
            except Unfit as unfit:
                raise type(unfit)(f"{given}{unfit}") from None
            wanted, found = (comparable(assignment, test.check, x) for x in (expected, actual))
            if wanted != found:
                raise Unfit(given + _difference(test.check, wanted, found))


def _given_files(assignment: Assignment) -> dict[str, bytes]:
    """What the starter includes or imports, for a student who hands in only the grammar."""
    files = starter_files(assignment.folder)
    if not files and (assignment.folder / STARTER).exists():
        try:
            written = read_written(assignment.folder / STARTER)
            files = {name: x.text for name, x in (written.files | imported_files(written)).items()}
        except TranslationError:
            return {}  # this is a student's folder, and grading will say what is wrong
    return {name: text.encode() for name, text in files.items() if name != STARTER}


def _judge_rejection(line: int, translation: Translation) -> None:
    if not translation.lines:
        raise Unfit(f"the program has a mistake on line {line}, but it is accepted")
    if min(translation.lines) != line:
        wrong = f"the first mistake is on line {line}, not {min(translation.lines)}"
        raise Unfit(f"{wrong}\n{translation.message}")


def _difference(check: str, wanted: list[str], found: list[str]) -> str:
    at = next(n for n, (one, other) in enumerate(zip_longest(wanted, found)) if one != other)
    first = max(at - 3, 0)
    lines = [
        f"the {'output' if check in ('convention', 'fault') else check} differs at line {at + 1}"
    ]
    for title, text in ("expected", wanted), ("actual", found):
        shown = _cut("\n".join(text[first:])) or "(nothing)"
        lines += [
            f"{title}{f', from line {first + 1}' * bool(first)}:",
            *(f"    {x}" for x in shown.split("\n")),
        ]
    return "\n".join(lines)


def _cut(text: str, most: int = _LINES_SHOWN) -> str:
    """Short, and with nothing that a terminal or an XML file would choke on."""
    lines = text.split("\n", most)
    shown = [
        line if len(line) <= _WIDTH_SHOWN else f"{line[:_WIDTH_SHOWN]}..." for line in lines[:most]
    ]
    return "\n".join([*map(printable, shown), *["..."] * (len(lines) > most)])


def printable(text: str) -> str:
    return "".join(
        c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in readable(text)
    )
