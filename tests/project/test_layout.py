"""Imports go one way, the generated modules are fresh, and the wheel holds what it should."""

import ast
import collections
import functools
import graphlib
import os
import re
import shutil
import sys
import zipfile

import pytest

import sdt_runtime.target
from sdt.bundled import bundled
from sdt.generator.lowering.helper_names import HELPERS
from sdt.generator.lowering.python.scopes import names_bound_by
from sdt.generator.pipeline import analyse, read_grammar
from sdt_runtime.targets import MACHINES, NAMES
from support import ROOT, python, sdt

FOLDERS = {
    "sdt": "sdt",
    "grammars": "sdt/grammars",
    "runtime/sdt_runtime": "sdt_runtime",
    "generated/sdt_translators": "sdt_translators",
}
# A module may import only those that come before it. So a grammar passes once through the
# generator's folders, and a program once through the runtime's.
ORDER = {
    "sdt_runtime": "hints lazy text words tm emission parsing machine target targets translating"
    " debug_info symbols simulator on_sly v1 v1_sly",
    "sdt_translators": "",
    "sdt": "grammars bundled",
    "sdt.generator": "graphs reading patterns lowering tables conflicts rendering standalone"
    " for_sly pipeline neighbours",
    "sdt.importing": "",
    "sdt.backend": "flow optimising explicit_stack pointers lifted triples to_nanjing"
    " request allocating pcode tm risc forms",
    "sdt.tools": "debugging exploring highlighting",
    "sdt.course": "",
    "sdt.cli": "",
    "sdt.highlighting": "",
}
LAYERS = [f"{top}.{name}".rstrip(".") for top, names in ORDER.items() for name in names.split(" ")]


@functools.cache
def imports():
    return [*_imports()]


def _imports():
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


def test_each_file_has_a_name_of_its_own():
    paths = [path for top in ("sdt", "runtime") for path in (ROOT / top).rglob("*.py")]
    names = collections.Counter(path.name for path in paths if path.stem != "__init__")
    # The second highlighting.py only keeps an entry point's path.
    assert {name for name, count in names.items() if count > 1} == {"highlighting.py"}


def test_only_its_own_folders_know_a_target():
    """Three-address code is also the optimiser's own form, so the backend may import that."""
    for importer, imported in imports():
        if target := re.match(rf"sdt_runtime\.targets\.({'|'.join(MACHINES)})\b", imported):
            own = (target[0], f"sdt.backend.{target[1]}.", "sdt_runtime.__init__")
            shares = ("sdt.backend.", "sdt.course.grading.observing") if target[1] == "tac" else ()
            assert importer.startswith((*own, *shares)), (importer, imported)


def test_nothing_tests_the_name_of_a_target():
    for path in [path for top in ("sdt", "runtime") for path in (ROOT / top).rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Compare | ast.MatchValue):
                texts = {x.value for x in ast.walk(node) if isinstance(x, ast.Constant)}
                assert texts.isdisjoint(NAMES), f"{path}:{node.lineno}"


def test_the_example_machines_use_only_what_is_public():
    examples = ("sdt_runtime.targets.accumulator", "sdt_runtime.targets.vm")
    used = {b for a, b in imports() if a in examples and b.startswith("sdt")}
    public = {f"sdt_runtime.target.{name}" for name in sdt_runtime.target.__all__}
    assert used == {*public, "sdt_runtime.Instruction"}


def test_a_translator_loads_no_simulator():
    code = (
        "import sys\n"
        "from sdt_translators import objects_vm, pascal_p, tiny_tac, tiny_tm, tiny_x86\n"
        "for each in tiny_tac, tiny_tm, tiny_x86: str(each.translate('write 1').code)\n"
        "str(pascal_p.translate('begin end.').code); str(objects_vm.translate('print(1);').code)\n"
        "print('sdt_runtime.machine.core' in sys.modules, 'subprocess' in sys.modules)"
    )
    assert python("-c", code).stdout == "False False\n"


@pytest.mark.parametrize("name", bundled())
def test_a_bundled_grammar_imports_what_it_takes_from_its_files(name):
    grammar = analyse(read_grammar(str(bundled()[name]))).automaton.grammar
    for source in grammar.written.files.values():
        own = [block for block in grammar.blocks() if block.snippet.span.source is source]
        others = [x for x in grammar.code.prologue if x.snippet.span.source is not source]
        foreign = {name for block in others for name in block.names.bound} - HELPERS
        nodes = [node for block in own for node in ast.walk(block.tree)]
        bound = {name for node in nodes for name in names_bound_by(node)}
        bound |= {node.arg for node in nodes if isinstance(node, ast.arg)}
        assert {x for block in own for x in block.names.mentioned} & foreign <= bound, source.name


def test_translators_need_only_the_runtime_and_the_standard_library():
    allowed = {*sys.stdlib_module_names, "sdt_runtime"}
    outside = {
        (a, b) for a, b in imports() if a.startswith("sdt_") and b.split(".")[0] not in allowed
    }
    assert outside == {("sdt_runtime.machine.native.engine", "wasmtime")}


def test_only_the_table_builders_import_sly():
    importers = {a for a, b in imports() if b.split(".")[0] == "sly"}
    assert importers == {"sdt.generator.tables.lalr", "sdt.generator.for_sly.decisions"}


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
