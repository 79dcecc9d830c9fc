"""A stretch of a program as one WebAssembly function.

Registers are locals. Each jump target has a block, nested so that a forward jump is one branch;
a jump to the start of its own block is a loop. Other jumps search for their block, which is
quicker than a branch table. The step budget is tested wherever control goes back.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from itertools import pairwise
from typing import ClassVar

from sdt_runtime.machine.native.header import BUDGET, REGISTERS
from sdt_runtime.machine.native.input_routines import INPUT_ROUTINES
from sdt_runtime.machine.native.output_routines import OUTPUT_ROUTINES
from sdt_runtime.machine.native.subroutines import definitions
from sdt_runtime.machine.ports import Ports
from sdt_runtime.machine.store import Movable

# The text of a value, which is given both as an integer and as the real with those bits.
Formatter = Callable[[int, float], str]

_FEW_BLOCKS = 3
_BUDGET_TEST = "(br_if $exit (i32.lt_s (local.get $budget) (local.get $most_steps)))"


class Chunk:
    def __init__(self, addresses: range, entries: Set[int]) -> None:
        self.addresses = addresses
        self.entries = entries
        self.lines: list[str] = []
        self.add = self.lines.append
        self.temporaries = 0
        self.locals: dict[str, str] = {}  # any others, each with its type
        self.block = addresses  # the one that is being compiled
        # Between two tests of the budget control only goes forward, so by this much at most.
        self.most_steps = len(addresses)

    def jump(self, target: int) -> str:
        if target == self.block.start:
            return f"(local.set $pc (i32.const {target})) {_BUDGET_TEST} (br $again)"
        if self.block.start < target and target in self.addresses and target in self.entries:
            return f"(br $at{target})"
        return self.jump_to(f"(i32.const {target})")

    def jump_to(self, target: str) -> str:
        return f"(local.set $pc {target}) (br $dispatch)"

    def leave(self, address: int) -> str:
        """Hand this instruction to the interpreter."""
        return f"(local.set $pc (i32.const {address})) (br $exit)"

    def count(self, steps: int) -> str:
        return f"(local.set $budget (i32.sub (local.get $budget) (i32.const {steps})))"


def _search(starts: Sequence[int]) -> str:
    """A branch to the block that starts at `pc`, or else out."""
    if len(starts) <= _FEW_BLOCKS:
        tests = (f"(br_if $at{at} (i32.eq (local.get $pc) (i32.const {at})))" for at in starts)
        return f"{' '.join(tests)} (br $exit)"
    half = len(starts) // 2
    is_lower = f"(i32.lt_u (local.get $pc) (i32.const {starts[half]}))"
    return f"(if {is_lower} (then {_search(starts[:half])})) {_search(starts[half:])}"


class Compiler(ABC):
    """What a machine supplies in order to run natively."""

    register_names: ClassVar[Sequence[str]]
    register_type: str

    routines: Mapping[str, str] = INPUT_ROUTINES | OUTPUT_ROUTINES
    # Functions of reals that native code can call, with the number of arguments. None may raise.
    host_functions: ClassVar[Mapping[str, tuple[Callable[..., float], int]]] = {}

    store: Movable
    ports: Ports
    entries: set[int]  # where native code can be entered: the first instruction of each block

    @abstractmethod
    def registers(self) -> Sequence[int]: ...

    @abstractmethod
    def set_registers(self, values: Sequence[int]) -> None: ...

    @abstractmethod
    def compile_block(self, chunk: Chunk, block: range) -> None: ...

    @abstractmethod
    def adapt(self, address: int) -> range:
        """Native code keeps stopping here, so assume less. Gives what is to be compiled again."""

    def formatter(self, style: int) -> Formatter:
        """For the gaps in this style, on a machine whose code leaves gaps in its output."""
        raise NotImplementedError

    def write(self, pieces: Iterable[str]) -> None:
        self.ports.write("".join(pieces))

    def can_enter(self, address: int) -> bool:
        return address in self.entries

    def can_read(self) -> bool:
        """Whether the next input is the text in hand."""
        return True

    def module(self, addresses: range) -> str:
        """The text of a module whose `run` takes a program counter and gives the next one."""
        chunk = Chunk(addresses, self.entries)
        starts = [address for address in addresses if address in self.entries]
        chunk.add(" ".join(f"block $at{start}" for start in reversed(starts)))
        chunk.add(_search(starts))
        for start, stop in pairwise([*starts, addresses.stop]):
            chunk.block = range(start, stop)
            chunk.add("end loop $again")
            self.compile_block(chunk, chunk.block)
            chunk.add("end")
        chunk.add(chunk.leave(addresses.stop))
        return self._around(chunk)

    def _around(self, chunk: Chunk) -> str:
        kind = self.register_type
        widen = "(i64.extend_i32_s {})" if kind == "i32" else "{}"
        slots = {
            name: f"(i32.const {REGISTERS + 8 * number})"
            for number, name in enumerate(self.register_names)
        }
        saves = [
            f"(i64.store {at} {widen.format(f'(local.get ${name})')})" for name, at in slots.items()
        ]
        body = "\n".join(chunk.lines)
        return f"""
            (module (import "" "memory" (memory 1))
              {definitions(body, self.routines)}
              (func (export "run") (param $pc i32) (result i32)
                (local $budget i32) (local $most_steps i32) (local $index i32) (local $result i64)
                {" ".join(f"(local ${name} {kind})" for name in slots)}
                {" ".join(f"(local $v{number} {kind})" for number in range(chunk.temporaries))}
                {" ".join(f"(local {name} {of})" for name, of in chunk.locals.items())}
                (local.set $most_steps (i32.const {chunk.most_steps}))
                (local.set $budget (i32.load (i32.const {BUDGET})))
                {" ".join(f"(local.set ${name} ({kind}.load {at}))" for name, at in slots.items())}
                block $exit
                  loop $dispatch
                    {_BUDGET_TEST}
                    {body}
                  end
                end
                (i32.store (i32.const {BUDGET}) (local.get $budget))
                {" ".join(saves)}
                (local.get $pc)))"""
