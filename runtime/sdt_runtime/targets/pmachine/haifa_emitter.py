"""`%target haifa`: the listing runs on the course's own simulator."""

import re

from sdt_runtime.emission.code import Parts, joined, one_line
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, Notation, Reading
from sdt_runtime.targets.pmachine.haifa_reader import read_haifa_statement
from sdt_runtime.targets.pmachine.p_emitter import LABEL_LINE
from sdt_runtime.targets.pmachine.p_statements import JUMPS, Label
from sdt_runtime.text.listings import BadLine


class _HaifaNotation(Notation):
    # Case does not matter in a label, so each is known by its name in lower case.
    sure_label = re.compile("(?!)")

    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        line = one_line(joined(parts)).strip()
        if label := LABEL_LINE.fullmatch(line):
            name = label[1] or label[2]
            return parts, f"{name}:", (name.lower(), (), False)
        try:
            op, _, operands = read_haifa_statement(line)
        except BadLine as bad:
            raise ValueError(str(bad)) from None
        is_linked = op in JUMPS or (op == "ldc" and isinstance(operands[0], Label))
        return parts, line, (None, (operands[-1],), False) if is_linked else None


class HaifaCode(CheckedCode):
    def listing(self) -> list[str]:
        """The course's simulator has no comments. A label has a cell, so an index is an address."""
        return self.plain_lines()


class HaifaEmitter(LabelledEmitter):
    code_class = HaifaCode
    notation = _HaifaNotation()
