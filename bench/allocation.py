"""The steps that register allocation saves, against keeping every name in memory."""

from collections.abc import Collection, Iterator
from pathlib import Path

from bench.optimiser import PROGRAMS
from sdt.backend.forms import convert, read
from sdt.backend.optimising.passes import PASSES
from sdt_runtime import Simulator
from sdt_runtime.text.source import Source
from sdt_translators import tiny_tac

MACHINES = ("mips", "riscv")
WITH_FUNCTIONS = {"fibonacci.tac": "18", "sorting.tac": "100"}
REGISTERS = (0, 4, None)


def programs() -> Iterator[tuple[str, str, str]]:
    """The optimiser's own samples, and two that have calls and arrays."""
    for path, input in PROGRAMS.items():
        yield path.name, str(tiny_tac.translate_file(path).code), input
    for name, input in WITH_FUNCTIONS.items():
        yield name, (Path(__file__).parent / "machines" / name).read_text("utf-8"), input


def steps(listing: str, input: str, machine: str, passes: Collection[str]) -> Iterator[int]:
    wanted = Simulator(listing, input, machine="tac").run().output
    for registers in REGISTERS:
        program = read(Source(listing, "listing"), "tac")
        code = "\n".join(convert(program, machine, passes, registers=registers))
        done = Simulator(code, input, machine=machine).run()
        if done.output != wanted:
            raise SystemExit(f"a program prints something else on {machine}")
        yield done.steps


def measure_allocation() -> None:
    for machine in MACHINES:
        for passes in (), PASSES:
            title = f"Steps on {machine}{', with -O' if passes else ''}"
            print(f"\n{title:26} {'in memory':>10} {'4 registers':>12} {'all':>10}")
            for name, listing, input in programs():
                none, few, every = steps(listing, input, machine, passes)
                print(f"  {name:24} {none:10,} {few:12,} {every:10,} {1 - every / none:6.0%} fewer")
