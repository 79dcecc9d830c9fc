"""Lowers the Python outside actions: the prologue, the epilogue, %init, %param and %inherit."""

import ast
import keyword

from sdt.generator.lowering.grammar import UserCode
from sdt.generator.lowering.included_files import link_included_files
from sdt.generator.lowering.python.blocks import Block, BlockMaker
from sdt.generator.lowering.python.removal import comment_out
from sdt.generator.lowering.python.scopes import names_in, own_nodes
from sdt.generator.reading.problems import Problems
from sdt.generator.reading.python import PythonText
from sdt.generator.reading.written import Binding, WrittenGrammar

_ARGUMENTS = ("text", "filename")
MODULE_API = frozenset(["translate", "translate_file", "translate_tokens", "TranslationError"])
YIELDING_API = frozenset(["translate_lines", "tokenize"])  # a grammar may have its own


def lower_user_code(written: WrittenGrammar, maker: BlockMaker) -> UserCode:
    code = UserCode(maker.variables)
    code.prologue = [_module_block(text, code, maker) for text in written.prologue]
    code.epilogue = [_module_block(text, code, maker) for text in written.epilogue]
    link_included_files(written, [*code.prologue, *code.epilogue], maker.problems)
    for name, binding in _by_name(written.params, "%param", maker.problems).items():
        if name in _ARGUMENTS or (name == "start" and len(written.starts) > 1):
            maker.problems.error(f"translate() has its own argument {name}", binding.name.span)
        elif keyword.iskeyword(name) or not name.isidentifier() or name == "__debug__":
            maker.problems.error(f"Python does not allow {name} as a name", binding.name.span)
        else:
            code.params[name] = maker.expression(binding.value, name)
    code.init = [maker.init_code(text) for text in written.init]
    code.shared = maker.shared = frozenset(code.params).union(*(b.names.bound for b in code.init))
    for name, binding in _by_name(written.inherited, "%inherit", maker.problems).items():
        code.inherited[name] = maker.expression(binding.value, f"{maker.prefix}scope[{name!r}]")
    return code


def imported_from_runtime(block: Block) -> set[str]:
    """The names that a block takes from sdt_runtime as they are."""
    return {
        alias.name
        for node in block.tree.body
        if isinstance(node, ast.ImportFrom) and node.module == "sdt_runtime"
        for alias in node.names
        if alias.asname in (None, alias.name)
    }


def star_imports(block: Block) -> list[str]:
    """The modules of a block's `from module import *`."""
    return [
        "." * node.level + (node.module or "")
        for node in own_nodes(block.tree)
        if isinstance(node, ast.ImportFrom) and node.names[0].name == "*"
    ]


def _by_name(bindings: list[Binding], directive: str, problems: Problems) -> dict[str, Binding]:
    found: dict[str, Binding] = {}
    for binding in bindings:
        name = binding.name
        first = found.setdefault(name.name, binding).name
        if first is not name:
            message = f"{directive} {name.name} is already declared, at {first.span.file_and_line}"
            problems.error(message, name.span)
    return found


def _module_block(text: PythonText, code: UserCode, maker: BlockMaker) -> Block:
    block = maker.module_code(text)
    clashes = MODULE_API & block.names.bound - imported_from_runtime(block)
    for statement in block.tree.body:
        if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
            # It has to come first in the module, so it moves there.
            code.future_imports += [alias.name for alias in statement.names]
            comment_out(statement, block)
        for name in clashes and clashes & names_in(ast.Module([statement], [])).bound:
            message = f"the built module offers its own {name}; give this another name"
            maker.problems.error(message, block.snippet.span_of(statement))
    return block
