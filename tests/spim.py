"""Runs a listing on SPIM."""

import subprocess
import tempfile
from pathlib import Path

from support import oracle

_MOST_BLOCKS = 1000  # after some faults, SPIM complains without end


def outcome_on_spim(listing, input):
    """What the program prints before any exception, and whether it then ends with status 3."""
    oracle("spim", "bash")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.s").write_text(listing + "\n", "utf-8")
        done = subprocess.run(
            ["bash", "-c", f"ulimit -f {_MOST_BLOCKS}; exec spim -file p.s >out 2>&1"],
            cwd=folder,
            input=input.encode(),
        )
        printed = Path(folder, "out").read_text("latin-1").partition("exceptions.s\n")[2]
    if done.returncode == 3:
        return printed.partition("Exception")[0].rstrip(" "), True
    return printed, False
