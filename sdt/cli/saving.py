"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterable

from sdt_runtime.text.console import WITH_NAMES


def save(path: str, pieces: Iterable[str]) -> None:
    """UTF-8 with LF line ends, whatever the machine."""
    save_bytes(path, (piece.encode(errors=WITH_NAMES) for piece in pieces))


def save_bytes(path: str, pieces: Iterable[bytes]) -> None:
    if os.path.exists(path) and not os.path.isfile(path):
        _write(path, "wb", pieces)  # a device or a pipe, which cannot be replaced
        return
    final = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(final), f".sdt-{os.urandom(6).hex()}.tmp")
    try:
        _write(draft, "xb", pieces)
        if os.path.exists(final):
            shutil.copymode(final, draft)
        os.replace(draft, final)
    except OSError as failure:
        raise OSError(failure.errno, f"cannot be written: {failure.strerror}", path) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)


def _write(path: str, mode: str, pieces: Iterable[bytes]) -> None:
    with open(path, mode) as file:
        file.writelines(pieces)


def refuse_overwriting(output: str, *inputs: str) -> None:
    for path in inputs:
        if os.path.isfile(output) and os.path.exists(path) and os.path.samefile(output, path):
            raise OSError(errno.EEXIST, "this is an input, so it is not written over", output)
