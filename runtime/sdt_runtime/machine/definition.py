"""The classes from which a user writes a machine."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn, Protocol

from sdt_runtime.emission.code import Instruction
from sdt_runtime.machine.outcomes import Fault, Halt
from sdt_runtime.text.diagnostics import quoted, suggestion

_LONGEST_NUMERAL = 4000  # int() refuses a much longer one


class Label(int):
    """An operand that names an instruction. It is that one's index, and `name` is as written."""

    name: str

    def __new__(cls, index: int, name: str | None = None) -> "Label":
        label = super().__new__(cls, index)
        label.name = str(index) if name is None else name
        return label


class BadTarget(TypeError):
    """A mistake in the definition of a target. `function` and `line` tell where, if known."""

    def __init__(
        self, message: str, function: Callable[..., Any] | None = None, line: int | None = None
    ) -> None:
        super().__init__(message)
        self.function, self.line = function, line


class Surroundings(Protocol):
    """What runs a `Machine`."""

    labels: Mapping[str, int]

    @property
    def instructions(self) -> Sequence[Instruction]: ...

    def read_word(self) -> str: ...

    def read_line(self) -> str: ...

    def write(self, text: str) -> None: ...


class Machine:
    """Each method `op_NAME` is an instruction, and its annotations are its operands.

    sdt makes an object for each run, gives it these attributes, and calls `start`.
    """

    registers: dict[str, Any]
    memory: dict[Any, Any]
    memory_size: int  # from --memory, for a machine that wants a limit
    pc: int  # the index of the next instruction
    _surroundings: Surroundings

    @property
    def program(self) -> Sequence[Instruction]:
        """By index, with the operands as the methods get them. A label is ("label", name)."""
        return self._surroundings.instructions

    def start(self) -> None:
        """Put the registers and the memory in their first state."""

    def finish(self) -> None:
        """The program has halted or faulted."""

    def frames(self) -> Iterable[tuple[str, int | None, Mapping[Any, Any]]]:
        """For each call in progress, innermost first: a name, the call's index, and its cells."""
        return ()

    def show(self, cell: Any) -> str | None:
        """How the debugger shows a cell. With None, it shows what `memory` has."""
        return None

    def read_word(self) -> str:
        """The input's next run of characters that are not blanks."""
        return self._surroundings.read_word()

    def read_line(self) -> str:
        """What is left of the input's current line, without its end."""
        return self._surroundings.read_line()

    def read_integer(self) -> int:
        word = self._surroundings.read_word()
        digits = word[1:] if word[0] in "+-" else word
        if not (digits.isascii() and digits.isdigit() and len(digits) < _LONGEST_NUMERAL):
            raise Fault(f"the program reads an integer, but its input has {quoted(word)}")
        return int(word)

    def write(self, text: str) -> None:
        if not isinstance(text, str):
            raise TypeError(f'write() takes text, not {text!r}; write f"{{value}}\\n"')
        self._surroundings.write(text)

    def jump(self, label: int | str) -> None:
        """Go on at a `Label`, at an index, or at the label of this name."""
        if isinstance(label, str):
            labels = self._surroundings.labels
            if label not in labels:
                raise Fault(f"there is no label {label}{suggestion(label, labels)}")
            label = labels[label]
        elif not isinstance(label, int):
            raise TypeError(f"jump() takes a label or an index, not {label!r}")
        self.pc = label

    def halt(self) -> NoReturn:
        raise Halt
