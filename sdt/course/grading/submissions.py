"""Finds the submissions in files, folders and archives. Nothing is ever unpacked to the disk."""

import errno
import io
import os
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sdt.course.assignment import SOLUTION, STARTER
from sdt.generator.neighbours import files_of_module, imports_in
from sdt_runtime.text.files import MEGABYTE, decode, system_path

MOST_FILES = 200
MOST_BYTES = 4 * MEGABYTE
_CODE = (".sdt", ".py")
_SKIPPED = re.compile(r"(?:^|/)(?:\.[^/]*|__MACOSX|__pycache__|venv|node_modules)(?:/|$)")
_UNSAFE = re.compile(r"^/|:|(?:^|/)\.\.(?:/|$)|\x00")
_INCLUDE = re.compile(r"""%(?:include|target)\s*["']([^"'\n]+)["']""")
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    NotImplementedError,
    ValueError,
)


class Broken(Exception):
    """Why a submission cannot be graded."""


class Submission(NamedTuple):
    """Some files of a folder or an archive. A grammar named alone brings the files it needs."""

    label: str
    place: str
    names: tuple[str, ...]
    follows_includes: bool = False


def submissions_in(path: str) -> Iterator[Submission]:
    """One, or a class: a folder or an archive with a folder, a grammar or an archive for each."""
    if not os.path.exists(path):
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    if os.path.isfile(path) and not path.lower().endswith(".zip"):
        yield Submission(path, os.path.dirname(path) or ".", (os.path.basename(path),), True)
        return
    whole = one_submission(path)
    names = [*whole.names]
    root = _common_folder(names)
    students: dict[str, list[str]] = defaultdict(list)
    for name in names:
        students[name.removeprefix(root).partition("/")[0]].append(name)
    students = {
        top: own
        for top, own in students.items()
        if "/" in own[0].removeprefix(root) or top.lower().endswith((".sdt", ".zip"))
    }
    if len(students) < 2 or _is_one_students([name.removeprefix(root) for name in names]):
        yield whole
        return
    for top, own in sorted(students.items()):
        yield Submission(posixpath.join(path, root, top), path, tuple(own))


def one_submission(place: str) -> Submission:
    """A folder or an archive. If it cannot be read, that shows when it is graded."""
    try:
        return Submission(place, place, tuple(_names_in(place)))
    except (*_UNREADABLE, OSError):
        return Submission(place, place, ())


def _is_one_students(names: list[str]) -> bool:
    grammars = [name for name in names if name.lower().endswith((".sdt", ".zip"))]
    at_top = [name for name in grammars if "/" not in name and name.lower().endswith(".sdt")]
    starters = [name for name in grammars if posixpath.basename(name) == STARTER]
    if {STARTER, SOLUTION} & {*at_top} or len(grammars) < 2:
        return True
    return len(at_top) == 1 and not starters and not any(name.endswith(".zip") for name in grammars)


def _common_folder(names: list[str]) -> str:
    """With its last /, or empty."""
    shared = posixpath.commonpath([posixpath.dirname(name) for name in names] or [""])
    return f"{shared}/" if shared else ""


def _names_in(place: str) -> list[str]:
    if os.path.isfile(place):
        return _safe(_archive(place).namelist())
    names = []
    for folder, inner, files in os.walk(place):
        inner[:] = [each for each in inner if not _SKIPPED.search(each)]
        names += [Path(folder, each).relative_to(place).as_posix() for each in files]
    return _safe(names)


def _safe(names: list[str]) -> list[str]:
    plain = (name for name in names if not name.endswith("/") and "\\" not in name)
    return sorted(name for name in plain if not _UNSAFE.search(name) and not _SKIPPED.search(name))


@lru_cache(maxsize=1)
def _archive(path: str) -> zipfile.ZipFile:
    return _opened(path)


def _opened(file: str | io.BytesIO) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(file)
    # Some Windows programs write a backslash between folders.
    archive.NameToInfo = {each.filename.replace("\\", "/"): each for each in archive.filelist}
    for name, each in archive.NameToInfo.items():
        each.filename = name
    return archive


def contents(submission: Submission, given: Mapping[str, bytes]) -> tuple[str, dict[str, bytes]]:
    """The grammar's name, and its files. Those that the handout has and it lacks are added."""
    try:
        files = _files_of(submission)
    except (*_UNREADABLE, OSError) as failure:
        raise Broken(
            f"it cannot be read: {getattr(failure, 'strerror', None) or failure}"
        ) from None
    grammar = submission.names[0] if submission.follows_includes else _grammar_among(files)
    folder, _, name = grammar.rpartition("/")
    prefix = f"{folder}/" if folder else ""
    own = {
        path.removeprefix(prefix): data for path, data in files.items() if path.startswith(prefix)
    }
    return name, {**given, **own}


def _files_of(submission: Submission) -> dict[str, bytes]:
    names, room = [*submission.names], MOST_BYTES
    read = _reader(submission.place)
    if not submission.follows_includes:
        archives = [name for name in names if name.lower().endswith(".zip")]
        if archives and not any(name.lower().endswith(".sdt") for name in names):
            if len(data := read(archives[0], 8 * MOST_BYTES + 1)) > 8 * MOST_BYTES:
                raise Broken(f"its archive is over {8 * MOST_BYTES // MEGABYTE} MB")
            inner = _opened(io.BytesIO(data))
            names, read = _safe(inner.namelist()), _member_reader(inner)
        names = [name for name in names if name.lower().endswith(_CODE)]
    files: dict[str, bytes] = {}
    for name in names:
        files[name] = data = read(name, room + 1)
        if (room := room - len(data)) < 0 or len(files) > MOST_FILES:
            raise Broken(
                f"it has over {MOST_FILES} files of code, or over {MOST_BYTES // MEGABYTE} MB"
            )
        for path in _needed_by(name, data, submission.place) if submission.follows_includes else []:
            is_new = path not in names and _safe([path]) and path.endswith(_CODE)
            names += (
                [path] if is_new and os.path.isfile(os.path.join(submission.place, path)) else []
            )
    return files


def _needed_by(name: str, data: bytes, place: str) -> Iterator[str]:
    """What a file includes, and the modules beside the grammar that it imports."""
    text = decode(data, name).text
    for path in _INCLUDE.findall(text):
        path = system_path(path).replace("\\", "/")
        yield posixpath.normpath(posixpath.join(posixpath.dirname(name), path))
    for module in dict.fromkeys(each.module for each in imports_in(text)):
        yield from files_of_module(Path(place), module)


def _reader(place: str) -> Callable[[str, int], bytes]:
    if os.path.isfile(place):
        return _member_reader(_archive(place))

    def read(name: str, most: int) -> bytes:
        path = Path(place, name)
        if not path.is_file() or path.resolve() != Path(place).resolve() / name:
            raise Broken(f"{name} is a link, or no plain file")
        with path.open("rb") as file:
            return file.read(most)

    return read


def _member_reader(archive: zipfile.ZipFile) -> Callable[[str, int], bytes]:
    def read(name: str, most: int) -> bytes:
        # The other methods unpack all that they are given, whatever is asked for.
        if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Broken(f"{name} is packed in an unusual way; use a plain zip")
        with archive.open(name) as member:
            return member.read(most)

    return read


def _grammar_among(files: Mapping[str, bytes]) -> str:
    grammars = [name for name in files if name.lower().endswith(".sdt")]
    for wanted in STARTER, SOLUTION, None:
        found = [name for name in grammars if wanted in (None, posixpath.basename(name))]
        nearest = [
            name for name in found if name.count("/") == min(each.count("/") for each in found)
        ]
        if len(nearest) == 1:
            return nearest[0]
    raise Broken(f"it has {'several grammars, and ' * bool(grammars)}no {STARTER}")
