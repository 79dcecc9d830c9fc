"""Actions: their layout, their references, and their names."""

import re

import pytest

from sdt_runtime.translating.failures import report_of
from support import build, emitted, errors, with_words


@pytest.mark.parametrize(
    "action",
    [
        "{ x = 1; emit(x + 1) }",
        "{\n x = 1\n emit(x + 1)\n}",
        "{\n\t\t\tx = 1\n\t\t\tif x:\n\t\t\t\temit(2) }",
        "{ x = 1\n         emit(x + 1) }",
        "{ x = 1\n  if x:\n      emit(2) }",
        "{ if $1:\n             emit(2)\n         else:\n             emit(3) }",
        "{ if $1:\n      emit(2)\n  else:\n      emit(3) }",
        "{ if $1:\n  emit(2) }",
        "{ emit(1 +\n1) }",
        "{ x = 1 + \\\n1\n         emit(x) }",
        "{ # a comment first\n   emit(2)\n# and one at the edge\n }",
        "{ emit(len({1: {2}, 3: '}'})) }",
        "{ emit(2) } { } { # nothing\n }",
    ],
)
def test_layouts(action):
    assert emitted(with_words(f"s : ID {action} ;"), "a") == ["2"]


def test_a_string_over_several_lines_keeps_its_text():
    module = build("%%\ns : 'a' {\n        $$ = f'''x  \n  {$1}\n\n\f%%\n''' } ;")
    assert module.translate("a").value == "x  \n  a\n\n\f%%\n"


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("'$1 @1 { \\' }'", "$1 @1 { ' }"),
        ("f'{$1}{{$1}}{$ID!r}'", "ab{$1}'ab'"),
        ("f'{$1:>{int($2)}}|{$1:$<4}|{@2.column:#x}'", "  ab|ab$$|0x4"),
        ("f'{ {$1: 1}[$1] }{f\"{$2}\"}'", "14"),
        ("f'\\N{DOLLAR SIGN}1{$1}'", "$1ab"),
        ("rf'\\N{$1}\\{$2}'", "\\Nab\\4"),
        ("f'''{\n$1}'''", "ab"),
        ("f'{$1 != $2}{(lambda: $2)()}'", "True4"),
        ("b'$1'.decode()", "$1"),
        ("1 if not$1 else$2", "4"),
    ],
)
def test_references_in_and_around_strings(expression, value):
    assert with_words(f"s : ID NUM {{ $$ = {expression} }} ;").translate("ab 4").value == value


def test_decorators_and_matrix_products_are_left_alone():
    module = with_words(
        """
        s : ID[twice] {
            def twice(f): return lambda: f() * 2
            @twice
            def text(): return $twice
            $$ = text(), Matrix() @twice is twice, @twice.column
        } ;
        %%
        class Matrix:
            def __matmul__(self, other): return other
        """
    )
    assert module.translate(" ab").value == ("abab", True, 2)


def test_default_values():
    module = with_words("s : a e { } b { $$ = $1, $2, $3, $4 } ; a : ID NUM ; e : ; b : ID { } ;")
    assert module.translate("x 1 y").value == ("x", None, None, "y")


def test_names_for_values():
    module = with_words(
        """
        s[whole] : ID[a] { $half = $a * 2 }[half] ID NUM? { $whole = $a, $half, $ID, $NUM } ;
        """
    )
    assert module.translate("x y").value == ("x", "xx", "y", None)


def test_a_mid_rule_action_can_change_earlier_values():
    module = with_words(
        """
        s : ID NUM { $1 += "!"; $2 = int($2) } t { $$ = $1, $2, $3 } ;
        t : ID { def twice(): return 2
                 $0 = twice(); $-1 *= 10 } ;
        """
    )
    assert module.translate("a 4 b").value == ("a!", 40, 2)


def test_values_and_places_below_a_rule():
    module = with_words("s : ID NUM t ; t : ID { emit($0, $-1, @0.column, @-1.column) } ID ;")
    assert emitted(module, "a  12 b c") == ["12 a 4 1"]
    with pytest.raises(IndexError, match=r"\$0 lies below"):
        with_words("s : ID { emit($0) } ;").translate("a")


def test_an_actions_names_are_its_own():
    module = with_words(
        """
        s : a b a b ;
        a : ID { len = 3; emit = 4; $$ = len + emit } ;
        b : NUM { emit(len($1), $0) } ;
        """
    )
    assert emitted(module, "a 12 b 345") == ["2 7", "3 7"]


def test_a_name_does_not_keep_its_value_from_the_last_time():
    module = with_words("s : t t ; t : ID {\n if $1 == 'a':\n  seen = 1\n emit(seen) } ;")
    with pytest.raises(UnboundLocalError):
        module.translate("a b")


def test_functions_made_by_an_action_keep_that_turns_values():
    module = with_words("s : t+ ; t : ID { n = len($1); $$ = lambda: ($1, n, @1.column) } ;")
    assert [f() for f in module.translate("a bb").value] == [("a", 1, 1), ("bb", 2, 3)]


def test_return_ends_an_action_and_keeps_its_value():
    module = with_words(
        "s : t+ ; t : NUM {\n $$ = int($1)\n for _ in 'x':\n  if $$ > 5: return\n $$ = 0 } ;"
    )
    assert module.translate("3 7").value == [0, 7]


def test_init_and_param_names_are_shared_and_fresh():
    module = with_words(
        """
        s : ( ID { count += step; seen.append($1) } | NUM { count = 0; return } )+
            { $$ = count, seen, total() } ;
        """,
        """
        %param step = 1  # a comment
        %param seen = []
        %init { count = 0
                def total(): return count * 10 }
        """,
    )
    assert module.translate("a 1 b c").value == (2, ["a", "b", "c"], 20)
    assert module.translate("d", step=5).value == (5, ["d"], 50)


def test_no_name_collides_with_generated_code():
    names = "yy = yyval = yy1 = yy_ = yy__row = yyparse = list = str = type = translate = main"
    module = with_words(
        f"s : ID NUM {{ {names} = $1; emit(yy1, $2, path, tokens, encoding, yyRow) }} ;"
        "\n%%\nlist = str = len = None\nyyRow = 7",
        "%param path = 1\n%param tokens = 2\n%param encoding = 3",
    )
    assert emitted(module, "a 5", path=9) == ["a 5 9 2 3 7"]


def test_a_helper_can_be_redefined():
    module = with_words(
        "s : ID { emit($1) } ;", "%{\nplain = emit\ndef emit(x): return plain(x.upper())\n%}"
    )
    assert emitted(module, "a") == ["A"]


def test_module_code_may_use_future_imports_and_dataclasses():
    module = with_words(
        "s : ID { $$ = Name($1) } ;",
        """
        %{
        from __future__ import annotations
        from dataclasses import dataclass
        @dataclass
        class Name:
            text: NotYetDefined
        SHARE = f"{0.5:.0%}"
        %}""",
    )
    assert (module.translate("a").value.text, module.SHARE) == ("a", "50%")


def test_deeply_nested_loops_still_compile():
    loops = "".join(f"\n{' ' * n}for _ in 'x':" for n in range(1, 20))
    assert emitted(with_words(f"s : ID {{{loops} emit($1) }} ;"), "a") == ["a"]


def test_places():
    module = with_words(
        "s : ID t { emit(@$, @2) } ;\nt : e NUM { emit(@1, @$) } ;\ne : { emit(@$) } ;"
    )
    assert emitted(module, " ab\n  7") == [
        "<input>:1:4",
        "<input>:1:4 <input>:2:3",
        "<input>:1:2 <input>:2:3",
    ]


def test_errors_and_warnings_default_to_the_rules_place():
    module = with_words("s : t+ ; t : ID '=' NUM { error('no') if $3 == '0' else warning('hm') } ;")
    assert [str(each) for each in module.translate("a = 1").warnings] == [
        "<input>:1:1: warning: hm\n    1 | a = 1\n      | ^~~~~"
    ]
    assert errors(module, "a = 0 b = 1\n c = 0") == [(1, 1, "no"), (2, 2, "no")]


def test_an_exception_keeps_its_type_and_gains_both_places():
    module = with_words("s : NUM+ ID {\n  x = 1\n  half($1) } ;\n%%\ndef half(n):\n  return n / 2")
    with pytest.raises(TypeError) as caught:
        module.translate("\n 1 a", "in.txt")
    assert caught.value.__notes__ == [
        "in the grammar at g.sdt:11, while translating in.txt:2:2",
        "with $1 = ['1']",
    ]


@pytest.mark.parametrize(
    ("rules", "values"),
    [
        ("s : NUM ID[word] { $$ = $1 + 1, $word }", "$1 = '1', $word = 'a'"),
        ("s : NUM t ; t : ID { f = lambda: $0 - $ID; f() }", "$0 = '1', $ID = 'a'"),
        ("s : t ID { $$ = 1 + $$ } ; t : NUM { emit($1) }", "$$ = '1'"),
    ],
)
def test_an_exception_shows_the_values_that_its_action_reads(rules, values):
    with pytest.raises(TypeError) as caught:
        with_words(rules).translate("1 a")
    assert caught.value.__notes__[1] == f"with {values}"


@pytest.mark.parametrize(
    "action",
    [
        "emit('a', note='b')",
        "backpatch(1, 2, 3)",
        "inner(1)",
        "newtemp + 1",
        "nextquad + 1",
        "genLabel(kind=1)",
        "error()",
        "[].index(newtemp)",
        "{}[inner]",
        "$$ = inner; $$.nope",
        "Node().nope",
    ],
)
def test_no_message_shows_the_names_of_generated_code(action):
    module = with_words(
        f"s : ID {{ {action} }} ;", "%init {\n def inner(): pass\n class Node: pass\n}"
    )
    with pytest.raises(Exception) as caught:
        module.translate("a")
    message = report_of(caught.value)[0]
    shown = " ".join([message.message, *message.details])
    assert not re.search(r"yy|<locals>|functools|Emitter|Translation|wrapper|next\(|0x", shown)


def test_a_self_naming_field_shows_the_reference():
    module = with_words(
        "s : ID NUM[n] { $$ = f'{$1=} { $n = :>2} {@n.column=!s} {$1==$n} {2=}' } ;"
    )
    assert module.translate("a 4").value == "$1='a'  $n =  4 @n.column=3 False 2=2"


def test_a_named_place_may_follow_match():
    module = with_words("s : ID[w] {\n match @w.column:\n  case 2: $$ = 'two' } ;")
    assert module.translate(" a").value == "two"


@pytest.mark.parametrize(
    "line",
    [
        "from __future__ import annotations; N = 3",
        "from __future__ import (\n annotations); N = 3",
        "'é'; from __future__ import annotations; N = 3",
    ],
)
def test_a_statement_beside_a_future_import_is_kept(line):
    assert with_words("s : { $$ = N } ;", f"%{{\n{line}\n%}}").translate("").value == 3


def test_a_function_made_by_a_tokens_action_keeps_its_place():
    module = build("%token T /!/ { $$ = lambda: @$.column }\n%ignore ' '\n%%\ns : T+ ;")
    assert [column() for column in module.translate("! !  !").value] == [1, 3, 6]


@pytest.mark.parametrize("first", ["$1", "$s"])
def test_an_update_of_the_first_value_is_not_lost(first):
    module = with_words(f"s : NUM {{ $$ = int($1) }} | s NUM {{ {first} += int($2) }} ;")
    assert module.translate("1 2 3").value == 6


def test_an_update_that_the_action_reads_leaves_the_result_alone():
    assert with_words("s : ID { $1 += '!'; emit($1) } ;").translate("a").value == "a"


def test_a_name_for_a_value_clashes_with_no_variable():
    module = with_words(
        """s : ID[len] ID[emit] ID[if] ID[a.b] ID[a_b] ID[yyval] ID[é]
               { emit(len($len), $emit, $if, $[a.b], $a_b, $yyval, $é, $2) } ;"""
    )
    assert emitted(module, "aa b c d e f g") == ["2 b c d e f g b"]


def test_a_star_import_wins_over_a_helper_as_a_def_does(folder, monkeypatch):
    (folder / "registers.py").write_text("from sdt_runtime import *\ndef newtemp(): return 'r0'")
    monkeypatch.syspath_prepend(folder)
    module = with_words(
        "s : ID { emit(newtemp(), genLabel()) } | NUM { error('no') } ;",
        "%{\nfrom registers import *\nfrom re import *\n%}",
    )
    assert emitted(module, "a") == ["r0 L1"]
    assert errors(module, "1") == [(1, 1, "no")]


def test_a_translation_can_start_another():
    module = with_words(
        """s : NUM {
          t = newtemp(); n = int($1)
          emit(t, translate(str(n - 1)).value if n else "end", newtemp()); $$ = n } ;"""
    )
    assert emitted(module, "3") == ["t1 2 t2"]
