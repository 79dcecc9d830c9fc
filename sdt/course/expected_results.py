"""Works out each test's expected results from the solution."""

from sdt.course.assignment import SOLUTION, Assignment, Test, program_in, text_of
from sdt.course.folders import Files, path_within
from sdt.course.grading.observing import observed
from sdt.course.grading.unfit import Unfit
from sdt.course.grammar_files import loaded_translator
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import Source
from sdt_runtime.translating.failures import report_of
from sdt_runtime.translating.translator import Translator


def translated(translator: Translator, text: str, name: str) -> str | TranslationError | None:
    """The listing, or the rejection; None if an action fails."""
    try:
        return translator.translate_source(Source(text, name)).code._for_any_machine()
    except TranslationError as rejection:
        return rejection
    except Exception as failure:
        if report_of(failure) is None:
            raise
        return None


def record(assignment: Assignment) -> Files:
    """The files of expected results. Raises TranslationError if the solution fails a test."""
    translator = loaded_translator(assignment.folder / SOLUTION)
    expected: Files = {}
    errors: list[Diagnostic] = []
    for test in assignment.tests:
        try:
            results = _results(assignment, translator, test)
        except Unfit as unfit:
            message, *details = str(unfit).split("\n")
            message = f"with the solution, {message}"
            errors.append(Diagnostic("error", message, str(test.source), details=tuple(details)))
            continue
        for case, result in zip(test.cases, results, strict=True):
            expected[path_within(assignment.folder, case.expected)] = result
    if errors:
        raise TranslationError(errors)
    return expected


def _results(assignment: Assignment, translator: Translator, test: Test) -> list[str]:
    listing = translated(translator, program_in(test.source), test.source.name)
    if listing is None:
        raise Unfit(f"an action fails; `sdt translate {SOLUTION}` on this file shows where")
    if test.check == "rejection":
        if isinstance(listing, str):
            raise Unfit("this is accepted, but its check is rejection")
        return [f"{min(each.line for each in listing.diagnostics)}\n"]
    if not isinstance(listing, str):
        raise Unfit(f'this is rejected; if it should be, give it check = "rejection"\n{listing}')
    return [
        observed(assignment, test.check, listing, text_of(case.input), test.steps)
        for case in test.cases
    ]
