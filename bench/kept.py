"""Reading places after the translation, as a cross-reference does, in two orders."""

import random
import string
from collections.abc import Callable, Sequence
from operator import itemgetter
from time import process_time

from sdt.generator.pipeline import analyse
from sdt_runtime import Place
from sdt_runtime.text.source import Source

WORDS_IN_A_LINE = 8
SCANNERS = {
    "plain": r"%ignore /\{[^}]*\}/",
    "with modes": r"""%mode comment
%ignore /\{/ { push_mode("comment") }
%ignore <comment> /[^}]+/
%ignore <comment> /\}/ { pop_mode() }""",
}
_GRAMMAR = r"""
%token ID /[a-z]+/
%ignore /\s+/
%%
names : %empty { $$ = [] } | names ID { $$ = $1; $$.append(($2, @2)) } ;
"""


def keeper(scanner: str) -> Callable[[str], list[tuple[str, Place]]]:
    module = analyse(Source(SCANNERS[scanner] + _GRAMMAR, "names")).load()
    return lambda text: module.translate(text).value


def words(count: int) -> str:
    chance = random.Random(1)
    ends = [" "] * (WORDS_IN_A_LINE - 1) + ["\n"]
    names = ("".join(chance.choices(string.ascii_lowercase, k=6)) for _ in range(count))
    return "".join(name + ends[at % WORDS_IN_A_LINE] for at, name in enumerate(names))


def _reading(names: list[tuple[str, Place]]) -> float:
    start = process_time()
    _lines = [place.line for _, place in names]
    return process_time() - start


def measure(sizes: Sequence[int], rounds: int = 3) -> None:
    print("\nThe lines of kept places, each time from a new translation")
    for scanner in SCANNERS:
        keep = keeper(scanner)
        for size in sizes:
            text = words(size)
            in_text = min(_reading(keep(text)) for _ in range(rounds))
            by_name = min(_reading(sorted(keep(text), key=itemgetter(0))) for _ in range(rounds))
            print(
                f"  {scanner:10} {size:8,} places: {in_text * 1000:8.1f} ms in the text's order,"
                f" {by_name * 1000:8.1f} ms by name, {by_name / in_text:6.2f} x",
                flush=True,
            )
