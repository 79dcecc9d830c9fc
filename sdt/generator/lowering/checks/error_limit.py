"""`error` rules that `%max-errors 1` keeps from ever being used."""

from sdt.generator.lowering.grammar import Grammar
from sdt.generator.reading.problems import Problems


def warn_of_idle_error_rules(grammar: Grammar, problems: Problems) -> None:
    written = grammar.written
    if not (written.max_errors and grammar.stops_at_first_error and grammar.has_error_rules):
        return
    if "YYERROR" not in written.action_names:  # which reaches them with no error counted
        message = (
            "this stops at the first error, so the rules with `error` are never used;"
            " allow more errors, or remove those rules"
        )
        problems.warning(message, written.max_errors.span)
