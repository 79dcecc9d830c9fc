"""The student's folder, and the proof that nothing secret is in it."""

import posixpath
import tempfile
from collections.abc import Iterator
from pathlib import Path

from sdt.course.assignment import (
    SETTINGS,
    SOLUTION,
    STARTER,
    STATEMENT,
    Assignment,
    Test,
    program_in,
    text_of,
)
from sdt.course.folders import Files, path_within, rendered, settings_text, shown_as, write_files
from sdt.course.grammar_files import loaded_translator, read_written
from sdt.course.machine_copy import check_copy
from sdt.course.markers import ANY_MARKER, regions_of, without_regions
from sdt.generator.neighbours import imported_files
from sdt.generator.reading.written import WrittenGrammar
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Source

_SHORTEST_SECRET = 12  # characters other than blanks; less than this turns up by chance


def starter_files(folder: Path) -> Files:
    """The grammar as a student gets it. A student's own folder holds it as it is."""
    if not (folder / SOLUTION).exists():
        return {}
    written = read_written(folder / SOLUTION)
    imported = imported_files(written)
    for source in imported.values():
        if marker := ANY_MARKER.search(source.text):
            message = "an imported module is handed out whole; to cut this out, %include the file"
            raise TranslationError([diagnose("error", message, source.place(*marker.span()))])
    return {
        STARTER if name == SOLUTION else name: without_regions(source, written)
        for name, source in (written.files | imported).items()
    }


def machine_files(assignment: Assignment) -> dict[str, bytes]:
    """All that the course's own machine needs. Raises TranslationError if that is not so."""
    files = {name: text.encode() for name, text in _machine_code(assignment).items()}
    files |= assignment.carried_in_folder()
    check_copy(assignment, files)
    return files


def _machine_code(assignment: Assignment) -> Files:
    """The file of the course's own machine, and the modules beside it that it imports."""
    if assignment.machine_text is None:
        return {}
    name = posixpath.normpath(str(assignment.machine))
    source = Source(assignment.machine_text, str(assignment.folder / name))
    if marker := ANY_MARKER.search(source.text):
        message = "the machine runs every submission, so it is handed out whole"
        raise TranslationError([diagnose("error", message, source.place(*marker.span()))])
    beside = imported_files(WrittenGrammar(source, files={posixpath.basename(name): source}))
    folder = posixpath.dirname(name)
    return {name: source.text} | {posixpath.join(folder, x): y.text for x, y in beside.items()}


def files_of_tests(assignment: Assignment, tests: list[Test]) -> Files:
    paths = (path for test in tests for case in test.cases for path in case if path)
    return {
        SETTINGS: settings_text(assignment, tests),
        **{path_within(assignment.folder, path): text_of(path) for path in paths},
        **{path_within(assignment.folder, x.source): program_in(x.source) for x in tests},
    }


def handout_files(assignment: Assignment) -> dict[str, str | bytes]:
    """Raises TranslationError if the starter would not build, or if something would get out."""
    folder = assignment.folder
    written = read_written(folder / SOLUTION)
    regions = [region for source in written.files.values() for region in regions_of(source)]
    if not regions:
        message = "nothing is between BEGIN SOLUTION and END SOLUTION, so all would be handed out"
        raise TranslationError([Diagnostic("error", message, written.source.name)])
    starter = starter_files(folder)
    machine = machine_files(assignment)
    _check_that_it_builds({**starter, **machine})
    public = [test for test in assignment.tests if test.visibility == "public"]
    others = {
        STATEMENT: without_regions(read_source(folder / STATEMENT)),
        "test_translator.py": rendered("test_translator.py", starter=STARTER),
        **files_of_tests(assignment, public),
        **{name: content.decode(errors="replace") for name, content in machine.items()},
    }
    leaks = [*_hidden_tests_in(starter | others, assignment)]
    given = _squeezed("".join(starter.values()))
    for region in regions:
        secret = _squeezed(region.text)
        # A copy that the grammar shows outside any region is an example, unless it is a comment.
        where = [
            name
            for name, text in others.items()
            if secret in _squeezed(text) and secret not in given
        ]
        where += [name for name, text in starter.items() if secret in _squeezed(_comments(text))]
        if where and len(secret) >= _SHORTEST_SECRET:
            place = region.source.place(region.inside.start, region.inside.stop)
            leaks.append(diagnose("error", f"this solution is also in {where[0]}", place))
    for name, text in (starter | others).items():
        if ANY_MARKER.search(text):
            leaks.append(Diagnostic("error", "this would be handed out with a marker in it", name))
    if leaks:
        raise TranslationError(leaks)
    return {**starter, **others, **machine}


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _comments(text: str) -> str:
    return "".join(line.partition("#")[2] for line in text.split("\n") if "# TODO" not in line)


def _hidden_tests_in(contents: Files, assignment: Assignment) -> Iterator[Diagnostic]:
    """A hidden test may have a public test's program, so long as its inputs are its own."""
    shown = {
        name: _squeezed(text) for name, text in contents.items() if not name.startswith("tests/")
    }
    runs = {
        test: {
            (_squeezed(text_of(test.source)), (*text_of(case.input).split(),))
            for case in test.cases
        }
        for test in assignment.tests
    }
    for test in (each for each in assignment.tests if each.visibility == "hidden"):
        program = _squeezed(text_of(test.source))
        where = [
            name
            for name, text in shown.items()
            if len(program) >= _SHORTEST_SECRET and program in text
        ]
        where += [
            path_within(assignment.folder, other.source)
            for other in assignment.tests
            if other.visibility == "public" and runs[test] <= runs[other]
        ]
        if where:
            yield Diagnostic("error", f"this hidden test is also in {where[0]}", str(test.source))


def _check_that_it_builds(starter: dict[str, str | bytes]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), starter)
        try:
            with shown_as(Path(folder), Path()):
                loaded_translator(Path(folder, STARTER))
        except TranslationError as wrong:
            note = Diagnostic("error", "with its solutions cut out, this does not build", SOLUTION)
            raise TranslationError([note, *wrong.diagnostics]) from None
