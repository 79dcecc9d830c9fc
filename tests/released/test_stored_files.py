"""Listings, states and course folders that release 0.1.0 wrote still open. Never edit them."""

import json
import shutil
from pathlib import Path

import pytest

from support import sdt_in_process

HERE = Path(__file__).parent
LISTINGS = sorted((HERE / "listings").iterdir())
PRINTED = {
    "roots": "A = 1.0\nB = 5.0\nC = 6.0\nD = 1.0\nN = 2\nL = .TRUE.\n",
    "shapes": "[24, 16, 0]\ntrue\n",
}


def printed_by(listing):
    return PRINTED.get(listing.stem, "120\n")


@pytest.mark.parametrize("listing", LISTINGS, ids=lambda path: path.name)
def test_a_listing_runs_and_leaves_the_same_state(listing, folder):
    done = sdt_in_process("run", listing, "--state", "state.json", stdin="5\n")
    assert (done.returncode, done.stdout, done.stderr) == (0, printed_by(listing), "")
    stored = json.loads((HERE / "states" / f"{listing.name}.json").read_text("utf-8"))
    state = json.loads((folder / "state.json").read_text("utf-8"))
    assert {key: state[key] for key in stored} == stored


@pytest.mark.parametrize(
    "listing", [x for x in LISTINGS if x.suffix != ".acc"], ids=lambda path: path.name
)
def test_a_listing_is_known_by_its_content(listing, folder):
    shutil.copy(listing, "code")
    assert sdt_in_process("run", "code", stdin="5\n").stdout == printed_by(listing)


@pytest.mark.parametrize(
    "listing", [x for x in LISTINGS if x.suffix in (".tac", ".pcode")], ids=lambda path: path.name
)
def test_a_listing_converts(listing, folder):
    assert sdt_in_process("convert", listing, "-O", "--to", "tm", "-o", "a.tm").returncode == 0
    assert sdt_in_process("run", "a.tm", stdin="5\n").stdout == "120\n"


@pytest.fixture
def stored(folder):
    for name in "assignment", "handout":
        shutil.copytree(HERE / name, folder / name)


def test_an_assignment_gives_the_same_marks(stored):
    done = sdt_in_process(
        "grade", "assignment", "assignment/solution.sdt", "handout", "--json", "-j1"
    )
    marks = [(x["score"], x["max_score"], len(x["tests"])) for x in json.loads(done.stdout)]
    assert marks == [(16, 16, 12), (0, 16, 12)]


def test_an_assignment_records_and_hands_out_the_same_tests(stored, folder):
    assert sdt_in_process("record", "assignment").stdout.count("\n") == 1  # and lists no change
    assert sdt_in_process("handout", "assignment", "-o", "again").returncode == 0
    tests = [
        {x.relative_to(top): x.read_text("utf-8") for x in top.glob("tests/*/*/*")}
        for top in (folder / "handout", folder / "again")
    ]
    assert tests[0] and tests[0] == tests[1]


def test_a_student_can_finish_a_handout(stored):
    assert "0 of 8 points" in sdt_in_process("test", "handout").stdout
    shutil.copy("assignment/solution.sdt", "handout/translator.sdt")
    done = sdt_in_process("test", "handout")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "8 of 8 points")
