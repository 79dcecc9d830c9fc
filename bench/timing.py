"""Times rivals in turns, so that a change in the machine's load falls on all alike."""

import gc
import time
from collections.abc import Callable, Mapping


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
