"""Finds the `for` loops of C that are Python's `for`."""

from pycparser import c_ast

from sdt.importing.c import c_flow as flow
from sdt.importing.c.c_conversions import converted
from sdt.importing.c.c_library import has_effect
from sdt.importing.c.c_operators import ONE, binary
from sdt.importing.c.c_parsing import Node, called, names_in, walk
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_storage import peek
from sdt.importing.c.c_types import INT


def series_of(body: Body, function: Node, loop: Node, name: str, start: Node) -> str | None:
    """What the variable goes through."""
    numbers = _range(body, function, loop, name, start)
    return f"range({numbers})" if numbers else _elements(body, function, loop, name, start)


def _range(body: Body, function: Node, loop: Node, name: str, start: Node) -> str | None:
    """Only where nothing can tell the difference."""
    counter, test, step = body.find(name), loop.cond, getattr(loop.next, "op", "")[-2:]
    signs = {"++": ("<", "<="), "--": (">", ">=")}.get(step, ())
    if not counter or counter.type != INT or counter.is_global or counter.is_boxed:
        return None
    if getattr(test, "op", "") not in signs or has_effect(test) or has_effect(start):
        return None
    if {getattr(each, "name", None) for each in (test.left, loop.next.expr)} != {name}:
        return None
    is_own = isinstance(loop.init, c_ast.DeclList) or flow.only_counts(name, function)
    limits = names_in(test.right)
    if not is_own or name in limits or flow.changed_in(loop.stmt) & {name, *limits}:
        return None
    first, limit = converted(body, body.value(start), INT), peek(body, test.right)
    if limit.type.kind != "integer" or not _stays(body, test.right, loop.stmt):
        return None
    if test.op.endswith("="):
        limit = binary(step[0], limit, ONE)
    end = limit.text if limit.constant is None or test.op in "<>" else str(limit.constant)
    if step == "--":
        return f"{first.text}, {end}, -1"
    return end if first.constant == 0 else f"{first.text}, {end}"


def _elements(body: Body, function: Node, loop: Node, name: str, start: Node) -> str | None:
    """`for (p = table; p < &table[n]; p++)`, over structs."""
    pointer = body.find(name)
    match loop.cond:
        case c_ast.BinaryOp(
            op="<",
            left=c_ast.ID() as left,
            right=c_ast.UnaryOp(op="&", expr=c_ast.ArrayRef(name=table, subscript=count))
            | c_ast.BinaryOp(op="+", left=table, right=count),
        ) if pointer and pointer.type.is_object and not pointer.is_global:
            is_whole = isinstance(start, c_ast.ID) and names_in(table) == [start.name]
            steps = getattr(loop.next, "op", "").endswith("++") and names_in(loop.next) == [name]
            changes = flow.changed_in(loop.stmt) & {name, *names_in(count)}
            is_own = isinstance(loop.init, c_ast.DeclList) or flow.only_counts(name, function)
            is_plain = is_whole and steps and is_own and left.name == name and not changes
            if is_plain and _stays(body, count, loop.stmt):
                return f"{body.value(start).text}[:{body.value(count).text}]"
    return None


def _stays(body: Body, limit: Node, inside: Node) -> bool:
    """Whether the loop's body, which assigns to none of its names, leaves the limit alone."""
    value = peek(body, limit)
    if value.constant is not None:
        return True
    is_plain = "[" not in value.text and "." not in value.text and "(" not in value.text
    variables = [found for name in names_in(limit) if (found := body.find(name))]
    calls = any(called(each) and body.find(called(each)) for each in walk(inside))
    return is_plain and not (calls and any(each.is_global for each in variables))
