"""Trailing context. A token matches all of `r/s`, as in Lex, and gives `s` back."""

from sdt.generator.patterns.contest import Undecided
from sdt.importing.lex_tree import Tree, expanded, in_lower_case, longest, regex_of, shortest
from sdt.importing.longest_match import longest_matching


def giving_back(head: Tree, context: Tree, ignore_case: bool) -> str:
    """The first line of the action. Where both parts vary in length, it needs `re`."""
    if has_one_length(context):
        return f"yyless(len($$) - {longest(context)})"
    if has_one_length(head):
        return f"yyless({longest(head)})"
    try:
        form = expanded(longest_matching(head) or head)
    except Undecided:  # the whole pattern has been warned of
        form = expanded(head)
    regex = f"(?i){regex_of(in_lower_case(form))}" if ignore_case else regex_of(form)
    regex += "" if shortest(head) else "|"
    quoted = repr(regex) if '"' in regex else f'r"{regex}"'
    return f"yyless(re.match({quoted}, $$).end())"


def has_one_length(tree: Tree) -> bool:
    return shortest(tree) == longest(tree)
