"""Reports conflicts that %expect does not account for, and rules that can never be reduced."""

from sdt.generator.conflicts.causes import Cause, find_causes
from sdt.generator.conflicts.drawing import rule_text
from sdt.generator.conflicts.explanation import choices, explain, headline
from sdt.generator.conflicts.facts import Facts
from sdt.generator.conflicts.trials import Trials
from sdt.generator.lowering.grammar import Rule
from sdt.generator.reading.problems import Problems, Span
from sdt.generator.tables.automaton import Automaton
from sdt_runtime.text.diagnostics import Diagnostic, Severity, counted

# Up to the first number of causes, all are explained. Of more, only a few are.
_ALL_EXPLAINED = 12
_MOST_EXPLAINED = 6
_MOST_NAMED = 6


def report_conflicts(automaton: Automaton, problems: Problems, explain_all: bool) -> None:
    are_expected = _check_expectations(automaton, problems)
    idle = dict.fromkeys(automaton.never_reduced)
    if automaton.shift_reduce_count or automaton.reduce_reduce_count:
        facts = Facts(automaton)
        causes = find_causes(facts) if explain_all or not are_expected else []
        explained = len(causes) if explain_all or len(causes) <= _ALL_EXPLAINED else _MOST_EXPLAINED
        severity: Severity = "note" if are_expected else "warning"
        trials = Trials(automaton, causes, is_thorough=explain_all)
        for cause in causes[:explained]:
            loser = cause.conflicts[0].loser
            message, details = explain(facts, trials, cause, loser in idle and not are_expected)
            problems.say(severity, message, cause.span, *details)
            if not are_expected:
                idle.pop(loser, None)
        _name_the_rest(causes[explained:], problems)
    _warn_of_idle(list(idle), problems, explain_all)


def _check_expectations(automaton: Automaton, problems: Problems) -> bool:
    """Declaring either count says that the other is 0, as in Bison."""
    written = automaton.grammar.written
    declared = written.expected_shift_reduce or written.expected_reduce_reduce
    agree = True
    for kind, directive, expectation, count in [
        ("shift", "%expect", written.expected_shift_reduce, automaton.shift_reduce_count),
        ("reduce", "%expect-rr", written.expected_reduce_reduce, automaton.reduce_reduce_count),
    ]:
        wanted = expectation.count if expectation else 0
        agree &= count == wanted
        if declared and count != wanted:
            claim = f"{directive} says {wanted}" if expectation else f"there is no {directive}"
            message = f"the grammar has {counted(count, f'{kind}/reduce conflict')}, and {claim}"
            problems.error(message, (expectation or declared).span)
    return agree


def _name_the_rest(causes: list[Cause], problems: Problems) -> None:
    for cause in causes[:_MOST_NAMED]:
        conflict = cause.conflicts[0]
        details = choices(conflict, conflict.winners[0])
        problems.warning(headline(cause), cause.span, *details)
    if causes:
        count = counted(sum(len(cause.conflicts) for cause in causes), "conflict")
        message = f"{count} of {counted(len(causes), 'more cause')} are not explained here"
        _close_with(message, causes[0].span, problems)


def _warn_of_idle(rules: list[Rule], problems: Problems, name_all: bool) -> None:
    named = len(rules) if name_all else _MOST_NAMED
    for rule in rules[:named]:
        message = (
            f"{rule_text(rule)} is never reduced: precedence or a conflict always rules it out"
        )
        problems.warning(message, rule.span)
    if rest := rules[named:]:
        _close_with(f"there are {len(rest)} more that are never reduced", rest[0].span, problems)


def _close_with(message: str, span: Span, problems: Problems) -> None:
    source = span.source
    line, column = source.position(len(source.text.rstrip()))
    text = f"{message}; `sdt check --all` shows them"
    problems.add(Diagnostic("note", text, source.name, line, column))
