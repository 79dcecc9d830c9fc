import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sdt_runtime import TranslationError
from sdt_runtime.text.diagnostics import diagnose
from sdt_runtime.text.files import decode, read_source
from sdt_runtime.text.source import Source

TEXT = "año = 1 € 2\n\nend\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_files_as_people_save_them(encoding, ending):
    source = decode(TEXT.replace("\n", ending).encode(encoding), "f")
    assert source.text == TEXT
    assert [note.column for note in source.notes] == ([2] if encoding == "cp1252" else [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_large_file_reads_as_a_small_one_does(tmp_path, encoding):
    text = "plain\n" * 200_000 + TEXT * 50_000
    (tmp_path / "big").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    source = read_source(tmp_path / "big")
    assert source.text.split("\n") == text.split("\n")
    assert [note.line for note in source.notes] == ([200_001] if encoding == "cp1252" else [])


def test_a_wrong_byte_late_in_a_large_file_is_placed(tmp_path):
    (tmp_path / "big").write_bytes(b"ab\n" * 500_000 + b"c\xff")
    with pytest.raises(TranslationError, match="big:500001:2: error: the bytes here are not"):
        read_source(tmp_path / "big", "utf-8")


def test_windows_1252_takes_every_byte():
    assert len(decode(bytes(range(128, 256)), "f").text) == 128


def test_a_named_encoding_overrides_and_is_checked():
    assert decode("пять".encode("koi8-r"), "f", "koi8-r").text == "пять"
    with pytest.raises(TranslationError, match="f:2:2: error: the bytes here are not utf-8"):
        decode(b"a\nb\xff", "f", "utf-8")


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "big", "wb") as file:
        file.truncate(257 << 20)
    with pytest.raises(TranslationError, match="limit of 256 MB"):
        read_source(tmp_path / "big")


@given(st.lists(st.integers(0, 3000), min_size=1, max_size=6), st.data())
def test_positions(lengths, data):
    text = "\n".join("x" * length for length in lengths)
    source = Source(text, "f")
    offsets = data.draw(st.lists(st.integers(0, len(text)), min_size=1, max_size=8))
    for offset in [*offsets, *range(0, len(text) + 1, 97)]:
        lines = text[:offset].split("\n")
        assert source.position(offset) == (len(lines), len(lines[-1]) + 1)


def shown(text, start, end):
    return str(diagnose("error", "m", Source(text, "f").place(start, end))).split("\n")[1:]


def test_the_underline_follows_tabs_and_wide_characters():
    assert shown("\t漢 bad\x1b\nnext", 3, 6) == ["    1 |     漢 bad\ufffd", "      |        ^~~"]


def test_a_long_line_is_cut_around_the_place():
    line, underline = shown("a" * 5000 + "B" + "c" * 5000, 5000, 5001)
    assert len(line) < 160
    assert line.index("B") == underline.index("^")


def test_an_error_survives_pickling():
    wrong = TranslationError([diagnose("error", "m", Source("x", "f").place(0))])
    assert pickle.loads(pickle.dumps(wrong)).diagnostics == wrong.diagnostics
