"""The longest match wins, then a literal, then the earlier pattern: by either scanner."""

import re
from itertools import accumulate

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sdt_runtime import TranslationError
from sdt_runtime.translating.translator import translator_of
from support import analysis, build, emitted, errors, failure, with_words

ATOMS = st.sampled_from(["a", "b", "c", "[ab]", "[^a]", ".", r"\w", r"\s", " ", "B", "é"])
ATOMS |= st.sampled_from([r"(?a:\W)", r"(?a:\w)", "(?i:é)", "(?ai:é)", "(?-i:b)", "(?s:.)"])
REGEXES = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds("{}{}".format, inner, inner),
        st.builds("({}|{})".format, inner, inner),
        st.builds("(?:{}){}".format, inner, st.sampled_from(["*", "+", "?", "*?", "+?", "{2,3}"])),
    ),
    max_leaves=5,
).flatmap(
    lambda regex: st.sampled_from([regex] * 9 + [f"{regex}$", rf"\b{regex}", f"{regex}(?!c)"])
)
PATTERNS = st.lists(
    st.tuples(REGEXES, st.sampled_from(["", "", "i", "s"]), st.booleans()), max_size=4
)
LITERALS = st.lists(st.text("abc ", min_size=1, max_size=3), max_size=3, unique=True)


def by_definition(literals, patterns, text, ignore_case):
    """The tokens as (name, text, column), up to the first character that nothing matches."""
    case = "i" * ignore_case
    rivals = [(repr(each), f"(?m{case}){re.escape(each)}") for each in literals]
    for n, (regex, flags, is_ignored) in enumerate(patterns):
        rivals.append((None if is_ignored else f"T{n}", f"(?m{case or flags.strip('s')}){regex}"))
        if flags == "s":
            rivals[-1] = (rivals[-1][0], "(?s)" + rivals[-1][1])
    at, tokens = 0, []
    while at < len(text):
        matches = [(name, re.compile(regex).match(text, at)) for name, regex in rivals]
        name, match = max(matches, key=lambda pair: pair[1].end() if pair[1] else 0)
        if not match:
            break
        if name:
            tokens.append((name, match[0], at - text.rfind("\n", 0, at)))
        at = match.end()
    return tokens


@settings(max_examples=400)
@given(
    LITERALS,
    PATTERNS,
    st.booleans(),
    st.lists(st.text("aabbc \nABéÉ", max_size=12), min_size=8),
    st.sampled_from(["", "%mode other\n%ignore <other> /[ab]+/"]),
)
def test_random_scanners_follow_the_definition(literals, patterns, ignore_case, texts, mode):
    names = [*map(repr, literals), *(f"T{n}" for n, each in enumerate(patterns) if not each[2])]
    assume(names)
    lines = ["%param seen = []", "%ignore-case" * ignore_case, mode]
    for n, (regex, flags, is_ignored) in enumerate(patterns):
        lines.append(f"{'%ignore' if is_ignored else f'%token T{n}'} /{regex}/{flags}")
    choices = [f"{name} {{ seen.append(({name!r}, $1, @1.column)) }}" for name in names]
    try:
        module = build("\n".join([*lines, "%%", f"s : ({' | '.join(choices)})* ;"]))
    except TranslationError as wrong:
        assert "can match the empty string" in wrong.diagnostics[0].message
        return
    for text in texts:
        seen = []
        try:
            module.translate(text, seen=seen)
        except TranslationError as wrong:
            assert "character" in wrong.diagnostics[0].message
        assert seen == by_definition(literals, patterns, text, ignore_case)


@pytest.mark.parametrize(
    ("declarations", "is_one_regex"),
    [
        (r"%token A /\d+/ B /\d+\.\d+(e\d+)?/ C /[a-f]+/ D /[^\W\d]\w*/", True),
        (r'%token A /"(\\.|[^"\\])*"/ %ignore /\s+/ /\/\*.*?\*\//s /\/\/.*/', True),
        (r"%token A /(?i)x(?P<name>y)+/ %ignore-case %ignore /[ \n]+/", True),
        (r"%token A /a(bb)*/ B /ab(bb)*/", False),
        (r"%token A /^#.*/", False),
        (r"%token A /(.)\1/", False),
    ],
)
def test_the_short_cut_is_taken_only_where_it_is_proved(declarations, is_one_regex):
    found = analysis(f"{declarations}\n%%\ns : A 'if' '/' '.' '..' '\\n' ;")
    assert (found.scanner.word_regex() is not None) == is_one_regex


def test_groups_back_references_and_flags_are_a_patterns_own():
    module = build(
        r"""
        %token A /(['"]).*?\1/
        %token B /(?P<x>[xy])(?P=x)(z)?/
        %token C /(?x) c \/ [/] d/
        %ignore /\s/
        %%
        s : (A | B | C)* ;
        """
    )
    assert module.translate("""'a"b' yyz c//d""").value == ["""'a"b'""", "yyz", "c//d"]


@pytest.mark.parametrize("anchor", ["", r"\b"])
def test_places_are_right_across_chunks(anchor):
    module = build(
        f"%token W /{anchor}[a-z]+/\n%ignore /\\s+/ /<[^>]*>/\n%%\ns : (W {{ $$ = @1 }})* ;"
    )
    pieces = [("ab" * (n % 5 + 1), " <a\nb c> " if n % 7 else "\n") for n in range(9000)]
    text = "".join(word + gap for word, gap in pieces)
    starts = [0, *accumulate(len(word + gap) for word, gap in pieces)]
    places = module.translate(text).value
    assert len(places) == len(pieces)
    for n in (8999, 0, 2047, 2048, 4097, 8191, 8192, 1):
        before = text[: starts[n]].split("\n")
        assert (places[n].line, places[n].column) == (len(before), len(before[-1]) + 1)


@pytest.mark.parametrize("ignored_action", ["", "{ pass }"])
def test_both_scanners_give_the_same_places_while_a_long_text_is_read(ignored_action):
    grammar = """
        %token W /ANCHOR[a-z]+/
        %ignore /\\s+/ ACTION
        %%
        s : (pair { emit(@1, @$.column, @1.line) })* last ;
        pair : W gap W { emit(@1.line, @1.column, @2.line, @2.column, @3.column, @$.column) } ;
        gap : %empty | '-' ;
        last : %empty { emit(@$.line, @$.column) } ;
    """.replace("ACTION", ignored_action)
    text = "".join(f"{'ab' * (n % 3 + 1)}{' -'[n % 2]} c{' ' * (n % 4)}\n" for n in range(3000))
    chunked, stepping = (build(grammar.replace("ANCHOR", each)) for each in ("", r"\b"))
    assert [translator_of(each).lexicon.word is None for each in (chunked, stepping)] == [
        False,
        True,
    ]
    assert emitted(chunked, text) == emitted(stepping, text)


@pytest.mark.parametrize("anchor", ["", r"\b"])
def test_token_actions_run_when_yacc_reads_the_token(anchor):
    module = build(
        f"""
        %token B /{anchor}b/ {{ emit("scan", @$.column); $$ = 7 }}
        %ignore / / {{ emit("blank") }}
        %%
        s : 'a' {{ emit("default") }} t B {{ emit("end", $4) }} ;
        t : B {{ emit("needed a lookahead") }} | B 'c' ;
        """
    )
    wanted = ["default", "blank", "scan 3", "blank", "scan 5", "needed a lookahead", "end 7"]
    assert emitted(module, "a b b ") == [*wanted, "blank"]


def test_named_text_and_its_literal_are_one_token():
    module = with_words("s : (LE | \"!\")+ '<=' ';' { $$ = $2 } ;", "%token LE \"<=\" BANG '!'")
    assert failure(module, "").diagnostics[0].expected == ("BANG", "LE")


def test_a_literal_that_only_has_a_precedence_is_not_scanned():
    assert with_words('s : ID %prec "neg" ;', '%left "neg"').translate("neg").value == "neg"


def test_any_letter_case_makes_literals_one():
    module = with_words("s : \"End\" 'END' ID { $$ = $1, $2, $3 } ;", "%ignore-case")
    assert module.translate("eND end ENDS").value == ("eND", "end", "ENDS")


def test_text_that_nothing_matches():
    module = build('%token S /"[^"]*"/\n%%\ns : S ;')
    assert "character '\"' (an unfinished S?)" in errors(module, '"abc')[0][2]
    assert 'a typographic quote; type "' in errors(module, "\u201cabc\u201d")[0][2]


@pytest.mark.parametrize(
    ("ignored", "literal"),
    [
        (r"(?a)\W", "λ"),
        (r"(?a:\W)", "é"),
        (r"(?a)[^\w]", "λ"),
        (r"(?a)\D", "\u0660"),
        (r"(?a)\S", "\u00a0"),
        (r"(?a)(?u:\w)", "λ"),
        (r"(?i:k)", "\u212a"),
        (r"(?ai)[^k]", "\u212a"),
        (r"(?i)(?-i:[^a])", "A"),
        (r"(?s:.)", "\n"),
    ],
)
def test_a_literal_wins_a_tie_whatever_the_flags(ignored, literal):
    assert re.match(ignored, literal)
    assert build(f"%ignore /{ignored}/\n%%\ns : {literal!r} ;").translate(literal).value == literal
