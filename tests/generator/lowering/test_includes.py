from support import build, emitted, said_of


def test_python_and_grammar_files_are_taken_in(folder):
    (folder / "lib").mkdir()
    (folder / "lib/shout.py").write_text("def shout(x):\n    emit(x.upper())\n")
    (folder / "lib/words.sdt").write_text(
        '%include "shout.py"\n%include "../g.sdt"\n%token ID /[a-z]+/\n'
        "%%\nword : ID { shout($1) } ;"
    )
    module = build('%include "lib/words.sdt"\n%include "lib/shout.py"\n%%\ns : word "!" ;')
    assert emitted(module, "hi!") == ["HI"]


def test_a_mistake_is_shown_in_the_file_that_has_it(folder):
    (folder / "bad.py").write_text("x = 1\ny = = 2\n")
    said = said_of('%include "bad.py"\n%include "gone.sdt"\n%%\ns : ;')
    assert "bad.py:2:5: error: bad Python" in said
    assert "g.sdt:2:10: error: cannot read gone.sdt" in said


def test_an_included_file_may_import_from_an_earlier_one(folder):
    (folder / "parts").mkdir()
    (folder / "parts/base.py").write_text("BASE = 40\n")
    (folder / "parts/more.py").write_text("from .base import (\n    BASE,\n)\nMORE = BASE + 2\n")
    grammar = '%include "parts/base.py"\n%include "parts/more.py"\n%%\ns : { $$ = MORE } ;'
    assert build(grammar).translate("").value == 42


def test_the_grammar_may_say_where_its_names_come_from(folder):
    (folder / "base.py").write_text("BASE = 40\n")
    grammar = '%include "base.py"\n%{ from .base import BASE; N = 2 %}\n%%\ns : { $$ = BASE + N } ;'
    assert (said_of(grammar), build(grammar).translate("").value) == ("", 42)
    assert "base.py has no BAS; did you mean BASE?" in said_of(grammar.replace("BASE;", "BAS;"))
