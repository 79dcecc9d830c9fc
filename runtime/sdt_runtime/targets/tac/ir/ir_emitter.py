"""`%target nanjing`: the listing runs on the course's own simulator."""

import re
from typing import Any

from sdt_runtime.emission.code import Parts, joined, one_line
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, Notation, Reading
from sdt_runtime.emission.numbering import Series
from sdt_runtime.targets.tac.ir.ir_reader import KEYWORDS, Statement, read_statement
from sdt_runtime.targets.tac.names import Generated, Temporary
from sdt_runtime.text.listings import BadLine

_TAKEN_NAME = re.compile(rf"[tL][0-9]+_*|(?:{'|'.join(KEYWORDS)})_+")
_NUMERAL = re.compile(r"[-+]?[0-9]+")
# A & or a * that starts an operand may be an argument by itself.
_LOOSE_MARK = re.compile(r"((?:^|[-+*/<>=] |\b(?:IF|RETURN|ARG|READ|WRITE) )[&*]) ")


def _word(part: Any, is_size: bool) -> str:
    text = str(int(part) if isinstance(part, bool) else part)
    if _NUMERAL.fullmatch(text):
        return text if is_size else f"#{text}"
    is_own = not isinstance(part, Generated) and _TAKEN_NAME.fullmatch(text)
    return f"{text}_" if is_own else text


def _statement(parts: Parts) -> Statement:
    """Raises BadLine."""
    op = "LABEL" if parts[0] == "label" else parts[0]
    is_declaration = str(op).partition(" ")[0] == "DEC"
    text = " ".join(" ".join(_word(each, is_declaration) for each in (op, *parts[1:])).split())
    if re.search(r"GOTO #[0-9]+$", text):
        raise BadLine("a jump in this code goes to a label, such as genLabel() makes")
    return read_statement(_LOOSE_MARK.sub(r"\1", text))


class _IrNotation(Notation):
    value_types = Notation.value_types | {Temporary, Generated}

    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        try:
            statement = _statement(parts)
        except BadLine as bad:
            raise ValueError(f"`{one_line(joined(parts))}`: {bad}") from None
        if statement.op == "LABEL":
            return parts, str(statement), (statement.subject, (), False)
        is_jump = statement.op in ("GOTO", "IF")
        return parts, str(statement), (None, (statement.subject,), False) if is_jump else None


class IrCode(CheckedCode):
    def listing(self) -> list[str]:
        """The course's simulator has no comments."""
        return self.plain_lines()

    def decoded(self) -> list[Statement]:
        return [*map(_statement, self._instructions)]


class IrEmitter(LabelledEmitter):
    temporaries, labels = Series("t", kind=Temporary), Series("L", kind=Generated)
    label_op = "LABEL"
    code_class = IrCode
    notation = _IrNotation()

    def shown(self, index: int) -> str:
        parts = self.parts_at(index)
        return self.notation.read(parts)[1] or joined(parts)
