"""Writes a TINY grammar of this folder out again for PLY, sly and Lark.

Each action stands inline in its rule's function, as in bench/quads, whose lexers are used.
"""

import re
import sys
import tempfile
from collections.abc import Iterator, Mapping
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

_ALTERNATIVE = re.compile(r"^(\w*) +[:|] ([^{\n]*?) *(?:\{([^}]*)\})?(?: ;)?$", re.MULTILINE)
_INIT = re.compile(r"%init \{\n(.*?)\n\}", re.DOTALL)
_TOKENS = ("NUM", "ID")
_ENTRY = """
from bench.listings.printers import *

def translate({parameters}):
    global addresses, waiting
    begin()
{init}
    {parse}
    return "\\n".join(code)
"""


class Rule(NamedTuple):
    head: str
    body: list[str]
    action: list[str]


class Grammar(NamedTuple):
    init: str
    rules: list[Rule]


def read(text: str, calls: Mapping[str, str]) -> Grammar:
    """`calls` takes a pattern for some calls of `emit` to the helper that stands for them."""
    for pattern, call in calls.items():
        text = re.sub(pattern, call, text)
    rules, head = [], ""
    for new_head, body, action in _ALTERNATIVE.findall(text.partition("\n%%\n")[2]):
        head = new_head or head
        statements = [each.strip() for each in re.split("[;\n]", action) if each.strip()]
        if "waiting" in action:
            statements.insert(0, "global waiting")
        if not action and any("$$" in "".join(x.action) for x in rules if x.head == head):
            statements = ["$$ = $1"]
        rules.append(Rule(head, body.replace("%empty", "").split(), statements))
    init = _INIT.search(text)
    return Grammar(init[1] if init else "", rules)


def _statements(rule: Rule, values: list[str], indent: str, returns: bool) -> Iterator[str]:
    """With `values` for $1, $2, ... PLY's result is p[0], and the others return theirs."""
    action = "\n".join(rule.action)
    if action.count("$$") > 1 or (returns and "$$" in action and len(rule.action) > 1):
        action = action.replace("$$ =", "result =" if returns else "p[0] = result =")
        action = action.replace("$$", "result") + ("\nreturn result" if returns else "")
    action = action.replace("$$ =", "return" if returns else "p[0] =")
    for line in re.sub(r"\$(\d)", lambda n: values[int(n[1]) - 1], action or "pass").split("\n"):
        yield indent + line


def _yacc_body(rule: Rule) -> str:
    names = {'":="': "ASSIGN"}
    return " ".join(names.get(x) or (x[1:-1].upper() if x[0] == '"' else x) for x in rule.body)


def for_ply(grammar: Grammar) -> Iterator[str]:
    yield "from ply import yacc"
    yield "from bench.quads.with_ply import LEXER, p_error, tokens"
    for number, rule in enumerate(grammar.rules):
        yield f"def p_{rule.head}_{number}(p):"
        yield f'    "{rule.head} : {_yacc_body(rule)}"'
        yield from _statements(rule, [f"p[{n + 1}]" for n in range(9)], "    ", returns=False)
    yield 'PARSER = yacc.yacc(start="program", debug=False, write_tables=False)'
    yield _ENTRY.format(parameters="text", init=grammar.init, parse="PARSER.parse(text, LEXER)")


def for_sly(grammar: Grammar) -> Iterator[str]:
    yield "from sly import Parser"
    yield "from bench.quads.with_sly import LEXER, TinyLexer"
    yield "class TinyParser(Parser):"
    yield "    tokens = TinyLexer.tokens"
    yield "    track_positions = False"
    for rule in grammar.rules:
        yield f'    @_("{_yacc_body(rule)}")'
        yield f"    def {rule.head}(self, p):"
        yield from _statements(rule, [f"p[{n}]" for n in range(9)], " " * 8, returns=True)
    yield "    def error(self, token):"
    yield "        raise SyntaxError(token)"
    yield "PARSER = TinyParser()"
    parse = "PARSER.parse(LEXER.tokenize(text))"
    yield _ENTRY.format(parameters="text", init=grammar.init, parse=parse)


def for_lark(grammar: Grammar) -> Iterator[str]:
    yield "from lark import Transformer"
    yield "from bench.quads.with_lark import TERMINALS"
    yield "class Actions(Transformer):"
    alternatives: dict[str, list[str]] = {}
    for number, rule in enumerate(grammar.rules):
        written = " ".join(rule.body).replace("'", '"')
        children = [at for at, symbol in enumerate(rule.body) if symbol[0] not in "'\""]
        only_passes_on = len(children) == 1 and rule.action in ([], [f"$$ = ${children[0] + 1}"])
        # With a ? before its head, a rule of one child and no alias calls nothing.
        if not only_passes_on or rule.body[0] in _TOKENS:
            written += f" -> {rule.head}_{number}"
            values = [""] * len(rule.body)
            for child, at in enumerate(children):
                values[at] = f"p[{child}].value" if rule.body[at] in _TOKENS else f"p[{child}]"
            yield f"    def {rule.head}_{number}(self, p):"
            yield from _statements(rule, values, " " * 8, returns=True)
        alternatives.setdefault(rule.head, []).append(written)
    rules = "".join(f"?{head} : {' | '.join(each)}\n" for head, each in alternatives.items())
    yield f"GRAMMAR = {rules!r} + TERMINALS"
    yield _ENTRY.format(parameters="parser, text", init=grammar.init, parse="parser.parse(text)")


def load(name: str, lines: Iterator[str]) -> ModuleType:
    """From a file, since PLY reads the source of the module that calls it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.py")
        path.write_text("\n".join(lines))
        spec = spec_from_file_location(name, path)
        module = sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(module)
    return module
