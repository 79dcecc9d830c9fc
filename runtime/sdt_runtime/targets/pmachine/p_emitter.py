"""`%target pmachine`: checks each instruction as it is emitted; lists the book dialect."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any

from sdt_runtime.emission.code import Code, Parts, joined
from sdt_runtime.emission.labels import CommentedCode, LabelledEmitter, one_line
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
_LABEL = re.compile(rf"(?:label|lab) ({NAME})|({NAME}) ?:")


def _read(text: str) -> Statement:
    text = text.strip().removesuffix(";")
    if label := _LABEL.fullmatch(text):
        return Statement(LABEL, "", (label[1] or label[2],))
    if "\n" in text or "\r" in text:
        raise ValueError(f"emit() takes one instruction, and {text!r} has a line end")
    try:
        return read_statement(text)
    except BadLine as bad:
        raise ValueError(str(bad)) from None


class _Statements(dict[str, Statement]):
    """Each text is read once, for the check and for the listing."""

    def __missing__(self, text: str) -> Statement:
        statement = self[text] = _read(text)
        return statement


class PMachineCode(CommentedCode):
    heading = (HEADING,)

    def __init__(
        self, instructions: list[Parts], comments: dict[int, str], statements: _Statements
    ) -> None:
        super().__init__(instructions, comments)
        self._statements = statements

    def lines(self) -> Iterator[str]:
        yield from self.heading
        texts = list(super().lines())
        statements = [self._statements[text] for text in texts]
        # A label has an index, but no cell of its own.
        locations = [0, *accumulate(each.op != LABEL for each in statements)]
        for index, (line, (op, _, operands)) in enumerate(zip(texts, statements, strict=True)):
            if op == LABEL:
                line = f"{operands[0]}:"
            elif op in JUMPS and isinstance(operands[-1], int):
                line = joined((op, *operands[:-1], int(locations[operands[-1]])))
            if index in self._comments:
                comment = one_line(self._comments[index]).replace("}", ")")
                line = f"{line:19} {{ {comment} }}"
            yield line


class PMachineEmitter(LabelledEmitter):
    def __init__(self, site: Callable[[], Any]) -> None:
        super().__init__(site)
        self._statements = _Statements()

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            op, _, operands = self._statements[joined(parts)]
            if op == LABEL:
                self.define(operands[0])
            elif op in JUMPS or (op == "ldc" and isinstance(operands[0], Label)):
                self.refer(operands[-1])
        return parts

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        op, _, operands = self._statements[joined(parts)]
        return [operands[-1]] if op in JUMPS and isinstance(operands[-1], int) else []

    def finish(self) -> Code:
        self.arrange()
        return PMachineCode(self.instructions, self.comments, self._statements)
