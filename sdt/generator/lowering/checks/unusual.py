"""What a grammar may mean, but seldom does. These are notes, which `--strict` lets by."""

import re

from sdt.generator.lowering.checks.value_flow import is_binary
from sdt.generator.lowering.grammar import Grammar
from sdt.generator.reading.problems import Problems

_CLASSES = [
    (re.compile(r"\[[^\]]*A-z"), "A-z also has [ \\ ] ^ _ and `; for the letters, write A-Za-z"),
    (
        re.compile(r"\[(?:\w-\w, ?)+\w-\w\]"),
        "a comma in [...] matches a comma; ranges stand side by side, as in [a-zA-Z]",
    ),
]


def note_the_unusual(grammar: Grammar, problems: Problems) -> None:
    for lexeme in grammar.lexemes:
        for sign, message in _CLASSES if lexeme.literal is None else ():
            if sign.search(lexeme.span.text):
                problems.say("note", message, lexeme.span)
    rules = {
        rule.right[1].text: rule
        for rule in grammar.rules
        if is_binary(rule) and rule.right[0] is rule.right[2] and rule.reduction.steps
        if not rule.declared_precedence
    }
    plus, minus, times = (rules[op].right[1].precedence if op in rules else None for op in "+-*")
    if plus and times and plus.level > times.level:
        message = "'+' binds tighter than '*' here, since a later line has a higher precedence"
        problems.say("note", message, rules["+"].span)
    if minus and plus and minus.associativity == "right":
        message = "with %right, 9 - 3 - 2 is 9 - (3 - 2); arithmetic's '-' is %left"
        problems.say("note", message, rules["-"].span)
