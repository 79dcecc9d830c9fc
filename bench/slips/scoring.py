"""Judges each repair by what its message says.

A repair is exact if the slip gives one syntax error, and doing as that says gives back the
program, token for token. It is intended if it is exact, or if it puts back just the closing
bracket or `end` that was lost: the tokens seldom tell where that stood.
"""

import ast
import random
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bench.slips.making import CLOSERS, MIX, Slip, slip_in, tokens_in
from sdt.bundled import SAMPLES, bundled
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime import Diagnostic, TranslationError
from sdt_runtime.parsing.lexicon import INITIAL, Kinds
from sdt_runtime.translating.translator import translator_of

_HERE = Path(__file__).parent
_TRIES = 30  # to make a slip that is a syntax error, before another kind is drawn
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_TOKENS = rf"(?:{_QUOTED}|\w+)(?: (?:{_QUOTED}|\w+))*?"
_MISSING = re.compile(rf"missing (?P<new>{_TOKENS}) (?:before|at) ")
_WOULD_FIT = re.compile(
    rf"the input would fit (?:with (?P<new>{_TOKENS}) )?"
    rf"(?:(?:without|in place of) (?P<old>.*?)|before .*?)"
    r"(?:, at line (?P<line>\d+), column (?P<column>\d+))?"
)


class Language(NamedTuple):
    grammar: Path
    programs: list[Path]
    comment: str


def _samples(suffix: str) -> list[Path]:
    return sorted(Path(SAMPLES).glob(f"*.{suffix}"))


LANGUAGES = {
    "TINY": Language(bundled()["tiny_tm"], _samples("tny"), r"\{[^}]*\}"),
    "C-Minus": Language(bundled()["cminus_tm"], _samples("cm"), r"(?s)/\*.*?\*/"),
    "Pascal": Language(bundled()["pascal_p"], _samples("pas"), r"\{[^}]*\}"),
    "C-like": Language(_HERE / "c_like.sdt", [_HERE / "inventory.c"], r"(?s)/\*.*?\*/"),
    "SQL-like": Language(_HERE / "sql_like.sdt", [_HERE / "library.sql"], r"--.*"),
}


class Outcome(NamedTuple):
    slip: Slip
    errors: list[Diagnostic]
    is_exact: bool
    is_intended: bool


class Judge:
    def __init__(self, language: Language) -> None:
        self._module = analyse(read_grammar(str(language.grammar))).load()
        self._translator = translator_of(self._module)
        self._comment = language.comment
        self._programs = [path.read_text("utf-8") for path in language.programs]
        self._tokens = {text: tokens_in(text, language.comment) for text in self._programs}
        words = {token[0] for tokens in self._tokens.values() for token in tokens}
        name = self._name_of("x")
        self._keywords = {w.lower() for w in words if w.isalpha() and self._name_of(w) != name}
        if any(map(self._syntax_errors, self._programs)):
            raise ValueError(f"a program for {language.grammar} is wrong to begin with")

    def outcomes(self, seed: int = 1) -> Iterator[Outcome]:
        chance = random.Random(seed)
        while True:
            (kind,) = chance.choices(list(MIX), [share for share, _ in MIX.values()])
            for _ in range(_TRIES):
                program = chance.choice(self._programs)
                slip = slip_in(self._tokens[program], self._keywords, kind, chance)
                if slip and (errors := self._syntax_errors(slip.made_in(program))):
                    yield self._judged(program, slip, errors)
                    break

    def _syntax_errors(self, text: str) -> list[Diagnostic]:
        try:
            self._module.translate(text)
        except TranslationError as wrong:
            return [each for each in wrong.diagnostics if each.expected]
        return []

    def _name_of(self, word: str) -> str:
        lexicon, tables = self._translator.lexicon, self._translator.tables
        kind = Kinds(lexicon.modes[INITIAL])[word]
        raw = kind - tables.first_raw_kind
        return tables.token_names[kind if raw < 0 else lexicon.actions[raw]]

    def _judged(self, program: str, slip: Slip, errors: list[Diagnostic]) -> Outcome:
        error, text = errors[0], slip.made_in(program)
        said = _MISSING.match(error.message) or _WOULD_FIT.fullmatch("".join(error.details))
        if len(errors) > 1 or not said:
            return Outcome(slip, errors, False, False)
        parts = said.groupdict("")
        new = [self._text_of(each, slip) for each in re.findall(rf"{_QUOTED}|\w+", parts["new"])]
        old = [ast.literal_eval(each) for each in re.findall(_QUOTED, parts.get("old", ""))]
        line, column = int(parts.get("line") or error.line), parts.get("column") or error.column
        start = end = sum(map(len, text.splitlines(True)[: line - 1])) + int(column) - 1
        for each in old:
            end = text.index(each, end) + len(each)
        mended = " ".join([text[:start], *new, text[end:]])
        is_exact = self._words(mended) == self._words(program)
        lost = [slip.right.lower()] if not slip.wrong and slip.right.lower() in CLOSERS else None
        is_put_back = not old and [each.lower() for each in new] == lost
        return Outcome(slip, errors, is_exact, is_exact or is_put_back)

    def _text_of(self, shown: str, slip: Slip) -> str:
        """A token's name does as well as its text."""
        if shown[0] in "'\"":
            return str(ast.literal_eval(shown))
        return slip.right if shown == self._name_of(slip.right) else shown

    def _words(self, text: str) -> list[tuple[str, str]]:
        words = [token[0] for token in tokens_in(text, self._comment)]
        return [(word.lower(), self._name_of(word)) for word in words]


def report(outcomes: dict[str, list[Outcome]]) -> None:
    every = [each for own in outcomes.values() for each in own]
    kinds = Counter(each.slip.kind for each in every)
    by_kind = {kind: [e for e in every if e.slip.kind == kind] for kind in MIX if kinds[kind]}
    print(f"  {'':28}{'slips':>6}{'intended':>10}{'exact':>8}{'one error':>11}")
    for name, own in {**outcomes, **by_kind, "all": every}.items():
        intended = sum(each.is_intended for each in own) / len(own)
        exact = sum(each.is_exact for each in own) / len(own)
        single = sum(len(each.errors) == 1 for each in own) / len(own)
        print(f"  {name:28}{len(own):6}{intended:10.1%}{exact:8.1%}{single:11.1%}")


def measure(slips: int = 400) -> None:
    print("\nOne slip in a program: the share with the repair that was meant")
    outcomes = {name: Judge(language).outcomes() for name, language in LANGUAGES.items()}
    report({name: [next(own) for _ in range(slips)] for name, own in outcomes.items()})
