"""Finds the parser and the lexer among a program's files."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from sdt.importing.notes import Notes
from sdt.importing.ply.finding.lexer_rules import read_ply_lexer, read_sly_lexer
from sdt.importing.ply.finding.namespaces import UNKNOWN, Function, Modules, Namespace
from sdt.importing.ply.finding.parser_rules import RuleReader
from sdt.importing.ply.finding.python_files import Files, Line, PythonFile
from sdt.importing.ply.finding.settings import options_of, warn_of_hidden_rules
from sdt.importing.ply.finding.specification import LexerSpec, ParserSpec


@dataclass
class Program:
    modules: Modules
    parser: ParserSpec
    lexer: LexerSpec | None

    @cached_property
    def functions(self) -> list[Function]:
        """Those that become actions."""
        tokens = [rule.function for rule in self.lexer.rules] if self.lexer else []
        rules = [each.function for each in self.parser.alternatives]
        return list(dict.fromkeys(filter(None, [*tokens, *rules])))

    @cached_property
    def classes(self) -> list[Namespace]:
        spaces = [*(self.lexer.classes or [self.lexer.space] if self.lexer else [])]
        lineages = (x for space in [*spaces, self.parser.space] for x in space.lineage)
        return list(dict.fromkeys(x for x in lineages if x.node))

    @cached_property
    def files(self) -> list[PythonFile]:
        """Those whose code goes into the grammar, with the parser's last."""
        lexer = [self.lexer.space] if self.lexer else []
        spaces = [*self.classes, *lexer, *(each.owner for each in self.functions)]
        own = self.parser.space.file
        return [*dict.fromkeys(x.file for x in spaces if x.file is not own), own]


def find_program(files: Files, notes: Notes) -> Program:
    modules = Modules(files)
    given = [modules.of(file) for file in files.given]
    parsers = [x for module in given for x in _holders(module, "p_", "Parser")]
    if not parsers:
        raise _no_parser(files.given[0])
    parser = RuleReader(_chosen(parsers, "parser", notes), notes).read()
    space = _lexer_space(parser.space, given, notes)
    lexer = None
    if space is None:
        message = "no PLY or sly lexer was found; name its file too, or use translate_tokens()"
        notes.add(message, Line(parser.space.file, 1).span)
    elif space.derives_from("Lexer"):
        lexer = read_sly_lexer(space, notes)
    else:
        flags = options_of("lex", [*space.lineage, parser.space, space.module], "reflags")
        if flags and flags[0][0] is UNKNOWN:
            notes.add("reflags is not converted: it is made at run time", flags[0][1].span)
        lexer = read_ply_lexer(space, flags[0][0] if flags else None, notes)
    program = Program(modules, parser, lexer)
    for file in program.files:
        warn_of_hidden_rules(file, notes)
    if not parser.is_sly:
        _take_options(program, notes)
    return program


def _take_options(program: Program, notes: Notes) -> None:
    parser = program.parser
    for start, line in options_of("yacc", parser.space.lineage, "start")[:1]:
        if isinstance(start, str):
            parser.start = start
        elif start is not None:
            notes.add(f"the start rule is chosen at run time; {parser.start} is taken", line.span)
    # The call of parse() is often in a file that imports the parser.
    texts = [file.source.text for file in program.files]
    stem = parser.space.file.path.stem
    for file in _siblings(program.modules, parser.space.file):
        if re.search(rf"(?m)^\s*(from|import) .*\b{re.escape(stem)}\b", file.source.text):
            texts.append(file.source.text)
    parser.tracks_rules = any(
        re.search(r"tracking\s*=\s*(True|1)|\.set_lineno\(", x) for x in texts
    )


def _holders(module: Namespace, prefix: str, base: str) -> list[Namespace]:
    """The module and its classes, if they have such rules and no other class extends them."""
    classes = (x.value for x in module.own.values() if isinstance(x.value, Namespace))
    spaces = [module, *dict.fromkeys(x for x in classes if x.node and x.file is module.file)]
    found = [x for x in spaces if x.derives_from(base) or _has_rules(x, prefix)]
    return [x for x in found if not any(x in other.lineage[:-1] for other in found)]


def _has_rules(space: Namespace, prefix: str) -> bool:
    kinds = (Function, str) if prefix == "t_" else (Function,)
    return any(x.startswith(prefix) and isinstance(space.find(x), kinds) for x in space.members)


def _chosen(spaces: list[Namespace], what: str, notes: Notes) -> Namespace:
    for other in spaces[1:]:
        if other.node and other.file is spaces[0].file and not other.derives_from("Lexer"):
            message = f"{other.node.name} is not converted: a grammar has one {what}, the first"
            notes.add(message, Line(other.file, other.node.lineno).span)
    return spaces[0]


def _lexer_space(parser: Namespace, given: list[Namespace], notes: Notes) -> Namespace | None:
    others = [module for module in given if module is not parser.module]
    tokens = parser.members.get("tokens")
    for node in ast.walk(tokens.statement) if tokens and tokens.line.file is parser.file else ():
        named = parser.value(node.value) if isinstance(node, ast.Attribute) else None
        is_allowed = isinstance(named, Namespace) and (not others or named.module in given)
        if named and is_allowed and (named.derives_from("Lexer") or _has_rules(named, "t_")):
            return cast(Namespace, named)
    for module in _nearest_first([*others, parser.module]):
        if found := _holders(module, "t_", "Lexer"):
            return _chosen(found, "lexer", notes)
    siblings = map(parser.modules.of, _siblings(parser.modules, parser.file))
    found = [space for module in siblings for space in _holders(module, "t_", "Lexer")]
    return found[0] if len(found) == 1 else None


def _nearest_first(modules: list[Namespace]) -> Iterator[Namespace]:
    for module in modules:
        yield module
        for node in ast.walk(module.file.tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                source, level = getattr(node, "module", None) or "", getattr(node, "level", 0)
                for name in [source, *(f"{source}.{x.name}".strip(".") for x in node.names)]:
                    file = name and module.modules.files.imported(module.file, name, level)
                    if file and module.modules.of(file) not in modules:
                        modules.append(module.modules.of(file))


def _siblings(modules: Modules, file: PythonFile) -> Iterator[PythonFile]:
    paths = sorted(file.path.parent.glob("*.py"))
    skipped = ("lex", "yacc", "parsetab", file.path.stem)
    return filter(None, (modules.files.read(x) for x in paths if x.stem not in skipped))


def _no_parser(file: PythonFile) -> Exception:
    for node in ast.walk(file.tree):
        if isinstance(node, ast.FunctionDef) and node.name.startswith("p_"):
            message = "this rule is made at run time; move the rules to the module or to a class"
            return Line(file, node.lineno).error(message)
    message = "there is no parser here: name the file with PLY's p_ functions or sly's Parser class"
    return Line(file, 1).error(message)
