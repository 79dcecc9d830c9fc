"""A stretch of a program as one WebAssembly function.

Registers are locals. Each jump target has a block, nested so that a forward jump is one branch;
backward and computed jumps go through a branch table, where the step budget is tested too.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence, Set
from itertools import pairwise
from typing import ClassVar

from sdt_runtime.machine.store import Store

# The header of memory has 8-byte slots: the steps that are left, then the registers.
BUDGET_SLOT = 0
FIRST_REGISTER_SLOT = 1


class Chunk:
    def __init__(self, addresses: range, entries: Set[int]) -> None:
        self.addresses = addresses
        self.entries = entries
        self.lines: list[str] = []
        self.add = self.lines.append
        self.temporaries = 0

    def jump(self, source: int, target: int) -> str:
        if source < target and target in self.addresses and target in self.entries:
            return f"(br $at{target})"
        return self.jump_to(f"(i32.const {target})")

    def jump_to(self, target: str) -> str:
        return f"(local.set $pc {target}) (br $dispatch)"

    def leave(self, address: int) -> str:
        """Hand this instruction to the interpreter."""
        return f"(local.set $pc (i32.const {address})) (br $exit)"

    def count(self, steps: int) -> str:
        return f"(local.set $budget (i32.sub (local.get $budget) (i32.const {steps})))"


class Compiler(ABC):
    """What a machine supplies in order to run natively."""

    register_names: ClassVar[Sequence[str]]
    register_type: ClassVar[str]

    store: Store
    entries: Set[int]  # where native code can be entered: the first instruction of each block

    @abstractmethod
    def registers(self) -> Sequence[int]: ...

    @abstractmethod
    def set_registers(self, values: Sequence[int]) -> None: ...

    @abstractmethod
    def compile_block(self, chunk: Chunk, block: range) -> None: ...

    def can_enter(self, address: int) -> bool:
        return address in self.entries

    def module(self, addresses: range) -> str:
        """The text of a module whose `run` takes a program counter and gives the next one."""
        chunk = Chunk(addresses, self.entries)
        starts = [address for address in addresses if address in self.entries]
        targets = [f"$at{each}" if each in self.entries else "$exit" for each in addresses]
        chunk.add(" ".join(f"block $at{start}" for start in reversed(starts)))
        chunk.add(
            f"(br_table {' '.join(targets)} $exit"
            f" (i32.sub (local.get $pc) (i32.const {addresses.start})))"
        )
        for start, stop in pairwise([*starts, addresses.stop]):
            chunk.add("end")
            self.compile_block(chunk, range(start, stop))
        chunk.add(chunk.leave(addresses.stop))
        return self._around(chunk)

    def _around(self, chunk: Chunk) -> str:
        kind = self.register_type
        widen = "(i64.extend_i32_s {})" if kind == "i32" else "{}"
        slots = {
            name: f"(i32.const {8 * slot})"
            for slot, name in enumerate(self.register_names, FIRST_REGISTER_SLOT)
        }
        saves = [
            f"(i64.store {at} {widen.format(f'(local.get ${name})')})" for name, at in slots.items()
        ]
        body = "\n".join(chunk.lines)
        # Between two tests control only goes forward, so it takes a chunk's length at most.
        return f"""
            (module (import "" "memory" (memory 1))
              (func (export "run") (param $pc i32) (result i32)
                (local $budget i32) (local $index i32)
                {" ".join(f"(local ${name} {kind})" for name in slots)}
                {" ".join(f"(local $v{number} {kind})" for number in range(chunk.temporaries))}
                (local.set $budget (i32.load (i32.const {8 * BUDGET_SLOT})))
                {" ".join(f"(local.set ${name} ({kind}.load {at}))" for name, at in slots.items())}
                block $exit
                  loop $dispatch
                    (br_if $exit (i32.lt_s (local.get $budget) (i32.const {len(chunk.addresses)})))
                    {body}
                  end
                end
                (i32.store (i32.const {8 * BUDGET_SLOT}) (local.get $budget))
                {" ".join(saves)}
                (local.get $pc)))"""
