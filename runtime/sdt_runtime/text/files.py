"""Reads text as people save it: any line ending, UTF-8, UTF-16 or Windows-1252."""

import codecs
import errno
import io
import os
import sys
from contextlib import suppress
from typing import BinaryIO

from sdt_runtime.lazy import lazy
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.source import BYTE_ORDER_MARK, Source

MEGABYTE = 1 << 20
SOURCE_LIMIT = 256 * MEGABYTE

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES = 4096
_PIECE = 1 << 16


def read_source(
    path: str | os.PathLike[str], encoding: str | None = None, limit: int = SOURCE_LIMIT
) -> Source:
    """Read a file. Raises OSError if it cannot be read, TranslationError if it is refused."""
    name = os.fspath(path)
    with open(system_path(name), "rb") as file:
        size = os.fstat(file.fileno()).st_size
        refuse_over(limit, size, name)
        if size > MEGABYTE:
            with suppress(UnicodeError):
                if source := _decoded_in_pieces(file, name, encoding):
                    return source
            file.seek(0)
        return _read(file, name, encoding, limit)


class _LongSource(Source):
    """Its line ends were all alike, so the text as it was given is made only if it is needed."""

    def __init__(self, text: str, name: str, mark: str, line_end: str) -> None:
        super().__init__(text, name)
        del self.given
        self._mark, self._line_end = mark, line_end

    @lazy
    def given(self) -> str:  # type: ignore[override]
        return self._mark + self.text.replace("\n", self._line_end)


def _decoded_in_pieces(file: BinaryIO, name: str, encoding: str | None) -> Source | None:
    """Holds one copy of the text and none of the bytes, since CPython appends in place.

    None if the file mixes line ends.
    """
    known = encoding or wide_encoding(file.read(_SNIFFED_BYTES))
    file.seek(0)
    reader = io.TextIOWrapper(file, known or "utf-8")
    try:
        first = reader.read(1)
        mark, text = (first, "") if first == BYTE_ORDER_MARK else ("", first)
        for piece in iter(lambda: reader.read(_PIECE), ""):
            text += piece
        line_end = reader.newlines or "\n"
        return _LongSource(text, name, mark, line_end) if isinstance(line_end, str) else None
    finally:
        reader.detach()


def system_path(path: str) -> str:
    """A path that was read from a text. Where the locale cannot spell it, it is taken as UTF-8."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        return os.fsdecode(path.encode(errors="surrogateescape"))
    return path


def read_standard_input(encoding: str | None = None) -> Source:
    if sys.stdin is None:
        raise OSError(errno.EBADF, "it is closed", "<stdin>")
    return _read(sys.stdin.buffer, "<stdin>", encoding, SOURCE_LIMIT)


def _read(file: BinaryIO, name: str, encoding: str | None, limit: int) -> Source:
    # A pipe or a device has no size to ask for, so it is counted as it comes.
    data = bytearray()
    while block := file.read(MEGABYTE):
        data += block
        refuse_over(limit, len(data), name)
        if len(block) < MEGABYTE:  # a terminal would wait for a second end of file
            break
    return decode(data, name, encoding)


def refuse_over(limit: int, size: int, name: str) -> None:
    if size > limit:
        message = f"the file is over the limit of {limit // MEGABYTE} MB"
        raise TranslationError([Diagnostic("error", message, name)])


def decode(data: bytes | bytearray, name: str, encoding: str | None = None) -> Source:
    known = encoding or wide_encoding(data)
    try:
        return Source(data.decode(known or "utf-8"), name)
    except UnicodeDecodeError as failure:
        before = Source(data[: failure.start].decode(known or "utf-8", "replace"), name)
    line, column = before.position(len(before.text))
    if known:
        message = f"the bytes here are not {known}; name the file's encoding with --encoding"
        error = Diagnostic("error", message, name, line, column)
        raise TranslationError([error.of_kind("character")])
    source = Source(decode_windows_1252(data.removeprefix(codecs.BOM_UTF8)), name)
    message = "this is not UTF-8, so it was read as Windows-1252; --encoding names another"
    source.notes.append(Diagnostic("note", message, name, line, column))
    return source


def wide_encoding(data: bytes | bytearray) -> str | None:
    """UTF-16 or UTF-32, if the data has their mark or UTF-16's pattern of zero bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SNIFFED_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(data) % 2 or max(even, odd) * 4 <= len(head) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def decode_windows_1252(data: bytes | bytearray) -> str:
    """Python's codec refuses five bytes; like Windows, read those as control characters."""
    table = {
        byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)
    }
    return data.decode("latin-1").translate(table)
