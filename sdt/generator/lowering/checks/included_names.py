"""Included files share one namespace, so a later file's name replaces an earlier one's."""

import ast

from sdt.generator.lowering.checks.survey import Survey
from sdt.generator.lowering.python.scopes import names_bound_by, names_in
from sdt.generator.reading.problems import Span

_MAKE_AN_OBJECT = (ast.List, ast.Dict, ast.Set, ast.ListComp, ast.DictComp, ast.SetComp)


def warn_of_names_defined_twice(survey: Survey) -> None:
    earlier: dict[str, tuple[str | None, Span]] = {}
    grammar, machine = survey.written.source, survey.written.target_file
    for block in survey.module_blocks:
        source = block.snippet.span.source
        here: dict[str, tuple[str | None, Span]] = {}
        from_others: set[str] = set()
        for statement in block.tree.body:
            if isinstance(statement, ast.ImportFrom) and statement.level:
                from_others.update(alias.name for alias in statement.names)
                continue
            for name, meaning in _meanings(statement).items():
                here[name] = meaning, block.snippet.span_of(statement)
        for name, (meaning, span) in here.items():
            first_meaning, first = earlier.get(name, (meaning, span))
            is_same = meaning is not None and meaning == first_meaning
            is_meant = name in from_others or name == "_" or name.startswith("__")
            # The grammar may well replace a name that it takes in, but not one of its machine.
            if grammar in (source, first.source):
                is_meant |= machine not in (source, first.source) or name == "target"
            if first.source is not source and not is_same and not is_meant:
                message = (
                    f"{name} is also defined at {first.file_and_line}, and this one replaces it"
                    " there too: included files share their names, so rename one"
                )
                survey.problems.warning(message, span.part(span.start, source.line_end(span.start)))
        earlier |= here


def _meanings(statement: ast.stmt) -> dict[str, str | None]:
    """Each name that it defines, with a text that is equal where one would do for the other."""
    match statement:
        case ast.Import(aliases):
            return {
                names_bound_by(x)[0]: x.name if x.asname else names_bound_by(x)[0] for x in aliases
            }
        case ast.ImportFrom(module, aliases):
            package = (module or "").partition(".")[0].replace("collections", "typing")
            return {names_bound_by(x)[0]: f"{package}.{x.name}" for x in aliases if x.name != "*"}
        case ast.Assign(value=value) | ast.AnnAssign(value=ast.expr() as value):
            meaning = None if isinstance(value, _MAKE_AN_OBJECT) else ast.dump(value)
            return dict.fromkeys(names_in(ast.Module([statement], [])).bound, meaning)
        case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
            return {name: ast.dump(statement)}
    return {}
