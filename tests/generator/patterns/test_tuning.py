"""A pattern that is written again for speed matches exactly as it did."""

import re
import tracemalloc

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.syntax import parse
from sdt.generator.patterns.tuning import tuned
from support import SEEDS, with_words

ATOMS = ["a", "b", "A", r"\.", ".", "[ab]", "[^a]", r"[^b\n]", r"\w", r"\n", "é"]
COUNTS = ["*", "*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{2,}"]
OPENERS = ["(", "(?:", "(?:", "(?i:", "(?-i:", "(?s:", "(?a:", "(?u:"]


def grown(inner):
    group = st.builds(
        "{}{})".format,
        st.sampled_from(OPENERS),
        st.lists(inner, min_size=1, max_size=3).map("|".join),
    )
    repeat = st.builds("{}{}".format, group | st.sampled_from(ATOMS), st.sampled_from(COUNTS))
    return group | repeat | st.lists(inner, min_size=2, max_size=3).map("".join)


regexes = st.builds(
    "{}{}".format,
    st.sampled_from(["", "", "(?i)", "(?s)", "(?a)"]),
    st.recursive(st.sampled_from(ATOMS), grown, max_leaves=8),
)

pieces = st.recursive(st.sampled_from(ATOMS), grown, max_leaves=2)
closed_loops = st.builds("({}|{}){}{}".format, pieces, pieces, st.sampled_from("*+"), pieces)


def ends(regex, texts):
    return [(match := re.match(regex, text)) and match.end() for text in texts]


@settings(max_examples=10 * SEEDS)
@given(regexes | closed_loops, st.lists(st.text("aabbA.\né", max_size=7), min_size=8, max_size=8))
def test_a_tuned_pattern_matches_the_same_text(regex, texts):
    assume(Nfa(parse(regex)).is_exact)
    assert ends(tuned(parse(regex)), texts) == ends(regex, texts)


@pytest.mark.parametrize(
    ("regex", "wanted"),
    [
        (r"([0-9]+)(\.[0-9]+)?", r"[0-9][0-9]*+(?:\.[0-9]++|)"),
        (r"[a-z]+z", r"[a-z][a-z]*z"),
        (r'"(\\.|[^"\\])*"', r'"[^"\\]*+(?:\\.[^"\\]*+(?>(?:\\.[^"\\]*+){1,500})*|)"'),
        (r'"(\\.|[^"])*"', r'"(?:(?:\\.|[^"])(?:(?:\\.|[^"]))*|)"'),
        (r"<(.|\n)*?>", r"<(?s:.)*?>"),
        (r"(ab|[ac])*", r"(?:(?:ab|[ac])(?>(?:(?:ab|[ac])){1,500})*|)"),
        (r"(ab)+a", r"(?:ab)+a"),
        (r"(ab)+b", r"(?>(?:ab){1,500})+b"),
    ],
)
def test_the_fast_forms_are_used_only_where_they_are_safe(regex, wanted):
    assert tuned(parse(regex)) == wanted


@pytest.mark.parametrize("count", [499, 500, 501, 1000, 1001, 1002])
@pytest.mark.parametrize("regex", ["(ab?c)*", "(ab?c)+", "x?(ab?c|d)*", "(ab?c)+ac"])
def test_a_long_repeat_ends_where_it_did(regex, count):
    texts = ["ac" * count + rest for rest in ("", "a", "ab", "abcd")]
    assert ends(tuned(parse(regex)), texts) == ends(regex, texts)


def peak_of_skipping(ignored, text):
    module = with_words("s : ID ;", f"%ignore {ignored}")
    text += "x"
    tracemalloc.start()
    try:
        assert module.translate(text).value == "x"
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("ignored", [r"/#.*/", r"/(#.*\s*)+/", r"/#.*/ /\{[^}]*\}/"])
def test_comments_in_a_row_take_no_memory(ignored):
    text = "# a comment\n" * 100_000
    assert peak_of_skipping(ignored, text) < len(text)


@pytest.mark.parametrize(
    ("ignored", "opener", "line", "closer"),
    [
        (r"/\(\*([^*]|\*+[^*)])*\*+\)/", "(*", " * a line\n", "*)"),
        (r"/\(\*(.|\n)*?\*\)/", "(*", " * a line\n", "*)"),
        (r'/"(\\.|[^"\\])*"/', '"', r"a \"line\"", '"'),
    ],
)
def test_one_long_comment_takes_no_memory(ignored, opener, line, closer):
    text = opener + line * 100_000 + closer
    assert peak_of_skipping(ignored, text) < len(text)
