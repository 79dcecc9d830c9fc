"""Reports conflicts, unless %expect accounts for them."""

from sdt.graphs import members
from sdt.reading.problems import Problems
from sdt.tables.automaton import Automaton
from sdt_runtime.text.diagnostics import counted


def report_conflicts(automaton: Automaton, problems: Problems) -> None:
    grammar = automaton.grammar
    written = grammar.written
    expectations = (written.expected_shift_reduce, written.expected_reduce_reduce)
    counts = (automaton.shift_reduce_count, automaton.reduce_reduce_count)
    declared = next(filter(None, expectations), None)
    wrong = False
    for kind, expectation, count in zip(("shift", "reduce"), expectations, counts, strict=True):
        wanted = expectation.count if expectation else 0
        wrong |= count != wanted
        if declared and count != wanted:
            found = counted(count, f"{kind}/reduce conflict")
            message = f"the grammar has {found}, and %expect says {wanted}"
            problems.error(message, (expectation or declared).span)
    for state in automaton.states if wrong else []:
        for number, tokens in state.lookaheads.items():
            rule = grammar.rules[number]
            for token in members(tokens & ~state.reductions[number] & ~state.errors):
                name = grammar.tokens[token].name
                problems.warning(f"conflict: before {name}, {rule} is not reduced", rule.span)
