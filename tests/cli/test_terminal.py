"""Standard input is the same text, whether it is taken by the line or as it has arrived."""

import io
import sys

import pytest

from sdt.cli.terminal import Interrupts, Screen, StandardInput


@pytest.mark.parametrize("size", [8, 4096])
@pytest.mark.parametrize("way", ["lines", "batches"])
def test_each_line_is_decoded_by_itself(monkeypatch, way, size):
    given = b"\xef\xbb\xbf1 2\r\ncaf\xc3\xa9\ncaf\xe9\n3\r4\na line that is longer\n\nno end"
    monkeypatch.setattr("sdt.cli.terminal._BATCH", size)
    stream = io.BufferedReader(io.BytesIO(given), size)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    pieces = list(getattr(StandardInput(Interrupts(), Screen()), way)("? "))
    assert "".join(pieces) == "1 2\ncafé\ncafé\n3\n4\na line that is longer\n\nno end"
    assert all(piece.endswith("\n") for piece in pieces[:-1])
    assert (len(pieces) == 8) if way == "lines" else (len(pieces) < 8)
