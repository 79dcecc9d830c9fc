"""Times rivals in turns, so that a change in the machine's load falls on all alike."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from statistics import median

Clock = Callable[[], float]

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


def _seconds(job: Callable[[], object], clock: Clock = time.perf_counter) -> float:
    gc.collect()
    start = clock()
    _result = job()  # held, so that freeing it is not timed
    return clock() - start


def best_times(
    rivals: Mapping[str, Callable[[], object]], rounds: int, clock: Clock = time.perf_counter
) -> dict[str, float]:
    times = [[_seconds(rival, clock) for rival in rivals.values()] for _ in range(rounds)]
    return dict(zip(rivals, map(min, zip(*times, strict=True)), strict=True))


def median_ratio(job: Callable[[], object], base: Callable[[], object], rounds: int) -> float:
    """Each run of the job is held against the runs of the base just before and after it.

    For two jobs of about one length this is steadier than their best times, since a shared
    machine has fast spells as well as slow ones.
    """
    before, ratios = _seconds(base), []
    for _ in range(rounds):
        seconds, after = _seconds(job), _seconds(base)
        ratios.append(2 * seconds / (before + after))
        before = after
    return median(ratios)


def print_times(title: str, times: Mapping[str, float], ours: str = "sdt") -> None:
    print(f"\n{title}")
    for name, seconds in times.items():
        print(f"  {name:24} {seconds * 1000:10.1f} ms {seconds / times[ours]:8.2f} x {ours}'s time")
