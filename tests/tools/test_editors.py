"""The Pygments lexer and the TextMate grammar, which runs in the editor babi's engine."""

import json
import re

import pytest
from babi.highlight import Grammars, highlight_line
from hypothesis import given
from hypothesis import strategies as st
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Token

from sdt.generator.lowering.helper_names import HELPERS
from sdt.generator.reading.cursor import Cursor
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.sdt_file import _SdtReader
from sdt.generator.reading.written import WrittenGrammar
from sdt.tools.highlighting import SdtLexer
from sdt_runtime.text.source import Source
from support import ROOT, analysis

EXTENSION = ROOT / "editors/vscode"
TEXTMATE = (EXTENSION / "sdt.tmLanguage.json").read_text("utf-8")
GRAMMARS = sorted((ROOT / "grammars").rglob("*.sdt"))
SAMPLE = r"""
/* a { comment */
%{ import math %}
%token NUM /[0-9/#]+\/'/i { $$ = {"}": 1}[$$] }
%ignore <*> /\s+/  // blanks
%pattern SIGN /[+{-]/
%token REAL /{SIGN}[\p{Nd}{x}]\P{L}\{y}/
%param scale = 8 // 2
%inherit depth = 0
%expect 0
%%
list : item[first] '{' item(depth = max($depth, 3)) ++ "and" {
         # a } in a comment
         emit(f"{$first:#x} {{$8}}", '$9', @1.line, $-1)
       }
     | error ;
item
  : NUM | %empty ;
%%
def half(n): return n // 5
"""
# Some text of the sample, its kind for Pygments, and its TextMate scope.
KINDS = [
    ("/* a { comment */", Token.Comment.Multiline, "comment.block"),
    ("import", Token.Keyword.Namespace, "keyword.control.python"),
    ("%}", Token.Keyword, "keyword.control.section"),
    ("%token", Token.Keyword, "keyword.other.directive"),
    ("NUM", Token.Name.Constant, "entity.name.type.token"),
    (r"/[0-9/#]+\/'/i", Token.String.Regex, "string.regexp"),
    ("$$", Token.Name.Variable, "variable.language.reference"),
    ("%ignore", Token.Keyword, "keyword.other.directive"),
    ("// blanks", Token.Comment.Single, "comment.line"),
    ("%pattern", Token.Keyword, "keyword.other.directive"),
    ("{SIGN}", Token.String.Interpol, "variable.other.pattern"),
    (r"\p{Nd}", Token.String.Escape, "constant.other.character-class"),
    ("{x}]", Token.String.Regex, "string.regexp"),
    (r"\P{L}", Token.String.Escape, "constant.other.character-class"),
    (r"\{y}/", Token.String.Regex, "string.regexp"),
    ("emit", Token.Name.Builtin, "support.function.helper"),
    ("scale", Token.Name.Attribute, "variable.parameter"),
    ("2", Token.Number.Integer, "constant.numeric.python"),
    ("list", Token.Name.Function, "entity.name.function.rule"),
    ("first", Token.Name.Variable, "variable.other.alias"),
    ("'{'", Token.String.Single, "string.quoted"),
    ("$depth", Token.Name.Variable, "variable.language.reference"),
    ("++", Token.Operator, "keyword.operator"),
    ('"and"', Token.String.Double, "string.quoted"),
    ("# a } in a comment", Token.Comment.Single, "comment.line.python"),
    ("$first", Token.Name.Variable, "variable.language.reference"),
    ("$8", Token.String.Double, "string.quoted.python"),
    ("$9", Token.String.Single, "string.quoted.python"),
    ("@1", Token.Name.Variable, "variable.language.reference"),
    ("$-1", Token.Name.Variable, "variable.language.reference"),
    ("error", Token.Keyword.Pseudo, "keyword.other.error"),
    ("item\n", Token.Name.Function, "entity.name.function.rule"),
    ("%empty", Token.Keyword, "keyword.other.directive"),
    ("def", Token.Keyword, "keyword.control.python"),
    ("5", Token.Number.Integer, "constant.numeric.python"),
]


def kinds(text):
    """Each character's kind."""
    pieces = list(SdtLexer().get_tokens_unprocessed(text))
    assert "".join(word for _, _, word in pieces) == text
    return [kind for _, kind, word in pieces for _ in word]


@pytest.fixture(scope="module")
def scopes(tmp_path_factory):
    """A function that gives each character's scopes, the outermost first."""
    folder = tmp_path_factory.mktemp("textmate")
    (folder / "source.sdt.json").write_text(TEXTMATE, "utf-8")
    compiler = Grammars(str(folder)).compiler_for_scope("source.sdt")

    def of(text):
        state, found = compiler.root_state, []
        for number, line in enumerate(text.splitlines(keepends=True)):
            state, regions = highlight_line(compiler, state, line, first_line=number == 0)
            found += [each.scope for each in regions for _ in range(each.start, each.end)]
        assert len(found) == len(text)
        return found

    return of


@pytest.mark.parametrize(("text", "kind", "scope"), KINDS, ids=[each[0] for each in KINDS])
def test_kinds(text, kind, scope, scopes):
    start = SAMPLE.index(text)
    part = slice(start, start + len(text.rstrip()))
    assert set(kinds(SAMPLE)[part]) == {kind}
    assert {each[-1] for each in scopes(SAMPLE)[part]} == {f"{scope}.sdt"}


@pytest.mark.parametrize(
    ("line", "text", "kind", "scope"),
    [
        ("%token END 0", "0", Token.Number.Integer, "constant.numeric"),
        ("%token <a> E <<EOF>>", "<<EOF>>", Token.Keyword.Constant, "keyword.other.end-of-input"),
        *(
            (f"{each} A", each, Token.Keyword, "keyword.other.directive")
            for each in ["%first-match", "%layout", "%fallback", "%keep-line-ends", "%max-errors"]
        ),
        *(
            (f"%ignore 'x' {{ {each}(1) }}", each, Token.Name.Builtin, "support.function.helper")
            for each in sorted(HELPERS)
        ),
        ("%init { log.error(1) }", "error", Token.Name, "entity.name.function.python"),
    ],
)
def test_declarations_and_helpers(line, text, kind, scope, scopes):
    part = slice(line.index(text), line.index(text) + len(text))
    assert set(kinds(line)[part]) == {kind}
    assert {each[-1] for each in scopes(line + "\n")[part]} == {f"{scope}.sdt"}


def test_the_sample_is_a_grammar():
    assert analysis(SAMPLE).load().half(10) == 2


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_both_agree_on_the_bundled_grammars(path, scopes):
    text = path.read_text("utf-8")
    by_pygments, by_textmate = kinds(text), scopes(text)
    assert Token.Error not in by_pygments
    assert not [each for each in by_textmate if each[-1].startswith("invalid")]
    for mark in re.finditer(r"[$|]", text):
        kind, scope = by_pygments[mark.start()], by_textmate[mark.start()][-1]
        assert (kind is Token.Name.Variable) == scope.startswith("variable"), mark
    # An action that was left open would swallow the rules after it.
    for head in re.finditer(r"(?m)^\w+\s*:", text):
        is_rule = by_textmate[head.start()][-1] == "entity.name.function.rule.sdt"
        assert (by_pygments[head.start()] is Token.Name.Function) == is_rule, head


@given(
    st.integers(0, len(SAMPLE)), st.integers(0, 40), st.text("{}%$@/*'\"\\=()\r\n é", max_size=3)
)
def test_a_half_written_grammar_loses_no_text(start, length, typed):
    text = SAMPLE[:start] + typed + SAMPLE[start + length :]
    assert len(kinds(text)) == len(text)


def test_pygments_finds_the_lexer():
    assert isinstance(get_lexer_by_name("sdt"), SdtLexer)
    assert isinstance(get_lexer_for_filename("calc.sdt"), SdtLexer)


def test_textmate_knows_the_directives_that_sdt_reads(scopes):
    source = Source("", "g.sdt")
    reader = _SdtReader(Cursor(source, WrittenGrammar(source), Problems()), "g.sdt", 0)
    pattern = json.loads(TEXTMATE)["repository"]["directive"]["patterns"][0]["match"]
    listed = re.findall(r"(?<=[:|])[a-z-]+", pattern.replace("[-_]", "-"))
    assert {f"%{name}" for name in listed} == {*reader.declarations, "%prec", "%empty"}
    assert scopes("%union\n")[0][-1] == "invalid.illegal.directive.sdt"


def test_the_extension_names_its_files():
    manifest = json.loads((EXTENSION / "package.json").read_text("utf-8"))
    [language], [grammar] = (manifest["contributes"][key] for key in ("languages", "grammars"))
    assert (language["id"], language["extensions"]) == (grammar["language"], [".sdt"])
    assert "comments" in json.loads((EXTENSION / language["configuration"]).read_text("utf-8"))
    named = json.loads((EXTENSION / grammar["path"]).read_text("utf-8"))
    assert named["scopeName"] == grammar["scopeName"]
