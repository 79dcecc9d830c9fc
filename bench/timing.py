"""Times rivals in turns, so that a change in the machine's load falls on all alike."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Mapping

# Run as a child, so that the peak belongs to that one command.
_PEAK = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start)
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit)
"""


def time_and_peak(command: list[str]) -> tuple[float, int]:
    """Seconds, and the bytes of the largest process."""
    seconds, peak = subprocess.check_output([sys.executable, "-c", _PEAK, *command]).split()
    return float(seconds), int(peak)


def best_times(rivals: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    best = dict.fromkeys(rivals, float("inf"))
    for _ in range(rounds):
        for name, rival in rivals.items():
            gc.collect()
            start = time.perf_counter()
            result = rival()
            best[name] = min(best[name], time.perf_counter() - start)
            del result
    return best


def print_times(title: str, times: Mapping[str, float], ours: str = "sdt") -> None:
    print(f"\n{title}")
    for name, seconds in times.items():
        print(f"  {name:24} {seconds * 1000:10.1f} ms {seconds / times[ours]:8.2f} x {ours}'s time")
