"""The instructions of Louden's TM and of Idaho's, and what sets the dialects apart."""

from collections.abc import Mapping

# How many of its three registers an operation reads or writes; the rest may be left out.
_LOUDENS_REGISTER_OPS = {"HALT": 0, "IN": 1, "OUT": 1, "ADD": 3, "SUB": 3, "MUL": 3, "DIV": 3}
_MOVES = ("LD", "ST", "LDA", "LDC")
LOUDENS_JUMPS = ("JLT", "JLE", "JGT", "JGE", "JEQ", "JNE")
_IDAHOS_REGISTER_OPS = {
    **_LOUDENS_REGISTER_OPS,
    **dict.fromkeys(("NOP", "OUTNL"), 0),
    **dict.fromkeys(("INB", "INC", "OUTB", "OUTC"), 1),
    **dict.fromkeys(("NOT", "SWP", "RND"), 2),
    **dict.fromkeys(("AND", "OR", "XOR", "TLT", "TLE", "TGT", "TGE", "TEQ", "TNE"), 3),
    **dict.fromkeys(("MOV", "SET"), 3),
}
LITERAL = "LIT"


class TmDialect:
    def __init__(
        self,
        name: str,
        title: str,
        bits: int,
        registers_used: Mapping[str, int],  # by each operation that is written `op r,s,t`
        memory_ops: tuple[str, ...],  # those that are written `op r,d(s)`
    ) -> None:
        self.name, self.title, self.bits = name, title, bits
        self.registers_used, self.memory_ops = registers_used, memory_ops
        self.ops = (*registers_used, *memory_ops)


LOUDEN = TmDialect("louden", "TM", 32, _LOUDENS_REGISTER_OPS, (*_MOVES, *LOUDENS_JUMPS))
IDAHO = TmDialect(
    "idaho",
    "Idaho's TM 4.6",
    64,
    {**_IDAHOS_REGISTER_OPS, "NEG": 2, **dict.fromkeys(("MOD", "SLT", "SGT", "CO", "COA"), 3)},
    (*_MOVES, "JZR", "JNZ", "JMP"),
)
OLD_IDAHO = TmDialect(
    "idaho-3.4",
    "Idaho's TM 3.4",
    32,
    {**_IDAHOS_REGISTER_OPS, "CMP": 3, "CPA": 3},
    (*_MOVES, "JZR", "JNZ", "LDL", "LDI", "STI"),
)
DIALECTS = {each.name: each for each in (LOUDEN, IDAHO, OLD_IDAHO)}
IDAHOS_HEADING = "* TM, idaho dialect"

# An operation is known by its place here, where Louden's come first.
OPS = tuple(dict.fromkeys(op for each in DIALECTS.values() for op in each.ops))
MEMORY_OPS = frozenset(op for each in DIALECTS.values() for op in each.memory_ops)

SET, READ_ONLY = 1, 2  # the tags of a data word

_WITHOUT_RESULT = ("HALT", "NOP", "OUT", "OUTB", "OUTC", "OUTNL", "MOV", "SET")
_WITH_TWO_RESULTS = ("SWP", "CO", "COA", "LDI")


def changed_registers(op: str, r: int, s: int) -> tuple[int, ...]:
    """By one of Idaho's instructions, other than by a jump."""
    if op in (*_WITHOUT_RESULT, "ST", "JZR", "JNZ", "JMP"):
        return ()
    if op in _WITH_TWO_RESULTS:
        return r, s
    return {"CMP": (5, 6), "CPA": (5, 6), "STI": (s,)}.get(op, (r,))
