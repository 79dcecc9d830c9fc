"""Many calls on inputs of 1 to 10 tokens. Every rival has its parser built beforehand."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import repeat
from pathlib import Path
from time import process_time

from lark import UnexpectedInput

from bench import racing
from bench.listings import race as listings
from bench.quads import race as quads
from bench.timing import best_times
from bench.values import race as values
from sdt.generator.pipeline import analyse
from sdt_runtime import TranslationError
from sdt_runtime.text.source import Source

TINY = ("read x", "x := 1 + y", "if x < 1 then y := 2 end", "x := (a + 2) * b")
JSON = ("1", "[1]", '{"a": 1}', '{"a": [1, true]}')
INVALID = ("x := + 1", "if x then")
INVALID_JSON = ("]", "[1,]", "[1, ?]", '{"a" 1}', '{"a": [1, true]')

Rivals = Mapping[str, racing.Translate]


def jobs() -> Iterator[tuple[str, Rivals, Sequence[str]]]:
    yield "JSON to values", values.translators(), JSON
    yield "TINY with no target", quads.translators(), TINY
    for target in ("tm", "tac"):
        yield f"TINY to a listing, {target}", listings.translators(target), TINY


def is_refused(translate: racing.Translate, text: str) -> bool:
    try:
        translate(text)
    except (TranslationError, SyntaxError, UnexpectedInput):
        return True
    return False


def refusers(grammar: Path, ply: racing.Translate) -> Rivals:
    """Each stops at the first error, and gives its kind, text and offset, as a library would."""
    source = Source(f"%max-errors 1\n{grammar.read_text()}", str(grammar))
    translate = analyse(source).load().translate

    def with_sdt(text: str) -> object:
        try:
            return translate(text)
        except TranslationError as failure:
            first = failure.diagnostics[0]
            return first.kind, first.found, first.place.start

    def with_ply(text: str) -> object:
        try:
            return ply(text)
        except SyntaxError as failure:
            token = failure.args[0]
            if token is None:
                return "syntax", "", len(text)
            if token.type == "error":
                return "character", token.value[0], token.lexpos
            return "syntax", token.value, token.lexpos

    return {"sdt": with_sdt, "PLY": with_ply}


def refusal_jobs() -> Iterator[tuple[str, Rivals, Sequence[str]]]:
    here = Path(__file__).parent
    json = refusers(here / "values/json_values.sdt", values.translators()["PLY"])
    yield "Invalid JSON, with %max-errors 1", json, INVALID_JSON
    tiny = refusers(here / "quads/tiny_quads.sdt", quads.translators()["PLY"])
    yield "Invalid TINY, with %max-errors 1", tiny, INVALID


def _call(job: Callable[[str], object], text: str, calls: int) -> None:
    for each in repeat(text, calls):
        job(each)


def _table(title: str, rivals: Rivals, texts: Sequence[str], calls: int) -> None:
    print(f"\n{title}: microseconds a call, and the fastest peer's time over sdt's")
    print(" " * 28, *(f"{name:>11}" for name in rivals))
    for text in texts:
        racing.check(rivals, text)
        runs = {name: partial(_call, each, text, calls) for name, each in rivals.items()}
        ours, *theirs = times = best_times(runs, 7, process_time).values()
        cells = (f"{seconds / calls * 1e6:11.1f}" for seconds in times)
        print(f"  {text:26}", *cells, f"{min(theirs) / ours:8.2f} x", flush=True)


def race(only: Sequence[str], calls: int = 1000) -> None:
    for title, rivals, texts in jobs():
        _table(title, racing.chosen(rivals, only), texts, calls)
    for title, rivals, texts in refusal_jobs():
        _table(title, rivals, texts, calls)
    rivals = racing.chosen(listings.translators("tac"), only)
    refusals = {name: partial(is_refused, each) for name, each in rivals.items()}
    _table("Invalid TINY, for which only sdt seeks a repair", refusals, INVALID, calls // 20)
