"""The process in which a submission's code runs. It is never given an input or an expected result.

It loads sdt once, and then takes one job after another from its standard input. Where there is
`fork`, each job gets a process group of its own, and each test a process within that.
"""

import contextlib
import errno
import json
import os
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sdt.course.grading.confinement import confine
from sdt.course.grammar_files import loaded_translator
from sdt.generator.pipeline import analyse
from sdt_runtime.text.diagnostics import TranslationError
from sdt_runtime.translating.failures import report_of
from sdt_runtime.translating.translator import Translator

CAN_FORK = hasattr(os, "fork")
BUILD, GRAMMAR, RESULTS = "build", "grammar", "results"
MOST_TIMEOUTS = 4
_WARM_UP = "%target tac\n%token ID /[a-z]+/\n%%\ns : ID { emit('halt') } ;"


def serve() -> None:
    from sdt_runtime.text.source import Source

    signal.signal(
        signal.SIGINT, signal.SIG_IGN
    )  # the grader ends this process, by closing its input
    analyse(Source(_WARM_UP, "warm-up")).load().translate("x")
    for line in sys.stdin:
        job = json.loads(line)
        if not CAN_FORK:
            return _work(job)
        print(json.dumps(_supervised(job)), flush=True)


def _forked(work: Callable[[], object]) -> int:
    if pid := os.fork():
        return pid
    try:
        work()
    finally:
        os._exit(0)


def _supervised(job: dict[str, Any]) -> bool:
    """Whether the job ended in time."""

    def work() -> None:
        os.setsid()
        _work(job)

    pid, grader, deadline = _forked(work), os.getppid(), time.monotonic() + job["seconds"]
    try:
        # It is not reaped yet, so that its group's number cannot go to another before the kill.
        while not _has_ended(pid):
            if time.monotonic() > deadline or os.getppid() != grader:
                return False
            time.sleep(0.005)
        return True
    finally:
        for kill in os.killpg, os.kill:
            with contextlib.suppress(OSError):
                kill(pid, signal.SIGKILL)
        with contextlib.suppress(ChildProcessError):
            os.waitpid(pid, 0)


def _has_ended(pid: int) -> bool:
    if hasattr(os, "waitid"):
        return os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None
    return os.waitpid(pid, os.WNOHANG)[0] != 0


def _work(job: dict[str, Any]) -> None:
    folder = Path(job["folder"])
    os.chdir(folder / GRAMMAR)
    confine(job, folder / "printed")
    translators: list[Translator] = []

    def build() -> dict[str, Any]:
        translators.append(loaded_translator(Path(job["grammar"])))
        return {}

    _save(folder / RESULTS / BUILD, build)
    timeouts = 0
    for number, (name, text) in enumerate(job["sources"] if translators else []):
        path = folder / RESULTS / str(number)
        timeouts += not _translate(translators[0], name, text, path, job["seconds_per_test"])
        if timeouts == MOST_TIMEOUTS:
            break


def _translate(translator: Translator, name: str, text: str, path: Path, seconds: float) -> bool:
    """False if it takes too long."""

    def work() -> None:
        if CAN_FORK:
            # Its own processor time, so that a busy grader fails nobody; and a wait has an end too.
            signal.setitimer(signal.ITIMER_PROF, seconds)
            signal.setitimer(signal.ITIMER_REAL, 3 * seconds)
            for stream in 1, 2:
                os.lseek(stream, 0, os.SEEK_SET)
        _save(path, lambda: {"listing": translator.translate(text, name).code._for_any_machine()})

    if not CAN_FORK:
        work()
        return True
    status = os.waitstatus_to_exitcode(os.waitpid(_forked(work), 0)[1])
    if -status in (signal.SIGPROF, signal.SIGALRM):
        _save(
            path, lambda: {"failure": f"the translator is still running after {seconds:g} seconds"}
        )
        return False
    if not path.exists():
        _save(path, lambda: {"failure": "the translator ends its process before it is done"})
    return True


def _save(path: Path, attempt: Callable[[], dict[str, Any]]) -> None:
    try:
        result = attempt()
    except TranslationError as rejection:
        result = {"rejection": str(rejection), "lines": [x.line for x in rejection.diagnostics]}
        if report_of(rejection):  # an action raised it
            result = {"failure": f"the translator crashes\n{rejection}"}
    except MemoryError:
        result = {"failure": "the translator takes too much memory"}
    except BaseException as failure:
        report = (
            "\n".join(map(str, report_of(failure) or ())) or f"{type(failure).__name__}: {failure}"
        )
        how = "is not finished" if isinstance(failure, NotImplementedError) else "crashes"
        if getattr(failure, "errno", None) == errno.EFBIG:
            how, report = "writes too much", ""
        result = {"failure": f"the translator {how}\n{report}".strip()}
    try:
        path.write_text(json.dumps(result), "ascii")
    except OSError:
        path.write_text(json.dumps({"failure": "the translator emits too much code"}), "ascii")
