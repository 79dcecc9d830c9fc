import pytest

from support import python, sdt_in_process

GRAMMAR = "%param scale = 1\n%param unit = 'm'\n%%\ns : { emit(repr(scale), repr(unit)) } ;\n"


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "g.sdt").write_text(GRAMMAR)
    (folder / "empty.txt").write_text("")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("10", 10), ("-2.5", -2.5), ("True", True), ("None", None), ("'10'", "10")],
        *[("[1, 'a']", [1, "a"]), ("1,2", (1, 2)), ("'a#b'", "a#b")],
        *[(x, x) for x in ("", "km", "007", "a=b", "1#2", "1+2", "2026-01-31", "it's", "é ü")],
        *[(x, x) for x in (r"\d+", "print(1)", "{[]: 1}", "(" * 500, "9" * 5000)],
    ],
    ids=lambda each: str(each)[:12],
)
def test_a_value_is_a_literal_or_else_text(text, value):
    done = sdt_in_process("translate", "g.sdt", "--param", "unit=x", "--param", f"unit={text}")
    assert (done.stdout, done.stderr) == (f"1 {value!r}\n", "")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("scal=2", "the grammar has no %param scal; did you mean scale?"),
        ("x=2", "the grammar has no %param x; it has scale and unit"),
        ("unit", "--param takes NAME=VALUE, as in --param unit=1, not 'unit'"),
        ("=2", "--param takes NAME=VALUE"),
    ],
)
def test_a_wrong_setting_is_wrong_usage(setting, message):
    given = "empty.txt", "--param", setting
    sdt_in_process("build", "g.sdt")
    for done in (
        python("g.py", *given),
        sdt_in_process("translate", "g.sdt", *given),
        sdt_in_process("translate", "g.sdt", *given, "--trace"),
        sdt_in_process("explore", "g.sdt", *given, "-o", "page.html"),
        sdt_in_process("run", "--grammar", "g.sdt", *given),
        sdt_in_process("convert", "--grammar", "g.sdt", *given),
    ):
        assert (done.returncode, done.stdout) == (2, "")
        assert message in done.stderr


@pytest.mark.parametrize("command", ["run", "debug", "convert"])
def test_code_takes_no_param(command, folder):
    (folder / "code.tac").write_text("write 1\n")
    done = sdt_in_process(command, "code.tac", "--param", "scale=2")
    assert done.returncode == 2 and "name one with --grammar" in done.stderr


def test_a_grammar_with_no_param_is_told_how_to_get_one():
    done = sdt_in_process("translate", "expr_pcode", "--param", "n=2")
    assert done.returncode == 2 and "`%param n = 0`" in done.stderr
