"""Reads code for Haifa's P-machine, where every line is an instruction and has an address."""

import re
from typing import Any

from sdt_runtime.targets.pmachine.cells import BOOLEAN, INTEGER, REAL
from sdt_runtime.targets.pmachine.dialects import HAIFA_PROC
from sdt_runtime.targets.pmachine.p_reader import Instruction, Program
from sdt_runtime.targets.pmachine.p_statements import FORMS, NAME, Label, Statement, read_statement
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.listings import BadLine

# The course's simulators have only doubles, which hold every integer up to this size.
LARGEST_INTEGER = 1 << 53

_LABEL = re.compile(rf"\s*({NAME})\s*:")
_OWN_OPS = {"print": "out", "pass": "pass"}


def read_haifa_statement(text: str) -> Statement:
    """Raises BadLine."""
    word, *rest = text.lower().split() or ["pass"]
    if ";" in text:
        raise BadLine("Haifa's dialect, which has print, has one instruction on a line and no ;")
    if word in _OWN_OPS and rest:
        raise BadLine(f"{word} takes no operand")
    if word in _OWN_OPS:
        return Statement(_OWN_OPS[word], "", ())
    if word not in FORMS and (near := suggestion(word, _OWN_OPS)):
        raise BadLine(f"the P-machine has no instruction {word!r}{near}")
    op, letter, operands = read_statement(
        f"{word} 1" if word in ("inc", "dec") and not rest else text
    )
    operands = tuple(Label(each.lower()) if type(each) is Label else each for each in operands)
    return Statement("pass", "", ()) if op == "chk" else Statement(op, letter, operands)


class HaifaProgram(Program):
    def _read(self, text: str) -> None:
        known: dict[str, Instruction] = {}
        for number, line in enumerate(text.rstrip(" \t\n\x1a").split("\n") * bool(text.strip()), 1):
            try:
                rest = line
                while label := _LABEL.match(rest):
                    self._define(label[1].lower())
                    rest = rest[label.end() :]
                if rest not in known:
                    known[rest] = self._decoded(rest.strip() or "pass")
                instruction = known[rest]
                if not rest.strip():
                    instruction = instruction._replace(text=line.strip())
                self.instructions.append(instruction)
                self.lines.append(number)
            except BadLine as bad:
                self._errors.add_for_line(bad, number)

    def _statement(self, text: str) -> Statement:
        op, letter, operands = read_haifa_statement(text)
        # No type is checked, so a letter counts only where it tells what to make.
        return Statement(op, letter if op in ("ldc", "in") or "i" in operands else "", operands)

    def _constant(self, statement: Statement) -> tuple[int, Any]:
        (value,) = statement.operands
        if type(value) is int and abs(value) > LARGEST_INTEGER:
            return REAL, float(value)
        tag, constant = super()._constant(statement)
        return INTEGER if tag == BOOLEAN and self._dialect is HAIFA_PROC else tag, constant
