"""Builds and prints pieces of Python. `$1` and `@1` are plain names until they are printed."""

import ast
import re
from collections.abc import Sequence

import libcst as cst

from sdt.generator.lowering.python.scopes import names_in
from sdt.importing.ply.finding.python_files import parsed

Body = list[cst.SimpleStatementLine | cst.BaseCompoundStatement]

RESULT, WHOLE = "yy_value_all", "yy_place_all"
_REFERENCE = re.compile(r"\byy_(value|place)_(all|(?:minus)?[0-9]+)\b")
_TWO_ON_A_LINE = 40
_MODULE = cst.Module([])


def value(number: int) -> str:
    return f"yy_value_{number}".replace("-", "minus")


def place(number: int) -> str:
    return f"yy_place_{number}"


def numbers_in(code: str) -> set[int]:
    """Of the `$n` that it mentions."""
    found = (key for kind, key in _REFERENCE.findall(code) if kind == "value" and key != "all")
    return {int(key.replace("minus", "-")) for key in found}


def with_references(code: str) -> str:
    def spelt(match: re.Match[str]) -> str:
        key = match[2].replace("all", "$").replace("minus", "-")
        return ("$" if match[1] == "value" else "@") + key

    return _REFERENCE.sub(spelt, code)


def code_of(node: cst.CSTNode) -> str:
    return _MODULE.code_for_node(node)


def text_of(body: Sequence[cst.BaseStatement]) -> str:
    return "".join(map(code_of, body))


def statements(code: str) -> Body:
    return list(cst.parse_module(code + "\n").body)


def tree_of(body: Sequence[cst.BaseStatement]) -> ast.Module:
    return parsed(text_of(body))


def expression_tree(node: cst.BaseExpression) -> ast.expr:
    statement = parsed(f"({code_of(node)})").body[0]
    assert isinstance(statement, ast.Expr)
    return statement.value


def names_of(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def attributes_of(tree: ast.AST) -> set[str]:
    """One that is called is there twice: `name` and `name()`."""
    nodes = list(ast.walk(tree))
    called = (x.func for x in nodes if isinstance(x, ast.Call))
    calls = {f"{x.attr}()" for x in called if isinstance(x, ast.Attribute)}
    return calls | {x.attr for x in nodes if isinstance(x, ast.Attribute)}


def free_names(tree: ast.AST) -> set[str]:
    """Without the parameters and variables of the functions in it."""
    inner = {x for child in ast.iter_child_nodes(tree) for x in free_names(child)}
    if isinstance(tree, ast.Name):
        return {tree.id}
    if isinstance(tree, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        targets = {name for loop in tree.generators for name in names_of(loop.target)}
        return inner - targets | free_names(tree.generators[0].iter)
    if not isinstance(tree, ast.FunctionDef):
        return inner
    own = set(names_in(ast.Module(tree.body, [])).bound)
    own |= {x.arg for x in ast.walk(tree.args) if isinstance(x, ast.arg)}
    declared = {name for x in ast.walk(tree) if isinstance(x, ast.Global) for name in x.names}
    return inner - own | declared | names_of(tree.args)


def as_function(body: Body) -> str:
    """So that several actions can be read as one module, each with its own variables."""
    return "def action():" + code_of(cst.IndentedBlock(body))


def without_pass(body: Body) -> Body:
    return [statement for statement in body if code_of(statement).strip() != "pass"]


def quoted(text: str) -> str:
    """In double quotes where that is as short."""
    plain = repr(text)
    return plain if '"' in text or "'" in text else f'"{plain[1:-1]}"'


def braced(body: Sequence[cst.BaseStatement], indent: int, room: int) -> str:
    """An action, on one line if that fits the room. Lines inside strings stay as they are."""
    text = with_references(text_of(body)).strip()
    is_simple = all(isinstance(x, cst.SimpleStatementLine) for x in body)
    is_short = len(text) + 4 <= (room if len(body) == 1 else min(room, _TWO_ON_A_LINE))
    if is_simple and is_short and "#" not in text and text.count("\n") == len(body) - 1:
        return "{ " + text.replace("\n", "; ") + " }"
    block = cst.IndentedBlock(body, indent=" " * (indent + 4))
    inside = with_references(code_of(block))
    while (tidier := re.sub(r"\A\n *\n", "\n", inside)) != inside:
        inside = tidier
    return "{" + inside + " " * indent + "}"
