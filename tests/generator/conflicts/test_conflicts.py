"""The wording of each kind of conflict is in ../mistakes; here is what holds for all."""

import re
from functools import cache

import pytest

from generator.tables.test_against_bison import RandomGrammar
from sdt.generator.conflicts.causes import find_causes
from sdt.generator.conflicts.cures import Finding
from sdt.generator.conflicts.explanation import find_evidence
from sdt.generator.conflicts.facts import Facts
from sdt_runtime import TranslationError
from support import analysis, said_of, sdt


def derivations(grammar, symbol, symbols):
    """How many trees a symbol has over a sentential form, up to 2, by brute force."""

    @cache
    def ways(wanted, start, end, depth):
        if len(wanted) != 1:
            if not wanted:
                return int(start == end)
            cuts = range(start, end + 1)
            return min(
                2,
                sum(
                    ways(wanted[:1], start, n, depth) * ways(wanted[1:], n, end, depth)
                    for n in cuts
                ),
            )
        rules = grammar.rules_of.get(wanted[0], []) if depth else []
        own = tuple(symbols[start:end]) == wanted
        return min(2, own + sum(ways(rule.right, start, end, depth - 1) for rule in rules))

    return ways((symbol,), 0, len(symbols), 12)


@pytest.mark.parametrize("seed", range(40))
def test_every_conflict_is_counted_and_its_example_holds(seed):
    try:
        found = analysis(RandomGrammar(seed).as_sdt(""))
    except TranslationError:
        return
    automaton = found.automaton
    facts = Facts(automaton)
    causes = find_causes(facts)
    total = automaton.shift_reduce_count + automaton.reduce_reduce_count
    assert sum(len(cause.conflicts) for cause in causes) == total
    assert not re.search(r"\$accept|\$@|\$end", "\n".join(map(str, found.problems.in_order())))
    for cause in causes[:4]:
        evidence = find_evidence(facts, cause.conflicts[0])
        if evidence.finding is Finding.AMBIGUOUS:
            one, other = evidence.readings
            assert one.around() == other.around()
            symbols = [symbol for side in one.around() for symbol in side]
            assert derivations(automaton.grammar, one.root.symbol, symbols) == 2
        for reading in evidence.readings if evidence.finding is not Finding.AMBIGUOUS else []:
            assert reading.around()[1][0] is cause.conflicts[0].token


def test_hundreds_of_conflicts_with_one_cause_are_one_report():
    operators = " | ".join(f"e '{n}' e" for n in range(30))
    said = said_of(f"%%\ne : {operators} | 'x' ;")
    assert said.count("warning") == 1
    assert "900 shift/reduce conflicts" in said


def test_many_causes_are_cut_short_unless_all_are_asked_for(folder):
    choices = " | ".join(f"a{n} | b{n}" for n in range(200))
    rules = "".join(f"a{n} : '{n}' ; b{n} : '{n}' ;\n" for n in range(200))
    (folder / "g.sdt").write_text(f"%%\ns : {choices} ;\n{rules}")
    short = sdt("check", "g.sdt")
    assert short.stdout == "g.sdt: 800 rules, 603 states, 200 reduce/reduce conflicts\n"
    assert len(short.stderr.splitlines()) < 160
    assert "194 conflicts of 194 more causes" in short.stderr
    assert sdt("check", "--all", "g.sdt").stderr.count("Not chosen:") == 200


def test_expected_conflicts_are_silent_but_can_be_shown(folder):
    (folder / "g.sdt").write_text("%expect 1\n%%\ne : e '+' e | 'n' ;")
    assert sdt("check", "--strict", "g.sdt").stderr == ""
    assert "note: shift/reduce conflict" in sdt("check", "--strict", "--all", "g.sdt").stderr


def test_a_wrong_expectation_fails_but_still_gives_the_counts(folder):
    (folder / "g.y").write_text("%expect 2\n%%\ne : e '+' e | 'n' ;")
    done = sdt("check", "--json", "g.y")
    assert done.returncode == 1
    assert done.stdout == '{"rules": 2, "states": 6, "shift_reduce": 1, "reduce_reduce": 0}\n'
    assert "sdt import" in sdt("build", "g.y").stderr
