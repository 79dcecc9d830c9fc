"""The helpers that a grammar's Python can use without importing them."""

# These need the splicing scanner. The first three work on the match whose action calls them.
MATCH_HELPERS = frozenset(["insert_token", "yyless", "yymore"])
INPUT_HELPERS = frozenset(["yyterminate", "push_input", "set_line"])
SPLICING_HELPERS = MATCH_HELPERS | INPUT_HELPERS

# Inside the parse function a helper is bound to the translation, which saves looking that up.
# Each is an attribute of this part of it.
BOUND_HELPERS = {
    **dict.fromkeys(["emit", "nextquad", "newtemp", "genLabel", "backpatch"], ".code"),
    **dict.fromkeys(["error", "warning", "push_mode", "set_mode"], ""),
    **dict.fromkeys(["pop_mode", "set_token", *sorted(SPLICING_HELPERS)], ".scanner"),
    **dict.fromkeys(["yyerrok", "yyclearin"], ".recovery"),
}
HELPERS = frozenset([*BOUND_HELPERS, "makelist", "merge"])
