import sys

import pytest
from hypothesis import HealthCheck, settings

from hang_guards import limits  # noqa: F401
from sdt.generator.pipeline import _RECURSION_LIMIT

pytest.register_assert_rewrite("support")
collect_ignore = ["released/handout"]  # a student's folder, with tests of its own

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("repeatable")
# The first grammar raises the limit, which Hypothesis does not allow inside one of its tests.
sys.setrecursionlimit(_RECURSION_LIMIT)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
