"""Keeps jumps honest: each label is placed once, and each target exists."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from sdt_runtime.emission.advice import never_placed, placed_twice
from sdt_runtime.emission.code import Code, Parts
from sdt_runtime.emission.emitter import Emitter, Flaw
from sdt_runtime.emission.operands import PLAIN, refuse_non_operands


class CommentedCode(Code):
    def __init__(self, instructions: list[Parts], comments: dict[int, str]) -> None:
        super().__init__(instructions)
        self._comments = comments


class LabelledEmitter(Emitter, ABC):
    """For targets whose jumps go to a label or to an index, and whose lines take comments."""

    label_op = "label"
    code_class: ClassVar[type[CommentedCode]]
    usual_types: ClassVar[frozenset[type]] = PLAIN  # of operands that need no second look

    def __init__(self, site: Callable[[], Any]) -> None:
        self.comments: dict[int, str] = {}
        self._labels: set[str] = set()
        self._awaited: dict[int | str, Any] = {}
        super().__init__(site)

    @abstractmethod
    def checked(self, parts: Parts) -> Parts:
        """The instruction as it is kept. Raises ValueError if the target has none like it."""

    def check_operands(self, parts: Parts) -> None:
        refuse_non_operands(parts)

    def make_emit(self) -> Callable[..., int]:
        instructions, checked, usual = self.instructions, self.checked, self.usual_types

        def emit(op: Any, *operands: Any, comment: object = None) -> int:
            index = len(instructions)
            parts = (op, *operands)
            for part in parts:
                if type(part) not in usual:
                    self.check_operands(parts)
                    break
            instructions.append(parts := checked(parts))
            for part in parts:
                if part is ...:
                    self.open_holes[index] = self.site()
            if comment is not None:
                self.comments[index] = str(comment)
            return index

        return emit

    def fill(self, index: int, parts: Parts) -> None:
        self.check_operands(parts)
        super().fill(index, self.checked(parts))

    def arrange(self) -> dict[int, int]:
        if moved := super().arrange():
            self.comments = {
                moved[index]: text for index, text in self.comments.items() if index in moved
            }
        return moved

    def finish(self) -> Code:
        self.arrange()
        return self.code_class(self.instructions, self.comments)

    def define(self, label: str) -> None:
        if label in self._labels:
            raise ValueError(placed_twice(label, self.site()))
        self._labels.add(label)
        self._awaited.pop(label, None)

    def refer(self, target: int | str) -> None:
        if target not in self._awaited and not self._exists(target):
            self._awaited[target] = self.site()

    def _exists(self, target: int | str) -> bool:
        if isinstance(target, str):
            return target in self._labels
        return 0 <= target <= len(self.instructions)

    def flaws(self) -> Iterator[Flaw]:
        yield from super().flaws()
        for target, site in self._awaited.items():
            if isinstance(target, str):
                yield never_placed(target, self.label_op, self.instructions, site), site
            elif not self._exists(target):
                yield f"the jump goes to instruction {target}, which is never emitted", site


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
