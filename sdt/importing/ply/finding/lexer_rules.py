"""Collects a lexer's rules, in the order in which PLY or sly tries them."""

import ast
import re
from collections.abc import Iterator
from typing import Any

from sdt.importing.notes import Notes
from sdt.importing.ply.finding.namespaces import UNKNOWN, Binding, Function, Namespace
from sdt.importing.ply.finding.python_files import Line
from sdt.importing.ply.finding.settings import made_at_run_time, setting, warn_of_decorators
from sdt.importing.ply.finding.specification import LexerSpec, TokenRule
from sdt_runtime.parsing.lexicon import INITIAL


def read_ply_lexer(space: Namespace, flags: Any, notes: Notes) -> LexerSpec:
    kinds = {INITIAL: "inclusive", **dict(setting(space, "states", (), notes))}
    found: dict[str, list[TokenRule]] = {state: [] for state in kinds}
    for name, binding in sorted(space.members.items()):
        if name.startswith("t_"):
            states, token = _states_and_token(name, list(kinds))
            if rule := _ply_rule(token, space.find(name), binding, notes):
                rule.flags = flags if isinstance(flags, int) else re.VERBOSE
                for state in states:
                    found[state].append(rule)

    def of_kind(state: str, kind: str) -> list[TokenRule]:
        return [rule for rule in found[state] if rule.kind == kind]

    def patterns(state: str) -> list[TokenRule]:
        rules = of_kind(state, "pattern")
        return sorted(rules, key=lambda x: (0, x.line.number) if x.function else (1, -len(x.text)))

    literals = _literals(space, notes)
    tried = {}
    for state, kind in kinds.items():
        outer = INITIAL if kind == "inclusive" else state
        tried[state] = [
            *(x for x in (of_kind(state, "blanks") or of_kind(outer, "blanks"))[-1:] if x.text),
            *dict.fromkeys([*patterns(state), *patterns(outer)]),
            *literals,
            *(of_kind(state, "error") or of_kind(outer, "error"))[-1:],
            *of_kind(state, "eof")[-1:],
        ]
    return LexerSpec(space, False, _tokens(space), tried)


def _states_and_token(name: str, states: list[str]) -> tuple[list[str], str]:
    words, named = name.split("_")[1:], []
    while len(words) > 1 and words[0] in (*states, "ANY"):
        named.append(words.pop(0))
    return states if "ANY" in named else named or [INITIAL], "_".join(words)


def _ply_rule(token: str, value: Any, binding: Binding, notes: Notes) -> TokenRule | None:
    if isinstance(value, str) and token == "ignore":
        return TokenRule("blanks", token, value, binding.line, is_ignored=True)
    if isinstance(value, str):
        return TokenRule("pattern", token, value, binding.line, is_ignored="ignore_" in token)
    if isinstance(value, Function):
        warn_of_decorators(value, ("TOKEN", "Token"), notes)
        if token in ("error", "eof"):
            return TokenRule("error" if token == "error" else "eof", token, "", value.line, value)
        regex = value.doc
        for mark, arguments in value.marks:
            if mark in ("TOKEN", "Token"):
                regex = arguments[0] if arguments is not UNKNOWN and arguments else UNKNOWN
        if isinstance(regex := regex.doc if isinstance(regex, Function) else regex, str):
            return TokenRule("pattern", token, regex, value.line, value)
    made_at_run_time(binding, notes)
    return None


def read_sly_lexer(space: Namespace, notes: Notes) -> LexerSpec:
    classes, states = [space], {}
    for each in classes:
        assert each.node is not None
        rules = states[INITIAL if each is space else each.node.name] = _sly_state(each, notes)
        classes += [x for x in dict.fromkeys(_entered_by(rules)) if x not in classes]
    return LexerSpec(space, True, set().union(*map(_tokens, classes)), states, classes)


def _entered_by(rules: list[TokenRule]) -> Iterator[Namespace]:
    for function in filter(None, (rule.function for rule in rules)):
        for node in ast.walk(function.node):
            match node:
                case ast.Call(ast.Attribute(_, "begin" | "push_state"), [target]):
                    state = function.owner.module.value(target)
                    if isinstance(state, Namespace) and state.derives_from("Lexer"):
                        yield state


def _sly_state(space: Namespace, notes: Notes) -> list[TokenRule]:
    rules: dict[str, TokenRule] = {}
    for each in space.lineage:
        rules = _with_rules_of(each, rules, notes)
    for name, text, token in (x for each in space.lineage for x in each.remapped):
        if name in rules and isinstance(text, str) and isinstance(token, str):
            rules[name].remapped[text] = token
        elif name in rules:
            notes.add(f"a remapping of {name} is made at run time", rules[name].line.span)
    for rule in rules.values():
        rule.flags = setting(space, "reflags", 0, notes)
    tried = [*rules.values(), *_literals(space, notes)]
    if blanks := setting(space, "ignore", "", notes):
        line = space.members["ignore"].line
        tried.insert(0, TokenRule("blanks", "ignore", blanks, line, is_ignored=True))
    if isinstance(on_error := space.find("error"), Function):
        tried.append(TokenRule("error", "ERROR", "", on_error.line, on_error))
    return tried


def _with_rules_of(
    space: Namespace, inherited: dict[str, TokenRule], notes: Notes
) -> dict[str, TokenRule]:
    rules, tokens = dict(inherited), _tokens(space)
    assert space.node is not None
    for binding in (x for x in space.history if x.statement in space.node.body):
        name, value, line, statement = binding
        following = ""
        match statement:
            case ast.Assign(_, ast.Call(ast.Name("before"), [ast.Name(following), regex])):
                value = space.value(regex)
        function = value if isinstance(value, Function) else None
        if function:
            marks = [arguments for mark, arguments in function.marks if mark == "_"]
            if not marks and name not in rules:
                continue
            warn_of_decorators(function, ("_",), notes)
            if marks and UNKNOWN not in marks:
                value = "|".join(str(regex) for arguments in marks for regex in arguments)
            elif not marks:
                value = rules[name].text
        elif not (name in tokens or name.startswith("ignore_") or (name.isupper() and not tokens)):
            continue
        if not isinstance(value, str):
            made_at_run_time(binding, notes)
            continue
        token = name.removeprefix("ignore_")
        rule = TokenRule("pattern", token, value, line, function, is_ignored=token != name)
        pairs = list((rules | {name: rule}).items())
        if following in rules and name not in rules:
            pairs.insert(list(rules).index(following), pairs.pop())
        rules = dict(pairs)
    for statement in space.node.body:
        for target in statement.targets if isinstance(statement, ast.Delete) else ():
            if isinstance(target, ast.Name):
                rules.pop(target.id, None)
            elif isinstance(target, ast.Subscript) and isinstance(target.value, ast.Name):
                token = target.value.id
                space.remapped.append((token, space.value(target.slice), token))
    return rules


def _tokens(space: Namespace) -> set[str]:
    """The rules name their tokens too, so it is no loss if this list cannot be worked out."""
    lists = (each.find("tokens") for each in space.lineage)
    known = (each for each in lists if hasattr(each, "__iter__"))
    return {name for each in known for name in each if isinstance(name, str)}


def _literals(space: Namespace, notes: Notes) -> list[TokenRule]:
    characters = sorted(set("".join(setting(space, "literals", "", notes))))
    line = space.members["literals"].line if characters else Line(space.file, 1)
    return [TokenRule("literal", each, each, line) for each in characters]
