"""A place's ends, offsets and text, whichever scanner it came from."""

import pickle
import re
from types import SimpleNamespace

import ply.lex
import pytest
import sly
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt_runtime import TranslationError
from sdt_runtime.text.files import MEGABYTE
from support import build

RULES = "s : (W gap W { $$ = @1, @2, @$ })* ;\ngap : %empty ;"
SCANNERS = ["", "{ $$ = len($$) }", "\n%ignore /^#/", "\n%mode m", "\n%mode m\n%param p = 0"]
MODULES = [build(f"%ignore /\\s+/\n%token W /[a-zé]+/ {x}\n%%\n{RULES}") for x in SCANNERS]
GAPS = st.lists(st.sampled_from([" ", "\t", "\n", "\r\n", "\r"]), min_size=1).map("".join)
PAIRS = st.lists(st.tuples(st.text("abé", min_size=1), GAPS, st.text("abé", min_size=1), GAPS))


def seen(place):
    position = place.line, place.column, place.end_line, place.end_column
    return *position, place.start, place.end, place.text


def position(text, offset):
    *earlier, last = re.split("\r\n|\r|\n", text[:offset].removeprefix("\ufeff"))
    return len(earlier) + 1, len(last) + 1


def expected(text):
    def of(start, end):
        return *position(text, start), *position(text, end), start, end, text[start:end]

    pairs = re.finditer(r"([a-zé]+)\s+[a-zé]+", text)
    return [[of(*x.span(1)), of(x.end(1), x.end(1)), of(*x.span())] for x in pairs]


def all_seen(value):
    return [[seen(place) for place in places] for places in value]


@settings(max_examples=40)
@given(st.sampled_from(["", "\ufeff", "\r\n"]), PAIRS)
def test_offsets_are_into_the_text_as_it_was_given(opening, pairs):
    text = opening + "".join(map("".join, pairs))
    for module in MODULES:
        value = module.translate(text).value
        assert all_seen(value) == expected(text)
        assert all_seen(pickle.loads(pickle.dumps(value))) == expected(text)


@pytest.mark.parametrize("ends", [["\r\n"], ["\r"], ["\n"], ["\r\n", "\n"]])
def test_a_long_file_has_the_offsets_of_a_short_one(tmp_path, ends):
    lines = [f"{'a' * 5000} b{ends[n % len(ends)]}" for n in range(MEGABYTE // 5000 + 1)]
    text = "\ufeff" + "".join(lines) + f"last{ends[0]}one"
    (tmp_path / "long").write_bytes(text.encode())
    place = MODULES[0].translate_file(tmp_path / "long").value[-1][2]
    assert (place.start, place.text) == (text.index("last"), f"last{ends[0]}one")


def test_places_are_ordered_by_where_they_start():
    [(a, _, _), (b, gap, whole), (c, _, _)] = (
        MODULES[0].translate("a a\nb b\n" + "\n" * 9 + "c c").value
    )
    assert sorted([c, gap, a, b]) == [a, b, gap, c]
    assert b == whole and b <= whole and len({b, whole, gap}) == 2


def test_a_place_from_an_older_pickle_has_its_start():
    older = (
        b"csdt_runtime.text.source\nPlace\n(csdt_runtime.text.source\nSpot\n(Vf\nI3\nI4\nNtRNNtR."
    )
    place = pickle.loads(older)
    assert (str(place), place.end_line, place.start) == ("f:3:4", 3, -1)
    with pytest.raises(LookupError, match="f:3:4"):
        assert place.text


class PlyWords:
    tokens = ("W",)
    t_ignore = " \r\n"

    def t_W(self, token):
        "[a-z]+"
        token.value = len(token.value)
        return token

    def t_error(self, token):
        raise ValueError(token)


class SlyWords(sly.Lexer):
    tokens = {"W"}  # noqa: RUF012
    ignore = " \r\n"
    W = "[a-z]+"


def ply_lexer(text):
    lexer = ply.lex.lex(object=PlyWords())
    lexer.input(text)
    return lexer


@pytest.mark.parametrize(
    "lex", [ply_lexer, lambda text: iter(ply_lexer(text).token, None), SlyWords().tokenize]
)
def test_tokens_of_ply_and_sly_keep_their_offsets(lex):
    text = " one\r\n  two three\n\nfour"
    assert all_seen(MODULES[0].translate_tokens(lex(text)).value) == expected(text)
    with pytest.raises(TranslationError, match=r"(?s)<input>:2:7: error: .*2 \| b   cc"):
        MODULES[0].translate_tokens(lex("a\nb   cc"))


def test_tokens_in_a_list_have_offsets_without_their_text():
    [(first, _, whole)] = MODULES[0].translate_tokens([*SlyWords().tokenize("  ab cd")]).value
    assert seen(first) == (1, 3, 1, 5, 2, 4, "ab")
    assert (whole.start, whole.end) == (2, 7)


def test_tokens_that_tell_no_offset():
    tokens = [SimpleNamespace(type="W", value="ab", lineno=n) for n in (2, 5)]
    [(_, _, whole)] = MODULES[0].translate_tokens(tokens).value
    assert (whole.line, whole.end_line, whole.start, whole.end) == (2, 5, -1, -1)


@pytest.mark.parametrize("more", SCANNERS[2:] + SCANNERS[:1])
def test_ignored_text_that_is_made_a_token_has_its_place(more):
    scanner = '%token W\n%ignore /\\s+/\n%ignore /[a-z]+/ { if $$ != "no": set_token("W") }'
    [(first, _, whole)] = build(f"{scanner}{more}\n%%\n{RULES}").translate("no\nab no cd no").value
    assert seen(first) == (2, 1, 2, 3, 3, 5, "ab")
    assert whole.text == "ab no cd"
