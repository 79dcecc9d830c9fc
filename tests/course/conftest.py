import shutil

import pytest

from sdt.course.scaffold import from_template


@pytest.fixture(scope="session")
def expr_template(tmp_path_factory):
    return from_template(tmp_path_factory.mktemp("course") / "expr", "expr").folder


@pytest.fixture
def course(expr_template, folder):
    """An instructor's folder called `a`, in the working folder."""
    shutil.copytree(expr_template, folder / "a")
    return folder / "a"
