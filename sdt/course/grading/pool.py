"""Spreads grading over the cores. Each worker has a judge, and each judge a sandbox."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import TypeVar

from sdt.course.grading.judging import Judge

Job = TypeVar("Job")
Result = TypeVar("Result")

_WORKER_MEMORY = 4 << 30
_judge: Judge


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(judge: Judge) -> None:
    global _judge
    _judge = judge
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_grader, daemon=True).start()
    if sys.platform == "linux":
        import resource

        # A submission's emitted code runs here, and must not take the machine's memory.
        most = max(_WORKER_MEMORY, 2 * judge.assignment.limits.memory_mb << 20)
        with contextlib.suppress(ValueError):
            _, ceiling = resource.getrlimit(resource.RLIMIT_AS)
            resource.setrlimit(resource.RLIMIT_AS, (most, ceiling))


def _end_with_the_grader() -> None:
    if grader := multiprocessing.parent_process():
        grader.join()
        os._exit(1)


def _do(task: Callable[[Judge, Job], Result], job: Job) -> Result:
    return task(_judge, job)


def each_done(
    judge: Judge, task: Callable[[Judge, Job], Result], jobs: Iterable[Job], workers: int
) -> Iterator[tuple[Job, Result | None]]:
    """In the order in which they end. The result is None for a job that brings its worker down."""
    waiting = iter(jobs)
    while lost := (yield from _until_a_worker_dies(judge, task, waiting, workers)):
        # Which of them did it shows only when each is run alone.
        for job in lost:
            if (yield from _until_a_worker_dies(judge, task, iter([job]), 1)):
                yield job, None


def _until_a_worker_dies(
    judge: Judge, task: Callable[[Judge, Job], Result], waiting: Iterator[Job], workers: int
) -> Generator[tuple[Job, Result | None], None, list[Job]]:
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (judge,))
    running: dict[Future[Result], Job] = {}
    lost: list[Job] = []
    try:
        while not lost:
            for job in islice(waiting, 2 * workers - len(running)):
                try:
                    running[pool.submit(_do, task, job)] = job
                except BrokenProcessPool:
                    lost.append(job)
            if not running:
                break
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                job = running.pop(future)
                if future.exception():
                    lost.append(job)
                else:
                    yield job, future.result()
        return [*lost, *running.values()]
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown(cancel_futures=True)
