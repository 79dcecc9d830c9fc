"""Declarations: their types, their first values, and the classes for structs."""

from dataclasses import replace

from pycparser import c_ast

from sdt.importing.c import c_cursors as cursors
from sdt.importing.c.c_conversions import as_character, converted
from sdt.importing.c.c_parsing import Node, NotConverted
from sdt.importing.c.c_scopes import Body, indented, python_name
from sdt.importing.c.c_storage import type_of
from sdt.importing.c.c_types import INT, Struct, Type, Variable, basic_type, pointer_to
from sdt.importing.c.c_values import Value, integer, quoted


def declared_type(body: Body, node: Node, name: str = "") -> Type:
    """`name` is for a struct that has no tag."""
    match node:
        case c_ast.IdentifierType():
            return body.program.types.get(node.names[0]) or basic_type(node.names)
        case c_ast.PtrDecl():
            return pointer_to(declared_type(body, node.type, name))
        case c_ast.ArrayDecl():
            inner = declared_type(body, node.type, name)
            if node.dim is None:
                return Type("array", inner=inner)
            size = body.value(node.dim)
            return Type("array", inner=inner, length=size.constant or 1, length_text=size.text)
        case c_ast.FuncDecl():
            return _function_type(body, node)
        case c_ast.Struct() | c_ast.Union() | c_ast.Enum():
            if node not in body.program.declared_types:
                read = _enum if isinstance(node, c_ast.Enum) else _struct
                body.program.declared_types[node] = read(body, node, name)
            return body.program.declared_types[node]
    return declared_type(body, node.type, name or getattr(node, "name", None) or "")


def _function_type(body: Body, node: Node) -> Type:
    parameters, given = [], node.args.params if node.args else []
    for each in given:
        if isinstance(each, c_ast.EllipsisParam):
            continue
        own = INT if isinstance(each, c_ast.ID) else declared_type(body, each)
        if own.kind != "void":
            parameters.append(Variable(each.name or "_", as_parameter(own), is_parameter=True))
    takes_more = any(isinstance(each, c_ast.EllipsisParam) for each in given)
    result = declared_type(body, node.type)
    return Type("function", inner=result, parameters=tuple(parameters), takes_more=takes_more)


def as_parameter(own: Type) -> Type:
    if own.kind == "array":
        return pointer_to(own.target) if own.is_text else Type("array", inner=own.target)
    return own


def _struct(body: Body, node: Node, name: str) -> Type:
    program = body.program
    struct = program.tags.get(node.name)
    if struct is None:
        words = (node.name or name or "record").strip("_").split("_")
        title = "".join(word[:1].upper() + word[1:] for word in words) or "Record"
        struct = Struct(program.new_name(title), isinstance(node, c_ast.Union))
        program.structs.append(struct)
        program.tags |= {node.name: struct} if node.name else {}
    for each in [] if struct.fields else node.decls or []:
        own = declared_type(body, each)
        if each.name:
            name = "copy_" if each.name == "copy" else python_name(each.name)
            struct.fields[each.name] = Variable(name, own)
        elif own.struct:
            struct.fields |= own.struct.fields
    return Type("struct", struct=struct)


def _enum(body: Body, node: Node, name: str) -> Type:
    value = integer(-1)
    for each in node.values.enumerators if node.values else []:
        value = body.value(each.value) if each.value else integer((value.constant or 0) + 1)
        define_constant(body, each.name, value.typed(INT))
    return INT


def define_constant(body: Body, name: str, value: Value) -> Variable:
    program = body.program
    variable = Variable(
        program.new_name(name), value.type, constant=value.constant, is_constant=True
    )
    program.variables[name] = variable
    program.constants[variable] = value.text
    return variable


def variable_type(body: Body, node: Node) -> Type:
    """An array with no length takes that of its first value."""
    own = declared_type(body, node)
    if own.kind == "array" and own.length is None and node.init is not None:
        is_list = isinstance(node.init, c_ast.InitList)
        length = len(node.init.exprs) if is_list else len(body.value(node.init).literal or "") + 1
        return replace(own, length=length, length_text=str(length))
    return own


def first_value(body: Body, variable: Variable, node: Node) -> str:
    own = type_of(variable)
    if node is not None and not isinstance(node, c_ast.InitList):
        cursors.note_source(body, variable, node)
    if variable.buffer:
        text = cursors.index_of(body, variable, node).text if node else "0"
    elif node is None:
        text = own.zero()
    elif isinstance(node, c_ast.InitList):
        text = initialiser(body, own, node)
    else:
        value = body.value(node)
        if value.is_borrowed and own.kind == "pointer":
            body.program.learn(variable, "is_alias")
        text = converted(body, value, own).text
    return f"[{text}]" if variable.is_boxed else text


def initialiser(body: Body, own: Type, node: Node) -> str:
    if not isinstance(node, c_ast.InitList):
        return converted(body, body.value(node), own).text
    items = node.exprs
    if not items or (len(items) == 1 and getattr(items[0], "value", None) == "0"):
        return own.zero()
    if own.struct:
        return _struct_value(body, own.struct, items)
    if own.kind != "array":
        return initialiser(body, own, items[0])
    if any(isinstance(item, c_ast.NamedInitializer) for item in items):
        raise NotConverted("an array's initialiser with indexes")
    if own.is_text:
        values = [body.value(item) for item in items]
        if all(value.constant is not None for value in values):
            return quoted("".join(chr((v.constant or 0) % 256) for v in values).rstrip("\0"))
        return " + ".join(as_character(value) for value in values if value.constant != 0)
    text = f"[{', '.join(initialiser(body, own.target, item) for item in items)}]"
    missing = (own.length or 0) - len(items)
    return f"{text} + {own.target.zeros(str(missing))}" if missing > 0 else text


def _struct_value(body: Body, struct: Struct, items: list[Node]) -> str:
    names, given, at = list(struct.fields), [], 0
    for item in items:
        node = item
        if isinstance(item, c_ast.NamedInitializer):
            if len(item.name) > 1 or getattr(item.name[0], "name", None) not in names:
                raise NotConverted("an initialiser of an inner field")
            at, node = names.index(item.name[0].name), item.expr
        if at >= len(names):
            raise NotConverted("an initialiser with no inner braces")
        field = struct.fields[names[at]]
        given.append(f"{field.name}={initialiser(body, type_of(field), node)}")
        at += 1
    return f"{struct.name}({', '.join(given)})"


def class_of(struct: Struct, is_copied: bool) -> list[str]:
    parameters, lines, copies = ["self"], [], []
    for field in struct.fields.values():
        own, name = type_of(field), field.name
        parameters.append(f"{name}={'None' if own.is_aggregate else own.zero()}")
        lines.append(f"self.{name} = {name}" + (f" or {own.zero()}" if own.is_aggregate else ""))
        copies.append(own.copy(f"self.{name}"))
    methods = [f"def __init__({', '.join(parameters)}):", *indented(lines)]
    if is_copied:
        methods += ["", "def copy(self):", f"    return {struct.name}({', '.join(copies)})"]
    return [f"class {struct.name}:", *indented(methods)]
