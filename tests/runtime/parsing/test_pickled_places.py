"""A place is pickled as what a reader sees of it, whichever scanner it came from."""

import copy
import pickle
from types import SimpleNamespace

import pytest

from sdt_runtime import Fragment
from sdt_runtime.text.diagnostics import diagnose
from support import build, failure

SCANNERS = ["", "{ $$ = $$.upper() }", "\n%ignore /^#/", "\n%mode m", "\n%mode m\n%param p = 0"]


def placing(scanner, target=""):
    rules = "s : (W gap { $$ = @1, @2, @$ })* { warning('done') } { $$ = $1 } ;\ngap : %empty ;"
    return build(f"{target}\n%ignore /\\s+/\n%token W /[a-z]+/ {scanner}\n%%\n{rules}")


def seen(value):
    return [diagnose("note", "here", place) for places in value for place in places]


def twice_pickled(value):
    return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(value, 0))))


@pytest.mark.parametrize("duplicate", [twice_pickled, copy.deepcopy])
@pytest.mark.parametrize("lines", [2, 2500])
@pytest.mark.parametrize("scanner", SCANNERS)
def test_a_place_stays_right_and_small(scanner, lines, duplicate):
    value = placing(scanner).translate("one  two\n" * lines, "words.txt").value
    some = [value[-1], value[0], value[lines]]
    assert seen(duplicate(some)) == seen(some)
    assert duplicate(some) == some
    assert str(duplicate(value[-1][0])) == f"words.txt:{lines}:6"
    assert len(pickle.dumps(value[-1][0])) < 250


def test_the_place_of_a_supplied_token_leaves_the_token_behind():
    tokens = (SimpleNamespace(type="W", value=lambda: 0, line=n, column=4) for n in (3, 8))
    value = placing("").translate_tokens(tokens, "own").value
    assert [str(places[0]) for places in twice_pickled(value)] == ["own:3:4", "own:8:4"]


@pytest.mark.parametrize("duplicate", [twice_pickled, copy.deepcopy])
@pytest.mark.parametrize("target", ["", "%target tac", "%target tm", "%target pcode"])
def test_results_and_errors(target, duplicate):
    module = placing(SCANNERS[1], target)
    result, wrong = module.translate("a b"), failure(module, "a ? b")
    assert duplicate(result) == result and len(result.warnings) == 1
    assert duplicate(wrong).diagnostics == wrong.diagnostics
    assert str(duplicate(wrong)) == str(wrong)


def test_a_long_sum_of_fragments_pickles():
    code = sum((Fragment("ldc", n) for n in range(20_000)), Fragment())
    assert list(pickle.loads(pickle.dumps(code))) == list(code)
