"""The machine for Nanjing's code: one stack of words, with addresses that count bytes."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate, islice
from typing import Any, NamedTuple

from sdt_runtime.machine.core import CoreMachine
from sdt_runtime.machine.named.operators import BINARY, RELATIONS
from sdt_runtime.machine.outcomes import DivisionByZero, Fault, Halt, OutsideCode, OutsideMemory
from sdt_runtime.machine.reports import position, warning_at
from sdt_runtime.machine.state import Frame
from sdt_runtime.targets.tac.ir.ir_reader import WORD, Statement, Term, Value, read_ir
from sdt_runtime.text.diagnostics import Diagnostic, suggestion
from sdt_runtime.words import HIGHEST, LOWEST, wrap

_CELL = re.compile(r"(.+?)(?:\[([0-9]{1,9})\])?")
_MOST_DOUBTS = 5


class _Block(NamedTuple):
    """Where a variable lies, in words from the start of its frame or of the stack."""

    name: str
    start: int
    words: int


class _Pointer(int):
    """An address that remembers which variable it was made from."""

    block: _Block


class _Call(NamedTuple):
    function: str
    site: int | None
    base: int


def _pointer(address: int, block: _Block) -> _Pointer:
    pointer = _Pointer(address)
    pointer.block = block
    return pointer


class IrMachine(CoreMachine):
    """Steps are counted as the course's simulator counts them.

    A label, DEC or PARAM takes one, but a jump or a call goes to the line after its target.
    """

    def load(self, dialect: str | None) -> None:
        self.program = program = read_ir(self.listing)
        self.code_size = len(program.instructions)
        self._blocks: dict[str, dict[str, _Block]] = {}
        self._frame_sizes: dict[str, int] = {}
        for name in program.functions:
            words = {each: size // WORD for each, size in program.sizes(name).items()}
            # A frame's first word stands for its return address, so no variable is at address 0.
            *starts, self._frame_sizes[name] = accumulate(words.values(), initial=1)
            self._blocks[name] = dict(
                zip(words, map(_Block, words, starts, words.values()), strict=True)
            )
        entries = {name: each.addresses.start for name, each in program.functions.items()}
        self._entries = entries
        self.labels = {name: at + 1 for name, at in (program.labels | entries).items()}
        self._code: list[Callable[[], object] | None] = [None] * (self.code_size + 1)

    def start(self) -> None:
        self._stack: list[int | None] = []  # None where nothing was stored, which reads as 0
        self._arguments: list[int] = []
        self._calls: list[_Call] = []
        self._overruns: dict[int, str] = {}
        self._base = 0
        self._value: int | None = None
        self._has_written = False
        self._effect: tuple[str, int] | None = None
        self.pc = self._entries["main"]

    def execute(self, budget: int) -> None:
        code, steps = self._code, 0
        try:
            while steps < budget:
                at = self.pc
                action = code[at] or self._bound(at)
                steps += 1
                self.last, self.pc = at, at + 1
                action()
        finally:
            self.steps += steps

    def _bound(self, at: int) -> Callable[[], object]:
        if at == self.code_size or self.program.instructions[at].op == "FUNCTION":
            if self._calls:
                name = self._calls[-1].function
                raise OutsideCode(f"function {name} runs past its end; it needs a RETURN")
            return partial(self._enter, "main", None)
        blocks = self._blocks[self.program.owners[at].name]
        action = self._code[at] = self._bind(at, self.program.instructions[at], blocks)
        return action

    def _bind(self, at: int, statement: Statement, blocks: dict[str, _Block]) -> Callable[[], Any]:
        op, result, args, operator, subject = statement
        getters = [self._getter(each, blocks) for each in args]
        if op in ("LABEL", "DEC"):
            return lambda: None
        if op == "CALL":
            return partial(self._enter, subject, at)
        if op == "GOTO":
            return partial(setattr, self, "pc", self.program.target(at) + 1)
        if op == "IF":
            holds, goal, (left, right) = RELATIONS[operator], self.program.target(at) + 1, getters
            return lambda: setattr(self, "pc", goal) if holds(left(), right()) else None
        if result is None:
            use = {"ARG": self._push, "WRITE": self._write, "RETURN": self._return}[op]
            return lambda: use(getters[0]())
        sources = {"READ": lambda: self.ports.read_integer(), "PARAM": self._pop}
        get = sources.get(op) or (_computed(operator, *getters) if operator else getters[0])
        start = blocks[result.name].start

        def assign() -> None:
            self._stack[self._base + start] = get()

        return (lambda: self._store(result, blocks, get())) if result.mark else assign

    def _getter(self, value: Value, blocks: dict[str, _Block]) -> Callable[[], int]:
        if isinstance(value, int):
            return lambda: value
        name, start, words = blocks[value.name]
        if value.mark == "&":
            return lambda: _pointer(
                WORD * (self._base + start), _Block(name, self._base + start, words)
            )
        if value.mark == "*":
            return lambda: self._stack[self._followed(self._base + start)] or 0
        return lambda: self._stack[self._base + start] or 0

    def _followed(self, cell: int) -> int:
        """The cell that this one points to."""
        address = self._stack[cell] or 0
        target, rest = divmod(address, WORD)
        is_in_stack = not rest and 0 < target < len(self._stack)
        if type(address) is _Pointer:
            name, start, words = address.block
            if rest or not 0 <= target - start < words:
                problem = "is not a multiple of 4" if rest else "is outside it"
                offset = address - WORD * start
                message = f"{name} has {WORD * words} bytes; offset {offset} {problem}"
                if not is_in_stack:
                    raise OutsideMemory(message)
                # The course's simulators go on, and some of its own tests depend on that.
                self._overruns.setdefault(self.last, message)
            elif not is_in_stack:
                raise OutsideMemory(f"this points to {name}, in a call that has returned")
        elif not is_in_stack:
            raise OutsideMemory(f"an address is needed, and no variable is at {address}")
        return target

    def _store(self, place: Term, blocks: dict[str, _Block], value: int) -> None:
        cell = self._base + blocks[place.name].start
        cell = self._followed(cell) if place.mark else cell
        self._stack[cell] = value
        self._effect = str(place), value

    def _need_room(self, words: int) -> None:
        if len(self._stack) + len(self._arguments) + words > self.memory_size:
            raise OutsideMemory(
                f"the stack overflows its {self.memory_size:,} words; --memory gives it more"
            )

    def _push(self, value: int) -> None:
        self._need_room(1)
        self._arguments.append(value)

    def _pop(self) -> int:
        if not self._arguments:
            raise Fault("no argument is left for this PARAM; the caller gives each with ARG")
        return self._arguments.pop()

    def _write(self, value: int) -> None:
        self._has_written = True
        self.ports.write_integer(value)

    def _enter(self, function: str, site: int | None) -> None:
        self._need_room(self._frame_sizes[function])
        self._base = len(self._stack)
        self._stack += [None] * self._frame_sizes[function]
        self._calls.append(_Call(function, site, self._base))
        self.pc = self._entries[function] + 1

    def _return(self, value: int) -> None:
        _, site, base = self._calls[-1]
        self._effect = None
        if site is None:  # main's variables stay, to be looked at
            self._value, self.pc = value, self.last
            raise Halt
        del self._stack[base:], self._calls[-1]
        caller, _, self._base = self._calls[-1]
        self.pc = site + 1
        if result := self.program.instructions[site].result:
            self._store(result, self._blocks[caller], value)

    # The state.

    def doubts(self) -> Iterable[Diagnostic]:
        return islice(self._unset_names(), _MOST_DOUBTS)

    def doubts_of_halt(self) -> Iterator[Diagnostic]:
        for at, message in islice(self._overruns.items(), _MOST_DOUBTS):
            yield warning_at(self, at, f"{message}, in another variable")

    def _unset_names(self) -> Iterator[Diagnostic]:
        for name, function in self.program.functions.items():
            body = [(at, self.program.instructions[at]) for at in function.addresses]
            terms = [(at, x) for at, each in body for x in each.args if isinstance(x, Term)]
            known = {each.result.name for _, each in body if each.result}
            known |= {term.name for _, term in terms if term.mark == "&"}
            for at, term in terms:
                if term.name not in known:
                    known.add(term.name)
                    message = f"{term.name} is read, but nothing in {name} sets it, so it is 0"
                    yield warning_at(self, at, message)

    def has_names(self) -> bool:
        return True

    def has_frames(self) -> bool:
        return True

    def instruction_text(self, address: int) -> str:
        is_real = 0 <= address < self.code_size
        return str(self.program.instructions[address]) if is_real else "(the end)"

    def line_of(self, address: int) -> int | None:
        return self.program.lines[address] if 0 <= address < self.code_size else None

    def registers(self) -> dict[str, Any]:
        return {"PC": self.pc, "arguments": [*map(int, self._arguments)]}

    def _cells_of(self, call: _Call) -> Iterator[tuple[str, int]]:
        for name, start, words in self._blocks[call.function].values():
            first = call.base + start
            for index, value in enumerate(self._stack[first : first + words]):
                if value is not None:
                    yield name if words == 1 else f"{name}[{index}]", value

    def cells(self) -> dict[Any, Any]:
        """main's."""
        return {name: int(value) for x in self._calls[:1] for name, value in self._cells_of(x)}

    def frames(self) -> Iterator[Frame]:
        for call in reversed(self._calls):
            yield Frame(call.function, call.site, partial(self._shown_cells, call))

    def _shown_cells(self, call: _Call) -> dict[Any, str]:
        return {name: _shown(value) for name, value in self._cells_of(call)}

    def cell_text(self, where: str) -> str:
        """In the innermost call that has such a variable."""
        found = _CELL.fullmatch(where)
        name, index = (found[1], int(found[2] or 0)) if found else (where, 0)
        for call in reversed(self._calls):
            if block := self._blocks[call.function].get(name):
                if index >= block.words:
                    raise LookupError(f"{name} has words 0 to {block.words - 1}")
                return _shown(self._stack[call.base + block.start + index] or 0)
        known = {each for blocks in self._blocks.values() for each in blocks}
        if name not in known:
            raise LookupError(f"there is no variable {name}{suggestion(name, known)}")
        return "0"

    def effect(self) -> str:
        op, result, *_ = self.program.instructions[self.last]
        if op == "RETURN" or (result and result.mark and op != "CALL"):
            return f"{self._effect[0]} = {_shown(self._effect[1])}" if self._effect else ""
        is_set = result and op not in ("CALL", "DEC")
        return f"{result} = {self.cell_text(str(result))}" if is_set else ""

    def circumstances(self) -> tuple[str, ...]:
        _, result, args, *_ = self.program.instructions[self.last]
        terms = [*args, result] if result and result.mark else args
        names = dict.fromkeys(x.name for x in terms if isinstance(x, Term) and x.mark != "&")
        values = ", ".join(f"{name} = {self.cell_text(name)}" for name in names)
        overruns = islice(self._overruns.items(), _MOST_DOUBTS)
        earlier = (f"earlier, at {position(self, at)}: {message}" for at, message in overruns)
        return *([f"with {values}"] if values else []), *earlier

    def summary(self) -> str:
        is_told = self._has_written or self._value is None
        return "" if is_told else f"{self._value} as its value"


def _computed(
    operator: str, left: Callable[[], int], right: Callable[[], int]
) -> Callable[[], int]:
    """An address plus or minus an integer is an address."""
    operation = BINARY[operator]

    def compute() -> int:
        one, other = left(), right()
        try:
            value = operation(one, other)
        except ZeroDivisionError:
            raise DivisionByZero(f"division by zero: {one} is divided by 0") from None
        if not LOWEST <= value <= HIGHEST:
            value = wrap(value)
        if type(one) is not type(other):
            if type(one) is _Pointer and operator in "+-":
                return _pointer(value, one.block)
            if type(other) is _Pointer and operator == "+":
                return _pointer(value, other.block)
        return value

    return compute


def _shown(value: int) -> str:
    if type(value) is not _Pointer:
        return str(value)
    offset = value - WORD * value.block.start
    return f"&{value.block.name}{offset:+}" if offset else f"&{value.block.name}"
