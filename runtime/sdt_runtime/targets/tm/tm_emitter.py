"""`%target tm`: checks each instruction as it is emitted, and assembles the listing."""

import operator
from bisect import bisect_left

from sdt_runtime.emission.advice import in_one_string
from sdt_runtime.emission.code import Parts, joined, one_line
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, UNLINKED, Line, Notation, Reading
from sdt_runtime.emission.numbering import Series
from sdt_runtime.hints import Any
from sdt_runtime.targets.tm.operations import LITERAL, LOUDEN, MEMORY_OPS, OPS
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.tm import PC
from sdt_runtime.words import HIGHEST, LOWEST, parse_word, wrap_to

REGISTERS = range(8)
LABEL = "label"
COMMENT = "*"

_SLOTLESS = (LABEL, COMMENT, LITERAL)
_PADDED = {op: f"{op:>5}  " for op in OPS}
_AROUND_OFFSET = {
    (op, r, s): (f"{_PADDED[op]}{r},", f"({s})")
    for op in ("LD", "ST", "LDA")
    for r in REGISTERS
    for s in REGISTERS
}
_LOCATIONS = Series("", ":  ", start=0, width=3)
# Louden's simulator takes the rest of a longer line for a new instruction.
_LONGEST_LINE = 118
_LONGEST_PLAIN_COMMENT = 75


class TmCode(CheckedCode):
    """A known line lacks its location, unless it is a label or a comment, which has none."""

    def listing(self) -> list[str]:
        lines, slotless = self._texts() if self._noted else (self._lines, [])
        numbers = _LOCATIONS.first(len(lines) - len(slotless))
        if slotless:
            numbers = _with_gaps(numbers, slotless)
        lines = [*map(operator.add, numbers, lines)]
        if not self._comments:
            return lines
        comments = self._comments
        for index, comment in comments.items():
            # Without the star, a comment that begins with a sign would join the last number.
            lines[index] = f"{lines[index].ljust(27)} * {comment}"
        are_plain = all(map(_is_plain_comment, {*comments.values()}))
        for index in comments.keys() & slotless if are_plain else comments:
            lines[index] = _readable_by_louden(lines[index])
        return lines

    def _texts(self) -> tuple[list[str], list[int]]:
        """Each line without its location, and the indexes that take no slot."""
        lines = self._lines.copy()
        slotless, _, resolved = self._resolved()
        for index in slotless:
            lines[index] = lines[index] or _remark(self._noted[index])
        for index, (op, r, middle, last) in resolved.items():
            lines[index] = _text(op, r, middle, last)
        return lines, slotless

    def _resolved(self) -> tuple[list[int], dict[str, int], dict[int, Parts]]:
        """The indexes that take no slot, each label's location, and the other noted instructions.

        Those have three numbers for their operands.
        """
        noted = self._noted
        slotless = sorted([at for at, parts in noted.items() if parts[0] in _SLOTLESS])
        labels = {noted[at][1]: at - n for n, at in enumerate(slotless) if noted[at][0] == LABEL}
        resolved: dict[int, Parts] = {}
        for index, parts in noted.items():
            op = parts[0]
            if op in _SLOTLESS:
                continue
            offset = parts[2]
            if len(parts) == 4 or op == "LDC":
                offset = labels[offset] if isinstance(offset, str) else offset
                resolved[index] = op, parts[1], offset, parts[3] if len(parts) == 4 else 0
                continue
            goal = (
                labels[offset]
                if isinstance(offset, str)
                else offset - bisect_left(slotless, offset)
            )
            resolved[index] = op, parts[1], goal - (index - bisect_left(slotless, index)) - 1, PC
        return slotless, labels, resolved

    def assembled(self) -> tuple[dict[int, Parts], dict[str, int]]:
        """By its index, each instruction that takes a slot; and each label's location."""
        slotless, labels, resolved = self._resolved()
        instructions = dict(enumerate(self._instructions)) | resolved
        for index in slotless:
            del instructions[index]
        return instructions, labels


def _with_gaps(numbers: list[str], slotless: list[int]) -> list[str]:
    spread: list[str] = []
    for earlier, index in enumerate(slotless):
        spread += numbers[len(spread) - earlier : index - earlier]
        spread.append("")
    return spread + numbers[len(spread) - len(slotless) :]


def _text(op: str, r: int, middle: int, last: int) -> str:
    if op not in MEMORY_OPS:
        return f"{_PADDED[op]}{r},{middle},{last}"
    return f"{_PADDED[op]}{r},{middle}({last})"


def _remark(parts: Parts) -> str:
    return _readable_by_louden(f"* {parts[1]}:" if parts[0] == LABEL else f"* {joined(parts[1:])}")


def _is_plain_comment(text: str) -> bool:
    """Whether it can follow any instruction as it is."""
    is_clean = text.isascii() and text.isprintable() and not text.endswith(" ")
    return is_clean and 0 < len(text) <= _LONGEST_PLAIN_COMMENT


def _readable_by_louden(line: str) -> str:
    if line.isascii():
        return one_line(line)[:_LONGEST_LINE].rstrip()
    return one_line(line).encode()[:_LONGEST_LINE].decode(errors="ignore").rstrip()


class TmNotation(Notation):
    dialect = LOUDEN

    def check_operands(self, parts: Parts) -> None:
        if parts[0] != COMMENT:
            super().check_operands(parts)

    def _known(self, *parts: Any) -> Line | Reading:
        """A deep expression or a long frame has more offsets than are kept, so this is quick."""
        if len(parts) == 4:
            op, r, d, s = parts
            is_plain = type(r) is type(d) is type(s) is int and type(op) is str
            if is_plain and (around := _AROUND_OFFSET.get((op, r, s))) and LOWEST <= d <= HIGHEST:
                line = Line(str(d).join(around))
                line.parts = parts
                return line
        return Notation._known(self, *parts)

    def read(self, parts: Parts) -> Reading:
        op, operands = parts[0], parts[1:]
        name, used = str(op).upper(), self.dialect.registers_used
        if name in used:
            if not used[name] <= len(operands) <= 3:
                example = ", ".join([repr(name), *"rst"[: used[name]]])
                raise ValueError(f"wrong number of operands; write emit({example})")
            kept: Parts = (name, *map(_register, operands), 0, 0, 0)[:4]
            return (kept, None, OPEN) if ... in kept else (kept, _text(*kept), None)
        if name in self.dialect.memory_ops:
            return self._read_memory_op(name, operands)
        if name == LABEL.upper():
            label = self.offset(operands[0]) if len(operands) == 1 else None
            if not isinstance(label, str):
                raise ValueError("a label is one name, as in emit('label', genLabel())")
            return (LABEL, label), _remark((LABEL, label)), (label, (), False)
        if name == COMMENT:
            is_open = any(each is ... for each in operands)
            return (
                (COMMENT, *operands),
                _remark((COMMENT, *operands)),
                OPEN if is_open else UNLINKED,
            )
        near = in_one_string(op) or suggestion(name, [*self.dialect.ops, LABEL])
        raise ValueError(f"{self.dialect.title} has no instruction {op!r}{near}")

    def _read_memory_op(self, op: str, operands: Parts) -> Reading:
        if len(operands) != 3 and (len(operands) != 2 or op in ("LD", "ST")):
            raise ValueError(
                f"wrong number of operands; for {op} r,d(s) write emit({op!r}, r, d, s)"
            )
        register, offset, *base = operands
        offset = self.offset(offset)
        parts: Parts = op, _register(register), offset, *map(_register, base)
        is_jump = not base and op != "LDC"
        if isinstance(offset, str) or (is_jump and offset is not ...):
            return parts, None, (None, (offset,), ... in parts)
        if ... in parts:
            return parts, None, OPEN
        return parts, _text(*parts, *[] if base else [0]), None

    def offset(self, operand: Any) -> Any:
        """A number (from a numeral too), a label or a hole."""
        if isinstance(operand, int):
            return wrap_to(self.dialect.bits, operand)
        if isinstance(operand, str):
            number = parse_word(operand, self.dialect.bits)
            return operand if number is None else number
        if operand is ...:
            return operand
        raise ValueError(f"{operand!r} is not an integer, a label or a hole")


class TmEmitter(LabelledEmitter):
    code_class = TmCode
    notation = TmNotation()

    def shown(self, index: int) -> str:
        op, *operands = self.parts_at(index)
        words = [joined((each,)) for each in operands]
        if op in MEMORY_OPS and len(words) == 3:
            return "{} {},{}({})".format(op, *words)
        return f"{op} {(' ' if op == COMMENT else ',').join(words)}"


def _register(operand: Any) -> Any:
    if operand is ... or (type(operand) is int and operand in REGISTERS):
        return operand
    if isinstance(operand, int) and operand in REGISTERS:
        return int(operand)
    raise ValueError(f"{operand!r} is not a TM register; they are 0 to 7")
