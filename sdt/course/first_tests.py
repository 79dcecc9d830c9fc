"""Chooses the tests of a new assignment, and how each is judged, by trying the solution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sdt.course.assignment import Assignment, inputs_of, program_in, text_of
from sdt.course.expected_results import translated
from sdt.course.grading.observing import observed
from sdt.course.grading.unfit import Faulted, MachineFails, Refused, Unfit
from sdt.course.grammar_files import loaded_translator
from sdt.course.sentences import sentences
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, listed
from sdt_runtime.translating.translator import Translator

_MOST_SENTENCES = 40
_SOME_INPUT = "3 4 5 6\n"
_NO_CODE = "the solution emits no code"
_SILENT = "the program prints nothing"


class FirstTest(NamedTuple):
    source: str
    check: str
    inputs: tuple[str, ...] = ()
    reason: str = ""  # for a check other than output


def first_tests(assignment: Assignment, grammar: str, programs: Sequence[str]) -> list[FirstTest]:
    """Raises TranslationError if the solution, the machine's file or a tool is at fault."""
    translator = loaded_translator(Path(grammar))
    if not programs:
        return _made_up(assignment, translator, grammar)
    tests = [test for each in programs for test in _named(assignment, translator, Path(each))]
    if all(test.reason == _NO_CODE for test in tests):
        raise _stop(Unfit("no test program gives any code, so there is nothing to judge"), grammar)
    return [*dict.fromkeys(tests)]


def _named(assignment: Assignment, translator: Translator, program: Path) -> list[FirstTest]:
    """One test, or two if the program faults on only some of its inputs."""
    source = program_in(program)
    inputs = tuple(map(text_of, inputs_of(program)))
    listing = translated(translator, source, program.name)
    if listing is None:
        raise _stop(Unfit("an action fails; `sdt translate` on this file shows where"), program)
    if not isinstance(listing, str):
        reason = f"the solution rejects the program: {listing.diagnostics[0].message}"
        return [FirstTest(source, "rejection", inputs, reason)]
    if not listing:
        return [FirstTest(source, "listing", inputs, _NO_CODE)]
    try:
        runs = [_tried(assignment, source, listing, each) for each in inputs or [_SOME_INPUT]]
    except (MachineFails, Refused) as unfit:
        raise _stop(unfit, program) from None
    faulting = [run for run in runs if run.check == "fault"]
    others = [run for run in runs if run.check != "fault"]
    tests = [_joined(group) for group in (others, faulting) if group]
    return [test._replace(inputs=()) if _needs_none(test, inputs) else test for test in tests]


def _needs_none(test: FirstTest, own_inputs: tuple[str, ...]) -> bool:
    return test.check == "listing" and not own_inputs


def _joined(runs: list[FirstTest]) -> FirstTest:
    """A run that does not end decides the check, and else one that prints."""
    deciding = min(runs, key=lambda run: (run.reason == _SILENT, run.check == "output"))
    return deciding._replace(inputs=tuple(run.inputs[0] for run in runs))


def _made_up(assignment: Assignment, translator: Translator, grammar: str) -> list[FirstTest]:
    """Such a program may well make no sense, so its fault is nothing to ask of a student."""
    tests: list[FirstTest] = []
    refusals: list[Refused] = []
    for source in dict.fromkeys(sentences(analyse(read_grammar(grammar)).automaton.grammar)):
        listing = translated(translator, source, "test")
        if not isinstance(listing, str) or not listing:
            continue
        # A text file ends with a line end, but not every language allows one.
        if translated(translator, source + "\n", "test") == listing:
            source += "\n"
        try:
            test = _tried(assignment, source, listing, _SOME_INPUT)
        except MachineFails as unfit:
            raise _stop(unfit, grammar, f" on the made-up program {source.strip()!r}") from None
        except Refused as refusal:
            refusals.append(refusal)
            continue
        tests.append(test if test.check == "output" else test._replace(check="listing", inputs=()))
        if len(tests) == _MOST_SENTENCES:
            break
    if refusals and not tests:
        raise _stop(refusals[0], grammar, " on every made-up program")
    return tests


def _tried(assignment: Assignment, source: str, listing: str, input: str) -> FirstTest:
    """Raises MachineFails or Refused."""
    try:
        if assignment.machine is None:
            check, reason = "listing", "the grammar has no %target"
        elif observed(assignment, "output", listing, input):
            check, reason = "output", ""
        else:
            check, reason = "listing", _SILENT
    except (MachineFails, Refused):
        raise
    except Unfit as unfit:
        check = "fault" if isinstance(unfit, Faulted) else "listing"
        reason = str(unfit).partition("\n")[0]
    return FirstTest(source, check, (input,), reason)


def _stop(unfit: Unfit, file: Path | str, where: str = "") -> TranslationError:
    message, *details = str(unfit).split("\n")
    message = f"with the solution{where}, {message}"
    return TranslationError([Diagnostic("error", message, str(file), details=tuple(details))])


def explained(tests: Sequence[tuple[str, FirstTest]]) -> Iterator[str]:
    """A note for each check and reason, given the tests with their names."""
    alike = defaultdict[tuple[str, str], list[str]](list)
    for name, test in tests:
        alike[test.check, test.reason].append(name)
    for (check, reason), names in alike.items():
        verb = "is" if len(names) == 1 else "are"
        yield f"{listed(names, 'and')} {verb} judged by {check}, since {reason}"
