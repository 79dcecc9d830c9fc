"""What can be told of the way through C's statements."""

from collections.abc import Iterator

from pycparser import c_ast

from sdt.importing.c.c_parsing import Node, called, names_in, walk

LOOPS = (c_ast.For, c_ast.While, c_ast.DoWhile)
_NEVER_RETURN = ("exit", "_exit", "abort", "yyterminate")


def items_of(node: Node) -> list[Node]:
    items = (node.block_items or []) if isinstance(node, c_ast.Compound) else [node]
    return [item for item in items if item and not isinstance(item, c_ast.EmptyStatement)]


def own_jumps(node: Node, kind: type) -> Iterator[Node]:
    """Each `break` or `continue` that leaves this statement."""
    if isinstance(node, kind):
        yield node
    elif not isinstance(node, LOOPS) and not (
        kind is c_ast.Break and isinstance(node, c_ast.Switch)
    ):
        for _, child in node.children():
            yield from own_jumps(child, kind)


def always_leaves(node: Node) -> bool:
    """Whether control never goes on to the next statement."""
    match node:
        case c_ast.Return() | c_ast.Break() | c_ast.Continue():
            return True
        case c_ast.Compound():
            return any(map(always_leaves, items_of(node)))
        case c_ast.If():
            return always_leaves(node.iftrue) and always_leaves(node.iffalse)
        case c_ast.ID():
            return node.name in ("YYACCEPT", "YYABORT", "YYERROR")
    return called(node) in _NEVER_RETURN


def changed_in(node: Node) -> set[str]:
    """The variables that are assigned to, or whose address is taken."""
    found = set()
    for each in walk(node):
        is_changed = isinstance(each, c_ast.UnaryOp) and each.op.endswith(("++", "--", "&"))
        target = each.expr if is_changed else getattr(each, "lvalue", None)
        if isinstance(target, c_ast.ID):
            found.add(target.name)
    return found


def first_value_of_counter(loop: Node) -> tuple[str, Node] | None:
    match loop.init:
        case c_ast.DeclList(decls=[declaration]) if declaration.init:
            return declaration.name, declaration.init
        case c_ast.Assignment(op="=", lvalue=c_ast.ID(name=name), rvalue=start):
            return name, start
    return None


def only_counts(name: str, node: Node) -> bool:
    """Whether the variable is used only by loops that give it their own first value."""
    if isinstance(node, c_ast.For) and (first := first_value_of_counter(node)) and first[0] == name:
        return name not in names_in(first[1])
    if isinstance(node, c_ast.ID):
        return bool(node.name != name)
    return all(only_counts(name, child) for _, child in node.children())


def is_set_first(name: str, statements: list[Node]) -> bool:
    """Whether the first of these to use the variable begins by assigning to it."""
    match next((each for each in statements if name in names_in(each)), None):
        case c_ast.For(init=c_ast.Assignment() as first) | (c_ast.Assignment() as first):
            is_set = first.op == "=" and getattr(first.lvalue, "name", None) == name
            return is_set and names_in(first).count(name) == 1
    return False


def arms(switch: Node) -> list[tuple[list[Node], list[Node]]]:
    """Each group of labels, where None is `default`, with all the statements that it runs."""
    cases = [each for each in items_of(switch.stmt) if isinstance(each, c_ast.Case | c_ast.Default)]
    found, labels = [], []
    for number, case in enumerate(cases):
        labels.append(getattr(case, "expr", None))
        if case.stmts or case is cases[-1]:
            run = []
            for each in (statement for later in cases[number:] for statement in later.stmts or []):
                run.append(each)
                if always_leaves(each):
                    break
            found.append((labels, run))
            labels = []
    return sorted(found, key=lambda arm: None in arm[0])


def final_breaks(statements: list[Node]) -> Iterator[Node]:
    match statements[-1] if statements else None:
        case c_ast.Break() as last:
            yield last
        case c_ast.Compound() as last:
            yield from final_breaks(items_of(last))
        case c_ast.If() as last:
            yield from final_breaks([last.iftrue])
            yield from final_breaks([last.iffalse])
