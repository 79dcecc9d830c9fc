"""Names that are read where nothing binds them, each with its likeliest cure."""

import ast
import builtins
import sys

import sdt_runtime
import sdt_runtime.symbols
import sdt_runtime.tm
from sdt.generator.lowering.checks.module_reads import module_reads
from sdt.generator.lowering.checks.survey import Kind, Piece, Survey
from sdt.generator.lowering.helper_names import HELPERS
from sdt.generator.lowering.python.blocks import YACC_STATEMENTS
from sdt.generator.lowering.python.scopes import unread_stores
from sdt.generator.lowering.user_code import MODULE_API, YIELDING_API
from sdt_runtime.text.diagnostics import suggestion

_BUILT_IN = frozenset([*dir(builtins), "exit", "quit", "help", "WindowsError"])
# With one of these, code can bind a name that no statement shows.
_BIND_UNSEEN = frozenset(["globals", "exec", "vars", "locals", "builtins", "__builtins__"])
_IMPORTABLE = {
    **{name: "sdt_runtime.tm" for name in vars(sdt_runtime.tm) if name.isupper()},
    **dict.fromkeys(sdt_runtime.symbols.__all__, "sdt_runtime.symbols"),
    **dict.fromkeys(sdt_runtime.__all__, "sdt_runtime"),
}
# What C, Lex, PLY and the textbooks would have one write.
_HABITS = {
    "yytext": "in a token's action, the text is $$",
    "yyleng": "in a token's action, the text's length is len($$)",
    **dict.fromkeys(["yylval", "yyval"], "an action's value is $$"),
    **dict.fromkeys(["yylineno", "lineno"], "the line is @$.line"),
    "yyerror": "report a mistake with error(message)",
    "BEGIN": 'switch modes with set_mode("name")',
    "ECHO": "write emit($$)",
    **dict.fromkeys(["printf", "gen", "emitCode", "emitcode"], "an instruction is made by emit()"),
    **dict.fromkeys(["newlabel", "newLabel", "new_label"], "a new label is genLabel()"),
    **dict.fromkeys(["nextinstr", "nextstat"], "the next instruction's index is nextquad()"),
    **{word: f"Python has {ours}" for word, ours in [("atoi", "int()"), ("atof", "float()")]},
    **dict.fromkeys(["strdup", "strcpy"], "a Python string needs no copy"),
    **{word: f"Python writes {word.title()}" for word in ("true", "false")},
    **dict.fromkeys(["NULL", "null", "nil"], "Python writes None"),
}


def warn_of_unbound_names(survey: Survey) -> None:
    mentioned = set().union(*(piece.block.names.mentioned for piece in survey.pieces))
    if not _BIND_UNSEEN.isdisjoint(mentioned):
        return
    generated = set(filter(survey.code.variables.is_generated, mentioned))
    dunders = {name for name in mentioned if name.startswith("__") and name.endswith("__")}
    bound = survey.module_names | generated | dunders | MODULE_API | {survey.code.prefix}
    holders = _holders_of_locals(survey)
    always_there = _BUILT_IN | HELPERS | YIELDING_API
    suspects = mentioned - bound - (always_there - holders.keys() - survey.code.shared)
    told: set[str] = set()
    for piece in survey.pieces:
        for name in module_reads(survey, piece, suspects):
            if name.id in always_there:
                message = _why_not_built_in(survey, piece, name, holders.get(name.id, []))
            elif survey.starred is None and name.id not in {*holders, *survey.code.shared}:
                message = None  # a star import may bring it
            else:
                cure = _cure(survey, piece, name, holders.get(name.id, []))
                message = f"{name.id} is not defined{cure}"
            if message and name.id not in told:
                told.add(name.id)
                survey.problems.warning(message, piece.span_of(name))


def _holders_of_locals(survey: Survey) -> dict[str, list[Piece]]:
    holders: dict[str, list[Piece]] = {}
    for piece in survey.pieces:
        for name in survey.own_names(piece) if piece.is_action else ():
            holders.setdefault(name, []).append(piece)
    return holders


def _cure(survey: Survey, piece: Piece, node: ast.Name, holders: list[Piece]) -> str:
    name, written = node.id, survey.written
    if name in survey.code.shared:
        return _only_actions_see(survey, name)
    if name in YACC_STATEMENTS:
        return " here; it is a statement of a rule's action"
    if name in _HABITS:
        return f"; {_HABITS[name]}"
    if piece.is_action and name in ("p", "t") and _is_indexed_or_dotted(piece, node):
        return "; an action's result is $$, and the values of its symbols are $1, $2 and so on"
    if piece.rule and (cure := _as_reference(survey, piece, node)):
        return cure
    if others := [holder for holder in holders if holder is not piece]:
        return f" here: {_ends_with_its_action(name, others[0])}"
    if name in _IMPORTABLE:
        return f"; import it: %{{ from {_IMPORTABLE[name]} import {name} %}}"
    if name in survey.symbols.by_name or any(name == mode.name for mode, _ in written.modes):
        return f'; for the name itself, write "{name}"'
    if name in sys.stdlib_module_names and _is_indexed_or_dotted(piece, node):
        return f"; import it: %{{ import {name} %}}"
    visible = {*HELPERS, *survey.module_names, *piece.block.names.bound}
    if piece.kind is not Kind.MODULE:
        visible |= survey.code.shared
    visible = {each for each in visible if not survey.code.variables.is_generated(each)}
    near = suggestion(name, visible, 0.75) or suggestion(name, _BUILT_IN, 0.8)
    if near or piece.kind is Kind.MODULE:
        return near
    return f'; bind it in %init or in %{{ %}}, or for the text write "{name}"'


def _as_reference(survey: Survey, piece: Piece, node: ast.Name) -> str | None:
    """The cure for a name that is the grammar's, not Python's."""
    assert piece.rule is not None
    name, reduction = node.id, piece.rule.reduction
    match piece.block.tree.body:
        case [ast.Expr(value)] if value is node and name in survey.symbols.by_name:
            return f"; braces hold an action: write '{{' {name} '}}', or for a repeat {name}*"
    in_reach = {slot.symbols[0].name for slot in [*reduction.own, *reduction.beneath]}
    if name in {*in_reach, *reduction.aliases, *survey.code.inherited, piece.rule.left.name}:
        return f"; did you mean ${name}?"
    return None


def _why_not_built_in(
    survey: Survey, piece: Piece, name: ast.Name, holders: list[Piece]
) -> str | None:
    """For a builtin or a helper that is read here as a value, and is a variable elsewhere."""
    use = next(x for x in ast.walk(piece.block.tree) if name in ast.iter_child_nodes(x))
    if isinstance(use, ast.Call) and use.func is name:
        return None
    is_shown = isinstance(use, ast.FormattedValue) or (
        isinstance(use, ast.Call) and ast.unparse(use.func) in ("emit", "print", "error")
    )
    is_value = is_shown or isinstance(use, ast.If | ast.AugAssign) or _meets_constant(use)
    whose = "sdt's helper" if name.id in HELPERS else "Python's own"
    if name.id in survey.code.shared:
        is_method = isinstance(use, ast.Attribute | ast.Subscript) and not _has(name.id, use)
        cure = _only_actions_see(survey, name.id).removeprefix(" here")
        return f"{name.id} is {whose} here{cure}" if is_value or is_method else None
    for holder in holders:
        is_lost = any(store.id == name.id for store in unread_stores(holder.block.tree))
        if holder is not piece and (is_value or (is_lost and not _is_type_use(use))):
            return f"{name.id} is {whose} here: {_ends_with_its_action(name.id, holder)}"
    return None


def _has(built_in: str, use: ast.Attribute | ast.Subscript) -> bool:
    attribute = use.attr if isinstance(use, ast.Attribute) else "__class_getitem__"
    return built_in == "type" or hasattr(getattr(builtins, built_in, None), attribute)


def _meets_constant(use: ast.AST) -> bool:
    """As in `type == "int"` and `id + 1`; `int | None` is a type."""
    operands = [x for x in ast.iter_child_nodes(use) if isinstance(x, ast.Constant)]
    return isinstance(use, ast.Compare | ast.BinOp) and any(x.value is not None for x in operands)


def _is_type_use(use: ast.AST) -> bool:
    is_test = isinstance(use, ast.Call) and ast.unparse(use.func) in ("isinstance", "map")
    return is_test or (isinstance(use, ast.keyword) and use.arg == "key")


def _is_indexed_or_dotted(piece: Piece, name: ast.Name) -> bool:
    nodes = ast.walk(piece.block.tree)
    return any(isinstance(x, ast.Attribute | ast.Subscript) and x.value is name for x in nodes)


def _only_actions_see(survey: Survey, name: str) -> str:
    return (
        f" here: only actions and %init see the names of {survey.how_shared(name)};"
        f" define the function inside %init, or pass {name} to it"
    )


def _ends_with_its_action(name: str, holder: Piece) -> str:
    where = holder.block.snippet.span.file_and_line
    return (
        f"the {name} of the action at {where} ends with that action;"
        " hand it on as $$, or bind it in %init"
    )
