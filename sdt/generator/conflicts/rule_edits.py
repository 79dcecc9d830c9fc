"""Edits that rewrite rules. Each leaves the language of the grammar as it is."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from sdt.generator.conflicts.causes import Cause
from sdt.generator.conflicts.code_order import action_text, only_marks, touches_code
from sdt.generator.conflicts.conflict_kinds import some_names
from sdt.generator.conflicts.drawing import rule_text
from sdt.generator.conflicts.edits import Edit, can_be_rewritten, is_absent_option, unused_name
from sdt.generator.conflicts.facts import Facts, Item
from sdt.generator.conflicts.redundancy import is_redundant
from sdt.generator.lowering.grammar import Grammar, Role, Rule, Symbol

_FURTHEST_MOVE = 6
_MOST_ALTERNATIVES = 16  # that a user is asked to write
_NAMED_REFERENCE = re.compile(r"[$@](<[^>]*>)?([^\W\d]|\[)")
_RENUMBER = "Keep the actions, and number their $n anew."


def sharing(facts: Facts, cause: Cause) -> Iterator[Edit]:
    """Mid-rule actions with the same text become one marker."""
    grammar, actions = facts.grammar, cause.markers
    texts = {"".join(action.span.text.split()) for action in actions}
    hosts = dict.fromkeys(item.rule for item in _hosts(facts, cause))
    are_alike = len(actions) > 1 and len(texts) == 1 and actions[0].role is Role.MID_RULE
    if not are_alike or not all(map(can_be_rewritten, hosts)):
        return
    text = texts.pop().replace("$$", "")
    has_references = "$" in text or "@" in text
    depths = {item.dot for item in _hosts(facts, cause)}
    if _NAMED_REFERENCE.search(text) or (has_references and len(depths) > 1):
        return  # in a rule of its own, it could not name the same symbols
    marker = Symbol(unused_name(grammar, "marker"), Role.RULE, actions[0].span)
    marker.number = len(grammar.symbols)
    rules = {
        host: [replace(host, right=tuple(marker if s in actions else s for s in host.right))]
        for host in hosts
    }
    rules[grammar.rules_of[actions[0]][0]] = [Rule(marker, (), marker.span)]
    reason = "The actions are the same, so let the alternatives share one."
    if has_references:
        reason += " In its new rule, the symbols before it are $0, $-1 and so on, going left."
        if grammar.written.yacc:
            reason += " With a %union, name each one's type, as in $<type>0."
    yield Edit(reason, rules)


def sharing_named(facts: Facts, cause: Cause) -> Iterator[Edit]:
    """A marker that has a name takes the place of those that do the same, or of none."""
    grammar, hosts = facts.grammar, _hosts(facts, cause)
    named = [marker for marker in cause.markers if marker.role is Role.RULE]
    shared = next((x for x in named if action_text(grammar, x).startswith("{$$=")), None)
    shared = shared or next(iter(named), None)
    if shared is None or any(marker.role is Role.MARKER for marker in cause.markers):
        return
    texts = {action_text(grammar, marker) for marker in cause.markers}
    marks = all(only_marks(grammar, marker) for marker in cause.markers)
    if not marks and (len(texts) > 1 or re.search(r"[$@][^$]", texts.pop().replace("$$", ""))):
        return
    rules = {
        rule: [replace(rule, right=(*rule.right[:dot], shared, *rule.right[dot + 1 :]))]
        for rule, dot in hosts
        if rule.right[dot] is not shared
    }
    # To note an index changes nothing, so an alternative that has no marker can have this one.
    beginnings = {rule.right[:dot] for rule, dot in hosts if dot}
    for conflict in cause.conflicts if marks else ():
        for rule, dot in facts.kernel(conflict.state):
            lacks_it = rule.right[dot:] and rule.right[dot] not in cause.markers
            if lacks_it and rule.right[:dot] in beginnings:
                rules[rule] = [replace(rule, right=(*rule.right[:dot], shared, *rule.right[dot:]))]
    if rules and all(map(can_be_rewritten, rules)):
        reason = (
            f"Let the alternatives share the one marker {shared.name}, at the same place in each."
            f" Its value is its $n there. {_RENUMBER}"
        )
        yield Edit(reason, rules)


def moving(facts: Facts, cause: Cause) -> Iterator[Edit]:
    """The markers go past one symbol, then two, and so on, but never past code of another."""
    hosts = _hosts(facts, cause)
    rules = {host.rule for host in hosts}
    if len(rules) < len(hosts) or not all(map(can_be_rewritten, rules)):
        return
    hosts = [host for host in hosts if host.rest[1:]]
    furthest = max((len(host.rest) - 1 for host in hosts), default=0)
    for distance in range(1, min(furthest, _FURTHEST_MOVE) + 1):
        edit = Edit("", lets_precedence_choose=True)
        passed, last = [], []
        for rule, dot in hosts:
            marker, *rest = rule.right[dot:]
            is_last = marker.role is Role.MID_RULE and len(rest) <= distance
            if touches_code(facts.grammar, [marker]) and touches_code(
                facts.grammar, rest[:distance]
            ):
                return  # the code, or the index that the marker notes, would come out wrong
            moved = [] if is_last else [marker]
            right = (*rule.right[:dot], *rest[:distance], *moved, *rest[distance:])
            edit.rules[rule] = [replace(rule, right=right)]
            passed += [symbol for symbol in rest[:distance] if not symbol.is_token]
            last += [marker] if is_last else []
        names = some_names([host.rest[0] for host in hosts], "and")
        edit.reason = f"Move {names} to where the parser knows the alternative."
        if last:
            edit.reason += f" Make {some_names(last, 'and')} the start of the final action."
        if passed:
            edit.reason += f" Take care: the actions of {some_names(passed, 'and')} then run first."
        else:
            edit.reason += " That passes only tokens, so the code is emitted in the same order."
        edit.reason += f" {_RENUMBER}"
        yield edit


def _hosts(facts: Facts, cause: Cause) -> list[Item]:
    found = (
        item
        for conflict in cause.conflicts
        for rule in conflict.reduced
        if rule.left in cause.markers
        for item in facts.waiting(conflict.state)[rule.left]
    )
    return list(dict.fromkeys(found))


def removing(grammar: Grammar, rules: Iterable[Rule], are_chosen: bool) -> Iterator[Edit]:
    """An alternative goes if the others match all that it does."""
    for rule in rules:
        is_written = rule.left.role is Role.RULE or is_absent_option(rule)
        if not is_written or _names_the_start(grammar, rule):
            continue
        if len(grammar.rules_of[rule.left]) > 1 and is_redundant(grammar, rule):
            reason = f"The other rules match all that {rule_text(rule)} does."
            if are_chosen:
                reason += " Take care: it is in the chosen reading, so other actions will then run."
            else:
                reason += " If it has an action, that must go elsewhere."
            yield Edit(reason, {rule: []})


def repeating_once(grammar: Grammar, rules: Iterable[Rule]) -> Iterator[Edit]:
    """A list that can be empty gets at least one item, if its users can do without it."""
    for empty in rules:
        left = empty.left
        others = [rule for rule in grammar.rules_of[left] if rule is not empty]
        if empty.right or len(others) != 1 or others[0].right.count(left) != 1:
            continue
        item = tuple(symbol for symbol in others[0].right if symbol is not left)
        first = replace(empty, right=item)
        is_star = left.role is Role.REPEAT and len(item) == 1
        if (is_star or _can_be_copied(others[0])) and is_redundant(grammar, empty, [first]):
            reason = f"The grammar matches the same inputs if {left.name} has at least one item."
            yield Edit(reason, {empty: [first]})


def _names_the_start(grammar: Grammar, rule: Rule) -> bool:
    """With no %start, the first rule cannot go if another symbol's would then be first."""
    written = grammar.written
    first = next((r for r in written.rules if r.name.span.source is written.source), None)
    spans = [alternative.span for alternative in first.alternatives] if first else []
    return not written.starts and spans == [rule.span]


def postponing(facts: Facts, cause: Cause) -> Iterator[Edit]:
    """The rules that are reduced too early are written out in the alternatives that use them."""
    users: dict[Symbol, dict[Item, None]] = {}
    for conflict in cause.conflicts:
        for rule in conflict.reduced:
            items = facts.users(conflict.state, rule)
            users.setdefault(rule.left, {}).update(dict.fromkeys(items))
    choices = [[symbol] for symbol in users]
    for symbols in [*choices, list(users)] if len(users) > 1 else choices:
        reason = f"Put the choice off: write {some_names(symbols, 'and')} out in place."
        yield from _written_out(facts.grammar, [i for s in symbols for i in users[s]], reason)


def naming_operators(grammar: Grammar, cause: Cause) -> Iterator[Edit]:
    """`exp op exp` becomes an alternative for each operator, which can have a precedence."""
    items = [
        Item(rule, dot)
        for rule in dict.fromkeys(conflict.loser for conflict in cause.conflicts)
        for dot, symbol in enumerate(rule.right[:-1])
        if rule.right[-1] is rule.left and not symbol.is_token
        if all(len(r.right) == 1 and r.right[0].is_token for r in grammar.rules_of[symbol])
    ]
    reason = "A rule takes its precedence from a token, so write an alternative for each operator."
    for edit in _written_out(grammar, items, reason):
        yield replace(edit, lets_precedence_choose=True)


def _written_out(grammar: Grammar, items: list[Item], reason: str) -> Iterator[Edit]:
    """The symbol after each item's dot is replaced by each of its alternatives."""
    choices: dict[Rule, list[list[tuple[Symbol, ...]]]] = {
        rule: [[(symbol,)] for symbol in rule.right] for rule, _ in items
    }
    for host, dot in items:
        inner = grammar.rules_of[host.right[dot]]
        if not can_be_rewritten(host) or not all(map(_can_be_copied, [host, *inner])):
            return
        if any(rule.left in rule.right or rule.declared_precedence for rule in inner):
            return
        choices[host][dot] = [rule.right for rule in inner]
    if 0 < sum(math.prod(map(len, parts)) for parts in choices.values()) <= _MOST_ALTERNATIVES:
        rules = {
            host: [replace(host, right=sum(chosen, ())) for chosen in product(*parts)]
            for host, parts in choices.items()
        }
        yield Edit(f"{reason} Each new alternative needs the actions of those it joins.", rules)


def _can_be_copied(rule: Rule) -> bool:
    """A copy of a mid-rule action would be a new marker, which clashes with the first."""
    helpers = [symbol for symbol in rule.right if symbol.role not in (Role.TOKEN, Role.RULE)]
    return not any(each.role is Role.MARKER or "{" in each.span.text for each in helpers)
