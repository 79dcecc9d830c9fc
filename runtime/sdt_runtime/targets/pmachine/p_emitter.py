"""`%target pmachine`: checks each instruction as it is emitted; lists the book dialect."""

import re
from bisect import bisect_left

from sdt_runtime.emission.code import Parts, joined, one_line
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, Notation, Reading
from sdt_runtime.targets.pmachine.p_statements import (
    HEADING,
    JUMPS,
    NAME,
    Label,
    Statement,
    read_statement,
)
from sdt_runtime.text.listings import BadLine

LABEL = "label"
LABEL_LINE = re.compile(rf"(?:label|lab) ({NAME})|({NAME}) ?:")


def _read(text: str) -> Statement:
    text = text.strip().removesuffix(";")
    if label := LABEL_LINE.fullmatch(text):
        return Statement(LABEL, "", (label[1] or label[2],))
    if "\n" in text or "\r" in text:
        raise ValueError(f"emit() takes one instruction, and {text!r} has a line end")
    try:
        return read_statement(text)
    except BadLine as bad:
        raise ValueError(str(bad)) from None


class _PNotation(Notation):
    # One letter may be a type.
    sure_label = re.compile(r"(?!(?i:nil|true|false)$)[A-Za-z_][\w.]+", re.ASCII)

    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        op, _, operands = _read(line := joined(parts))
        if op == LABEL:
            return parts, f"{operands[0]}:", (operands[0], (), False)
        if op in JUMPS or (op == "ldc" and isinstance(operands[0], Label)):
            # The line of a jump to an index depends on the labels before that.
            known = None if isinstance(operands[-1], int) else line
            return parts, known, (None, (operands[-1],), False)
        return parts, line, None


class PMachineCode(CheckedCode):
    heading = (HEADING,)

    def listing(self) -> list[str]:
        lines = self.plain_lines()
        for index, comment in self._comments.items():
            text = one_line(comment).replace("}", ")")
            lines[index] = f"{lines[index]:19} {{ {text} }}"
        lines.insert(0, HEADING)
        return lines

    def plain_lines(self) -> list[str]:
        lines, jumps = self._lines.copy(), []
        for index, parts in self._noted.items():
            if lines[index] is not None:
                continue
            # Most are a plain `fjp 12`, which was checked when it was emitted.
            if len(parts) == 2 and type(parts[1]) is int and parts[0] in JUMPS:
                jumps.append((index, parts[0], parts[1]))
            elif (line := self._notation.read(parts)[1]) is not None:
                lines[index] = line
            else:
                op, _, (*others, target) = _read(joined(parts))
                jumps.append((index, joined((op, *others)), target))
        # A label has an index, but no cell of its own.
        labels = (
            sorted(at for at in self._noted if (lines[at] or "").endswith(":")) if jumps else []
        )
        for index, start, target in jumps:
            lines[index] = f"{start} {target - bisect_left(labels, target)}"
        return lines


class PMachineEmitter(LabelledEmitter):
    code_class = PMachineCode
    notation = _PNotation()
