"""Reports where the grammar may not do what the program did."""

import ast
import re

from sdt.generator.graphs import reachable
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import attributes_of, free_names, names_of
from sdt.importing.ply.finding.python_files import Line, parsed
from sdt.importing.ply.finding.specification import TokenRule
from sdt.importing.ply.kept_code import KeptCode

_EARLIER = "PLY and sly mostly read one more token before an action than sdt does"


def report_places(names: SharedNames, uncounted: list[TokenRule]) -> None:
    notes = names.notes
    if not names.line_readers:  # helpers may read one too, but seldom after a string with lines
        has_objects = names.needed & {"Token", "Production"}
        uncounted = [rule for rule in uncounted if has_objects and rule.is_skipped]
    if uncounted:
        which = ", ".join(dict.fromkeys(rule.title for rule in uncounted))
        message = f"sdt also counts the line ends in {which}, so a line's number may be higher"
        notes.add(message, uncounted[0].line.span)
    message = "without tracking=True, PLY gives a rule's place as 0; @n has the real one"
    notes.add_for_all(message, [line.span for line in names.untracked])
    message = "set_lineno and set_lexpos are left out: a rule's place is that of its tokens"
    notes.add_for_all(message, [line.span for line in names.own_places])


def report_lookahead(names: SharedNames, kept: KeptCode, rule_code: str) -> None:
    for what, line in names.early.items():
        names.notes.add(f"{what} in a rule: {_EARLIER}", line.span)
    tree, lexer = parsed(rule_code), names.program.lexer
    helpers = [x for x in kept.kept if isinstance(x.node, ast.FunctionDef)]
    uses = {name: x.mentions | x.attributes for x in helpers for name in x.binds - {"__init__"}}
    direct = free_names(tree) | attributes_of(tree)
    in_rules = set(reachable(direct, lambda name: uses.get(name, ())))
    for rule in lexer.rules if lexer else ():
        if rule.function and rule.kind == "pattern":
            for name in sorted(_effects(rule.function.node) & in_rules)[:1]:
                names.notes.add(f"the rules use {name} too: {_EARLIER}", rule.line.span)


def _effects(function: ast.FunctionDef) -> set[str]:
    """The names by which what a token's function does can be seen."""
    found, token = set(), function.args.args[-1].arg if function.args.args else ""
    for node in ast.walk(function):
        match node:
            case ast.Global(declared):
                found.update(declared)
            case ast.Call(ast.Name("print")):
                found.add("print")
            case ast.Attribute(owner, name, ast.Store()) if token not in names_of(owner):
                found |= {name} - {"lineno", "index"}
            case ast.Subscript(ast.Name(name), _, ast.Store()) | ast.Expr(
                ast.Call(ast.Attribute(ast.Name(name) | ast.Attribute(_, name), "append" | "add"))
            ):
                found.add(name)
    return found


def report_left_out(kept: KeptCode, names: SharedNames) -> None:
    left_out = kept.left_out()
    for file in names.program.files:
        spans = [unit.line.span for unit in left_out if unit.owner.file is file]
        message = "code that sets up and runs the parser is left out; call translate() in its place"
        names.notes.add_for_all(message, sorted(spans, key=lambda span: span.start))
    for unit in left_out:
        nodes = list(ast.walk(unit.node))
        calls = {x.func.attr for x in nodes if isinstance(x, ast.Call) and hasattr(x.func, "attr")}
        passes_on = any(isinstance(x, ast.Yield) for x in nodes) or unit.binds == {"token"}
        does_more = any(isinstance(x, ast.Raise | ast.Compare) or _is_store(x) for x in nodes)
        if passes_on and does_more and calls & {"token", "tokenize"}:
            message = "this wraps the lexer and is not converted; see insert_token() and <<EOF>>"
            names.notes.add(message, unit.line.span)
        for node in nodes:
            if isinstance(node, ast.keyword) and node.arg == "tokenfunc":
                message = "tokenfunc is not converted; see insert_token() and translate_tokens()"
                names.notes.add(message, Line(unit.owner.file, node.lineno).span)


def report_library_objects(names: SharedNames, code: str) -> None:
    """The lexer or the parser itself, where code uses it other than for an attribute."""
    ours = {names.added[name] for name in names.needed}
    for name in sorted(free_names(parsed(code)) & (names.lexers | names.parsers) - ours):
        for file in names.program.files:
            if binding := names.program.modules.of(file).own.get(name):
                message = f"{name} is not converted, and code that came along still uses it"
                names.notes.add(message, binding.line.span)


def _is_store(node: ast.AST) -> bool:
    return isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)


def report_unset_attributes(kept: KeptCode, names: SharedNames, code: str) -> None:
    """Those that the code reads, and only code that is left out sets."""
    reported = set()
    for unit in kept.left_out():
        for node in ast.walk(unit.node):
            match node:
                case ast.Attribute(owner, name, ast.Store()) if name not in reported:
                    is_used = re.search(rf"\.{name}\b", code)
                    is_set = re.search(rf"(?m)(\.|^ +){name}\b(: [^=\n]+)? *=[^=]", code)
                    if is_used and not is_set and ast.unparse(owner) not in names.lexers:
                        reported.add(name)
                        message = (
                            f"{ast.unparse(node)} is set by code that is left out; set it first"
                        )
                        names.notes.add(message, Line(unit.owner.file, node.lineno).span)
