"""A token with no action has its text for a value. These actions take it for something else."""

import ast

from sdt.generator.lowering.checks.survey import Piece
from sdt.generator.lowering.checks.value_flow import ValueFlow
from sdt.generator.lowering.grammar import Symbol
from sdt.generator.lowering.python.scopes import own_nodes, start_of

_ARITHMETIC = (ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow)
_COMPARISONS = (ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def warn_of_token_texts(flow: ValueFlow) -> None:
    told: set[Symbol] = set()
    for piece in flow.survey.pieces:
        nodes = [x for x in own_nodes(piece.block.tree) if isinstance(x, ast.expr)]
        for node in sorted(nodes, key=start_of) if piece.rule else ():
            _warn_of_token_name(flow, piece, node)
            token = _compared(flow, piece, node) or _computed(flow, piece, node)
            if token and token not in told:
                told.add(token)
                convert = "float" if flow.matches(token, "1.5") else "int"
                message = (
                    f"the value of {token.name} is its text, not a number; give the token an action"
                    f" at {token.span.file_and_line}: {{ $$ = {convert}($$) }}"
                )
                flow.survey.problems.warning(message, piece.span_of(node))


def _tokens(flow: ValueFlow, piece: Piece, node: ast.expr, surely: bool) -> list[Symbol]:
    """The tokens whose text it can be. With `surely`, none if it can be anything else."""
    symbol = flow.symbol_of(piece, node)
    sources = flow.sources(symbol) if symbol else []
    rules = (rule for each in sources for rule in flow.rules_of.get(each, []))
    tokens = [each for each in sources if each.is_token]
    if surely and (
        any(flow.sets_result(x) or x.reduction.list_value or not x.right for x in rules)
        or not all(map(flow.is_text, tokens))
    ):
        return []
    return [token for token in tokens if flow.is_text(token)]


def _numeral(flow: ValueFlow, piece: Piece, node: ast.expr, surely: bool) -> Symbol | None:
    return next(filter(flow.is_numeral, _tokens(flow, piece, node, surely)), None)


def _is_number(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def _compared(flow: ValueFlow, piece: Piece, node: ast.expr) -> Symbol | None:
    match node:
        case ast.Compare(left, [op], [right]) if isinstance(op, _COMPARISONS):
            for one, other in (left, right), (right, left):
                if _is_number(other):
                    return _numeral(flow, piece, one, surely=True)
    return None


def _computed(flow: ValueFlow, piece: Piece, node: ast.expr) -> Symbol | None:
    """Under an `if`, the action may have seen for itself which kind of value it has."""
    assert piece.rule is not None
    is_guarded = any(
        isinstance(each, ast.If | ast.IfExp | ast.Try | ast.Match | ast.BoolOp)
        for each in own_nodes(piece.block.tree)
    )
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return _numeral(flow, piece, operand, is_guarded)
        case ast.BinOp(left, op, right) if isinstance(op, (*_ARITHMETIC, ast.Add)):
            first, second = (_numeral(flow, piece, x, is_guarded) for x in (left, right))
            if not (first and second):
                is_with_number = _is_number(left) or _is_number(right)
                return (first or second) if is_with_number else None
            if not isinstance(op, ast.Add):
                return first
            # Digits may be joined on purpose, and so may the strings of a language that has them.
            adds = any(symbol.text == "+" for symbol in piece.rule.right)
            tokens = [t for t in _tokens(flow, piece, left, is_guarded) if t.text is None]
            return first if adds and all(map(flow.is_numeral, tokens)) else None
    return None


def _warn_of_token_name(flow: ValueFlow, piece: Piece, node: ast.expr) -> None:
    """As in `$2 == "PLUS"`, or `$2 == "'+'"`."""
    match node:
        case ast.Compare(left, [ast.Eq() | ast.NotEq()], [ast.Constant(str(name))]):
            tokens = _tokens(flow, piece, left, surely=True)
            if any(token.text is None or flow.matches(token, name) for token in tokens):
                return
            for token in tokens:
                if name in (token.name, str(token.text).upper()):
                    message = (
                        f"a token's value is its text, so this is never {name!r};"
                        f" compare it with {token.text!r}"
                    )
                    flow.survey.problems.warning(message, piece.span_of(node))
