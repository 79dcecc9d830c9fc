"""Folders that are written whole or not at all, and the files that the kit generates."""

import errno
import json
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

from sdt.course.assignment import FORMAT, Assignment, Test
from sdt_runtime.machine.carried_files import write_carried
from sdt_runtime.text.console import WITH_NAMES
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.files import system_path

Files = dict[str, str]  # by path within a folder, with / between its parts


@contextmanager
def new_folder(path: str | Path) -> Iterator[Path]:
    """A draft to fill. It takes the folder's place only if nothing goes wrong."""
    final = Path(path).resolve()
    if final.exists() and (not final.is_dir() or any(final.iterdir())):
        raise OSError(
            errno.EEXIST, "this already holds files, so it is not written over", str(path)
        )
    final.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(
        prefix=".sdt-", dir=final if final.exists() else final.parent
    ) as beside:
        draft = Path(beside, "draft")
        draft.mkdir()
        with shown_as(draft, Path(path)):
            yield draft
        # An empty folder may be somebody's working directory, so it is filled rather than replaced.
        for part in [*draft.iterdir()] if final.exists() else [draft]:
            shutil.move(part, final / part.relative_to(draft))


@contextmanager
def shown_as(draft: Path, folder: Path) -> Iterator[None]:
    """A draft is gone by the time that an error is read, so the error names this folder instead."""

    def shown(text: str) -> str:
        within = f"{folder}{os.sep}" if folder.name else ""
        return text.replace(f"{draft}{os.sep}", within).replace(str(draft), str(folder))

    def moved(error: Diagnostic) -> Diagnostic:
        return error._replace(
            message=shown(error.message),
            filename=shown(error.filename),
            details=tuple(map(shown, error.details)),
        )

    try:
        yield
    except TranslationError as wrong:
        raise TranslationError([*map(moved, wrong.diagnostics)]) from None
    except OSError as failure:
        failure.filename = failure.filename and shown(str(failure.filename))
        raise


def write_files(folder: Path, contents: Mapping[str, str | bytes]) -> None:
    for name, content in contents.items():
        data = content if isinstance(content, bytes) else content.encode(errors=WITH_NAMES)
        write_carried(folder / system_path(name), data)


def path_within(folder: Path, path: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()


def template_text(name: str) -> str:
    return files("sdt.course").joinpath("templates", name).read_text("utf-8")


def rendered(name: str, **values: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    # A JSON string is a TOML string too, but for this one character.
    environment.filters["toml"] = lambda x: json.dumps(x, ensure_ascii=False).replace("\x7f", " ")
    return environment.from_string(template_text(f"{name}.jinja")).render(**values)


def settings_text(assignment: Assignment, tests: list[Test]) -> str:
    """An `assignment.toml` that speaks only of these tests."""
    stages = {stage.name: stage for stage in assignment.stages}
    special = {
        test.name: {
            key: value
            for key in ("points", "check", "steps")
            if (value := getattr(test, key)) != getattr(stages[test.stage], key, None)
        }
        for test in tests
    }
    limits = asdict(assignment.limits)
    return rendered(
        "assignment.toml", format=FORMAT, assignment=assignment, limits=limits, special=special
    )
