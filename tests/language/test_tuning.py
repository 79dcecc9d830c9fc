"""A pattern that is written again for speed matches exactly as it did."""

import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sdt.patterns.nfa import Nfa
from sdt.patterns.syntax import parse
from sdt.patterns.tuning import tuned
from support import SEEDS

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


def ends(regex, texts):
    return [(match := re.match(regex, text)) and match.end() for text in texts]


@settings(max_examples=10 * SEEDS)
@given(regexes, st.lists(st.text("aabbA.\né", max_size=7), min_size=8, max_size=8))
def test_a_tuned_pattern_matches_the_same_text(regex, texts):
    assume(Nfa(parse(regex)).is_exact)
    assert ends(tuned(parse(regex)), texts) == ends(regex, texts)


@pytest.mark.parametrize(
    ("regex", "wanted"),
    [
        (r"([0-9]+)(\.[0-9]+)?", r"[0-9][0-9]*+(?:\.[0-9]++|)"),
        (r"[a-z]+z", r"[a-z][a-z]*z"),
        (r'"(\\.|[^"\\])*"', r'"[^"\\]*(?:\\.[^"\\]*(?:\\.[^"\\]*)*|)"'),
        (r"(ab|[ac])*", r"(?:(?:ab|[ac])(?:(?:ab|[ac]))*|)"),
    ],
)
def test_the_fast_forms_are_used_only_where_they_are_safe(regex, wanted):
    assert tuned(parse(regex)) == wanted
