"""What the optimiser saves on TINY programs with loops, and how its time grows."""

from functools import partial
from pathlib import Path

from bench.programs import tiny_program
from bench.timing import best_times, print_times
from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt.bundled import SAMPLES
from sdt_runtime import Simulator
from sdt_runtime.text.source import Source
from sdt_translators import tiny_tac

PROGRAMS = {
    SAMPLES / "factorial.tny": "12",
    SAMPLES / "primes.tny": "200",
    SAMPLES / "gcd.tny": "832040 514229",
    SAMPLES / "collatz.tny": "27",
    Path(__file__).parent / "machines/loops.tny": "3",
}


def optimised(listing: str) -> str:
    return "\n".join(convert(read(Source(listing, "listing"), "tac"), "tac", PASSES))


def steps_before_and_after(path: Path) -> tuple[int, int]:
    listing = str(tiny_tac.translate_file(path).code)
    before, after = (
        Simulator(text, PROGRAMS[path], machine="tac").run()
        for text in (listing, optimised(listing))
    )
    if before.output != after.output:
        raise SystemExit(f"{path.name} prints something else once it is optimised")
    return before.steps, after.steps


def measure_savings() -> None:
    print("\nInstructions executed, before and after -O")
    for path in PROGRAMS:
        before, after = steps_before_and_after(path)
        print(f"  {path.name:24} {before:10,} {after:10,} {1 - after / before:8.0%} fewer")


def measure_growth(rounds: int = 2) -> None:
    codes = [tiny_tac.translate(tiny_program(tokens)).code for tokens in (25_000, 250_000)]
    jobs = {f"{len(code):,}": partial(optimised, str(code)) for code in codes}
    print_times("Optimising so many instructions", best_times(jobs, rounds), next(iter(jobs)))
