"""The public tests, for pytest. `sdt test` runs the same ones."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "sdt", "grade", ".", "translator.sdt", "--json"]
GRADED = subprocess.run(COMMAND, cwd=Path(__file__).parent, stdout=subprocess.PIPE, check=True)
RESULTS = json.loads(GRADED.stdout)[0]["tests"]


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: result["name"])
def test_public(result):
    if not result["passed"]:
        pytest.fail(result["feedback"], pytrace=False)
