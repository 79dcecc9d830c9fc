"""The `error` token, and Yacc's statements."""

import pytest

from support import errors, failure, with_words


def statements(recover):
    return with_words(
        f"""
        s : t* {{ $$ = seen }} ;
        t : ID '=' NUM ';' {{ seen.append($1); warning($1) }} | {recover} ;
        """,
        "%init { seen = [] }",
    )


def test_errors_within_three_tokens_are_quiet_unless_yyerrok():
    text = "a = ; b b ; c = 1 ;"
    assert len(errors(statements("error ';'"), text)) == 1
    assert len(errors(statements("error ';' { yyerrok() }"), text)) == 2
    assert len(errors(statements("error ';' { yyerrok }"), text)) == 2
    assert [w.message for w in failure(statements("error ';'"), text).warnings] == ["c"]


@pytest.mark.parametrize(
    "recover",
    [
        "error { yyerrok() }",
        "error { yyerrok(); yyclearin() }",
        "error { YYERROR }",
        "error { yyerrok() } t",
        "error error",
    ],
)
def test_recovery_ends_where_yacc_would_loop(recover):
    assert errors(statements(recover), "a = = 1 ; ; b")[0][:2] == (1, 5)


def test_yyclearin_drops_only_a_token_that_was_read():
    module = statements("error ';' { yyclearin() }")
    assert [w.message for w in failure(module, "1 ; a = 1 ;").warnings] == ["a"]


def test_yyerror_recovers_with_no_message_of_its_own():
    module = statements("NUM { YYERROR } | error ';' { seen.append('skipped') }")
    assert module.translate("1 x ; a = 1 ;").value == ["skipped", "a"]
    assert "YYERROR" in errors(statements("NUM { YYERROR }"), "1")[0][2]


def test_accept_and_abort():
    assert statements("NUM { $$ = seen; YYACCEPT }").translate("a = 1; 2 = =").value == ["a"]
    guarded = "NUM {\n try:\n  YYABORT\n except Exception:\n  pass }"
    assert errors(statements(guarded), "a = 1; 2")[0][:2] == (1, 8)
    assert errors(statements("NUM { error('mine'); YYABORT }"), "2") == [(1, 1, "mine")]


def test_it_stops_at_fifty_syntax_errors():
    wrong = failure(statements("error ';' { yyerrok() }"), "= ;\n" * 80)
    assert len(wrong.diagnostics) == 50
    assert "stopping after 50" in str(wrong.diagnostics[-1])
