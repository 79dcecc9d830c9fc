"""Misuse of `%layout`, and of the helpers that change what the scanner reads."""

import ast
from collections.abc import Iterator

from sdt.generator.lowering.checks.module_reads import module_reads
from sdt.generator.lowering.checks.survey import Kind, Piece, Survey
from sdt.generator.lowering.checks.value_flow import takes
from sdt.generator.lowering.grammar import Grammar
from sdt.generator.lowering.helper_names import MATCH_HELPERS, SPLICING_HELPERS
from sdt.generator.lowering.python.scopes import own_nodes
from sdt.generator.reading.problems import Problems
from sdt_runtime.parsing.lexicon import INITIAL
from sdt_runtime.text.diagnostics import suggestion

_USUAL_NAMES = (("NEWLINE", "NL", "EOL"), ("INDENT",), ("DEDENT", "OUTDENT", "UNINDENT"))


def check_splicing_helpers(survey: Survey) -> None:
    for piece in survey.pieces:
        own = set(own_nodes(piece.block.tree))
        for helper, call in _calls(survey, piece):
            if message := _mistake(survey, piece, helper, call, call in own):
                survey.problems.error(message, piece.span_of(call))
            elif helper == "yymore" and _loses_value(survey, piece):
                message = "yymore() passes on the text as it was matched, so this $$ is lost"
                cure = "collect the changed pieces in a list from %init"
                survey.problems.warning(message, piece.span_of(call), cure)


def _loses_value(survey: Survey, piece: Piece) -> bool:
    is_ignored = any(x.action is piece.block and x.token is None for x in survey.lexemes)
    names = piece.block.names
    return is_ignored and survey.result in names.bound and "set_token" not in names.mentioned


def _calls(survey: Survey, piece: Piece) -> Iterator[tuple[str, ast.Call]]:
    if mentioned := piece.block.names.mentioned & SPLICING_HELPERS & survey.helpers:
        reads = set(module_reads(survey, piece, set(mentioned)))
        for node in ast.walk(piece.block.tree):
            if (
                isinstance(node, ast.Call)
                and isinstance(node.func, ast.Name)
                and node.func in reads
            ):
                yield node.func.id, node


def _mistake(
    survey: Survey, piece: Piece, helper: str, call: ast.Call, is_direct: bool
) -> str | None:
    if is_direct and piece.kind is Kind.MODULE:
        return f"{helper}() works only during a translation; call it from an action"
    if is_direct and piece.kind is not Kind.TOKEN and helper in MATCH_HELPERS:
        return f"{helper}() works only in the action of a %token or an %ignore"
    symbols = survey.symbols
    tokens = [name for name, each in symbols.by_name.items() if each.is_token and name != "error"]
    names = [name for name in tokens if name[0] not in "'\""]
    names += [x.literal for x in survey.lexemes if x.literal and x.token]
    match helper, call.args:
        case "insert_token", [ast.Constant(str(name)), *_] if name not in names:
            near = suggestion(name, names) or "; declare it with %token"
            return f"there is no token {name or repr(name)}{near}"
        case "yyless", [ast.UnaryOp(ast.USub(), ast.Constant(int(back)))] if back:
            return f"yyless() takes the number of characters to keep: yyless(len($$) - {back})"
    return None


def check_layout(grammar: Grammar, problems: Problems) -> None:
    if not grammar.layout:
        return
    for each in grammar.matches:
        if each.token in grammar.layout:
            message = f"%layout makes {each.token} from where the other tokens stand; remove this"
            problems.error(message, each.span)
    first_mode = [lexeme for lexeme in grammar.lexemes if INITIAL in lexeme.modes]
    line_ends = [lexeme for lexeme in first_mode if takes(lexeme, "\n")]
    if (
        line_ends
        and line_ends[0].token not in (None, *grammar.layout)
        and not takes(line_ends[0], "a")
    ):
        message = f"under %layout a line ends with {grammar.layout[0]}; use that, and ignore \\n"
        problems.warning(message, line_ends[0].span)
    elif not any(takes(x, text) for x in first_mode for text in ("\n", "\n ")):
        message = r"no %ignore skips line ends, which %layout needs; add %ignore /\s+/"
        problems.warning(message, grammar.written.layout[0].span)
    used = {symbol for rule in grammar.rules for symbol in rule.right}
    newline, indent, dedent = grammar.layout
    for word, symbol, own in zip(grammar.written.layout, grammar.layout, _USUAL_NAMES, strict=True):
        if any(word.name.upper().strip("_") in names for names in _USUAL_NAMES if names is not own):
            message = f"this is the place of {own[0]}: the order is %layout NEWLINE INDENT DEDENT"
            problems.warning(message, word.span)
        # A language may have lines and no blocks.
        if symbol not in used and (symbol is newline or not used.isdisjoint((indent, dedent))):
            problems.warning(f"%layout makes {word.name}, and no rule takes it", word.span)
