"""`%target idaho`: code for Idaho's TM 4.6."""

import re
from typing import Any

from sdt_runtime.emission.code import Parts
from sdt_runtime.emission.notation import UNLINKED, Reading
from sdt_runtime.targets.tm.idaho_reader import CHARACTER, character_code
from sdt_runtime.targets.tm.operations import IDAHO, IDAHOS_HEADING, LITERAL
from sdt_runtime.targets.tm.tm_emitter import TmCode, TmEmitter, TmNotation
from sdt_runtime.tm import PC

# Idaho's simulator has no way to write anything else in a text, nor a longer line.
_TEXT = re.compile(r'[^"\x00-\x1f]*')
_LONGEST_LINE = 197


class _IdahoNotation(TmNotation):
    dialect = IDAHO

    def read(self, parts: Parts) -> Reading:
        op = str(parts[0]).upper()
        if op == LITERAL:
            return self._read_literal(parts[1:])
        return super().read((op, PC, parts[1]) if op == "JMP" and len(parts) == 2 else parts)

    def offset(self, operand: Any) -> Any:
        is_character = isinstance(operand, str) and CHARACTER.fullmatch(operand)
        return character_code(operand.strip()) if is_character else super().offset(operand)

    def _read_literal(self, operands: Parts) -> Reading:
        match operands:
            case int(place), int(number) if place >= 0:
                value = str(self.offset(number))
            case int(place), str(text) if place > 0 and _TEXT.fullmatch(text):
                value = '"' + re.sub(r"[\\^]", r"\\\g<0>", text) + '"'
            case _:
                raise ValueError(
                    "write emit('LIT', n, value), where n counts down from the top of memory, from"
                    ' 1 for a text, and the value is an integer or a text with no " or line end'
                )
        line = f"{place:3}:  {LITERAL:>5}  {value}"
        if len(line.encode()) >= _LONGEST_LINE:
            raise ValueError(f"this text is too long for a line of {_LONGEST_LINE} bytes")
        return (LITERAL, *operands), line, UNLINKED


class IdahoCode(TmCode):
    heading = (IDAHOS_HEADING,)

    def listing(self) -> list[str]:
        lines = super().listing()
        for index, parts in self._noted.items():
            if parts[0] == LITERAL:  # with a comment, it could have been cut short
                lines[index] = self._lines[index]
        return [*self.heading, *lines]


class IdahoEmitter(TmEmitter):
    code_class = IdahoCode
    notation = _IdahoNotation()
