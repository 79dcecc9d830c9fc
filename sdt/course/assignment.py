"""An assignment's folder: `assignment.toml`, and the tests that lie beside it."""

import errno
import os
import posixpath
import re
import tomllib
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from sdt_runtime.machine.carried_files import read_carried
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outcomes import NoSingleSteps
from sdt_runtime.machine.target_file import load_target
from sdt_runtime.targets import MACHINES
from sdt_runtime.targets.guessing import target_named
from sdt_runtime.text.diagnostics import (
    Diagnostic,
    TranslationError,
    diagnose,
    listed,
    look_alike,
    readable,
    suggestion,
)
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Source

FORMAT = 1
SETTINGS = "assignment.toml"
STATEMENT = "statement.md"
SOLUTION = "solution.sdt"
STARTER = "translator.sdt"
VISIBILITIES = ("public", "hidden")
# For each way to judge a test, the ending of the file that holds what is expected.
CHECKS = {
    "output": ".out",
    "convention": ".out",
    "fault": ".out",
    "state": ".state",
    "listing": ".listing",
    "rejection": ".line",
}
_NAME = re.compile(r"[^\W_][\w -]*")


@dataclass(frozen=True)
class Limits:
    seconds_per_test: float = 3
    seconds_per_submission: float = 30
    memory_mb: int = 512
    output_kb: int = 1024
    steps: int = 200_000
    machine_memory: int = 65_536


@dataclass(frozen=True)
class Stage:
    name: str
    title: str = ""
    points: int = 1  # for each of its tests
    check: str = "output"


class Case(NamedTuple):
    """One run of a test: its input's file, if it has one, and the file of what is expected."""

    input: Path | None
    expected: Path


@dataclass(frozen=True)
class Test:
    stage: str
    source: Path
    visibility: str
    points: int
    check: str
    steps: int | None = None  # a budget for each run

    @property
    def name(self) -> str:
        return f"{self.stage}/{readable(self.source.stem)}"

    @property
    def cases(self) -> list[Case]:
        ending, inputs = CHECKS[self.check], inputs_of(self.source)
        if not inputs or self.check in ("listing", "rejection"):
            return [Case(None, self.source.with_suffix(ending))]
        return [Case(path, path.with_suffix(ending)) for path in inputs]


@dataclass
class Assignment:
    folder: Path
    title: str
    ending: str  # of a source program
    machine: str | None  # a bundled one, or a file in the folder
    limits: Limits
    stages: list[Stage]
    tests: list[Test] = field(default_factory=list)
    machine_text: str | None = None  # of that file, read once so that no submission can change it
    carried: dict[str, bytes] = field(default_factory=dict)  # its target's `files`, likewise

    @property
    def target(self) -> Target | None:
        if self.machine_text is not None:
            return load_target(self.machine_text, str(self.folder / str(self.machine)))
        return target_named(self.machine) if self.machine else None

    def take_machine(self, text: str | None) -> None:
        """Raises TranslationError for a mistake in the machine's file."""
        self.machine_text = text
        if text is None or (target := self.target) is None:
            return
        self.carried = read_carried(target.folder, target.files)
        for name in self.carried_in_folder():
            if name in (SETTINGS, STATEMENT, SOLUTION, STARTER) or name.startswith("tests/"):
                message = f"{name} is the assignment's own, so it cannot be in the target's files"
                raise TranslationError([Diagnostic("error", message, str(self.machine))])

    def carried_in_folder(self) -> dict[str, bytes]:
        """By their paths from this folder, rather than from the machine's."""
        home = posixpath.dirname(posixpath.normpath(self.machine or ""))
        return {posixpath.join(home, name): content for name, content in self.carried.items()}

    @property
    def max_score(self) -> int:
        return sum(test.points for test in self.tests)


def inputs_of(program: Path) -> list[Path]:
    """NAME.in, NAME.2.in and so on."""
    own = re.compile(rf"{re.escape(program.stem)}(\.[0-9]+)?\.in")
    inputs = (path for path in program.parent.iterdir() if own.fullmatch(path.name))
    return sorted(inputs, key=lambda path: (len(path.name), path.name))


def is_within_folder(path: str) -> bool:
    return not (posixpath.normpath(path).startswith(("../", "/")) or ":" in path or "\\" in path)


def text_of(path: Path | None) -> str:
    return "" if path is None else read_source(path).text


def program_in(path: Path) -> str:
    """With its line ends as they are, which a grammar may scan."""
    return read_source(path).with_its_line_ends().text


def load_assignment(folder: str | Path) -> Assignment:
    """Raises TranslationError for wrong settings."""
    path = Path(folder, SETTINGS)
    if not path.is_file():
        raise OSError(
            errno.ENOENT, f"there is no {SETTINGS} here; `sdt new` makes one", str(folder)
        )
    return _Reader(read_source(path)).assignment(Path(folder))


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source

    def _wrong(self, message: str, near: str = "") -> TranslationError:
        found = re.search(rf"(?m)^[^#\n]*?(?<!\w)({re.escape(near)})(?!\w)", self._source.text)
        place = self._source.place(*found.span(1) if found and near else (0, 0))
        return TranslationError([diagnose("error", message, place)])

    def _settings(self) -> dict[str, Any]:
        try:
            settings = tomllib.loads(self._source.text)
        except (ValueError, RecursionError) as bad:
            message, _, rest = str(bad).partition(" (at line ")
            line, _, column = rest.removesuffix(")").partition(", column ")
            place = self._source.line_place(int(line or 1))
            if column:
                # Only where reading stopped: a title may well hold a typographic quote.
                text = self._source.text.split("\n")[int(line) - 1]
                message += look_alike(text[int(column) - 1 : int(column)])
            raise TranslationError(
                [diagnose("error", f"this is not TOML: {message}", place)]
            ) from None
        if settings.get("format") != FORMAT:
            found = settings.get("format", "missing")
            message = f"format is {found}, and this sdt reads format = {FORMAT}"
            raise self._wrong(message, "format")
        return settings

    def _table(self, table: Any, what: str, **kinds: Any) -> dict[str, Any]:
        if not isinstance(table, dict):
            raise self._wrong(f"{what} has to be a table", what)
        for key, value in table.items():
            if key not in kinds:
                near = suggestion(key, kinds) or f"; it has {listed([*kinds], 'and')}"
                raise self._wrong(f"{what} has no setting {key}{near}", key)
            kind = kinds[key]
            if not isinstance(kind, type):
                is_right, wanted = isinstance(value, str) and value in kind, listed([*kind])
            elif kind in (int, float):
                lowest = 0 if key == "points" else 0.001
                is_right = type(value) in (int, kind) and lowest <= value < 2**31
                wanted = (
                    f"a {'whole ' * (kind is int)}number, {'0 or more' if not lowest else 'over 0'}"
                )
            else:
                is_right, wanted = isinstance(value, kind), "text" if kind is str else "a table"
            if not is_right:
                raise self._wrong(f"{key} has to be {wanted}, not {value!r}", key)
        return table

    def assignment(self, folder: Path) -> Assignment:
        kinds = {"format": int, "title": str, "ending": str, "machine": str}
        top = self._table(self._settings(), SETTINGS, **kinds, limits=dict, stages=list, tests=dict)
        ending = top.get("ending", ".txt")
        if not re.fullmatch(r"\.\w+", ending) or ending in (".in", *CHECKS.values()):
            raise self._wrong("ending is that of a source program, such as .tny", "ending")
        limit_kinds = {each.name: each.type for each in fields(Limits)}
        limits = Limits(**self._table(top.get("limits", {}), "limits", **limit_kinds))
        stages = [self._stage(each) for each in top.get("stages", [])]
        assignment = Assignment(
            folder, top.get("title", folder.name), ending, top.get("machine"), limits, stages
        )
        assignment.take_machine(self._machine_text(folder, assignment.machine))
        assignment.tests = self._tests(assignment, dict(top.get("tests", {})))
        return assignment

    def _machine_text(self, folder: Path, machine: str | None) -> str | None:
        if machine is None or target_named(machine):
            return None
        if not machine.lower().endswith(".py"):
            wanted = listed([*MACHINES, "a dialect", "a .py file"])
            raise self._wrong(f"machine has to be {wanted}, not {machine!r}", "machine")
        if not is_within_folder(machine) or not (folder / machine).is_file():
            raise self._wrong(f"there is no file {machine} within this folder", "machine")
        return text_of(folder / machine)

    def _stage(self, table: Any) -> Stage:
        table = self._table(table, "stages", name=str, title=str, points=int, check=CHECKS)
        if not _NAME.fullmatch(name := table.get("name", "")):
            raise self._wrong(
                "each stage needs a name, which is that of its folders", name or "stages"
            )
        return Stage(**table)

    def _tests(self, assignment: Assignment, special: dict[str, Any]) -> list[Test]:
        stages = {stage.name: stage for stage in assignment.stages}
        for visibility in VISIBILITIES:
            for stray in sorted(
                assignment.folder.glob(f"tests/{visibility}/**/*{assignment.ending}")
            ):
                if stray.parent.name not in stages or stray.parents[1].name != visibility:
                    where = os.path.relpath(stray, assignment.folder)
                    raise self._wrong(f"{where} is not in the folder of a stage", "stages")
        tests: dict[str, Test] = {}
        for stage in stages.values():
            for visibility in VISIBILITIES:
                folder = assignment.folder / "tests" / visibility / stage.name
                for source in sorted(folder.glob(f"[!.]*{assignment.ending}")):
                    name = f"{stage.name}/{readable(source.stem)}"
                    if name in tests:
                        raise self._wrong(f"the test {name} is both public and hidden", stage.name)
                    own = self._table(
                        special.pop(name, {}), name, points=int, check=CHECKS, steps=int
                    )
                    settings = {"points": stage.points, "check": stage.check, **own}
                    tests[name] = Test(stage.name, source, visibility, **settings)
        for name in special:
            raise self._wrong(f"there is no test {name}{suggestion(name, tests)}", name)
        target = assignment.target
        for test in tests.values():
            if target and target.toolchain and (test.check == "state" or test.steps):
                wanted = f"the {'budget of steps' if test.steps else 'state check'} of {test.name}"
                raise self._wrong(str(NoSingleSteps(target.name, wanted)), test.stage)
            if target and test.check == "convention" and not target.has_calling_convention:
                raise self._wrong(f"{target.name} has no calling convention to check", test.stage)
            if target is None and test.check not in ("listing", "rejection"):
                raise self._wrong(f"the test {test.name} is run, so name a machine", test.stage)
        return [*tests.values()]
