"""translate_lines() gives what translate() gives, and takes each piece as late as it can."""

import itertools
import random
import re
import tracemalloc

import pytest

from sdt_runtime import TranslationError
from sdt_runtime.parsing.splicing import passages, splicing_scanner, streams
from support import SEEDS, build

ATOMS = ["a", "b", "c", "[ab]", "[^a]", ".", r"\w", r"\s", " ", r"\n", "(?s:.)", "(?i:B)"]
ODD = ["{}$", "^{}", r"\b{}", r"{}\b", "{}(?!c)", r"{}(?=\nb)", "(?<=a){}", r"({})c\1", "(?>{})c"]
WHOLE = [r"\s+", r"[ \n]+", r"a.*?c", r"(?s)ab.*?ba", r"c[^c]*c", r"(a+|b)*\nc(?!a)", r"b.*\n"]
SEEN = "seen.append(({!r}, $1, str(@1), @1.end_line, @1.end_column, @1.start, @1.end, @1.text))"
CALCULATOR = r"""
%token N /[0-9]+/ { $$ = int($$) }
%ignore / +/
%ignore /\/\*.*?\*\//s
%param answer = None
%%
lines : %empty | lines N ++ '+' '\n' { answer(sum($2)) } | lines error '\n' { yyerrok() } ;
"""


def regex(chance, depth=2):
    if not depth or chance.random() < 0.25:
        return chance.choice(ATOMS)
    one, other = regex(chance, depth - 1), regex(chance, depth - 1)
    repeat = chance.choice(["*", "+", "?", "*?", "{2,3}"])
    return chance.choice([one + other, f"(?:{one}|{other})", f"{one}(?:{other}){repeat}"])


def random_grammar(chance):
    names = [repr(text) for text in chance.sample(["ab", "abc", "\n", "c\na", " ", "b"], 2)]
    lines = ["%param seen = []", "%ignore-case" * (chance.random() < 0.2)]
    for n in range(chance.randint(1, 4)):
        shape = chance.choice(ODD) if chance.random() < 0.15 else "{}"
        pattern = chance.choice(WHOLE) if chance.random() < 0.4 else shape.format(regex(chance))
        is_token, action = chance.random() < 0.6, chance.choice(["", "", "{ $$ = $$.upper() }"])
        lines.append(f"{f'%token T{n}' if is_token else '%ignore'} /{pattern}/ {action}")
        names += [f"T{n}"] * is_token
    lines += ["%token OTHER /./s", chance.choice(["", "", "%keep-line-ends"])]
    choices = [f"{name} {{ {SEEN.format(name)} }}" for name in [*names, "OTHER"]]
    rules = f"s : item* {{ $$ = @$.text, str(@$), @$.end_line }} ;\nitem : {' | '.join(choices)} ;"
    return "\n".join([*lines, "%%", rules])


def random_text(chance):
    characters = chance.choice(["aabbc \n\nB", "aabbc \n\r", ["a", "b", "c", " ", "\r\n", "ab"]])
    return chance.choice(["", "", "\ufeff"]) + "".join(chance.choices(characters, k=60))


def in_pieces(chance, text):
    if chance.random() < 0.5:
        return text.splitlines(keepends=True)
    cuts = sorted(chance.choices(range(len(text) + 1), k=chance.choice([0, 5, 60])))
    return [text[start:end] for start, end in itertools.pairwise([0, *cuts, len(text)])]


def outcome(translate, given):
    seen = []
    return translate(given, seen=seen).value, seen


@pytest.mark.parametrize("seed", range(SEEDS * 3))
def test_every_scanner_and_every_cutting_into_pieces_gives_the_same(seed, monkeypatch):
    monkeypatch.setattr(streams, "PASSAGE_SIZE", 7)
    monkeypatch.setattr(splicing_scanner, "_SHORT_TEXT", 70 * (seed % 2))
    chance = random.Random(seed)
    grammar = random_grammar(chance)
    plain, spliced = build(grammar), build(f"%ignore <<EOF>> {{ pass }}\n{grammar}")
    for text in (random_text(chance) for _ in range(12)):
        expected = outcome(plain.translate, text)
        assert outcome(spliced.translate, text) == expected
        pieces = in_pieces(chance, text)
        value, seen = outcome(plain.translate_lines, pieces)
        if any(piece.endswith("\r") for piece in pieces):  # the LF of a CRLF was not there yet
            assert [each[:5] for each in seen] == [each[:5] for each in expected[1]] or (
                "%keep" in grammar and [each[:2] for each in seen] == [x[:2] for x in expected[1]]
            )
        else:
            assert (value, seen) == expected


def answers(module, pieces):
    said = []

    def typed():
        for piece in pieces:
            said.append("?")
            yield piece

    try:
        module.translate_lines(typed(), answer=said.append)
    except TranslationError as wrong:
        said.append([each.line for each in wrong.diagnostics])
    return said


@pytest.mark.parametrize(
    ("pieces", "said"),
    [
        (["1 + 2\n", "3\n"], ["?", 3, "?", 3]),
        (["1", "2\n3\n4", "\n"], ["?", "?", 12, 3, "?", 4]),
        (["1 /* a\n", "*/ + 2 /* b */\n", "", "5\r\n"], ["?", "?", 3, "?", "?", 5]),
        (["1\r", "\n2\r", "3\n"], ["?", 1, "?", 2, "?", 3]),
        (["1 +\n", "2\n", "$\n", "4\n"], ["?", "?", 2, "?", "?", 4, [1, 3]]),
    ],
)
def test_a_line_is_answered_before_the_next_is_asked_for(pieces, said):
    assert answers(build(CALCULATOR), pieces) == said


@pytest.mark.parametrize(
    ("pattern", "text", "waits"),
    [
        (r"a\n+", "a\n", True),
        (r"a\n", "a\n", False),
        (r"a(?=\n)", "a\n", False),
        (r"a(?=\nb)", "a\n", True),
        (r"a$", "a", True),
        (r"a$", "a\n", False),
        (r"(?s)a.*?b", "a\nb\n", False),
        (r"(?s)a.*b", "a\nb\n", True),
        (r"(?s)([ac]).*?\1", "a\nca\n", False),
        (r"(?s)([ac]+)-.*?\1", "ac-\na", True),
        (r"a|ab", "a", False),
        (r"a((b+|\n)*)*\bd", "ab\nd", False),
    ],
)
def test_it_waits_just_where_more_text_could_change_the_match(pattern, text, waits):
    tokens = f"%param answer = 0\n%token T /{pattern}/ {{ answer($$) }}\n%ignore /./s"
    said = answers(build(f"{tokens}\n%%\ns : T* ;"), [text, "x"])
    assert (said[:2] == ["?", "?"]) == waits


def test_an_error_that_no_rule_takes_ends_it_with_no_more_read():
    module = build(CALCULATOR.replace("| lines error '\\n' { yyerrok() }", ""))
    assert answers(module, ["1\n", "2 +\n", "3\n"]) == ["?", 1, "?", [2]]


def test_it_goes_on_after_any_number_of_errors():
    *said, lines = answers(build(CALCULATOR), ["+\n"] * 200 + ["7\n"])
    assert said[-1] == 7 and lines == [*range(1, 51)]


@pytest.mark.parametrize("line", ["1 + 22 /* c */\n", "1 + + 2\n", "1 + 2\r\n"])
def test_memory_stays_flat(line, monkeypatch):
    monkeypatch.setattr(passages, "_PASSAGES_KEPT", 2)
    module, sizes = build(CALCULATOR), []

    def lines():
        for _ in range(3):
            yield from itertools.repeat(line, 1500)
            sizes.append(tracemalloc.get_traced_memory()[0])

    tracemalloc.start()
    try:
        module.translate_lines(lines(), answer=id)
    except TranslationError:
        assert "+ +" in line
    finally:
        tracemalloc.stop()
    assert sizes[2] - sizes[1] < 12_000


def test_a_kept_place_outlives_the_text_around_it(monkeypatch):
    monkeypatch.setattr(passages, "_PASSAGES_KEPT", 2)
    keep = "$$ = @$ if $1.endswith('4') and $1 < 'w2' else None"
    module = build(
        f"%token W /\\w+/\n%ignore /\\s+/\n%%\ns : (W W {{ {keep} }})* {{ $$ = $1, @$ }} ;"
    )
    pairs, whole = module.translate_lines(f"w{n}\n" for n in range(10_000)).value
    kept = (n for n in range(4, 2000, 10) if str(n) < "2")
    assert [each.text for each in pairs if each] == [f"w{n}\nw{n + 1}" for n in kept]
    assert (whole.line, whole.end_line, whole.start, whole.end) == (1, 10_000, 0, 58_889)
    with pytest.raises(LookupError, match="not at hand"):
        assert whole.text


def test_a_long_comment_is_not_scanned_again_for_each_line(monkeypatch):
    scans, take = [], passages.Stream.take
    monkeypatch.setattr(passages.Stream, "take", lambda *all: scans.append(1) or take(*all))
    assert answers(build(CALCULATOR), ["/*", *["x" * 49 + "\n"] * 6000, "*/1\n"])[-1] == 1
    assert len(scans) < 250


def test_bytes_are_refused():
    with pytest.raises(TypeError, match=re.escape("takes pieces of text, not bytes")):
        build(CALCULATOR).translate_lines([b"1\n"])
