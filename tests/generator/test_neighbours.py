"""A user's module beside the grammar, with the name of one that Python or sdt has."""

import json

import pytest

from support import python, sdt, sdt_in_process

LEAF = "class Leaf:\n    text = 'mine'\n"
# Loaded before the grammar is read, after that, never, and installed with sdt.
TAKEN = ["ast", "token", "types", "re", "random", "string", "code", "parser", "click", "jinja2"]


def write(folder, imports, value, **modules):
    (folder / "own").mkdir(exist_ok=True)
    (folder / "own/g.sdt").write_text(f"%{{\n{imports}\n%}}\n%%\ns : 'a' {{ emit({value}) }} ;\n")
    for name, text in modules.items():
        (folder / f"own/{name}.py").parent.mkdir(exist_ok=True)
        (folder / f"own/{name}.py").write_text(text)


def translate():
    return sdt_in_process("translate", "own/g.sdt", stdin="a")


def test_the_grammar_gets_its_own_and_sdt_keeps_pythons(folder):
    texts = ", ".join(f"{name}.Leaf.text" for name in TAKEN)
    write(folder, f"import {', '.join(TAKEN)}", texts, **dict.fromkeys(TAKEN, LEAF))
    (folder / "a.txt").write_text("a")
    assert sdt("translate", "own/g.sdt", "a.txt").stdout.split() == ["mine"] * len(TAKEN)
    assert sdt("explore", "own/g.sdt", "a.txt", "-o", "page.html").returncode == 0
    assert sdt("new", "course", "--from", "own/g.sdt", "--test", "a.txt").returncode == 0
    marks = json.loads(sdt("grade", "course", "own", "own/g.sdt", "--json").stdout)
    assert [each["score"] for each in marks] == [1, 1]


def test_python_m_in_such_a_folder(folder):
    write(folder, "from ast import Leaf", "Leaf.text", ast=LEAF, token=LEAF, random=LEAF)
    assert sdt("translate", "g.sdt", stdin="a", cwd="own").stdout == "mine\n"


@pytest.mark.parametrize(
    ("imports", "value", "modules"),
    [
        ("import os, ast as tree", "tree.Leaf.text", {"ast": LEAF}),
        ("from ast import *", "Leaf.text", {"ast": LEAF}),
        ("from ast import (\n  Name,\n)", "Name", {"ast": "Name = 'mine'"}),
        ("def f():\n  import ast\n  return ast.Leaf", "f().text", {"ast": LEAF}),
        ("import ast.nodes", "ast.nodes.Leaf.text", {"ast/__init__": "", "ast/nodes": LEAF}),
        ("from ast import Leaf", "Leaf.text", {"ast": "from token import Leaf", "token": LEAF}),
        ('%}\n%include "uses.py"\n%{', "Leaf.text", {"uses": "from ast import Leaf", "ast": LEAF}),
    ],
    ids=["as", "star", "a name of both", "late", "package", "in turn", "included"],
)
def test_each_form_of_import(folder, imports, value, modules):
    write(folder, imports, value, **modules)
    assert translate().stdout == "mine\n"


def test_a_scratch_file_is_not_run_for_what_only_python_has(folder):
    scratch = "import string\nraise SystemExit(string.digits)"
    write(folder, "import string\nimport time", "string.digits, time.gmtime(0)[0]", string=scratch)
    (folder / "own/time.py").write_text(scratch)
    done = translate()
    assert (done.stdout, done.stderr) == ("0123456789 1970\n", "")


def test_a_misspelt_name_is_looked_for_in_the_users_file(folder):
    write(folder, "from ast import Leef", "Leef.text", ast=LEAF)
    said = translate().stderr
    assert "cannot import name 'Leef'" in said and str(folder / "own/ast.py") in said
    write(folder, "import token, absent", "token.Leaf.text", token=LEAF)
    said = translate().stderr
    assert "g.sdt:2:1: error: ModuleNotFoundError" in said and "raised in" not in said


@pytest.mark.parametrize("name", ["time", "io"])
def test_a_file_that_python_always_hides(folder, name):
    write(folder, f"from {name} import Leaf", "Leaf.text", **{name: LEAF})
    done = translate()
    assert done.returncode == 1
    assert f"g.sdt:2:6: error: Python's built-in module {name} hides {name}.py" in done.stderr
    assert f"rename yours, as to my_{name}" in done.stderr


def test_the_grader_says_so_too(folder):
    write(folder, "", "'mine'")
    (folder / "a.txt").write_text("a")
    sdt_in_process("new", "course", "--from", "own/g.sdt", "--test", "a.txt")
    write(folder, "import io", "io.Leaf.text", io=LEAF)
    assert "hides io.py" in sdt_in_process("grade", "course", "own").stdout


def test_build_warns_and_the_script_works(folder):
    write(folder, "from ast import Leaf", "Leaf.text", ast=LEAF)
    done = sdt_in_process("build", "--strict", "own/g.sdt")
    assert done.returncode == 0
    assert done.stderr.startswith("own/ast.py:1:1: warning: Python has a module ast too")
    assert python("own/g.py", stdin="a").stdout == "mine\n"


def test_an_imported_module_cannot_hide_a_solution(folder):
    write(folder, "from ast import Leaf", "Leaf.text", ast=LEAF)
    (folder / "a.txt").write_text("a")
    sdt_in_process("new", "course", "--from", "own/g.sdt", "--test", "a.txt")
    (folder / "course/ast.py").write_text(f"# BEGIN SOLUTION\n{LEAF}# END SOLUTION\n")
    done = sdt_in_process("handout", "course", "-o", "starter")
    assert done.returncode == 1 and "%include the file" in done.stderr
    assert not (folder / "starter").exists()
