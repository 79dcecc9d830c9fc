"""Graders for Gradescope and Classroom 50. Each carries its own copy of sdt."""

import importlib
import importlib.metadata
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from sdt.course.assignment import Assignment
from sdt.course.folders import rendered
from sdt.course.handout import files_of_tests, handout_files, machine_files, starter_files
from sdt_runtime.machine.carried_files import Executable

# Grading needs neither the command line nor the bundled translators, and the templates are secret.
_PACKAGES = ("sdt", "sdt_runtime", "jinja2", "markupsafe", "sly")
_LEFT_OUT = ("sdt/cli/", "sdt/course/templates/", "sdt/grammars/")
_EXECUTABLE, _PLAIN = 0o100755, 0o100644


def _library() -> dict[str, bytes]:
    contents = {}
    for package in _PACKAGES:
        root = Path(importlib.import_module(package).__path__[0])
        for path in sorted(root.rglob("*")):
            name = f"{package}/{path.relative_to(root).as_posix()}"
            if path.suffix in (".py", ".jinja") and not name.startswith(_LEFT_OUT):
                contents[f"lib/{name}"] = path.read_bytes()
    for package in _PACKAGES[2:]:
        for file in importlib.metadata.files(package) or ():
            if "LICENSE" in file.name.upper():
                contents[f"lib/{package}/{file.name}"] = file.read_binary()
    return contents


def _within(folder: str, contents: Mapping[str, str | bytes]) -> dict[str, bytes]:
    return {
        folder + name: x if isinstance(x, bytes) else x.encode() for name, x in contents.items()
    }


def gradescope_zip(assignment: Assignment) -> bytes:
    toolchain = (target := assignment.target) and target.toolchain
    packages = toolchain.packages() if toolchain else []
    scripts = {
        name: Executable(rendered(name, packages=packages).encode())
        for name in ("setup.sh", "run_autograder")
    }
    own: dict[str, str | bytes] = {
        **starter_files(assignment.folder),
        **files_of_tests(assignment, assignment.tests),
        **machine_files(assignment),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in (
            _within("", scripts) | _within("assignment/", own) | _library()
        ).items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, so that the modes count
            entry.external_attr = (_EXECUTABLE if isinstance(content, Executable) else _PLAIN) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def classroom_files(assignment: Assignment) -> dict[str, bytes]:
    """Anyone can read the bundle, so it holds only what the handout does."""
    script = {"autograder.py": rendered("autograder.py")}
    return _within("", script) | _within("assignment/", handout_files(assignment)) | _library()
