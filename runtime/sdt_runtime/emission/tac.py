"""`%target tac` and `%target quads`: three-address code as text, and as `(OP,result,a,b)`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sdt_runtime.emission.code import Code, Parts, joined
from sdt_runtime.emission.emitter import numbered
from sdt_runtime.emission.labels import LabelledEmitter, one_line
from sdt_runtime.intermediate.declarations import DIRECTIVES
from sdt_runtime.intermediate.outline import Role
from sdt_runtime.intermediate.tac.names import Generated, Temporary, escaped
from sdt_runtime.intermediate.tac.quad import Quad
from sdt_runtime.intermediate.tac.quadruples import as_quadruple, read_quadruple
from sdt_runtime.intermediate.tac.text import read_text
from sdt_runtime.intermediate.tac.tokens import tokens_of_parts
from sdt_runtime.text.listings import BadLine


class TacCode(Code):
    target = "tac"

    def __init__(self, instructions: list[Parts], comments: dict[int, str]) -> None:
        super().__init__(instructions)
        self._comments = comments

    @staticmethod
    def quad_of(parts: Parts) -> Quad:
        return read_text(tokens_of_parts(parts))

    @staticmethod
    def text_of(quad: Quad) -> str:
        return str(quad)

    def lines(self) -> Iterator[str]:
        for index, parts in enumerate(self._instructions):
            line, comment = self.text_of(self.quad_of(parts)), self._comments.get(index)
            yield line if comment is None else f"{line:27} // {one_line(comment)}"


class QuadsCode(TacCode):
    @staticmethod
    def quad_of(parts: Parts) -> Quad:
        if parts[0] in DIRECTIVES:
            return TacCode.quad_of(parts)
        # Here None is the blank, so a variable may be called NULL.
        fields = [escaped(x) if x in ("NULL", "_", "__") else x for x in parts[1:] if x is not None]
        return read_quadruple(str(parts[0]), tokens_of_parts(fields), result_first=True)

    @staticmethod
    def text_of(quad: Quad) -> str:
        return as_quadruple(quad, result_first=True)


class TacEmitter(LabelledEmitter):
    code_class = TacCode

    def __init__(self, site: Callable[[], Any]) -> None:
        super().__init__(site)
        self.newtemp = partial(next, map(partial(str.__new__, Temporary), numbered("t")))
        self.genLabel = partial(next, map(Generated, numbered("L")))
        self._return_addresses: set[int] = set()

    def checked(self, parts: Parts) -> Parts:
        if ... not in parts:
            try:
                quad = self.code_class.quad_of(parts)
            except BadLine as bad:
                raise ValueError(f"`{one_line(joined(parts))}`: {bad}") from None
            if quad.role is Role.LABEL:
                self.define(quad.subject)
            elif quad.role in (Role.JUMP, Role.BRANCH):
                self.refer(quad.subject)
        return parts

    def fill(self, index: int, parts: Parts) -> None:
        super().fill(index, parts)
        # A number that is backpatched into a copy is a return address, and moves with the code.
        if ... not in parts and self.code_class.quad_of(parts).op == "=":
            self._return_addresses.add(index)

    def shown(self, index: int) -> str:
        parts = self.instructions[index]
        return (
            joined(parts)
            if ... in parts
            else self.code_class.text_of(self.code_class.quad_of(parts))
        )

    def index_in(self, index: int) -> int | None:
        quad = self.code_class.quad_of(self.instructions[index])
        number = quad.args[0] if index in self._return_addresses else quad.subject
        return number if isinstance(number, int) else None

    def finish(self) -> Code:
        self.arrange()
        return self.code_class(self.instructions, self.comments)


class QuadsEmitter(TacEmitter):
    code_class = QuadsCode
