"""TINY, from source text to the finished listing of each target."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from bench import racing
from bench.listings import peers
from bench.programs import tiny_program, token_count
from bench.quads.helpers import KEYWORDS

_BARE = {r'emit\(("[\w ]+")\)': r"emitLine(\1)", r"emit\(": "emitOperand("}
_LABEL = {r'emit\("label", ': "emitLabel("}
# For each target, which of the helpers in printers.py the peers call in the place of `emit`.
CALLS = {
    "tm": {
        r"emit\((\S+, \w+), \.\.\.\)": r"emitHole(\1)",
        r"emit\((?=\S+, \w+, \$\d\))": "emitRM_Abs(",
        r'emit\((?="(HALT|IN|OUT|ADD|SUB|MUL|DIV)")': "emitRO(",
        r"emit\(": "emitRM(",
    },
    "tac": {
        r'emit\((\S+), "=", (\S+)\)': r"emitCopy(\1, \2)",
        r'emit\((\S+), "=", ': r"emitOperation(\1, ",
        r'emit\("if_false", (\S+), "goto", ': r"emitBranch(\1, ",
        **_BARE,
    },
    "quads": {r"emit\(": "emitQuad("},
    "pcode": _BARE,
    "pmachine": {
        r"%init \{\n": '%init {\n    emitLine("{ P-machine, book dialect }")\n',
        r'emit\("(\w+)", "i"': r'emit("\1 i"',
        **_LABEL,
        **_BARE,
    },
    "own": _LABEL | _BARE,
}


@cache
def translators(target: str) -> dict[str, racing.Translate]:
    path = Path(__file__).with_name(f"to_{target}.sdt")
    module = racing.built(path)
    grammar = peers.read(path.read_text(), CALLS[target])
    lark = peers.load(f"lark_{target}", peers.for_lark(grammar))
    larks = racing.larks(lark.GRAMMAR, "program", lark.Actions, KEYWORDS)
    return {
        "sdt": lambda text: str(module.translate(text).code),
        "sly": peers.load(f"sly_{target}", peers.for_sly(grammar)).translate,
        "PLY": peers.load(f"ply_{target}", peers.for_ply(grammar)).translate,
        **{name: partial(lark.translate, parser) for name, parser in larks.items()},
    }


def race(targets: Sequence[str], only: Sequence[str], tokens: int) -> None:
    text = tiny_program(tokens)
    for target in targets or CALLS:
        rivals = racing.chosen(translators(target), only)
        lines = rivals["sdt"](text).count("\n") + 1
        title = f"TINY to a listing, {target}: {token_count(text):,} tokens, {lines:,} lines"
        racing.race(title, text, rivals, rounds=5)
