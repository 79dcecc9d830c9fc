"""`sdt run` against a C interpreter built with gcc -O2, each as a whole process."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bench.timing import best_times, print_times
from sdt_runtime import Simulator
from sdt_translators import tiny_tm

HERE = Path(__file__).parent
# The baseline, the program, and an input that makes it take about a billion steps.
JOBS = [
    ("tm", "loops.tny", "22000"),
    ("tm", "fibonacci.tm", "38"),
    ("pmachine", "loops.p", "36000"),
    ("pmachine", "fibonacci.p", "37"),
]


def commands(folder: Path, baseline: str, program: str) -> dict[str, list[str]]:
    code = HERE / program
    if code.suffix == ".tny":
        code = folder / "translated.tm"
        code.write_text(f"{tiny_tm.translate_file(HERE / program).code}\n")
    binary = str(folder / baseline)
    subprocess.run(["gcc", "-O2", "-fwrapv", "-o", binary, HERE / f"{baseline}.c"], check=True)
    return {"sdt": [sys.executable, "-m", "sdt", "run", str(code)], "C": [binary, str(code)]}


def race(rounds: int = 3) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for baseline, program, number in JOBS:
            run = partial(subprocess.run, input=number, check=True, capture_output=True, text=True)
            rivals = commands(Path(folder), baseline, program)
            ours, theirs = (run(command) for command in rivals.values())
            if ours.stdout != theirs.stdout:
                raise SystemExit(f"{program}: sdt prints {ours.stdout!r}, and C {theirs.stdout!r}")
            times = best_times({name: partial(run, each) for name, each in rivals.items()}, rounds)
            print_times(f"{program}: {int(theirs.stderr):,} steps", times)


def measure_loading(rounds: int = 3) -> None:
    lines = {
        "tm": lambda n: f"{n}: LDC 0,{n}(0)",
        "pmachine": lambda n: f"L{n}: ldc {n}" if n % 8 == 0 else f"ldc {n}",
        "pcode": lambda n: f"lab L{n}" if n % 8 == 0 else f"ldc {n}",
    }
    for machine, line in lines.items():
        loads = {
            f"{size:,}": partial(Simulator, "\n".join(map(line, range(size))), machine=machine)
            for size in (50_000, 500_000)
        }
        print_times(f"Loading instructions into {machine}", best_times(loads, rounds), "50,000")
