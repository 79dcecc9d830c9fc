"""Files with the names and the contents that people give them, on machines as they set them up."""

import json
import os
import subprocess
import sys

import pytest

from sdt.bundled import SAMPLES
from sdt.course.assignment import load_assignment
from sdt.importing.conversion import convert
from sdt_runtime import TranslationError
from sdt_runtime.text.source import Source
from support import WORDS, python, said_of, sdt

GRAMMAR = WORDS + "%%\ns : ID { emit($1) } | NUM ;\n"
ASCII = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize(
    ("name", "better"),
    [
        ("my-calc", "my_calc"),
        ("1st", "translator_1st"),
        ("class", "class_translator"),
        ("json", "json_translator"),
        ("token", "token_translator"),
        ("sdt_runtime", "sdt_runtime_translator"),
    ],
)
def test_an_awkward_module_name_is_built_with_a_warning(folder, name, better):
    (folder / f"{name}.sdt").write_text(GRAMMAR)
    assert sdt("build", f"{name}.sdt", "-o", f"{better}.py").stderr == ""
    done = sdt("build", "--strict", f"{name}.sdt")
    assert done.returncode == 0
    assert f"build with `-o {better}.py`" in done.stderr
    assert python("-P", f"{name}.py", stdin="x").stdout == "x\n"


def test_names_that_need_no_warning(folder):
    (folder / "json.sdt").write_text(GRAMMAR)
    (folder / "package").mkdir()
    (folder / "package/__init__.py").touch()
    assert sdt("build", "json.sdt", "-o", "package").stderr == ""
    assert sdt("build", "json.sdt", "-o", "my-script.py").stderr == ""


def test_a_built_module_hides_nothing_from_its_grammar(folder):
    (folder / "in").mkdir()
    (folder / "in/beside.py").write_text("HALF = 0.5")
    (folder / "in/fractions.sdt").write_text(
        "%{\nimport beside, fractions\n%}\n%%\ns : 'x' { emit(fractions.Fraction(beside.HALF)) } ;"
    )
    sdt("build", "in/fractions.sdt")
    assert sdt("translate", "in/fractions.sdt", stdin="x").stdout == "1/2\n"


def test_accents_in_paths_in_an_ascii_locale(folder):
    (folder / "mots clés.sdt").write_bytes(WORDS.replace("\n", "\r").encode("utf-16"))
    (folder / "é.sdt").write_text(
        '%include "mots clés.sdt"\n%%\ns : ID { emit($1) } | NUM ;', "utf-8"
    )
    (folder / "ç.txt").write_text("?")
    assert sdt("translate", "é.sdt", stdin="x", env=ASCII).stdout == "x\n"
    assert sdt("translate", "é.sdt", "ç.txt", env=ASCII).stderr.startswith("ç.txt:1:1: error")
    assert sdt("translate", "é.sdt", "ö.txt", env=ASCII).stderr.startswith("ö.txt: error")
    assert sdt("build", "é.sdt", env=ASCII).stderr == ""
    assert sdt("build", "--check", "é.sdt").returncode == 0
    (folder / "é.y").write_text("%%\ns : 'x' ;")
    assert "from é.y" in sdt("import", "é.y", env=ASCII).stdout


def test_an_assignment_as_windows_saves_it_in_an_ascii_locale(folder):
    sdt("new", "dév 1", "--template", "expr")
    home = folder / "dév 1"
    for path in [*home.glob("tests/hidden/sums/short.*")]:
        path.rename(path.with_stem("été"))
    for path in filter(os.path.isfile, home.rglob("*")):
        text = path.read_text("utf-8").replace("sums/short", "sums/été")
        path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    (folder / "Zoë").mkdir()
    (folder / "Zoë/règles.sdt").write_bytes((home / "solution.sdt").read_bytes())
    (folder / "Zoë/translator.sdt").write_text('%include "règles.sdt"\n%%\n', "utf-8")
    done = sdt("grade", "dév 1", "Zoë/translator.sdt", "--json", "--csv", "é.csv", "-j1", env=ASCII)
    [marks] = json.loads(done.stdout)
    assert (marks["submission"], marks["score"]) == ("Zoë/translator.sdt", marks["max_score"])
    table = (folder / "é.csv").read_text("utf-8")
    assert "sums/été" in table
    assert "Zoë" in table


@pytest.mark.parametrize(
    ("rule", "named"),
    [
        ("s : \u2018x\u2019 ;", "typographic quote"),
        ("s : 'x' { emit(\u201cx\u201d) } ;", "typographic quote"),
        ("s :\u00a0'x' ;", "no-break space"),
    ],
)
def test_a_grammar_pasted_from_slides(rule, named):
    assert named in said_of(f"%%\n{rule}")


def test_a_scanner_pasted_from_slides():
    with pytest.raises(TranslationError, match="no-break space"):
        convert(Source("%%\ns : 'x' ;", "g.y"), Source("D\u00a0[0-9]\n%%\n", "g.l"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("title = \u201cSums\u201d", "typographic quote"),
        ("title\u00a0= 'Sums'", "no-break space"),
        ("title = '\u201cSums\u201d' x", r"after a statement\n"),
        ("title = [", "not TOML"),
    ],
)
def test_settings_pasted_from_slides(folder, line, message):
    (folder / "assignment.toml").write_text(f"format = 1\n{line}", "utf-8")
    with pytest.raises(TranslationError, match=message):
        load_assignment(".")


def test_a_line_of_input_has_a_limit(folder):
    with open("input", "wb") as file:
        file.truncate(257 << 20)
    with open("input", "rb") as file:
        command = [sys.executable, "-m", "sdt", "run", SAMPLES / "gcd.tny"]
        done = subprocess.run(command, stdin=file, capture_output=True, text=True)
    assert done.stderr == "<stdin>:1:1: error: the file is over the limit of 256 MB\n"


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
def test_the_list_through_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert subprocess.run([sys.executable, "-m", "sdt", "list"], stdout=pipe).returncode == 141
