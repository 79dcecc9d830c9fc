"""`%target mips`."""

import re

from sdt_runtime.machine.risc.risc_emitter import RiscCode, RiscEmitter, RiscNotation
from sdt_runtime.targets.mips.mips_architecture import MIPS

_TEXT_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\])*+"|'(?:\\.|[^\\])'|#.*""")


class _MipsNotation(RiscNotation):
    architecture = MIPS


class _MipsCode(RiscCode):
    def listing(self) -> list[str]:
        """SPIM 8 never gets to the end of a line that is not ASCII."""
        lines = super().listing()
        if all(map(str.isascii, lines)):
            return lines
        return [_TEXT_OR_COMMENT.sub(_in_ascii, line) for line in lines]


def _in_ascii(found: re.Match[str]) -> str:
    text = found[0]
    if text.isascii() or text[0] == "#":
        return text.encode("ascii", "backslashreplace").decode()
    if text[0] == "'":
        return str(ord(text[-2]))
    return "".join(chr(x) if x < 128 else MIPS.byte_escape.format(x) for x in text.encode())


class MipsEmitter(RiscEmitter):
    code_class = _MipsCode
    notation = _MipsNotation()
