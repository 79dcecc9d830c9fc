"""Keeps the suite from hanging: a limit on every child process and on every run of a machine.

The limit on each test is in setup.cfg.
"""

import contextlib
import functools
import os
import subprocess
import sys

import pytest

from sdt_runtime import Simulator

# More seeds make a comparison longer.
CHILD_SECONDS = 120 * max(int(os.environ.get("SDT_SEEDS", "0")) // 100, 1)
MOST_STEPS = 50_000_000


class LimitedChild(subprocess.Popen):
    """A wait with no limit of its own gets one, and a child that outlasts it is ended."""

    seconds = CHILD_SECONDS

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        if sys.platform == "linux":
            import resource

            # This also ends a looping child's own children, and one that outlives the suite.
            with contextlib.suppress(OSError, ValueError):
                hard = resource.prlimit(self.pid, resource.RLIMIT_CPU)[1]
                resource.prlimit(self.pid, resource.RLIMIT_CPU, (CHILD_SECONDS, hard))

    def wait(self, timeout=None):
        return self._limited(super().wait, timeout)

    def communicate(self, input=None, timeout=None):
        return self._limited(functools.partial(super().communicate, input), timeout)

    def _limited(self, wait, timeout):
        if timeout is not None:
            return wait(timeout=timeout)
        try:
            return wait(timeout=self.seconds)
        except subprocess.TimeoutExpired:
            self.kill()
            super().wait()
            raise


@pytest.fixture(scope="session", autouse=True)
def limits():
    unlimited_run = Simulator.run

    @functools.wraps(unlimited_run)
    def run(self, max_steps=None):
        # An outside program has no steps, but it is a child process.
        needs_limit = max_steps is None and not self._target.toolchain
        return unlimited_run(self, MOST_STEPS if needs_limit else max_steps)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subprocess, "Popen", LimitedChild)
        patch.setattr(Simulator, "run", run)
        yield
