"""Writes the Python that comes along: the imports, and the code after the rules."""

import ast
from typing import Any

import libcst as cst

from sdt.importing.ply.actions.rewriter import Rewriter
from sdt.importing.ply.actions.shared_names import SharedNames
from sdt.importing.ply.actions.snippet_forms import free_names, statements
from sdt.importing.ply.driver_code import Unit
from sdt.importing.ply.finding.namespaces import UNKNOWN, Import, Namespace, Outside
from sdt.importing.ply.finding.python_files import parsed
from sdt.importing.ply.kept_code import KeptCode

_OF_TOKEN = ("type", "value", "lineno", "lexpos", "index", "end", "lexer")


class PythonSections:
    def __init__(self, kept: KeptCode, names: SharedNames, actions: str) -> None:
        self._kept, self._names = kept, names
        self.code = ""
        was_definition = False
        units = [x for x in kept.units if x in kept.kept]
        first = [x for x in units if x.is_import or ast.unparse(x.node).startswith("sys.path")]
        for unit in units:
            if unit not in first:
                gap = "\n\n" * (was_definition or unit.is_definition)
                self.code += gap + self._text(unit) + "\n"
                was_definition = unit.is_definition
        self.code = self.code.strip()
        self._still_used = free_names(parsed(f"{actions}\n{self.code}"))
        parts = (self._imports(x) if x.is_import else [self._text(x)] for x in first)
        imports = [line for part in parts for line in part]
        self.imports = sorted(dict.fromkeys(imports), key=lambda line: "__future__" not in line)

    def _text(self, unit: Unit) -> str:
        return str(self._rewritten(unit).code).strip()

    def _rewritten(self, unit: Unit) -> Any:
        written: Any = unit.written
        if isinstance(unit.node, ast.ClassDef) and unit.node in self._kept.classes:
            return cst.Module([self._class(written, self._kept.classes[unit.node])])
        rewriter = Rewriter(self._names, unit.owner)
        on_error = self._names.program.parser.on_error
        if on_error and unit.node is on_error.node:
            rewriter = _ErrorFunction(self._names, unit.owner)
            rewriter.subject = on_error.parameters[-1]
        if isinstance(unit.node, ast.FunctionDef) and self._kept.is_rule(unit):
            written = written.with_changes(decorators=[])  # other code calls it as a function
        if isinstance(unit.node, ast.FunctionDef) and unit.owner.node:
            rewriter.keep_name(written.name)
            if unit.node.name == "__init__":
                body = [x for x in unit.node.body if not self._kept.is_dropped(x, unit.owner)]
                lines = list(dict.fromkeys(map(unit.owner.file.as_written, body)))
                written = written.with_changes(body=cst.IndentedBlock(lines))
        elif unit.owner.node and unit.binds == {"tokens"}:
            tokens = unit.owner.find("tokens")  # sly's are bare names
            written = written if tokens is UNKNOWN else statements(f"tokens = {sorted(tokens)}")[0]
        return cst.Module([written]).visit(rewriter)

    def _class(self, written: cst.ClassDef, space: Namespace) -> cst.ClassDef:
        """Without its rules, and without the library."""
        members = (self._rewritten(x) for x in self._kept.members[space] if x in self._kept.kept)
        body = [x for each in members for x in each.body]
        rewriter = Rewriter(self._names, space.module)
        bases = [
            base.with_changes(comma=cst.MaybeSentinel.DEFAULT).visit(rewriter)
            for base, value in zip(written.bases, space.bases, strict=True)
            if not (isinstance(value, Outside) and value.is_library)
        ]
        if body:
            lines = [line for line in body[0].leading_lines if line.comment]
            body[0] = body[0].with_changes(leading_lines=lines)
        default = cst.MaybeSentinel.DEFAULT
        name = self._names.renamed[space.file].get(written.name.value, written.name.value)
        return written.with_changes(
            name=cst.Name(name),
            body=cst.IndentedBlock(body),
            bases=bases,
            lpar=default,
            rpar=default,
        )

    def _imports(self, unit: Unit) -> list[str]:
        """Those that are still needed, made absolute."""
        node, file = unit.node, unit.owner.file
        assert isinstance(node, ast.Import | ast.ImportFrom)
        module, level = getattr(node, "module", None) or "", getattr(node, "level", 0)
        words = []
        for alias in node.names:
            is_from = isinstance(node, ast.ImportFrom)
            name = alias.name if is_from and alias.name != "*" else None
            source = self._names.source_of(
                Import(file, module if is_from else alias.name, level, name)
            )
            own = alias.asname or alias.name.partition(".")[0]
            new = self._names.renamed[file].get(own, own)
            is_library = isinstance(source, Outside) and source.is_library
            if self._names.is_merged(source) or (is_library and new not in self._still_used):
                continue
            if is_library:
                message = f"the grammar still imports {own}, since the code that came along uses it"
                self._names.notes.add(message, unit.line.span, "note")
            if new in self._kept.mentions or own == "*":
                words.append(alias.name + f" as {new}" * bool(alias.asname or new != own))
        if isinstance(node, ast.Import):
            return [f"import {word}" for word in words]
        package = file.package[: len(file.package) + 1 - level] if level else []
        path = ".".join(filter(None, [*package, module]))
        if not path:
            return [f"import {word}" for word in words]
        return [f"from {path} import {', '.join(words)}"] * bool(words)


class _ErrorFunction(Rewriter):
    """It is given a token that is made from sdt's diagnostic."""

    def expression(self, node: ast.expr) -> str | None:
        match node:
            case ast.Attribute(ast.Attribute(ast.Name(self.subject), "lexer"), "lineno"):
                return f"{self.subject}.lineno"
            case ast.Attribute(ast.Name(self.subject), name) if name not in _OF_TOKEN:
                return self.not_converted(node)
        return super().expression(node)
