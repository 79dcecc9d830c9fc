"""Lets a grammar that is not built import the modules beside it, as its script would.

sdt shares the process, and needs Python's own `ast`, `token` and the like. So the folder goes last
on the path, and a module whose name is taken is loaded under another, for the grammar's code alone.
"""

import builtins
import os
import re
import symtable
import sys
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.machinery import BuiltinImporter, FrozenImporter, ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from sdt.generator.reading.written import WrittenGrammar
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError, diagnose
from sdt_runtime.text.files import read_source
from sdt_runtime.text.source import Source

_OWN_PACKAGES = ("sdt", "sdt_runtime", "sdt_translators")
_PACKAGE = "beside_grammar"

# By pattern, since an action is not yet Python, and a submission may not even be a grammar.
_COMMENT = re.compile(r"(?<!\S)#.*")
_IMPORT = re.compile(
    r"(?m)(?:^|[{;:])[ \t]*(?:from[ \t]+(\w[\w.]*)[ \t]+)?import\b[ \t]*(\([^()]*|[\w., \t]*)"
)
_ITEM = re.compile(r"(\w+)[\w.]*(?:\s+as\s+(\w+))?")


class Import(NamedTuple):
    module: str  # up to its first dot
    start: int
    wanted: frozenset[str]  # the names that are plainly taken from it


class _Neighbour(NamedTuple):
    """An import that a file, or a package's files, beside the grammar should answer."""

    statement: Import
    importer: Source
    files: dict[str, Source]
    is_taken: bool


def imports_in(text: str) -> Iterator[Import]:
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), text)
    for statement in _IMPORT.finditer(text):
        items = [*_ITEM.finditer(text, *statement.span(2))]
        if statement[1]:
            wanted = frozenset(item[1] for item in items)
            yield Import(statement[1].partition(".")[0], statement.start(1), wanted)
            continue
        for item in items:
            attributes = re.findall(rf"(?<![\w.]){item[2] or item[1]}\.(?!py\b)(\w+)", text)
            yield Import(item[1], item.start(), frozenset(attributes))


def files_of_module(folder: Path, name: str) -> list[str]:
    """By their paths within the folder. Python prefers a package, then a file, then a folder."""
    is_python = name in sys.stdlib_module_names
    # The json.py that was built from a json.sdt is not what its `import json` means.
    if name in _OWN_PACKAGES or (is_python and os.path.isfile(folder / f"{name}.sdt")):
        return []
    if not os.path.isfile(folder / name / "__init__.py"):
        if os.path.isfile(folder / f"{name}.py"):
            return [f"{name}.py"]
        if is_python or not os.path.isdir(folder / name):
            return []
    return sorted(path.relative_to(folder).as_posix() for path in (folder / name).rglob("*.py"))


def imported_files(written: WrittenGrammar) -> dict[str, Source]:
    """The files beside a grammar that it imports, or that those import, and does not include."""
    files = {name: file for each in _neighbours(written) for name, file in each.files.items()}
    return {name: file for name, file in files.items() if name not in written.files}


def allow_imports(written: WrittenGrammar) -> list[Diagnostic]:
    """Gives warnings. Raises TranslationError if the grammar needs a file that Python hides."""
    folder = _folder_of(written)
    sys.path[:] = [*(each for each in sys.path if each != str(folder)), str(folder)]
    said, redirected = [], set()
    included = set(written.files.values())
    for each in _neighbours(written):
        if _is_built_in(each.statement.module):
            said.append(_hidden(each))
        elif each.is_taken:
            # An included file's code runs in the grammar's module.
            importer = written.source if each.importer in included else each.importer
            redirected.add((os.path.abspath(importer.name), each.statement.module))
    if any(each.severity == "error" for each in said):
        raise TranslationError(said)
    if redirected:
        _redirect(redirected, _package_of(folder))
    return said


def _folder_of(written: WrittenGrammar) -> Path:
    return Path(os.path.abspath(written.source.name)).parent


def _neighbours(written: WrittenGrammar) -> Iterator[_Neighbour]:
    folder, importers = _folder_of(written), [*written.files.values()]
    modules: dict[str, dict[str, Source]] = {}
    for importer in importers:
        for statement in imports_in(importer.text):
            name = statement.module
            if name not in modules:
                modules[name] = {x: read_source(folder / x) for x in files_of_module(folder, name)}
            if not (files := modules[name]):
                continue
            is_taken = _is_taken(folder, name)
            if not is_taken or not _means_the_other(statement, files):
                yield _Neighbour(statement, importer, files, is_taken)
                importers += [file for file in files.values() if file not in importers]


def _is_taken(folder: Path, name: str) -> bool:
    """Whether a plain import would give something else than what is in the folder."""
    try:
        spec = find_spec(name)
    except ValueError:  # it is loaded, but from no file
        return True
    if spec is None or spec.origin is None:
        return False
    own = (folder / f"{name}.py", folder / name / "__init__.py")
    return os.path.realpath(spec.origin) not in map(os.path.realpath, own)


def _means_the_other(statement: Import, files: dict[str, Source]) -> bool:
    """A scratch random.py does not get in the way of `from random import choice`."""
    name = statement.module
    if f"{name}.py" not in files and f"{name}/__init__.py" not in files:
        return True  # a mere folder yields to any module
    if not statement.wanted or statement.wanted <= _names_in(name, files):
        return False
    return name in sys.stdlib_module_names and not _lacking_in_python(statement)


def _names_in(module: str, files: dict[str, Source]) -> set[str]:
    file = files.get(f"{module}.py") or files[f"{module}/__init__.py"]
    try:
        symbols = symtable.symtable(file.text, file.name, "exec").get_symbols()
    except (SyntaxError, ValueError):
        symbols = []
    inner = {Path(path).stem for path in files if "/" in path}
    return inner | {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}


def _lacking_in_python(statement: Import) -> set[str]:
    try:
        module = import_module(statement.module)
    except ImportError:  # not on this system
        return {*statement.wanted}
    return {name for name in statement.wanted if not hasattr(module, name)}


def _is_built_in(name: str) -> bool:
    """Python finds these before it looks in any folder."""
    return bool(BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name))


def _hidden(neighbour: _Neighbour) -> Diagnostic:
    statement, name = neighbour.statement, neighbour.statement.module
    file = f"{name}.py" if f"{name}.py" in neighbour.files else f"the package {name}"
    is_needed = _lacking_in_python(statement) & _names_in(name, neighbour.files)
    return diagnose(
        "error" if is_needed else "warning",
        f"Python's built-in module {name} hides {file} beside the grammar;"
        f" rename yours, as to my_{name}, and import that",
        neighbour.importer.place(statement.start, statement.start + len(name)),
    )


@cache
def _package_of(folder: Path) -> str:
    """The name of a package that is made up, and whose modules are those of the folder."""
    name = _PACKAGE if _PACKAGE not in sys.modules else f"{_PACKAGE}_{len(sys.modules)}"
    spec = ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = [str(folder)]
    sys.modules[name] = module_from_spec(spec)
    return name


def _redirect(imports: set[tuple[str, str]], package: str) -> None:
    """Each of these files gets that module from the package."""
    plain_import, working_folder = builtins.__import__, os.getcwd()

    def import_(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top, file = name.partition(".")[0], (globals or {}).get("__file__") or ""
        try:
            if level or (os.path.normpath(os.path.join(working_folder, file)), top) not in imports:
                return plain_import(name, globals, locals, fromlist, level)
            module = plain_import(f"{package}.{name}", globals, locals, fromlist)
            return module if fromlist else sys.modules[f"{package}.{top}"]
        except Exception as failure:
            # This function is not where the user's import went wrong.
            failure.__traceback__ = failure.__traceback__ and failure.__traceback__.tb_next
            raise

    vars(builtins)["__import__"] = import_
