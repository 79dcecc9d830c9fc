"""Writes an instructor's folder, from a template or from a grammar."""

import errno
import tomllib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sdt.bundled import bundled
from sdt.course.assignment import (
    SETTINGS,
    SOLUTION,
    STATEMENT,
    VISIBILITIES,
    Assignment,
    Limits,
    Stage,
    Test,
    load_assignment,
)
from sdt.course.expected_results import record
from sdt.course.first_tests import explained, first_tests
from sdt.course.folders import (
    Files,
    new_folder,
    rendered,
    settings_text,
    template_text,
    write_files,
)
from sdt.course.gaps import Gap, with_markers
from sdt.course.grammar_files import actions_of, read_written
from sdt.course.handout import machine_files
from sdt.course.markers import regions_of
from sdt.generator.neighbours import imported_files
from sdt.generator.reading.written import WrittenGrammar
from sdt_runtime.targets import bundled_target


def from_template(folder: str, name: str) -> Assignment:
    template = tomllib.loads(template_text(f"{name}.toml"))
    language = tomllib.loads(template_text(f"{template['language']}.tests.toml"))
    written = read_written(bundled()[template["grammar"]])
    defaults = {"check": template.get("check", "output")}
    stages = [
        Stage(**defaults | {k: v for k, v in each.items() if k != "tests"})
        for each in language["stages"]
    ]
    gaps = [
        Gap(f"{stage}: {gap.pop('hint')}", **gap)
        for stage, own in template["gaps"].items()
        for gap in own
    ]
    own_tests = template.get("tests", {})  # for what only its machine can get wrong
    with new_folder(folder) as draft:
        assignment = Assignment(
            draft, template["title"], language["ending"], _machine(written), Limits(), stages
        )
        for stage, table in zip(stages, language["stages"], strict=True):
            for test_name, test in (table["tests"] | own_tests.get(stage.name, {})).items():
                source = test["source"].rstrip("\n") + "\n"
                inputs = [each.rstrip("\n") + "\n" for each in test.get("inputs", [])]
                _add_test(
                    assignment, stage, test_name, {**test, "source": source, "inputs": inputs}
                )
        _write(assignment, with_markers(written, gaps), language["about"] + template["about"])
    return load_assignment(folder)


def from_grammar(
    folder: str, grammar: str, programs: Sequence[str]
) -> tuple[Assignment, list[str]]:
    """The assignment, and notes on the tests that are not judged by their output.

    Unless the grammar has markers of its own, each of its actions becomes a gap.
    """
    written = read_written(Path(grammar))
    contents = {name: source.text for name, source in written.files.items()}
    if not any(map(regions_of, written.files.values())):
        rules = dict.fromkeys(
            rule
            for rule, code in actions_of(written)
            if code.span.text.strip() and not code.string_lines
        )
        contents = with_markers(
            written, (Gap(f"translation: an action of {each}", each) for each in rules)
        )
    contents |= {name: source.text for name, source in imported_files(written).items()}
    stage = Stage("translation", "Translate every construct")
    ending = next((Path(each).suffix for each in programs), "") or ".txt"
    with new_folder(folder) as draft:
        # The tests are tried where the grammar is, so that a mistake is shown in the user's files.
        original = Assignment(
            Path(grammar).parent, Path(grammar).stem, ending, _machine(written), Limits(), [stage]
        )
        original.take_machine(written.target_file.text if written.target_file else None)
        tests = first_tests(original, grammar, programs)
        if not tests:
            message = "no test could be made up for this grammar; name some programs with --test"
            raise OSError(errno.EINVAL, message, grammar)
        assignment, notes = replace(original, folder=draft), []
        write_files(draft, machine_files(original))
        for number, test in enumerate(tests):
            settings = {**test._asdict(), "hidden": number % 2 == 1}
            _add_test(assignment, stage, f"{number + 1:02}", settings)
            if test.reason:
                notes.append((assignment.tests[-1].name, test))
        _write(assignment, contents, "Describe the language here.\n")
    return load_assignment(folder), [*explained(notes)]


def _machine(written: WrittenGrammar) -> str | None:
    if written.target is None:
        return None
    name = written.target.name
    if written.target_file:
        return name
    target = bundled_target(name)
    return target.dialect or target.name


def _add_test(assignment: Assignment, stage: Stage, name: str, test: dict[str, Any]) -> None:
    visibility = VISIBILITIES[test.get("hidden", False)]
    stem = f"tests/{visibility}/{stage.name}/{name}"
    contents = {stem + assignment.ending: test["source"]}
    for number, input in enumerate(test.get("inputs", []), 1):
        contents[f"{stem}{f'.{number}' * (number > 1)}.in"] = input
    write_files(assignment.folder, contents)
    source, check = assignment.folder / (stem + assignment.ending), test.get("check", stage.check)
    assignment.tests.append(
        Test(stage.name, source, visibility, stage.points, check, test.get("steps"))
    )


def _write(assignment: Assignment, grammar: Files, about: str) -> None:
    main, *included = grammar
    contents = {
        SOLUTION: grammar[main],
        **{name: grammar[name] for name in included},
        SETTINGS: settings_text(assignment, assignment.tests),
        STATEMENT: rendered(STATEMENT, assignment=assignment, about=about),
    }
    write_files(assignment.folder, contents)
    write_files(assignment.folder, record(load_assignment(assignment.folder)))
