"""No regular pattern takes exponential time, and each still matches just what `re` matches.

Nothing is timed: on the long inputs here, a matcher that backtracks would never end.
"""

import math
import random
import re
import tracemalloc
from itertools import cycle, product

import pytest

from sdt.generator.patterns.ambiguity import most_ways
from sdt.generator.patterns.contest import Runner, Undecided
from sdt.generator.patterns.deterministic import deterministic
from sdt.generator.patterns.nfa import Nfa
from sdt.generator.patterns.pattern import Pattern
from sdt.generator.patterns.regex_tree import shortest
from sdt.generator.patterns.steps import steps_of
from sdt.generator.patterns.syntax import parse
from sdt.generator.patterns.tuning import tuned
from sdt_runtime.parsing.lockstep import LockstepMatcher
from sdt_runtime.translating.translator import translator_of
from support import SEEDS, analysis, build, errors, said_of, sdt

ATOMS = [*"aaabbA.ké", "[ab]", "[^a]", r"\w", r"\W", r"\s", r"\d", r"[\w.]", r"\n", "[à-ÿ]", ""]
COUNTS = ["*", "*", "+", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}?", "{2,}"]
GROUPS = ["(?:", "(?:", "(?:", "(?:", "(?i:", "(?-i:", "(?s:", "(?a:", "(?u:"]
ANCHORS = ["^", "$", r"\b", r"\B", r"\Z", "(?-m:$)", r"(?a:\b)", "(?<=a)", "(?<!a|b)"]
CHARACTERS = "aaaaabbbA. \n1éÉ\u212a\u0660§"


def random_regex(chance, depth, is_exact, repeats=2):
    """With more repeats in one another, `re` can take minutes over five characters."""

    def part(repeats=repeats):
        return random_regex(chance, depth - 1, is_exact, repeats)

    shape = chance.randrange(6) if depth else 0
    if shape == 0:
        return chance.choice(ATOMS if is_exact or chance.random() < 0.8 else ANCHORS)
    if shape < 3:
        return part() + part()
    opener = chance.choice(GROUPS + ([] if is_exact else ["(?=", "(?!", "(?>"]))
    count = chance.choice(["", *COUNTS, *([] if is_exact else ["*+", "{2}+"])]) if repeats else ""
    parts = [part(repeats - bool(count)) for _ in range(chance.randint(1, 3))]
    return f"{opener}{'|'.join(parts)}){count}"


def cases(seed, is_exact):
    chance = random.Random(seed)
    for _ in range(8):
        flags = chance.choice(["", "", "", "(?i)", "(?a)", "(?s)", "(?x)"])
        texts = ["".join(chance.choices(CHARACTERS, k=chance.randrange(6))) for _ in range(25)]
        yield chance, flags, random_regex(chance, 3, is_exact), texts


def ends(match, texts, start=0):
    return [(found := match(text, min(start, len(text)))) and found.end() for text in texts]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_rewritten_pattern_matches_as_re_does(seed):
    compared = 0
    for chance, flags, regex, texts in cases(seed, is_exact=True):
        regex = flags + regex + chance.choice(["a", "b", "[^b]"]) + chance.choice(["", regex])
        tree, wanted = parse(regex), ends(re.compile(regex).match, texts)
        assert ends(re.compile(tuned(tree)).match, texts) == wanted, regex
        try:
            rewritten = deterministic(Runner(Nfa(tree)), 25)
        except Undecided:
            continue
        assert ends(re.compile(tuned(rewritten) if rewritten else "(?!)").match, texts) == wanted
        assert not rewritten or (most_ways(rewritten) == 1 and shortest(rewritten)), regex
        compared += 1
    assert compared


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_lockstep_matcher_matches_as_re_does(seed):
    for chance, flags, regex, texts in cases(seed, is_exact=False):
        group, again = chance.choice([r"(\w)", "(a*)", "(.+?)"]), chance.choice([r"\1", r"(?i:\1)"])
        regex = flags + chance.choice([regex, regex, f"{group}(?:{regex}|{again})*{again}"])
        own, theirs = LockstepMatcher(steps_of(parse(regex))), re.compile(regex, re.MULTILINE)
        for start in (0, 1):
            assert ends(own.match, texts, start) == ends(theirs.match, texts, start), regex


def test_failures_that_the_matcher_remembers_change_no_match():
    regex, chance = r"(?:a|b(?=[ab]*c))+[ c]\b|a+?b", random.Random(1)
    own, theirs = LockstepMatcher(steps_of(parse(regex))), re.compile(regex)
    for _ in range(6):
        text = "".join(chance.choices("abc .", [40, 3, 1, 1, 1], k=150))
        for start in range(len(text)):
            assert ends(own.match, [text], start) == ends(theirs.match, [text], start)


# A pattern, the text of a token without its end, and that end.
AMBIGUOUS = [
    (r'"([^"\\]+|\\.)*"', '"' + "some words " * 30, '"'),
    (r'"(\\.|[^"])*"', '"' + "\\" * 200, '"'),
    (r"(a+)+b", "a" * 200, "b"),
    (r"(a|aa)*b", "a" * 200, "b"),
    (r"(\w+\s?)*;", "wörd " * 60, ";"),
    (r"([\w-]+|\.|a)+@", "a-" * 100, "@"),
    (r"<(.|\s)*?\*>", "<" + "  x" * 100, "*>"),
    (r"<([^*]|[\r\n]|(\*+([^*>]|[\r\n])))*\*+>", "<" + "\n*\n" * 100, "*>"),
    (r"(a*)*b", "a" * 200, "b"),
    (r"((a?)*|c*)+?b", "ac" * 100, "b"),
    (r"(a?){40}a{40}b", "a" * 40, "b"),
    (r"(a|aa){1,90}b", "a" * 90, "b"),
    (r"(a{1,9}){1,9000}b", "a" * 60, "b"),
    (r"x(a?|c?){50}b", "x", "b"),
    (r"(.*,){30}b", "a," * 100, "b"),
    (r"a*a*a*a*a*a*a*a*a*a*a*a*b", "a" * 200, "b"),
    (r"(?i)(k|K)+b", "kK\u212a" * 60, "b"),
    (r"(?x) ( a+ )+ b", "a" * 200, "b"),
    (r"([ac]+)+a[ac]{12}b", "a" * 80, "b"),
    (r"^(a+)+b\b", "a" * 200, "b"),
    (r"(?=(a+)+b)\w+", "a" * 200, "b"),
    (r"(?>(a+)+b)", "a" * 200, "b"),
    (r"""(['"])(\\.|(?!\1).)*\1""", "'" + "\\" * 200, "'"),
]
SCANNERS = {
    "one regex": "%token T /{}/",
    "skipped": "%ignore /{}/\n%token T '~'",
    "modes": "%mode m\n%token <*> T /{}/",
    "one by one": "%token T /{}/\n%ignore /^~/",
}


@pytest.mark.parametrize(
    ("case", "scanner"),
    [*product([AMBIGUOUS[0], AMBIGUOUS[-1]], SCANNERS), *zip(AMBIGUOUS[1:-1], cycle(SCANNERS))],
    ids=lambda each: each if isinstance(each, str) else each[0],
)
def test_an_unfinished_token_is_an_error_and_no_hang(case, scanner):
    regex, unfinished, end = case
    found = analysis(SCANNERS[scanner].format(regex) + "\n%%\ns : T* ;")
    assert "exponential" not in str(found.problems.in_order())
    module = found.load()
    assert module.translate(unfinished + end).value == [unfinished + end] * (scanner != "skipped")
    assert errors(module, unfinished)[0][:2] == (1, 1)


@pytest.mark.parametrize("regex", [regex for regex, _, _ in AMBIGUOUS if "{" not in regex])
def test_what_is_scanned_is_what_was_written(regex):
    letters = [*{*re.findall(r"[abck\"'\\<>*;@ ]", regex.replace(r"\w", "a "))}]
    texts = ["".join(each) for size in range(6) for each in product(sorted(letters), repeat=size)]
    scanned = Pattern(regex).scanned
    own = LockstepMatcher(scanned.steps) if scanned.steps else re.compile(scanned.regex)
    assert ends(own.match, texts[:800]) == ends(re.compile(regex).match, texts[:800])


def test_a_rewritten_string_is_scanned_as_one_that_was_written_well():
    def word(regex):
        return translator_of(build(f"%token S /{regex}/\n%%\ns : S ;")).lexicon.word

    assert word(r'"([^"\\]+|\\.)*"') == word(r'"([^"\\]|\\[^\n])*"')


@pytest.mark.parametrize(
    "regex",
    [
        r'"([^"\\]|\\.)*"',
        r'"([^"\\]++|\\.)*"',
        r'"(?>[^"\\]+|\\.)*"',
        r"/\*([^*]|\*+[^*/])*\*+/",
        r"/\*((?!\*/)[\s\S])*\*/",
        r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?[fF]\b",
        r"(a+)+",
        r"[a-z]{1,9000}!",
        r"\[(=*)\[(.|\n)*?\]\1\]",
        r"""(["'])(?:(?=(\\?))\2.)*?\1""",
        "|".join(f"{a}{b}{c}x" for a, b, c in product("abcdefgh", repeat=3)),
    ],
    ids=lambda regex: regex[:40],
)
def test_a_pattern_that_cannot_blow_up_is_left_alone(regex):
    pattern = Pattern(regex)
    assert pattern.scanned == (regex, pattern.tree, None, False)


@pytest.mark.parametrize("regex", [r"(a+)+\1b", r"(<)?(a+)+(?(1)>|;)", r"((a)|b)?(c|c){40}\2"])
def test_one_that_cannot_be_mended_is_warned_of(regex):
    said = said_of(f"%token T /{regex}/\n%%\ns : T ;")
    assert "g.sdt:1:11: warning: this pattern can take exponential time" in said
    assert "(a++|b)*" in said


def test_the_cure_for_it_works():
    assert most_ways(parse(r"(a+|b)*\1c")) == math.inf
    assert said_of("%token T /(a++|b)*\\1c/\n%%\ns : T ;") == ""


def test_the_lockstep_matcher_needs_no_memory_for_a_long_token():
    matcher, text = LockstepMatcher(steps_of(parse(r"(a+)+\b|a+"))), "a" * 1000
    tracemalloc.start()
    try:
        assert matcher.match(text).end() == len(text)
        assert tracemalloc.get_traced_memory()[1] < 100 * len(text)
    finally:
        tracemalloc.stop()


def test_the_module_is_the_same_in_every_run(folder, monkeypatch):
    tokens = "".join(f"%token T /{regex}/\n" for regex, _, _ in AMBIGUOUS[::5])
    (folder / "g.sdt").write_text(f"{tokens}%%\ns : T ;", "utf-8")
    texts = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        assert sdt("build", "g.sdt", "-o", f"{seed}/").returncode == 0
        texts.add((folder / seed / "g.py").read_text("utf-8"))
    assert len(texts) == 1
