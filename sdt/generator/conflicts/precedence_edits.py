"""Edits that settle shift/reduce conflicts by precedence."""

from collections.abc import Iterator
from dataclasses import replace

from sdt.generator.conflicts.causes import Conflict
from sdt.generator.conflicts.edits import Edit, Levels, NewLevel, is_absent_option, unused_name
from sdt.generator.conflicts.usual_operators import UNARY, Usual, usual_level
from sdt.generator.lowering.grammar import Grammar, Role, Rule, Symbol
from sdt_runtime.parsing.tables import END, INVALID

# A construct such as `let ... in exp` takes in all that follows it.
_LOOSEST = Usual(-1, "precedence")
_UNKNOWN = Usual(UNARY.rank - 1, "left")


def shifting(grammar: Grammar, conflicts: list[Conflict], reason: str) -> Iterator[Edit]:
    """Edits that put each losing rule below its tokens, so that the parser stays as it is."""
    if not _can_be_ranked(conflicts):
        return
    losers = list(dict.fromkeys(conflict.loser for conflict in conflicts))
    tokens = list(dict.fromkeys(conflict.token for conflict in conflicts))
    unranked = [token for token in tokens if not token.precedence]

    def edits(lower: Symbol, rules: dict[Rule, list[Rule]]) -> Iterator[Edit]:
        first = NewLevel(0, "precedence", [lower])
        if not unranked:
            yield Edit(reason, rules, Levels([first]))
            return
        for after in dict.fromkeys([0, len(grammar.written.levels)]):
            yield Edit(reason, rules, Levels([first, NewLevel(after, "precedence", unranked)]))

    source, *others = dict.fromkeys(map(grammar.precedence_token, losers))
    # A keyword such as THEN can carry the level. A bracket ends too many other rules.
    if source and _word(source) == "THEN" and not (others or source.precedence or source in tokens):
        yield from edits(source, {})
    if all(rule.left.role is Role.RULE or is_absent_option(rule) for rule in losers):
        word = _word(tokens[0]) if len(tokens) == 1 else ""
        lower = _new_token(grammar, f"NO_{word}" if word else "PREFER_SHIFT")
        yield from edits(lower, {r: [replace(r, declared_precedence=lower)] for r in losers})


def ranking(grammar: Grammar, conflicts: list[Conflict]) -> Iterator[Edit]:
    """An edit that gives the operators their usual levels, among those that are declared."""
    if not _can_be_ranked(conflicts):
        return
    edit = Edit("", lets_precedence_choose=True)
    wanted = {c.token: usual_level(c.token) or _UNKNOWN for c in conflicts}
    unary = _new_token(grammar, "UNARY")
    for rule in dict.fromkeys(conflict.loser for conflict in conflicts):
        source = grammar.precedence_token(rule)
        if source is None:
            return
        is_prefix = len(rule.right) == 2 and rule.right[0] is source
        if source.precedence:
            continue
        if is_prefix and source in wanted and rule.left.role is Role.RULE:
            edit.rules[rule] = [replace(rule, declared_precedence=unary)]
            wanted[unary] = UNARY
        elif source not in wanted:
            wanted[source] = _level_of_rule(rule, source, is_prefix)
    for conflict in conflicts:
        source, level = grammar.precedence_token(conflict.loser), conflict.token.precedence
        if source and level and source.precedence == level:
            edit.levels.associated[level.level] = wanted[conflict.token].associativity
    unranked = {token: usual for token, usual in wanted.items() if not token.precedence}
    _place(grammar, unranked, edit.levels)
    is_guess = any(usual is _UNKNOWN for usual in unranked.values())
    order = "check this order against your language" if is_guess else "this is the usual order"
    edit.reason = f"Declare how the operators group. A later line binds tighter; {order}."
    yield edit


def _level_of_rule(rule: Rule, source: Symbol, is_prefix: bool) -> Usual:
    """For a rule whose token is not itself one of the operators that could be shifted."""
    usual = usual_level(source)
    if is_prefix and usual:
        return usual if usual.associativity == "right" else UNARY
    return usual or (_UNKNOWN if rule.right[0] is rule.left else _LOOSEST)


def _place(grammar: Grammar, wanted: dict[Symbol, Usual], levels: Levels) -> None:
    """Each token joins the declared operators of its rank, or comes under the looser ones."""
    declared = {
        usual.rank: token.precedence.level
        for token in grammar.tokens
        if token.precedence and (usual := usual_level(token))
    }
    for usual in sorted(set(wanted.values())):
        tokens = [token for token in wanted if wanted[token] == usual]
        if usual.rank in declared:
            level = declared[usual.rank]
            levels.joined |= dict.fromkeys(tokens, level)
            if grammar.written.levels[level - 1].associativity == "precedence":
                levels.associated[level] = usual.associativity
            continue
        after = max((level for rank, level in declared.items() if rank < usual.rank), default=0)
        if not declared and usual is not _LOOSEST:
            after = len(grammar.written.levels)
        levels.added.append(NewLevel(after, usual.associativity, tokens))


def _can_be_ranked(conflicts: list[Conflict]) -> bool:
    return all(each.is_shift and each.token.number not in (END, INVALID) for each in conflicts)


def _word(token: Symbol) -> str:
    word = (token.text or token.name).upper()
    return word if word.isascii() and word.isidentifier() else ""


def _new_token(grammar: Grammar, name: str) -> Symbol:
    return Symbol(unused_name(grammar, name), Role.TOKEN, grammar.rules[0].span)
