"""`sdt check` against Bison on one grammar, each as a whole process."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bench.timing import best_times, print_times, time_and_peak


def race(grammar: str, rounds: int = 3) -> None:
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "sdt": [sys.executable, "-m", "sdt", "check", grammar],
            "Bison": ["bison", "-Wnone", "-d", "-o", str(Path(folder, "parser.c")), grammar],
        }
        run = partial(subprocess.run, check=True, capture_output=True, text=True)
        title = run(commands["sdt"]).stdout.strip()
        times = best_times({name: partial(run, each) for name, each in commands.items()}, rounds)
        print_times(title, times, ours="Bison")
        for name, command in commands.items():
            _, peak = time_and_peak(command)
            print(f"  {name:24} {peak / 2**20:10.1f} MB at its peak")
