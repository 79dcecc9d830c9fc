"""Runs a submission's code with outside programs, within its limits and as its user."""

import contextlib
import json
import math
import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from sdt.course.assignment import Limits
from sdt.course.grading import launcher
from sdt.course.grading.confinement import MOST_PROCESSES
from sdt.course.grading.unfit import TooSlow, Unfit
from sdt_runtime.machine.description import Target
from sdt_runtime.machine.outside_run import OutsideRun, Streams
from sdt_runtime.text.files import MEGABYTE
from sdt_runtime.text.source import Source

_HAS_LIMITS = sys.platform != "win32"
_LARGEST_PRODUCT = 64 * MEGABYTE  # of an assembler or a linker
# Java and LLVM reserve far more addresses than they use, so the limit on memory is on data.
_RESERVED_ADDRESSES = 4096 * MEGABYTE


class ConfinedRun(OutsideRun):
    def __init__(
        self,
        target: Target,
        listing: str,
        limits: Limits,
        user: tuple[int, int] | None,
        files: Mapping[str, bytes] | None = None,
    ) -> None:
        super().__init__(target, Source(listing, "listing"), files=files)
        self._limits, self._user = limits, user

    def launch(self, command: list[str], folder: Path, streams: Streams, is_last: bool) -> int:
        """Raises Unfit if the command goes over a limit."""
        limits = self._limits
        # Assembling is no part of the program's time, and a JVM may be slow to start.
        seconds = limits.seconds_per_test if is_last else limits.seconds_per_submission
        for path in [folder, *folder.rglob("*")] if self._user else []:
            os.chown(path, *self._user or (), follow_symlinks=False)
        status = self._wait(self._confined(command, seconds, is_last), folder, streams, seconds)
        printed = (os.fstat(each.fileno()).st_size for each in streams[1:] if each)
        if is_last and max(printed) > limits.output_kb << 10:
            raise Unfit(f"the program prints more than {limits.output_kb:,} KB")
        if status is None or (_HAS_LIMITS and -status in (signal.SIGXCPU, signal.SIGKILL)):
            who = "the program" if is_last else command[0]
            raise TooSlow(f"{who} is still running after {seconds:g} seconds")
        return status

    def _confined(self, command: list[str], seconds: float, is_last: bool) -> list[str]:
        if not _HAS_LIMITS:
            return command
        memory = self._limits.memory_mb * MEGABYTE
        most = {
            "RLIMIT_DATA": memory,
            "RLIMIT_AS": memory + _RESERVED_ADDRESSES,
            "RLIMIT_FSIZE": (self._limits.output_kb << 10) + 1 if is_last else _LARGEST_PRODUCT,
            "RLIMIT_CORE": 0,
            **({"RLIMIT_NPROC": MOST_PROCESSES} if self._user else {}),
        }
        pairs = {name: (limit, limit) for name, limit in most.items()}
        pairs["RLIMIT_CPU"] = math.ceil(seconds), math.ceil(seconds) + 1
        return [sys.executable, "-IS", launcher.__file__, json.dumps([pairs, self._user]), *command]

    def _wait(
        self, command: list[str], folder: Path, streams: Streams, seconds: float
    ) -> int | None:
        """None if it waits too long. Whatever it has started ends with it."""
        stdin, stdout, stderr = streams
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=stdin,
            stdout=stdout,
            stderr=stderr,
            env=self._environment(folder),
            start_new_session=True,
        )
        try:
            return process.wait(3 * seconds + 1)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if _HAS_LIMITS:
                with contextlib.suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.wait()

    def _environment(self, folder: Path) -> dict[str, str]:
        kept = ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH", "JAVA_HOME")
        # Java sizes its heap by the whole machine's memory, unless it is told.
        java = (
            f"-Xms8m -Xmx{max(self._limits.memory_mb // 2, 8)}m -XX:+UseSerialGC -XX:-UsePerfData"
        )
        return {name: os.environ[name] for name in kept if name in os.environ} | {
            "HOME": str(folder),
            "TMPDIR": str(folder),
            "LC_ALL": "C.UTF-8",
            "JAVA_TOOL_OPTIONS": java,
        }
