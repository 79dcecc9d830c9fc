"""Each grammar here stands beside what sdt says of it."""

from pathlib import Path

import pytest

from support import check_snapshot, said_of

GRAMMARS = sorted(path for path in Path(__file__).parent.iterdir() if path.suffix in (".sdt", ".y"))


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: path.name)
def test_what_is_said(path):
    check_snapshot(path.with_suffix(".txt"), said_of(path.read_text("utf-8"), path.name))
