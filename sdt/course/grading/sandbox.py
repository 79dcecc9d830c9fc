"""The grader's side of the child process: source programs go in, and text comes back."""

import contextlib
import json
import os
import stat
import subprocess
import sys
import tempfile
import threading
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from sdt.course.assignment import SOLUTION, Assignment
from sdt.course.folders import write_files
from sdt.course.grading.child import BUILD, CAN_FORK, GRAMMAR, RESULTS

_GRACE = 20  # seconds for the child to start and to clean up
_KEPT_VARIABLES = ("SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHONPYCACHEPREFIX")


class Translation(NamedTuple):
    """A listing; or a rejection, with its lines; or else only why there is neither."""

    listing: str | None = None
    lines: tuple[int, ...] = ()
    message: str = ""


def _python(statement: str, without: Collection[str] = ()) -> list[str]:
    """It finds the same sdt as this process, and nothing from the environment."""
    path = [os.path.abspath(each) for each in sys.path if each and each not in without]
    path.append(str(Path(__file__).parents[3]))
    return [
        sys.executable,
        "-I",
        "-X",
        "utf8",
        "-c",
        f"import sys; sys.path[:] = {path!a}; {statement}",
    ]


def _environment() -> dict[str, str]:
    return {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}


def is_root() -> bool:
    return CAN_FORK and os.geteuid() == 0


@cache
def unprivileged_user() -> tuple[int, int] | None:
    """The user and group `nobody`, if this is root and they can run this Python and this sdt."""
    if sys.platform == "win32" or not is_root():
        return None
    import pwd

    with contextlib.suppress(KeyError, OSError):
        nobody = pwd.getpwnam("nobody")
        probe = subprocess.run(
            _python("import sdt.course.grading.child"),
            user=nobody.pw_uid,
            group=nobody.pw_gid,
            extra_groups=[],
            env=_environment(),
            cwd="/",
            capture_output=True,
        )
        if probe.returncode == 0:
            return nobody.pw_uid, nobody.pw_gid
    return None


def _secrets(assignment: Assignment) -> list[str]:
    folders = [str(Path(__file__).parents[1] / "templates")]
    for package in "sdt_translators", "sdt.grammars":
        spec = find_spec(package)
        folders += (spec and spec.submodule_search_locations) or []
    python = (sys.prefix, sys.base_prefix, __file__)
    # The folder may hold Python or sdt itself, which have to stay readable.
    for part in assignment.folder.resolve().iterdir():
        if part.name == SOLUTION or not any(
            Path(each).resolve().is_relative_to(part) for each in python
        ):
            folders.append(str(part))
    return folders


def _instructors_folders(assignment: Path, secrets: list[str]) -> list[str]:
    """Those on this process's path. The child has to import its own copies of their modules."""
    folders = {each: Path(each).resolve() for each in sys.path}
    return [
        each
        for each, folder in folders.items()
        if folder == assignment or any(map(folder.is_relative_to, secrets))
    ]


class Sandbox:
    def __init__(self, assignment: Assignment, user: tuple[int, int] | None) -> None:
        self._limits, self._user, self._secrets = assignment.limits, user, _secrets(assignment)
        self._folder = assignment.folder.resolve()
        self._child: subprocess.Popen[str] | None = None

    def close(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child.communicate()
            self._child = None

    def translate(
        self, files: Mapping[str, bytes], grammar: str, sources: Sequence[tuple[str, str]]
    ) -> list[Translation]:
        limits = self._limits
        with tempfile.TemporaryDirectory(prefix="sdt-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            write_files(folder / GRAMMAR, files)
            (folder / RESULTS).mkdir()
            for path in [folder, *folder.rglob("*")] if self._user else []:
                os.chown(path, *self._user or ())
            job = {
                "folder": name,
                "grammar": grammar,
                "sources": sources,
                "user": self._user,
                "secrets": self._secrets,
                "memory": limits.memory_mb << 20,
                "output": limits.output_kb << 10,
                "seconds": limits.seconds_per_submission,
                "seconds_per_test": limits.seconds_per_test,
            }
            missing = "the translator ends its process before it is done"
            if not self._run(job):
                missing = (
                    f"the submission has used up its {limits.seconds_per_submission:g} seconds"
                )
            built = self._result(folder / RESULTS / BUILD, missing)
            if built.message:
                reason = "the grammar does not build\n" * bool(built.lines) + built.message
                return [Translation(message=reason)] * len(sources)
            results: list[Translation] = []
            for number in range(len(sources)):
                if results and "still running" in results[-1].message:
                    missing = "not tried, since the translator is still running on other tests"
                results.append(self._result(folder / RESULTS / str(number), missing))
            return results

    def _run(self, job: dict[str, Any]) -> bool:
        """Whether the job ended in time."""
        child = self._child = self._child or subprocess.Popen(
            _python(
                "from sdt.course.grading.child import serve; serve()",
                _instructors_folders(self._folder, self._secrets),
            ),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_environment(),
            text=True,
        )
        assert child.stdin and child.stdout
        # The child keeps the time itself. This is for when it cannot.
        timer = threading.Timer(job["seconds"] + _GRACE * CAN_FORK, child.kill)
        timer.daemon = True
        timer.start()
        try:
            with contextlib.suppress(OSError):
                child.stdin.write(json.dumps(job) + "\n")
                child.stdin.flush()
            answer = child.stdout.readline() if CAN_FORK else ""
            if not answer:
                child.wait()
                self.close()
            return answer.startswith("true") if answer else timer.is_alive()
        finally:
            timer.cancel()

    def _result(self, path: Path, missing: str) -> Translation:
        """The submission could have put anything there."""
        try:
            flags = os.O_RDONLY | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
            with open(os.open(path, flags), "rb") as file:
                is_plain = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
                result = json.loads(file.read(self._limits.output_kb << 10) if is_plain else b"")
        except (OSError, ValueError, RecursionError):
            return Translation(message=missing)
        match result:
            case {"listing": str(listing)}:
                return Translation(listing)
            case {"rejection": str(message), "lines": [*lines]}:
                return Translation(None, tuple(n for n in lines if type(n) is int), message)
            case {"failure": str(message)}:
                return Translation(message=message)
        return Translation(message="" if path.name == BUILD else missing)
