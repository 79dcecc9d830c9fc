"""Assignments that do not reach the variable that they name."""

import ast
from collections.abc import Iterator

from sdt.generator.lowering.checks.module_reads import module_reads
from sdt.generator.lowering.checks.survey import Kind, Piece, Survey
from sdt.generator.lowering.python.scopes import (
    assigned_names,
    names_bound_by,
    names_in,
    own_nodes,
    start_of,
    unread_stores,
)

_YACC_VALUES = ("yylval", "yyval", "yytext")


def warn_of_lost_stores(survey: Survey) -> None:
    for piece in survey.pieces:
        _warn_of_two_variables(survey, piece)
        if piece.kind is not Kind.MODULE:
            own = survey.own_names(piece) if piece.is_action else piece.block.names.bound
            _check_scope(survey, piece, piece.block.tree, set(own))
        for function in piece.functions():
            _check_scope(survey, piece, function, set(names_in(function).bound))


def _warn_of_two_variables(survey: Survey, piece: Piece) -> None:
    """A name of %init that the module has too."""
    shared = survey.code.shared
    declared: set[str] = set()
    for node in ast.walk(piece.block.tree):
        for name in shared.intersection(node.names) if isinstance(node, ast.Global) else ():
            assert isinstance(node, ast.Global)
            declared.add(name)
            if piece.kind is Kind.MODULE:
                cure = f"define the function inside %init, with nonlocal {name}"
            elif node in own_nodes(piece.block.tree):
                cure = "remove it, since an action may assign to such a name as it is"
            else:
                cure = f"write nonlocal {name}"
            message = f"global makes a second {name}, apart from that of {survey.how_shared(name)}"
            survey.problems.warning(f"{message}; {cure}", piece.span_of(node))
    if piece.kind is Kind.MODULE and not declared:
        top_level = set(own_nodes(piece.block.tree))
        in_both = (shared - survey.code.params.keys()) & survey.module_variables.keys()
        for read in module_reads(survey, piece, in_both):
            if read not in top_level:
                message = f"this is the module's {read.id}, and the actions have that of %init"
                cure = f"define the function inside %init, or pass {read.id} to it"
                survey.problems.warning(f"{message}; {cure}", piece.span_of(read))


def _check_scope(survey: Survey, piece: Piece, scope: ast.Module, local: set[str]) -> None:
    is_function = scope is not piece.block.tree
    told = set()
    for name in _read_before_bound(scope, local):
        told.add(name.id)
        cure = _cure(survey, piece, name, is_function)
        if not cure and piece.is_action and not is_function:
            cure = f"to keep it from one action to the next, write %init {{ {name.id} = 0 }}"
        what = "function" if is_function else "action" if piece.is_action else "%init"
        shown = piece.span_of(name)
        message = f"{shown.text} has no value yet: assigning to it makes it this {what}'s own"
        survey.problems.warning(f"{message}; {cure}" if cure else message, shown)
    for name in unread_stores(scope) if is_function or piece.is_action else []:
        if name.id in told:
            continue
        cure = _cure(survey, piece, name, is_function) if name.id in local else None
        if not is_function:
            cure = cure or _cure_for_value(survey, piece, name)
        if cure:
            shown = piece.span_of(name)
            survey.problems.warning(f"nothing reads what {shown.text} is given here; {cure}", shown)


def _cure(survey: Survey, piece: Piece, node: ast.Name, is_function: bool) -> str | None:
    """For a local variable that hides the one that was meant."""
    name = node.id
    if survey.code.variables.is_generated(name):
        return "return the value from the function, and assign it in the action itself"
    if name in survey.code.shared and is_function:
        if piece.kind is Kind.MODULE:
            return f"to change that of %init, define the function there, with nonlocal {name}"
        return f"to change that of {survey.how_shared(name)}, write nonlocal {name} first"
    if name in survey.module_variables and name != "_":
        where = survey.module_variables[name].file_and_line
        if is_function:
            return f"to change the module's, write global {name} first"
        if piece.is_action:
            return f"to share it among the actions, move {name} from {where} into %init {{ }}"
        return "give the two different names"
    return None


def _cure_for_value(survey: Survey, piece: Piece, node: ast.Name) -> str | None:
    """For a store that was meant as the action's result."""
    name, rule = node.id, piece.rule
    sets_result = survey.result in piece.block.names.bound
    if name == survey.result:
        return None
    is_left_side = rule and piece.span_of(node).text == rule.left.name
    if name in _YACC_VALUES or (is_left_side and not sets_result):
        return "an action's value is $$"
    if rule is None:
        return None
    if name in survey.code.inherited:
        return f"an inherited attribute is set on a symbol: symbol({name} = ...)"
    slots = [slot.value for slot in rule.reduction.numbered]
    if name in slots and not _may_change_in_place(piece, node):
        number = slots.index(name) + 1
        if piece.span_of(node).text == f"${rule.left.name}":
            return f"here it is ${number}, the {rule.left.name} on the right; assign to $$"
        return "an action's value is $$"
    return None


def _may_change_in_place(piece: Piece, target: ast.Name) -> bool:
    updates = (node for node in ast.walk(piece.block.tree) if isinstance(node, ast.AugAssign))
    return any(x.target is target and not isinstance(x.value, ast.Constant) for x in updates)


def _read_before_bound(scope: ast.Module, local: set[str]) -> Iterator[ast.Name]:
    """The first read of each variable that no assignment can have come before."""
    nodes = list(own_nodes(scope))
    statements = [node for node in nodes if isinstance(node, ast.stmt) and assigned_names(node)]
    targets = {name: statement for statement in statements for name in assigned_names(statement)}
    bound_otherwise = {name for x in nodes if x not in targets for name in names_bound_by(x)}
    for node in nodes:
        if isinstance(node, ast.comprehension):
            bound_otherwise |= {x.id for x in ast.walk(node.target) if isinstance(x, ast.Name)}
    has_loop = any(isinstance(node, ast.For | ast.While | ast.Try) for node in nodes)
    inner = {name for x in ast.walk(scope) if isinstance(x, ast.Nonlocal) for name in x.names}
    for variable in sorted(local - bound_otherwise - inner):
        uses = sorted(
            (x for x in nodes if isinstance(x, ast.Name) and x.id == variable), key=start_of
        )
        stores = [use for use in uses if use in targets]
        updates = [store for store in stores if _reads_itself(targets[store], variable)]
        if stores and (
            updates == stores or (not has_loop and uses[0] not in set(stores) - set(updates))
        ):
            yield uses[0]


def _reads_itself(statement: ast.stmt, variable: str) -> bool:
    if isinstance(statement, ast.AugAssign):
        return True
    nodes = list(own_nodes(statement))
    if any(isinstance(node, ast.IfExp | ast.BoolOp | ast.GeneratorExp) for node in nodes):
        return False
    return any(
        isinstance(x, ast.Name) and x.id == variable and isinstance(x.ctx, ast.Load) for x in nodes
    )
