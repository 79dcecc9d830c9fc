"""The files that a target brings with it, such as a run-time library."""

import errno
import os
import stat
from collections.abc import Iterable
from pathlib import Path


class Executable(bytes):
    """The content of a file that has its execute bit."""


def read_carried(folder: str, names: Iterable[str]) -> dict[str, bytes]:
    """Raises OSError."""
    contents: dict[str, bytes] = {}
    for name in names:
        path = Path(folder, name)
        if not path.is_file():
            message = "the target names this in its files, but there is no such file"
            raise OSError(errno.ENOENT, message, os.path.normpath(path))
        content = path.read_bytes()
        contents[name] = Executable(content) if path.stat().st_mode & stat.S_IXUSR else content
    return contents


def write_carried(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    if isinstance(content, Executable):
        mode = path.stat().st_mode
        path.chmod(mode | (mode & 0o444) >> 2)  # for whoever may read it
