"""How often one mistake in a program gives exactly one error."""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from types import ModuleType

from bench.programs import cminus_program, tiny_program
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime import TranslationError

_HERE = Path(__file__).parent
LANGUAGES: dict[str, tuple[Path, Callable[[int], str], str]] = {
    "TINY": (
        _HERE / "quads/tiny_quads.sdt",
        lambda seed: tiny_program(1000, seed),
        r"\{[^}]*\}|(\w+|:=|\S)",
    ),
    "C-Minus": (_HERE / "cminus.sdt", lambda seed: cminus_program(8, seed), r"(\w+|[<>=!]=|\S)"),
}


def mutants(program: Callable[[int], str], token: str) -> Iterator[tuple[str, str]]:
    """Programs with one token deleted, inserted or changed. Each kind of token is as likely."""
    chance = random.Random(1)
    for seed in range(1 << 30):
        text = program(seed)
        tokens = [match for match in re.finditer(token, text) if match[1]]
        spellings = sorted({"1" if match[1].isdigit() else match[1] for match in tokens})
        for how in ("deleted", "inserted", "changed") * 3:
            start, end = chance.choice(tokens).span()
            new = "" if how == "deleted" else chance.choice(spellings)
            yield how, f"{text[:start]} {new} {text[start if how == 'inserted' else end :]}"


def _wrong_programs(language: str) -> Iterator[tuple[str, str, Callable[[str], list[int]]]]:
    grammar, program, token = LANGUAGES[language]
    module: ModuleType = analyse(read_grammar(str(grammar))).load()

    def error_lines(text: str) -> list[int]:
        try:
            module.translate(text)
        except TranslationError as wrong:
            return [diagnostic.line for diagnostic in wrong.diagnostics]
        return []

    return ((how, text, error_lines) for how, text in mutants(program, token))


def error_counts(language: str, programs: int) -> list[tuple[str, int]]:
    counts = ((how, len(errors(text))) for how, text, errors in _wrong_programs(language))
    return list(islice((pair for pair in counts if pair[1]), programs))


def spaced_pairs(language: str, programs: int) -> list[int]:
    """Two wrong programs, one after the other: a repair that is too eager would hide one."""
    wrong = (
        (text, errors)
        for _, text, errors in _wrong_programs(language)
        # A mistake that shows only at the end, such as a lost `end`, may be mended by what follows.
        if (lines := errors(text)) and lines[0] < text.count("\n") - 2
    )
    joint = ";\n" if language == "TINY" else ""
    pairs = islice(zip(wrong, wrong, strict=True), programs)
    return [len(errors(first + joint + second)) for (first, errors), (second, _) in pairs]


def measure(programs: int = 1000) -> None:
    print(f"\nOne wrong token in each of {programs:,} programs: the share with exactly one error")
    for language in LANGUAGES:
        counts = error_counts(language, programs)
        tried = Counter(how for how, _ in counts)
        single = Counter(how for how, count in counts if count == 1)
        shares = ", ".join(f"{how} {single[how] / tried[how]:.1%}" for how in sorted(tried))
        print(f"  {language:10} {single.total() / programs:6.1%} ({shares})")
        pairs = spaced_pairs(language, programs // 10)
        print(f"  {'':10} {pairs.count(2) / len(pairs):6.1%} of {len(pairs)} with two give two")
