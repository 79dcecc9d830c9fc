"""What a submission's process may not do. docs/course.md says how far this can be trusted."""

import contextlib
import os
import sys
from pathlib import Path
from typing import Any

MOST_PROCESSES = 512
_REFUSED_EVENTS = (
    *("subprocess.", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.startfile"),
    *("os.kill", "signal.pthread_kill", "socket.", "ctypes.", "resource.", "os.link", "os.symlink"),
)
_REFUSED_MODULES = ("sdt_translators", "sdt.grammars", "_posixsubprocess", "_ctypes")


def confine(job: dict[str, Any], printed: Path) -> None:
    with open(os.devnull) as nothing, open(printed, "w") as file:
        for stream, replacement in (0, nothing), (1, file), (2, file):
            os.dup2(replacement.fileno(), stream)
    _set_limits(job)
    if job["user"] is not None:
        user, group = job["user"]
        os.setgroups([])
        os.setgid(group)
        os.setuid(user)
    _refuse_shortcuts(job["secrets"], job["folder"])


def _set_limits(job: dict[str, Any]) -> None:
    if sys.platform == "win32":
        return
    import resource

    limits = {
        resource.RLIMIT_AS: job["memory"],
        resource.RLIMIT_FSIZE: job["output"],
        resource.RLIMIT_CPU: int(job["seconds"]) + 1,
        resource.RLIMIT_CORE: 0,
    }
    if job["user"] is not None:  # it counts all of a user's processes
        limits[resource.RLIMIT_NPROC] = MOST_PROCESSES
    for kind, most in limits.items():
        with contextlib.suppress(ValueError, OSError):  # not every system has every limit
            resource.setrlimit(kind, (most, most))


def _refuse_shortcuts(secrets: list[str], scratch: str) -> None:
    prefixes = tuple(os.path.realpath(path) + os.sep for path in secrets)
    own = os.path.realpath(scratch) + os.sep
    resolved, decoded = os.path.realpath, os.fsdecode

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "import":
            if arguments[0].startswith(_REFUSED_MODULES):
                raise ImportError(f"a submission may not import {arguments[0]}")
        elif event == "open" and not isinstance(arguments[0], int):
            path = resolved(decoded(arguments[0])) + os.sep
            is_outside = not path.startswith((own, os.devnull))
            if is_outside and (
                path.startswith(prefixes) or arguments[2] & (os.O_WRONLY | os.O_RDWR)
            ):
                raise PermissionError(13, "a submission may not use this file", arguments[0])
        elif event.startswith(_REFUSED_EVENTS):
            raise PermissionError(f"a submission may not use {event}")

    sys.dont_write_bytecode = True
    sys.addaudithook(audit)
