"""The interpreter for Idaho's TM, in versions 4.6 and 3.4."""

import operator
import random
from array import array
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from sdt_runtime.machine.outcomes import DivisionByZero, Halt, OutsideCode, OutsideMemory
from sdt_runtime.machine.store import Store
from sdt_runtime.targets.tm.idaho_console import IdahoConsole
from sdt_runtime.targets.tm.idaho_reader import WORDS, read_idaho
from sdt_runtime.targets.tm.operations import (
    DIALECTS,
    IDAHO,
    OPS,
    READ_ONLY,
    SET,
    changed_registers,
)
from sdt_runtime.targets.tm.tm_dialects import version_of
from sdt_runtime.targets.tm.tm_machine import LD, LDA, LDC, ST, TinyMachine, labels_in
from sdt_runtime.text.diagnostics import Diagnostic
from sdt_runtime.tm import PC
from sdt_runtime.words import quotient, wrap, wrap_to

if TYPE_CHECKING:
    from sdt_runtime.machine.native.accelerator import Accelerator

JZR, JNZ, JMP = map(OPS.index, ("JZR", "JNZ", "JMP"))

_OF_TWO: dict[str, Callable[[int, int], int]] = {
    "ADD": operator.add,
    "SUB": operator.sub,
    "MUL": operator.mul,
    "DIV": quotient,
    "AND": operator.and_,
    "OR": operator.or_,
    "XOR": operator.xor,
    "TLT": operator.lt,
    "TLE": operator.le,
    "TGT": operator.gt,
    "TGE": operator.ge,
    "TEQ": operator.eq,
    "TNE": operator.ne,
    "MOD": lambda left, right: left % abs(right),
    "NOT": lambda value, _: ~value,
    "NEG": lambda value, _: -value,
}
_COMPUTATIONS = [_OF_TWO.get(op) for op in OPS]


class IdahoMachine(TinyMachine):
    memory_for_files = WORDS
    fewest_slots = WORDS

    def load(self, dialect: str | None) -> None:
        self.dialect, self._doubt = (
            (DIALECTS[dialect], None) if dialect else version_of(self.listing)
        )
        self.program, self.literals = read_idaho(self.listing, self.dialect)
        self.labels = labels_in(self.listing, self.program)
        self.memory_size = max(self.memory_size, max(self.literals, default=0) + 1)
        self.fill_slots()
        self._rare = [getattr(self, f"_op_{op.lower()}", None) for op in OPS]

    def start(self) -> None:
        top, is_new = self.memory_size - 1, self.dialect is IDAHO
        self.reg = [top if is_new else 0, *[0] * 7]
        self.store = store = Store(self.memory_size, "q" if is_new else "i")
        if not is_new:
            store.tags[0], store.values[0] = SET, top
        for place, value in self.literals.items():
            address = top - place if is_new else place
            store.tags[address], store.values[address] = READ_ONLY, value
        self.console = IdahoConsole(self.ports, self.dialect.bits)
        # Every run draws the same numbers, so that it can be replayed and graded.
        self._random = random.Random(0)

    def doubts(self) -> Iterator[Diagnostic]:
        yield from filter(None, [self._doubt])
        yield from super().doubts()

    def would_fit(self, address: int) -> bool:
        return address < 0  # all is placed from the top down

    def finish(self) -> None:
        self.console.write(b"", is_last=True)

    def execute(self, budget: int) -> None:
        code, slots, reg, size = self.code, self.slots, self.reg, self.memory_size
        data, tags, bits = self.store.values, self.store.tags, self.dialect.bits
        half = 1 << (bits - 1)
        step, at = 0, self.last
        try:
            for step in range(1, budget + 1):  # noqa: B007  (it is read below)
                if not 0 <= reg[7] < slots:
                    raise OutsideCode(
                        f"the program jumps to {reg[7]}, outside its code (0 to {slots - 1})"
                    )
                at = reg[7]
                op, r, s, t = code[at]
                reg[7] = at + 1
                if LD <= op <= ST:
                    address = t + reg[s]
                    if not 0 <= address < size:
                        address = self._wrapped_address(t, s)
                    if op == LD:
                        reg[r] = data[address]
                    elif tags[address] == READ_ONLY:
                        raise _read_only(address)
                    else:
                        data[address], tags[address] = reg[r], SET
                    continue
                if op == LDC:
                    value = t
                elif op == LDA:
                    value = t + reg[s]
                elif JZR <= op <= JMP:
                    if op != JMP and (op == JZR) != (not reg[r]):
                        continue
                    r, value = 7, t + reg[s]
                elif compute := _COMPUTATIONS[op]:
                    value = +compute(reg[s], reg[t])  # the + makes an int of a bool
                else:
                    self._rare[op](r, s, t)  # type: ignore[misc]
                    continue
                reg[r] = value if -half <= value < half else wrap_to(bits, value)
        except ZeroDivisionError:
            message = f"division by zero: {reg[s]} is divided by register {t}, which is 0"
            raise DivisionByZero(message) from None
        finally:
            self.steps += step
            self.last = at

    def _op_halt(self, r: int, s: int, t: int) -> None:
        raise Halt

    def _op_nop(self, r: int, s: int, t: int) -> None:
        pass

    def _op_in(self, r: int, s: int, t: int) -> None:
        self.reg[r] = self.console.read_integer()

    def _op_inb(self, r: int, s: int, t: int) -> None:
        self.reg[r] = self.console.read_truth()

    def _op_inc(self, r: int, s: int, t: int) -> None:
        self.reg[r] = self.console.read_character()

    def _op_out(self, r: int, s: int, t: int) -> None:
        self.console.write(b"%d " % self.reg[r])

    def _op_outb(self, r: int, s: int, t: int) -> None:
        self.console.write(b"T " if self.reg[r] else b"F ")

    def _op_outc(self, r: int, s: int, t: int) -> None:
        self.console.write(bytes([self.reg[r] & 0xFF]))

    def _op_outnl(self, r: int, s: int, t: int) -> None:
        self.console.write(b"\n")

    def _op_swp(self, r: int, s: int, t: int) -> None:
        self.reg[r], self.reg[s] = sorted([self.reg[r], self.reg[s]])

    def _op_rnd(self, r: int, s: int, t: int) -> None:
        if not self.reg[s]:
            raise DivisionByZero(f"RND draws a number below register {s}, which is 0")
        self.reg[r] = self._random.randrange(abs(self.reg[s]))

    def _op_slt(self, r: int, s: int, t: int) -> None:
        sign = -1 if self.reg[r] < 0 else 1
        self.reg[r] = int(wrap_to(64, sign * self.reg[s]) < wrap_to(64, sign * self.reg[t]))

    def _op_sgt(self, r: int, s: int, t: int) -> None:
        self._op_slt(r, t, s)

    # Blocks of words, which run downward.

    def _down(self, register: int, count: int) -> Iterator[int]:
        first = wrap(self.reg[register])
        return map(self._checked, range(first, first - count, -1))

    def _checked(self, address: int) -> int:
        if not 0 <= address < self.memory_size:
            raise OutsideMemory(self.outside_memory(address))
        return address

    def _put(self, address: int, value: int) -> None:
        if self.store.tags[address] == READ_ONLY:
            raise _read_only(address)
        self.store.tags[address], self.store.values[address] = SET, value

    def _pairs(self, r: int, s: int, t: int) -> Iterator[tuple[int, int]]:
        return zip(self._down(r, self.reg[t]), self._down(s, self.reg[t]), strict=True)

    def _block(self, register: int, count: int) -> slice | None:
        """None unless it is all in memory. Then the caller goes word by word, up to the fault."""
        end = wrap(self.reg[register]) + 1
        return slice(end - count, end) if 0 < count <= end <= self.memory_size else None

    def _put_block(self, block: slice, values: memoryview) -> bool:
        """False, with nothing changed, if a word of it is read-only."""
        tags = self.store.tags[block]
        if READ_ONLY in bytes(tags):
            return False
        self.store.values[block] = values
        tags[:] = bytes([SET]) * len(tags)
        return True

    def _op_mov(self, r: int, s: int, t: int) -> None:
        into, out_of = self._block(r, self.reg[t]), self._block(s, self.reg[t])
        # A copy to a little further down reads words that it has written.
        if (
            into
            and out_of
            and not out_of.start < into.stop < out_of.stop
            and self._put_block(into, self.store.values[out_of])
        ):
            return
        for target, source in self._pairs(r, s, t):
            self._put(target, self.store.values[source])

    def _op_set(self, r: int, s: int, t: int) -> None:
        word = array(self.store.values.format, [wrap(self.reg[s])])
        if (block := self._block(r, self.reg[t])) and self._put_block(
            block, memoryview(word * self.reg[t])
        ):
            return
        for target in self._down(r, self.reg[t]):
            self._put(target, wrap(self.reg[s]))

    def _compare(self, r: int, s: int, t: int, results: tuple[int, int], fetches: bool) -> None:
        """Leaves the first pair of words that differ, or else the last pair, or their addresses."""
        data = self.store.values
        for pair in self._pairs(r, s, t):
            for register, address in zip(results, pair, strict=True):
                self.reg[register] = data[address] if fetches else address
            if data[pair[0]] != data[pair[1]]:
                break

    def _op_co(self, r: int, s: int, t: int) -> None:
        if not self.reg[t]:
            self.reg[r] = self.reg[s] = 0
        self._compare(r, s, t, (r, s), fetches=True)

    def _op_coa(self, r: int, s: int, t: int) -> None:
        self._compare(r, s, t, (r, s), fetches=False)

    # Only in version 3.4.

    def _op_cmp(self, r: int, s: int, t: int) -> None:
        self._compare(r, s, t, (5, 6), fetches=True)

    def _op_cpa(self, r: int, s: int, t: int) -> None:
        self._compare(r, s, t, (5, 6), fetches=False)

    def _op_ldl(self, r: int, s: int, t: int) -> None:
        self.reg[r] = self.store.values[self._checked(t)]

    def _op_ldi(self, r: int, s: int, t: int) -> None:
        self.reg[r] = self.store.values[self._wrapped_address(t, s)]
        self.reg[s] = wrap(self.reg[s] + 1)

    def _op_sti(self, r: int, s: int, t: int) -> None:
        self._put(self._wrapped_address(t, s), self.reg[r])
        self.reg[s] = wrap(self.reg[s] + 1)

    def accelerate(self) -> "Accelerator":
        from sdt_runtime.machine.native.accelerator import Accelerator
        from sdt_runtime.targets.tm.idaho_native import IdahoCompiler

        return Accelerator(self, IdahoCompiler(self, self.console, bool(self.literals)))

    def effect(self) -> str:
        op, r, s, _ = self.instruction(self.last)
        if op == ST:
            return super().effect()
        is_jump = JZR <= op <= JMP and self.pc != self.last + 1
        changed = (PC,) if is_jump else changed_registers(OPS[op], r, s)
        return ", ".join(f"r{number} = {self.reg[number]}" for number in dict.fromkeys(changed))


def _read_only(address: int) -> OutsideMemory:
    return OutsideMemory(f"address {address} holds a literal from a LIT line, and is read-only")
