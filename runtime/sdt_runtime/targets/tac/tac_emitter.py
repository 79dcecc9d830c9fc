"""`%target tac` and `%target quads`: three-address code as text, and as `(OP,result,a,b)`."""

from functools import partial
from typing import Any

from sdt_runtime.emission.code import Parts, joined, one_line
from sdt_runtime.emission.emitter import SiteFinder
from sdt_runtime.emission.labels import CheckedCode, LabelledEmitter
from sdt_runtime.emission.notation import OPEN, UNREAD, Line, Notation, Reading
from sdt_runtime.emission.numbering import Series
from sdt_runtime.lazy import lazy
from sdt_runtime.machine.named.declarations import DIRECTIVES
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.tac.names import Generated, Temporary, escaped
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.quadruples import Vocabulary, as_quadruple, read_quadruple
from sdt_runtime.targets.tac.shapes import Shapes
from sdt_runtime.targets.tac.statements import read_text
from sdt_runtime.targets.tac.tac_tokens import tokens_of_parts
from sdt_runtime.text.listings import BadLine
from sdt_runtime.words import HIGHEST


def _read_text(parts: Parts) -> Quad:
    return read_text(tokens_of_parts(parts))


def _read_quadruple(parts: Parts) -> Quad:
    if parts[0] in DIRECTIVES:
        return _read_text(parts)
    # Here None is the blank, so a variable may be called NULL.
    fields = [escaped(x) if x in ("NULL", "_", "__") else x for x in parts[1:] if x is not None]
    return read_quadruple(str(parts[0]), tokens_of_parts(fields), Vocabulary(result_first=True))


class _TextNotation(Notation):
    shapes = Shapes(_read_text, str, op_first=False)
    value_types = Notation.value_types | {Temporary, Generated}

    def parts_of(self, line: Any) -> Parts:
        return line.parts if type(line) is Line else self.shapes.parts_of(line)

    def read(self, parts: Parts) -> Reading:
        if ... in parts:
            return parts, None, OPEN
        try:
            _, role, subject = self.shapes.outline(parts)
        except BadLine as bad:
            raise ValueError(f"`{one_line(joined(parts))}`: {bad}") from None
        line = self.shapes.line(parts)
        if role is Role.LABEL:
            return parts, line, (subject, (), False)
        is_jump = subject is not None and role in (Role.JUMP, Role.BRANCH)
        return parts, line, (None, (subject,), False) if is_jump else None


class _QuadsNotation(_TextNotation):
    shapes = Shapes(_read_quadruple, partial(as_quadruple, result_first=True), op_first=True)
    value_types = _TextNotation.value_types | {type(None)}

    def check_operands(self, parts: Parts) -> None:
        """None is the blank here, and an instruction that lacks an operand is refused anyway."""
        super().check_operands(tuple(part for part in parts if part is not None))


class TacCode(CheckedCode):
    def listing(self) -> list[str]:
        lines = self.plain_lines()
        for index, comment in self._comments.items():
            lines[index] = f"{lines[index]:27} // {one_line(comment)}"
        return lines

    def __str__(self) -> str:
        return "\n".join(self.listing() if self._noted or self._comments else self._lines)

    def decoded(self) -> list[Quad]:
        return [*map(self._notation.shapes.quad_of, self._instructions)]


class TacEmitter(LabelledEmitter):
    """Temporaries make nearly every instruction new, so it is their shapes that are known."""

    temporaries, labels = Series("t", kind=Temporary), Series("L", kind=Generated)
    code_class = TacCode
    notation: _TextNotation = _TextNotation()

    def __init__(self, site: SiteFinder) -> None:
        LabelledEmitter.__init__(self, site)
        self.known = None
        self._tree = self.notation.shapes.tree
        self._backpatched: list[int] = []

    def emit(self, *parts: Any, comment: object = None) -> int:
        node = self._tree
        try:
            for part in parts:
                node = node[part if type(part) is str else type(part)]
            before, join, after, care = node[None]
        except KeyError:
            if parts:
                self.notation.shapes.learn(parts)
            before = care = None
        except TypeError:  # there is no Form
            before = care = None
        index = len(self.entries)
        if care is not None:
            numbers, label, target = care
            for at in numbers:
                if not 0 <= parts[at] <= HIGHEST:
                    before = None
                    break
            else:
                if label is not None:
                    self.define(parts[label])
                elif target is not None:
                    self.refer(index, parts[target])
                self.noted[index] = parts
        if before is None:
            self.entries.append(self.note(index, parts, UNREAD))
        else:
            self.entries.append(f"{before}{join(parts)}{after}" if join else before.format(*parts))
        if comment is not None:
            self.comments[index] = str(comment)
        return index

    def fill(self, index: int, parts: Parts) -> None:
        LabelledEmitter.fill(self, index, parts)
        self._backpatched.append(index)

    @lazy
    def _return_addresses(self) -> set[int]:
        """A number that is backpatched into a copy is one, and moves with the code."""
        outline = self.notation.shapes.outline
        others = {*self._backpatched}.difference(self._index_jumps)
        return {index for index in others if outline(self.noted[index])[0] == "="}

    def shown(self, index: int) -> str:
        parts = self.parts_at(index)
        return joined(parts) if ... in parts else self.notation.shapes.line(parts)

    def jumps_to_indexes(self) -> list[int]:
        return [*super().jumps_to_indexes(), *self._return_addresses]

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        if index not in self._return_addresses:
            return super().indexes_in(parts, index)
        number = self.notation.shapes.quad_of(parts).args[0]
        return [number] if isinstance(number, int) else []


class QuadsEmitter(TacEmitter):
    notation = _QuadsNotation()
