"""`%target tm`: checks each instruction as it is emitted, and assembles the listing."""

from collections.abc import Iterator
from typing import Any

from sdt_runtime.emission.advice import in_one_string
from sdt_runtime.emission.code import Parts, joined
from sdt_runtime.emission.labels import CommentedCode, LabelledEmitter, one_line
from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.tm import PC
from sdt_runtime.words import HIGHEST, LOWEST, parse_word, wrap

REGISTER_OPS = ("HALT", "IN", "OUT", "ADD", "SUB", "MUL", "DIV")
MEMORY_OPS = ("LD", "ST", "LDA", "LDC", "JLT", "JLE", "JGT", "JGE", "JEQ", "JNE")
REGISTERS = range(8)
LABEL = "label"
COMMENT = "*"

# How many of its three registers an operation reads or writes; the rest may be left out.
REGISTERS_USED = {"HALT": 0, "IN": 1, "OUT": 1, "ADD": 3, "SUB": 3, "MUL": 3, "DIV": 3}
_MIDDLE_OPERAND = dict.fromkeys(REGISTER_OPS, (0, 7)) | dict.fromkeys(MEMORY_OPS, (LOWEST, HIGHEST))
# Louden's simulator takes the rest of a longer line for a new instruction.
_LONGEST_LINE = 118


class TmCode(CommentedCode):
    def lines(self) -> Iterator[str]:
        locations = self._locations()
        for index, (op, *operands) in enumerate(self._instructions):
            if op == LABEL:
                line = f"* {operands[0]}:"
            elif op == COMMENT:
                line = f"* {joined(tuple(operands))}"
            else:
                location = locations[index]
                text = _operand_text(op, operands, location, locations)
                line = f"{location:3}:  {op:>5}  {text}"
            if index in self._comments:
                # Without the star, a comment that begins with a sign would join the last number.
                line = f"{line:27} * {self._comments[index]}"
            yield _readable_by_louden(line)

    def _locations(self) -> dict[int | str, int]:
        """Where each index and each label stands; labels and comments take no slot."""
        locations: dict[int | str, int] = {}
        location = 0
        for index, parts in enumerate(self._instructions):
            locations[index] = location
            if parts[0] == LABEL:
                locations[parts[1]] = location
            elif parts[0] != COMMENT:
                location += 1
        locations[len(self._instructions)] = location
        return locations


def _operand_text(
    op: str, operands: list[Any], location: int, locations: dict[int | str, int]
) -> str:
    if op in REGISTERS_USED:
        return "{},{},{}".format(*operands)
    register, offset, *base = operands
    if not base and op != "LDC":
        return f"{register},{locations[offset] - location - 1}({PC})"
    if isinstance(offset, str):
        offset = locations[offset]
    return f"{register},{offset}({base[0] if base else 0})"


def _readable_by_louden(line: str) -> str:
    if line.isascii():
        return one_line(line)[:_LONGEST_LINE].rstrip()
    return one_line(line).encode()[:_LONGEST_LINE].decode(errors="ignore").rstrip()


class TmEmitter(LabelledEmitter):
    code_class = TmCode

    def check_operands(self, parts: Parts) -> None:
        if parts[0] != COMMENT:
            super().check_operands(parts)

    def checked(self, parts: Parts) -> Parts:
        if len(parts) == 4:  # the usual case: nothing to put right, and no label
            op, r, d, s = parts
            if type(op) is str and type(r) is type(d) is type(s) is int:
                least, most = _MIDDLE_OPERAND.get(op, (1, 0))
                if least <= d <= most and 0 <= r < 8 and 0 <= s < 8:
                    return parts
        op, operands = parts[0], parts[1:]
        name = str(op).upper()
        if name in REGISTERS_USED:
            if not REGISTERS_USED[name] <= len(operands) <= 3:
                example = ", ".join([repr(name), *"rst"[: REGISTERS_USED[name]]])
                raise ValueError(f"wrong number of operands; write emit({example})")
            return (name, *map(_register, operands), 0, 0, 0)[:4]
        if name in MEMORY_OPS:
            return self._checked_memory_op(name, operands)
        if name == LABEL.upper():
            return LABEL, self._define(operands)
        if name == COMMENT:
            return COMMENT, *operands
        near = in_one_string(op) or suggestion(name, [*REGISTER_OPS, *MEMORY_OPS, LABEL])
        raise ValueError(f"TM has no instruction {op!r}{near}")

    def _checked_memory_op(self, op: str, operands: Parts) -> Parts:
        if len(operands) != 3 and (len(operands) != 2 or op in ("LD", "ST")):
            raise ValueError(
                f"wrong number of operands; for {op} r,d(s) write emit({op!r}, r, d, s)"
            )
        offset = _offset(operands[1])
        is_jump = len(operands) == 2 and op != "LDC"
        if isinstance(offset, str) or (is_jump and offset is not ...):
            self.refer(offset)
        return op, _register(operands[0]), offset, *map(_register, operands[2:])

    def _define(self, operands: Parts) -> str:
        label = _offset(operands[0]) if len(operands) == 1 else None
        if not isinstance(label, str):
            raise ValueError("a label is one name, as in emit('label', genLabel())")
        self.define(label)
        return label

    def shown(self, index: int) -> str:
        op, *operands = self.instructions[index]
        words = [joined((each,)) for each in operands]
        if op in MEMORY_OPS and len(words) == 3:
            return "{} {},{}({})".format(op, *words)
        return f"{op} {(' ' if op == COMMENT else ',').join(words)}"

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        op, *operands = parts
        is_jump = op in MEMORY_OPS and op != "LDC" and len(operands) == 2
        return [operands[1]] if is_jump and isinstance(operands[1], int) else []


def _register(operand: Any) -> Any:
    if operand is ... or (type(operand) is int and operand in REGISTERS):
        return operand
    if isinstance(operand, int) and operand in REGISTERS:
        return int(operand)
    raise ValueError(f"{operand!r} is not a TM register; they are 0 to 7")


def _offset(operand: Any) -> Any:
    """A number (from a numeral too), a label or a hole."""
    if isinstance(operand, int):
        return wrap(operand)
    if isinstance(operand, str):
        number = parse_word(operand)
        return operand if number is None else number
    if operand is ...:
        return operand
    raise ValueError(f"{operand!r} is not an integer, a label or a hole")
