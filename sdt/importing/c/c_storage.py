"""Variables, elements and fields: reading them, storing in them, and their addresses."""

import re
from dataclasses import replace

from pycparser import c_ast

from sdt.importing.c.c_conversions import as_character, as_text, converted, number
from sdt.importing.c.c_parsing import Node, NotConverted
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_types import INT, Type, Variable, pointer_to
from sdt.importing.c.c_values import Binding, Value, integer, is_simple

_PLACE_FIELDS = {"first_line": "line", "last_line": "end_line", "first_column": "column"}


def type_of(variable: Variable) -> Type:
    if variable.is_indexed and variable.type.is_object:
        return Type("array", inner=variable.type.target)
    return variable.type


def read(variable: Variable, prefix: str = "") -> Value:
    own = type_of(variable)
    if variable.is_constant:
        is_natural = variable.constant is not None and variable.constant >= 0
        return Value(variable.name, own, constant=variable.constant, is_natural=is_natural)
    return Value(
        f"{prefix}{variable.name}{'[0]' if variable.is_boxed else ''}",
        own,
        owner=variable,
        is_stored=True,
        is_borrowed=own.is_text and (own.kind == "array" or variable.is_alias),
    )


def member(body: Body, holder: Value, name: str) -> Value:
    if holder.type.is_address:
        holder = element(body, holder, None)
    if holder.type.kind == "place" and name == "last_column":
        return Value(f"{holder.text}.end_column - 1", INT, Binding.SUM)
    if holder.type.kind == "place" and name in _PLACE_FIELDS:
        return Value(f"{holder.text}.{_PLACE_FIELDS[name]}", INT, is_natural=True)
    if holder.type.struct is None or name not in holder.type.struct.fields:
        raise NotConverted(f"the field {name}, of a type that these files do not define")
    return read(holder.type.struct.fields[name], f"{holder.atom}.")


def element(body: Body, holder: Value, index: Value | None) -> Value:
    """`holder[index]`, or with no index `*holder`."""
    target, at = holder.type.target, number(index or integer(0))
    if holder.type.is_object:
        if index is None:
            return Value(holder.text, target, holder.binding, is_stored=True)
        if holder.owner and holder.owner.type == holder.type:
            body.program.learn(holder.owner, "is_indexed")
        raise NotConverted("pointer arithmetic")
    if target.kind == "void" or at.type.kind != "integer" or (at.constant or 0) < 0:
        raise NotConverted("pointer arithmetic")
    if not holder.type.is_text:
        is_borrowed = target.is_text and target.kind == "array"
        text = f"{holder.atom}[{at.text}]"
        return Value(text, target, owner=holder.owner, is_stored=True, is_borrowed=is_borrowed)
    if at.constant == 0 and holder.owner and holder.owner.is_match and not holder.owner.is_global:
        first = f"{holder.text}[0]"
        return Value(f"ord({first})", target, is_natural=True, character=first)
    character = f"{holder.atom}[:1]" if at.constant == 0 else None
    return Value(f"char_at({holder.text}, {at.text})", target, is_natural=True, character=character)


def place(body: Body, node: Node) -> Value:
    """What a node stands for, in a form that can be written twice."""
    found = body.value(node)
    if not is_simple(found.text) and (parts := _holder_and_key(found.text)):
        holder, key = (
            each if is_simple(each) else body.keep(Value(each, INT), stem).text
            for each, stem in zip(parts, ("holder", "index"), strict=True)
        )
        text = f"{holder}[{key}]" if found.text.endswith("]") else f"{holder}.{key}"
        return replace(found, text=text)
    return found


def _holder_and_key(text: str) -> tuple[str, str] | None:
    if field := re.fullmatch(r"(.+)\.(\w+)", text):
        return field[1], field[2]
    depth = 0
    for at in reversed(range(len(text) * text.endswith("]"))):
        depth += (text[at] == "]") - (text[at] == "[")
        if not depth:
            return text[:at], text[at + 1 : -1]
    return None


def address(body: Body, target: Value) -> Value:
    """A number or a pointer is reached through a list."""
    if target.type.struct and target.type.struct not in body.program.pointed_at:
        body.program.has_learnt = True
        body.program.pointed_at.add(target.type.struct)
    if target.type.kind in ("struct", "function", "place"):
        return Value(target.text, pointer_to(target.type), target.binding)
    if target.type.kind == "array":
        return target
    if target.type.size == 1 and target.type.kind == "integer":
        raise NotConverted("the address of a char")
    return Value(box(body, target), pointer_to(target.type))


def box(body: Body, target: Value) -> str:
    owner, parts = target.owner, _holder_and_key(target.text)
    if not target.is_stored:
        return f"[{target.text}]"
    if owner and owner.is_boxed and target.text == f"{owner.name}[0]":
        return owner.name
    if parts and target.text.endswith("]"):
        return f"Pointer({parts[0]}, {parts[1]})"
    if parts:
        return f'Pointer(vars({parts[0]}), "{parts[1]}")'
    if owner and owner.name == target.text and not owner.is_match:
        body.program.learn(owner, "is_boxed")
        return owner.name
    # Yacc's and Lex's own values cannot be kept in a list, so this one is copied in and out.
    name = body.keep(Value(f"[{target.text}]", INT), "result").text
    body.waiting.append(f"{target.text} = {name}[0]")
    return name


def store(body: Body, target: Value, value: Value) -> None:
    if not target.is_stored:
        raise NotConverted("a store through this pointer")
    if target.type.is_text and target.owner and value.is_borrowed:
        body.program.learn(target.owner, "is_alias")
    (body.allocated.add if value.allocation else body.allocated.discard)(target.text)
    # With no %union, a course's scanner often puts its text in an int that is never read.
    is_text_for_int = target.text.startswith("$") and target.type == INT and value.type.is_text
    text = value.text if is_text_for_int else converted(body, value, target.type).text
    is_shared = target.owner is None or target.type.struct in body.program.pointed_at
    if target.type.struct and is_shared and not target.text.startswith("$"):
        body.lines.append(f"vars({target.text}).update(vars({text}))")
    else:
        assign(body, target, text)


def assign(body: Body, target: Value, text: str) -> None:
    if target.owner and target.owner.is_global and target.text.isidentifier():
        body.rebound[target.text] = None
    update = re.fullmatch(rf"{re.escape(target.text)} ([-+*|&]) (.+)", text)
    if update and not re.search(
        r" (?:[-+*/%|&^]|//|<<|>>|if) ", re.sub(r"\([^()]*\)", "", update[2])
    ):
        body.lines.append(f"{target.text} {update[1]}= {update[2]}")
    elif text != target.text:
        body.lines.append(f"{target.text} = {text}")


def text_place(body: Body, node: Node) -> tuple[Value, Value | None]:
    """The string that is written through this pointer, and how far in if not at its start."""
    offset = None
    while isinstance(node, c_ast.Cast):
        node = node.expr
    if isinstance(node, c_ast.BinaryOp) and node.op == "+":
        node, offset = node.left, body.value(node.right)
    elif isinstance(node, c_ast.UnaryOp) and node.op == "&":
        node = node.expr
        if isinstance(node, c_ast.ArrayRef) and not peek(body, node).type.is_text:
            node, offset = node.name, body.value(node.subscript)
    if isinstance(node, c_ast.Assignment):
        body.value(node)
        node = node.lvalue
    target = place(body, node)
    owner = target.owner
    is_alias = owner and owner.is_alias and target.text not in body.allocated
    if not target.type.is_text or not target.is_stored or is_alias:
        raise NotConverted("a store through a pointer into another string")
    if owner and owner.is_parameter and owner.type.is_text:
        body.program.learn(owner, "is_boxed")
    return target, offset


def store_characters(body: Body, target: Value, index: Value, characters: str) -> None:
    """Overwrites some, and leaves the rest."""
    text = f"overwritten({target.text}, {index.text}, {characters})"
    if target.owner and not target.owner.is_match:
        body.program.learn(target.owner, "is_buffer")
    else:
        text = f"text_in({text})"
    assign(body, target, text)


def store_character(body: Body, target: Value, index: Value, value: Value) -> None:
    if value.constant == 0 and not (target.owner and target.owner.is_buffer):
        assign(body, target, '""' if index.constant == 0 else f"{target.atom}[:{index.text}]")
    else:
        store_characters(body, target, index, as_character(value))


def store_text(body: Body, node: Node, text: Value, appends: bool = False) -> Value:
    target, offset = text_place(body, node)
    if appends:
        whole = f"{as_text(target).text} + {text.within(Binding.SUM + 1)}"
    elif offset:
        whole = f"{target.atom}[:{offset.text}] + {text.within(Binding.SUM)}"
    else:
        whole = text.text
    assign(body, target, whole)
    return target


def peek(body: Body, node: Node) -> Value:
    """A node's value, for its type alone."""
    waiting = list(body.waiting)
    with body.aside():
        found = body.value(node)
    body.waiting = waiting
    return found
