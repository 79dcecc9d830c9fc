"""A `char *` that fills one buffer, as in `*next++ = c`. Python keeps it as an index."""

from pycparser import c_ast

from sdt.importing.c import c_storage as storage
from sdt.importing.c.c_operators import COMPARISONS, ONE, binary
from sdt.importing.c.c_parsing import Node, NotConverted
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_types import INT, TEXT, Variable
from sdt.importing.c.c_values import Value, integer


def _root(body: Body, node: Node) -> Variable | None:
    """The string variable from which a pointer is worked out."""
    match node:
        case c_ast.ID():
            found = body.find(node.name)
            return found if found and found.type.is_text else None
        case c_ast.UnaryOp(op="++" | "--" | "p++" | "p--", expr=c_ast.ID()):
            return _root(body, node.expr)
        case c_ast.UnaryOp(op="&", expr=c_ast.ArrayRef(name=c_ast.ID())):
            return _root(body, node.expr.name)
        case c_ast.BinaryOp(op="+" | "-") if not _root(body, node.right):
            return _root(body, node.left)
    return None


def _buffer(body: Body, node: Node) -> Variable | None:
    root = _root(body, node)
    return (root.buffer or root) if root else None


def _is_cursor(body: Body, node: Node) -> bool:
    root = _root(body, node)
    return bool(root and root.buffer)


def note_source(body: Body, pointer: Variable | None, source: Node) -> None:
    if pointer and pointer.type.is_text and _root(body, source) is not pointer:
        pointer.sources.add(_buffer(body, source))


def index_of(body: Body, cursor: Variable, node: Node) -> Value:
    if _buffer(body, node) is not cursor.buffer:
        raise NotConverted("pointer arithmetic")
    return _index(body, node)


def _index(body: Body, node: Node) -> Value:
    if isinstance(node, c_ast.ID):
        variable = body.variable(node.name)
        return Value(variable.name, INT, owner=variable) if variable.buffer else integer(0)
    if isinstance(node, c_ast.BinaryOp) or node.op == "&":
        is_sum = isinstance(node, c_ast.BinaryOp)
        start, step = (node.left, node.right) if is_sum else (node.expr.name, node.expr.subscript)
        first, sign = _index(body, start), node.op if is_sum else "+"
        more = body.value(step)
        return more if first.constant == 0 and sign == "+" else binary(sign, first, more)
    index, can_wait = _index(body, node.expr), any(node is each for each in body.can_wait)
    result = body.keep(index, "old") if node.op.startswith("p") and not can_wait else index
    with body.aside() as lines:
        storage.assign(body, index, binary(node.op[-1], index, ONE).text)
    (body.waiting if can_wait else body.lines).extend(lines)
    return result


def _whole(body: Body, node: Node) -> Value:
    buffer = _buffer(body, node)
    assert buffer is not None
    body.used[buffer] = None
    body.program.learn(buffer, "is_buffer")
    return storage.read(buffer)


def cursor_value(body: Body, node: Node) -> Value | None:
    """The value of an expression, if it is one that has to know about cursors."""
    if isinstance(node, c_ast.BinaryOp) and node.op in ("-", *COMPARISONS):
        sides = node.left, node.right
        is_paired = _buffer(body, node.left) is _buffer(body, node.right)
        if is_paired and any(_is_cursor(body, side) for side in sides):
            return binary(node.op, *(_index(body, side) for side in sides))
    if _is_cursor(body, node):
        text = f"text_in({_whole(body, node).text}[{_index(body, node).text}:])"
        return Value(text, TEXT, is_borrowed=True)
    return None


def moved(body: Body, node: Node) -> bool:
    """Converts a statement that moves a cursor, if this is one."""
    if isinstance(node, c_ast.Assignment) and isinstance(node.lvalue, c_ast.ID):
        cursor = _root(body, node.lvalue)
        if node.op == "=":
            note_source(body, cursor, node.rvalue)
        if cursor and cursor.buffer:
            source = node.rvalue
            source = source if node.op == "=" else c_ast.BinaryOp(node.op[0], node.lvalue, source)
            storage.assign(body, _index(body, node.lvalue), index_of(body, cursor, source).text)
            return True
    elif isinstance(node, c_ast.UnaryOp) and node.op != "&" and _is_cursor(body, node):
        _index(body, c_ast.UnaryOp(node.op.lstrip("p"), node.expr))
        return True
    return False


def written_place(body: Body, node: Node) -> tuple[Value, Value | None]:
    """As `text_place`. A pointer becomes a cursor when it is first written through."""
    pointer = _root(body, node)
    if pointer and not pointer.buffer and not pointer.is_parameter and len(pointer.sources) == 1:
        [buffer] = pointer.sources
        if buffer and buffer.type.kind == "array" and (buffer.is_global or not pointer.is_global):
            pointer.buffer, body.program.has_learnt = buffer, True
    if _is_cursor(body, node):
        return _whole(body, node), _index(body, node)
    return storage.text_place(body, node)
