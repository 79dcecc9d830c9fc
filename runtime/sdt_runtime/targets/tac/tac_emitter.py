"""`%target tac` and `%target quads`: three-address code as text, and as `(OP,result,a,b)`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

from sdt_runtime.emission.code import Parts, joined
from sdt_runtime.emission.emitter import numbered
from sdt_runtime.emission.labels import CommentedCode, LabelledEmitter, one_line
from sdt_runtime.machine.named.declarations import DIRECTIVES
from sdt_runtime.machine.named.outline import Role
from sdt_runtime.targets.tac.names import Generated, Temporary, escaped
from sdt_runtime.targets.tac.quad import Quad
from sdt_runtime.targets.tac.quadruples import as_quadruple, read_quadruple
from sdt_runtime.targets.tac.shapes import Notation
from sdt_runtime.targets.tac.statements import read_text
from sdt_runtime.targets.tac.tac_tokens import tokens_of_parts
from sdt_runtime.text.listings import BadLine


def _read_text(parts: Parts) -> Quad:
    return read_text(tokens_of_parts(parts))


def _read_quadruple(parts: Parts) -> Quad:
    if parts[0] in DIRECTIVES:
        return _read_text(parts)
    # Here None is the blank, so a variable may be called NULL.
    fields = [escaped(x) if x in ("NULL", "_", "__") else x for x in parts[1:] if x is not None]
    return read_quadruple(str(parts[0]), tokens_of_parts(fields), result_first=True)


class TacCode(CommentedCode):
    notation = Notation(_read_text, str, op_first=False)

    def lines(self) -> Iterator[str]:
        for index, line in enumerate(map(self.notation.line, self._instructions)):
            comment = self._comments.get(index)
            yield line if comment is None else f"{line:27} // {one_line(comment)}"


class QuadsCode(TacCode):
    notation = Notation(_read_quadruple, partial(as_quadruple, result_first=True), op_first=True)


class TacEmitter(LabelledEmitter):
    code_class: ClassVar[type[TacCode]] = TacCode
    usual_types = LabelledEmitter.usual_types | {Temporary, Generated}

    def __init__(self, site: Callable[[], Any]) -> None:
        super().__init__(site)
        self.newtemp = partial(next, map(partial(str.__new__, Temporary), numbered("t")))
        self.genLabel = partial(next, map(Generated, numbered("L")))
        self._notation = self.code_class.notation
        self._return_addresses: set[int] = set()

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            try:
                _, role, subject = self._notation.outline(parts)
            except BadLine as bad:
                raise ValueError(f"`{one_line(joined(parts))}`: {bad}") from None
            if role is Role.LABEL:
                self.define(subject)
            elif subject is not None and role in (Role.JUMP, Role.BRANCH):
                self.refer(subject)
        return parts

    def fill(self, index: int, parts: Parts) -> None:
        super().fill(index, parts)
        # A number that is backpatched into a copy is a return address, and moves with the code.
        if ... not in parts and self._notation.outline(parts)[0] == "=":
            self._return_addresses.add(index)

    def shown(self, index: int) -> str:
        parts = self.instructions[index]
        return joined(parts) if ... in parts else self._notation.line(parts)

    def indexes_in(self, parts: Parts, index: int) -> list[int]:
        if index in self._return_addresses:
            number = self._notation.quad_of(parts).args[0]
        else:
            _, _, number = self._notation.outline(parts)
        return [number] if isinstance(number, int) else []


class QuadsEmitter(TacEmitter):
    code_class = QuadsCode
    usual_types = TacEmitter.usual_types | {type(None)}

    def check_operands(self, parts: Parts) -> None:
        """None is the blank here, and an instruction that lacks an operand is refused anyway."""
        super().check_operands(tuple(part for part in parts if part is not None))
