"""`sdt run` against SPIM on the same file and input, each as a whole process."""

import subprocess
import sys
from functools import partial
from pathlib import Path

from bench.timing import best_times, print_times
from sdt_runtime import Simulator

HERE = Path(__file__).parent
# For each program, an input for a short run and one for a long run.
JOBS = {"fibonacci.s": ("20", "35"), "sort.s": ("300", "11000")}


def race(programs: tuple[str, ...]) -> None:
    for program in programs or JOBS:
        for number in JOBS[program]:
            _race(HERE / program, f"{number}\n")


def _race(path: Path, given: str) -> None:
    """SPIM takes minutes over a long run, so each has one turn."""
    wanted = Simulator(path.read_text(), given).run()

    def run(*command: str) -> None:
        done = subprocess.run([*command, path], input=given, capture_output=True, text=True)
        if done.returncode or not done.stdout.endswith(wanted.output):
            raise SystemExit(f"{path.name}: {command[0]} prints {done.stdout[-200:]!r}")

    rivals = {
        "sdt": partial(run, sys.executable, "-m", "sdt", "run"),
        "SPIM": partial(run, "spim", "-file"),
    }
    print_times(f"{path.name}: {wanted.steps:,} steps", best_times(rivals, rounds=1))
