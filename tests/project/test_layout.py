"""Imports go one way, the generated modules are fresh, and the wheel holds what it should."""

import ast
import graphlib
import os
import shutil
import sys
import zipfile

import pytest

from sdt.bundled import bundled
from support import ROOT, python, sdt

FOLDERS = {
    "sdt": "sdt",
    "grammars": "sdt/grammars",
    "runtime/sdt_runtime": "sdt_runtime",
    "generated/sdt_translators": "sdt_translators",
}
# A module may import only those that come before it.
LAYERS = [
    *(
        f"sdt_runtime.{name}"
        for name in ["hints", "text", "words", "tm", "intermediate", "emission", "parsing"]
    ),
    *(f"sdt_runtime.{name}" for name in ["translating", "symbols", "machines", "v1"]),
    "sdt_translators",
    *(
        f"sdt.{name}"
        for name in ["grammars", "bundled", "graphs", "reading", "patterns", "lowering"]
    ),
    *(
        f"sdt.{name}"
        for name in [
            "tables",
            "conflicts",
            "rendering",
            "importing",
            "pipeline",
            "neighbours",
            "flow",
            "optimising",
            "converting",
            "debugging",
            "exploring",
            "course",
            "cli",
            "highlighting",
        ]
    ),
]


def imports():
    for folder, package in FOLDERS.items():
        for path in (ROOT / folder).rglob("*.py"):
            name = ".".join(
                [*package.split("/"), *path.relative_to(ROOT / folder).with_suffix("").parts]
            )
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    yield from ((name, alias.name) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    yield from ((name, f"{node.module}.{alias.name}") for alias in node.names)


def layer(name):
    return next((n for n, each in enumerate(LAYERS) if f"{name}.".startswith(f"{each}.")), None)


def test_imports_go_one_way():
    pairs = [
        (importer, imported, layer(importer), layer(imported)) for importer, imported in imports()
    ]
    assert [pair[:2] for pair in pairs if None not in pair and pair[2] < pair[3]] == []
    assert {importer for importer, _, at, _ in pairs if at is None} == {
        "sdt.__main__",
        "sdt_runtime.__init__",
    }


def test_no_modules_import_each_other():
    needs = {importer: set() for importer, _ in imports()}
    for importer, imported in imports():
        needs[importer] |= {imported, imported.rpartition(".")[0]} & needs.keys()
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) > 200


def test_translators_need_only_the_runtime_and_the_standard_library():
    allowed = {*sys.stdlib_module_names, "sdt_runtime"}
    outside = {
        (a, b) for a, b in imports() if a.startswith("sdt_") and b.split(".")[0] not in allowed
    }
    assert outside == {("sdt_runtime.machine.native.engine", "wasmtime")}


def test_only_one_module_knows_of_sly():
    assert {a for a, b in imports() if b.split(".")[0] == "sly"} == {"sdt.generator.tables.lalr"}


def test_only_the_lexer_needs_pygments():
    assert {a for a, b in imports() if b.split(".")[0] == "pygments"} == {"sdt.tools.highlighting"}


def test_generated_modules_are_fresh():
    folder = ROOT / "generated/sdt_translators"
    done = sdt("build", "--check", "--strict", *bundled().values(), "-o", folder)
    assert done.returncode == 0, f"{done.stderr}\nRun `make generated`."
    assert {path.stem for path in folder.glob("*.py")} == {*bundled(), "__init__"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    copy = tmp_path_factory.mktemp("checkout")
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    done = python("-m", "build", "--no-isolation", "--skip-dependency-check", cwd=copy)
    assert done.returncode == 0, done.stderr
    return next(copy.glob("dist/*.whl"))


def test_the_wheel_holds_the_tree_and_no_other_names(wheel):
    wanted = {
        f"{package}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == wanted


def test_the_wheel_works_outside_the_checkout(wheel, folder):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    options = {"env": {**os.environ, "PYTHONPATH": str(folder / "site")}}
    where = python("-c", "import sdt.bundled as g; print(g.SAMPLES)", **options).stdout.strip()
    assert where.startswith(str(folder))
    assert sdt("run", f"{where}/factorial.tny", stdin="5", **options).stdout == "120\n"
    assert sdt("build", "expr_pcode", **options).returncode == 0
    assert python("expr_pcode.py", stdin="x", **options).stdout == "lod x\n"
