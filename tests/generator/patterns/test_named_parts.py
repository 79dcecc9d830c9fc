r"""%pattern with {NAME}, and \p{L}."""

import pickle
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sdt.generator.patterns.syntax import CATEGORIES, compiled
from sdt_runtime import TranslationError
from support import analysis, build, errors, said_of

EVERY_KIND = (
    "Aaǅʰא\u0903\u0301\u20dd1Ⅷ½_-()«»!+$^©\u00a0\u2028\u2029"
    "\x01\u200d\ud800\ue000\u0378\U0001d400\U0001d7d8😀"
)


def words(declarations, text):
    return build(f"{declarations}\n%ignore /,/\n%%\ns : T* ;").translate(text).value


@pytest.mark.parametrize(
    ("declarations", "text"),
    [
        ("%pattern S /a|b/\n%token T /{S}+c/", "abc,bc"),
        ("%pattern S /-?/\n%pattern a-b /{S}1/\n%token T /{a-b}{2}/", "1-1,-11"),
        ("%pattern S '.*'\n%token T /{S}+/", ".*.*"),
        ("%pattern E /e/i\n%pattern F /(?i)f/\n%token T /{E}{F}x|X/", "EFx,efx,X"),
        ("%pattern H /[a-f]/\n%token T /{H}+/i", "aF"),
        ("%pattern Q /(['x]).*?\\1/\n%token T /(a|b){Q}{Q}\\1/", "a'x'x'xa,b''xxb"),
        ("%pattern Q /(?P<q>.)(?P=q)/\n%token T /{Q}{Q}/", "aabb"),
        ("%pattern Q /(<)?a(?(1)>)/\n%token T /{Q}{Q}/", "<a>a,a<a>"),
        ("%pattern B /a b/\n%pattern C /(?x) c # [/]/\n%token T /(?x) {B} {C} # {D}/", "a bc"),
        ("%pattern B /b/\n%token T /\\{B}[{}]{B}\\N{DIGIT ONE}/", "{B}{b1"),
        ("%token T /{word}/", "{word}"),
        (r"%token T /\\p{2}/", r"\pp"),
        (r"%token T /\pL\p{^L}\p{Decimal_Number}[^\P{Lu}A][\p{Lo}-]/", "é+٣B-"),
        (r"%token T /(\p{L}+|_)+!/", "é_" * 40 + "!,\U0001d400!"),
        (r"%token T /\b(\p{L}+|_)+!/", "é_" * 40 + "!"),
        ("%ignore-case\n" r"%token T /\p{Lu}+/", "aBé"),
    ],
)
def test_what_they_match(declarations, text):
    assert words(declarations, text) == text.split(",")


@pytest.mark.parametrize(
    ("declarations", "place", "said"),
    [
        ("%pattern DIGIT /1/\n%token T /a{DIGT}/", "2:12", "did you mean DIGIT"),
        (
            "%pattern A /1/\n%pattern A /2/\n%token T /{A}/",
            "2:10",
            "already a %pattern, at g.sdt:1",
        ),
        ("%pattern A /1{A}?/\n%token T /{A}/", "1:14", "cannot hold itself"),
        ("%pattern A /{B}/\n%pattern B /{A}/\n%token T /{B}/", "1:13", "B is declared later"),
        ("%token T /{B}/\n%pattern B /b/", "1:11", "B is declared later, at g.sdt:2"),
        ("%pattern A /a(/\n%token T /{A}/", "1:14", "bad pattern"),
        ("%pattern A /a/\n%token T /{A}{A}b)/", "2:18", "bad pattern"),
        ("%pattern A /(a)/\n%token T /{A}\\1/", "2:14", "no group 1"),
        ("%pattern A /a*/\n%token T /{A}/", "2:11", "empty string"),
        ("%pattern A [a]\n%token T /{A}/", "1:12", "between slashes"),
        ("%pattern A /a/ { }\n%token T /{A}/", "1:16", "takes no action"),
        ("%pattern T /a/", "3:5", "declare %token T /{T}/"),
        ("%pattern A /a/\n%token T /b/", "1:10", "no pattern uses {A}"),
        ("%pattern A /a/\n%token T /{A}[{A}_]/", "2:11", "just those characters"),
        (r"%token T /a[\p{Greek}]/", "1:13", "no general category Greek"),
        (r"%token T /\p{Leter}/", "1:11", "did you mean Letter"),
        (r"%token T /\p{L/", "1:11", "takes a category"),
        (r"%token T /[\p{L}-_]/", "1:17", "end of a range"),
        (r"%token T /\p{L}+/ T /\p{Lu}+/", "1:22", "never wins"),
    ],
)
def test_misuse_is_reported_once_with_its_place(declarations, place, said):
    report = said_of(f"{declarations}\n%%\ns : T ;")
    assert report.startswith(f"g.sdt:{place}:") and said in report
    assert report.count("error:") + report.count("warning:") == 1


def test_parts_cannot_double_without_end():
    lines = [f"%pattern P{n + 1} /{{P{n}}}{{P{n}}}/" for n in range(60)]
    assert "over the limit" in said_of("\n".join(["%pattern P0 /a/", *lines, "%%", "s : 'a' ;"]))


def is_in(name, character):
    own = unicodedata.category(character)
    return own in ("Lu", "Ll", "Lt") if name == "LC" else own.startswith(name)


@pytest.mark.parametrize("name", CATEGORIES)
def test_each_category_has_its_members(name):
    members = [each for each in EVERY_KIND if is_in(name, each)]
    assert members and compiled(rf"[\p{{{name}}}]").findall(EVERY_KIND) == members


@settings(max_examples=12)
@given(
    st.sampled_from(list(CATEGORIES)),
    st.sampled_from(["", "%mode other\n%ignore <other> /a/", "%ignore /^\\x02/"]),
    st.lists(st.text(st.sampled_from(EVERY_KIND) | st.characters(min_codepoint=32)), min_size=5),
)
def test_a_text_is_cut_by_its_categories(name, others, texts):
    tokens = rf"%token IN /\p{{{name}}}/ OUT /\P{{{name}}}/"
    module = build(f"{tokens}\n{others}\n%%\ns : (IN {{ $$ = True }} | OUT {{ $$ = False }})* ;")
    for text in ["a1 ", *(f"a{text}" for text in texts), "aé1" * 6000]:
        assert module.translate(text).value == [is_in(name, each) for each in text]


def test_text_that_comes_later_may_need_more_of_unicode():
    module = build("%token T /\\p{L}+/\n%ignore '!' { push_input('é', 'more') }\n%%\ns : T* ;")
    assert module.translate("a!b").value == ["a", "é", "b"]
    assert module.translate_lines(["a", "\U0001d400"]).value == ["a\U0001d400"]


def test_a_module_holds_only_the_names():
    grammar = "%token T /(\\p{L}+|\\p{Nd})+\\P{C}/\n%%\ns : T ;"
    assert max(map(len, analysis(grammar).render().text.splitlines())) < 300


def test_errors_are_repaired_and_can_be_pickled():
    module = build("%token T /\\p{Lo}+/\n%ignore /\\s+/\n%%\ns : (T ';' { $$ = @1 })* ;")
    assert [error[:2] for error in errors(module, "אב\nג;\n;")] == [(2, 1), (3, 1)]
    assert pickle.loads(pickle.dumps(module.translate(" א;").value[0])).column == 2
    with pytest.raises(TranslationError, match="T"):
        module.translate(";")
