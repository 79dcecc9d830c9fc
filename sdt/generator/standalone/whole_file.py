"""Puts a built module and its parts of the runtime into one file."""

import ast
import copy
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from sdt.generator.lowering.grammar import Grammar
from sdt.generator.reading.problems import Problems
from sdt.generator.rendering.module import Module, template
from sdt.generator.standalone.interface import Interface, Namespace, definitions_in
from sdt.generator.standalone.outside_imports import refuse_outside_imports
from sdt.generator.standalone.parts import import_lines, parts_of
from sdt.generator.standalone.runtime_source import PACKAGE, Definition, names_bound, resolve
from sdt.generator.standalone.selection import Selection
from sdt.generator.standalone.stubs import Stubs
from sdt_runtime.machine.target_file import load_target
from sdt_runtime.targets import definition_of
from sdt_runtime.text.diagnostics import diagnose
from sdt_runtime.text.origins import Origins
from sdt_runtime.translating.translator import Translator


def standalone_text(module: Module, grammar: Grammar, problems: Problems, engine: str) -> str:
    """Raises TranslationError if the grammar's code needs what such a file cannot hold."""
    prefix, origins = grammar.code.prefix, Origins("", {}, module.origins)

    def complain(message: str, module_line: int) -> None:
        for file, line, column in origins.of_lines([("", module_line)]):
            place = grammar.written.files[file].line_place(line, column)
            problems.add(diagnose("error", message, place))

    interface = Interface(module.text, prefix, complain)
    refuse_outside_imports(interface.tree, grammar.written.source.name, problems)
    problems.stop_if_wrong()
    users_lines = {
        line for first, count, *_ in module.origins for line in range(first, first + count)
    }
    generated = [each for each in interface.tree.body if each.lineno not in users_lines]
    translator = _bare_translator(generated, interface.versioned.value(), grammar)
    attributes = {*_attributes_read(interface.tree, prefix)}
    roots = [*definitions_in(interface.namespace), *_loaded_by_name(translator, grammar)]
    selection = Selection(roots, attributes, translator)
    public = {*interface.namespace} - interface.own_names | {*_in_signatures(generated, prefix)}
    opening_size = next(each for each in generated if _is_runtime_line(each)).lineno - 1
    render = partial(
        template(prefix, "standalone").render,
        package=PACKAGE,
        engine=engine,
        opening=interface.lines[:opening_size],
        stubs=Stubs(
            interface.namespace,
            public,
            attributes,
            selection,
            names_bound(interface.tree.body),
            prefix,
        ),
        parts=[*parts_of(selection, prefix)],
        interface=[*_namespace_lines(interface.namespace, prefix)],
    )
    size = render(grammar_line=0).count("\n")
    own = _with_origins_moved(interface.lines, module, size - opening_size)[opening_size:]
    return render(grammar_line=size) + "\n".join(own)


def _is_runtime_line(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and statement.module != "__future__"


def _bare_translator(generated: list[ast.stmt], runtime: object, grammar: Grammar) -> Translator:
    """From the module's own statements alone, so that none of the grammar's code runs."""
    prefix, file = grammar.code.prefix, grammar.written.target_file
    names: dict[str, Any] = {f"{prefix}runtime": runtime, "__name__": ""}
    if file:
        names["target"] = copy.copy(load_target(file.text, file.name))
    kinds = ast.Assign, ast.FunctionDef, ast.ClassDef, ast.Import
    kept: list[ast.stmt] = [each for each in generated if isinstance(each, kinds)]
    exec(compile(ast.Module(kept, []), "", "exec", dont_inherit=True), names)
    translator: Translator = names[f"{prefix}translator"]
    return translator


def _loaded_by_name(translator: Translator, grammar: Grammar) -> Iterator[Definition]:
    """A bundled target and its emitter, which no import statement leads to."""
    if translator.target and grammar.written.target and not grammar.written.target_file:
        yield resolve(Definition(*definition_of(grammar.written.target.name)))
        emitter = translator.make_emitter
        emitter = emitter.func if isinstance(emitter, partial) else emitter
        yield Definition(emitter.__module__, emitter.__qualname__.partition(".")[0])


def _attributes_read(tree: ast.Module, prefix: str) -> Iterator[str]:
    """From the module's own variables, which hold the runtime's internal objects."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            owner = node.value
            while isinstance(owner, ast.Attribute):
                owner = owner.value
            if isinstance(owner, ast.Name) and owner.id.startswith(prefix):
                yield node.attr


def _in_signatures(generated: list[ast.stmt], prefix: str) -> Iterator[str]:
    """The types that the module's callers meet."""
    for node in generated:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith(prefix):
            signature = ast.unparse(node.args) + " " + ast.unparse(node.returns or node.args)
            yield from re.findall(rf"\b{prefix}runtime\.(\w+)", signature)


def _namespace_lines(namespace: Namespace, prefix: str) -> Iterator[str]:
    yield from import_lines(
        {x: y for x, y in namespace.items() if isinstance(y, Definition)}, prefix
    )
    for name, entry in namespace.items():
        if not isinstance(entry, Definition):
            yield f"class {name}:"
            yield from (f"    {line}" for line in [*_namespace_lines(entry, prefix)] or ["pass"])


def _with_origins_moved(lines: list[str], module: Module, distance: int) -> list[str]:
    """The table of origins numbers the module's own lines."""
    moved = {f"{run!a},": f"{(run[0] + distance, *run[1:])!a}," for run in module.origins}
    return [
        line.replace(row, moved[row]) if (row := line.lstrip()) in moved else line for line in lines
    ]
