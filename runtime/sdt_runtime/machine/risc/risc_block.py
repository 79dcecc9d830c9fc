"""Meanings as WebAssembly.

Registers stay in the buffer, and a block remembers what it has read and written. With so many
registers, that compiles far sooner than locals would, and stopping costs nothing.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from sdt_runtime.machine.native.chunks import Chunk
from sdt_runtime.machine.outcomes import Fault
from sdt_runtime.machine.risc.byte_memory import CALLS_END, DATA_SIZE, FLOATING_AT, GENERAL_AT
from sdt_runtime.machine.risc.interpreting import slot_numbers
from sdt_runtime.machine.risc.meanings import (
    Applied,
    Assign,
    Choice,
    Constant,
    Effect,
    Given,
    Held,
    If,
    Jump,
    Temporary,
    Term,
    parts_of,
)
from sdt_runtime.machine.risc.open_calls import FIXED_WORDS
from sdt_runtime.machine.risc.primitives import REAL, WORD
from sdt_runtime.machine.risc.risc_state import RiscState
from sdt_runtime.machine.risc.slots import GENERAL


class _Value(NamedTuple):
    """A constant, or a local that nothing sets again while the value is in use."""

    text: str
    known: int | None = None

    def __str__(self) -> str:
        return self.text


def _constant(value: int, kind: str = WORD) -> _Value:
    return _Value(f"({kind}.const {value:d})", int(value))


class _Interpreted(Exception):
    """What follows is for the interpreter alone."""


class Block:
    def __init__(self, machine: RiscState, chunk: Chunk, stack_may_move: bool = False) -> None:
        self._machine = machine
        self._chunk = chunk
        self._line = chunk.add
        self._stack_may_move = stack_may_move
        self._held: dict[int, _Value] = {}  # general registers
        self._temporaries: dict[str, _Value] = {}
        self._locals = 0

    def _begin(self, index: int, give_up: str) -> None:
        image = self._machine.image
        self._index, self._give_up = index, give_up
        self._numbers = {"pc": image.address_of(index), **slot_numbers(image.operations[index])}

    def targets(self, index: int, jumps: list[Jump]) -> Iterable[int]:
        """Of those jumps whose addresses are constants."""
        self._begin(index, "")
        addresses = (self._value(jump.address).known for jump in jumps if not jump.base)
        return [at for address in addresses if (at := self._index_of(address)) is not None]

    def _index_of(self, address: int | None) -> int | None:
        if address is None:
            return None
        index, misalignment = divmod(address - self._machine.architecture.text_start, 4)
        return index if 0 <= index <= self._machine.code_size and not misalignment else None

    def add(self, index: int, give_up: str) -> None:
        self._begin(index, give_up)
        self._effects(self._machine.meanings[self._machine.image.operations[index].form])

    def _give_up_if(self, test: str) -> None:
        self._line(f"(if {test} (then {self._give_up}))")

    def _local(self, kind: str) -> str:
        self._locals += 1
        self._chunk.locals[name := f"${kind}_{self._locals}"] = kind
        return name

    def _kept(self, kind: str, code: str) -> _Value:
        self._line(f"(local.set {(name := self._local(kind))} {code})")
        return _Value(f"(local.get {name})")

    # Effects.

    def _effects(self, effects: list[Effect]) -> None:
        try:
            for effect in effects:
                self._effect(effect)
        except _Interpreted:
            self._line(self._give_up)

    def _effect(self, effect: Effect) -> None:
        match effect:
            case Assign(Temporary(name), value):
                self._temporaries[name] = self._value(value)
            case Assign(Held() as register, value):
                self._set(register, self._value(value))
            case If(test, then, otherwise):
                self._either(self._value(test), then, otherwise)
            case Jump():
                self._jump(effect)
            case Applied():
                self._value(effect)

    def _either(self, test: _Value, then: list[Effect], otherwise: list[Effect]) -> None:
        if test.known is not None:
            return self._effects(then if test.known else otherwise)
        before = self._held
        self._line(f"{test} if")
        self._held = after_then = dict(before)
        self._effects(then)
        self._line("else")
        self._held = dict(before)
        self._effects(otherwise)
        self._line("end")
        self._held = {
            n: x for n, x in before.items() if after_then.get(n) == self._held.get(n) == x
        }

    # Registers.

    def _number(self, register: Held) -> int:
        slot = register.register
        return self._numbers[slot] if isinstance(slot, str) else slot

    def _general(self, number: int) -> _Value:
        if number and number not in self._held:
            self._held[number] = self._kept(
                WORD, f"(i32.load (i32.const {GENERAL_AT + 4 * number}))"
            )
        return self._held[number] if number else _constant(0)

    def _get(self, register: Held) -> _Value:
        if register.view == "general":
            return self._general(self._number(register))
        place = f"(i32.const {FLOATING_AT + 4 * self._number(register)})"
        if register.view == "single":
            return self._kept(REAL, f"(f64.promote_f32 (f32.load {place}))")
        return self._kept(register.kind, f"({register.kind}.load {place})")

    def _set(self, register: Held, value: _Value) -> None:
        number = self._number(register)
        if register.view == "general":
            if number:
                self._line(f"(i32.store (i32.const {GENERAL_AT + 4 * number}) {value})")
                self._held[number] = value
            return
        place = f"(i32.const {FLOATING_AT + 4 * number})"
        if register.kind == REAL:  # WebAssembly does not say which bits a NaN has
            self._give_up_if(f"(f64.ne {value} {value})")
        if register.view == "single":
            self._line(f"(f32.store {place} (f32.demote_f64 {value}))")
        else:
            self._line(f"({register.kind}.store {place} {value})")

    # Terms.

    def _value(self, term: Term) -> _Value:
        match term:
            case Constant(int(value), kind):
                return _constant(value, kind)
            case Constant(value):
                return _Value(f"(f64.const {value})")
            case Given(name):
                return _constant(self._numbers[name])
            case Temporary(name):
                return self._temporaries[name]
            case Held():
                return self._get(term)
            case Choice():
                return self._chosen(term)
            case Applied():
                return self._applied(term)

    def _chosen(self, choice: Choice) -> _Value:
        test = self._value(choice.test)
        if test.known is not None:
            return self._value(choice.then if test.known else choice.otherwise)
        name, before = self._local(choice.kind), self._held
        for opening, term in ((f"{test} if", choice.then), ("else", choice.otherwise)):
            self._line(opening)
            self._held = dict(before)
            try:
                self._line(f"(local.set {name} {self._value(term)})")
            except _Interpreted:
                self._line(self._give_up)
        self._line("end")
        self._held = before
        return _Value(f"(local.get {name})")

    def _applied(self, applied: Applied) -> _Value:
        primitive, terms, kind = applied
        if primitive.wasm is None:
            raise _Interpreted
        values = [*map(self._value, terms)]
        known = [value.known for value in values]
        if callable(primitive.python) and None not in known and kind not in (REAL, ""):
            with suppress(Fault):
                return _constant(primitive.python(*known), kind)
        arguments = [*map(str, values)]
        if primitive.reaches:
            arguments[0] = self._place(values[0], primitive.reaches, self._is_on_stack(terms[0]))
        if primitive.unless:
            self._give_up_if(primitive.unless.format(*arguments))
        if kind:
            return self._kept(kind, primitive.wasm.format(*arguments))
        self._line(primitive.wasm.format(*arguments))
        return _Value("")

    # Memory.

    def _is_on_stack(self, address: Term) -> bool:
        held = (x for x in parts_of(address) if isinstance(x, Held) and x.view == "general")
        bases = [*map(self._number, held)]
        return bases == [self._machine.stack_pointer] and not self._stack_may_move

    def _place(self, address: _Value, size: int, is_on_stack: bool) -> str:
        memory = self._machine.memory
        is_static = (
            address.known is not None and memory.data_bottom <= address.known < memory.heap_start
        )
        if address.known and is_static and not address.known % size:
            return f"(i32.const {memory.data_at + address.known - memory.data_bottom})"
        shift = size.bit_length() - 1

        def is_outside(bottom: int, room: str) -> str:
            # Turned right, the low bits of an address that is not aligned make it too large.
            offset = f"(local.tee $index (i32.sub {address} (i32.const {bottom})))"
            return f"(i32.ge_u (i32.rotr {offset} (i32.const {shift})) {room})"

        off_stack = is_outside(memory.stack_bottom, f"(i32.const {memory.stack_room >> shift})")
        if is_on_stack:
            self._give_up_if(off_stack)
        else:
            room = f"(i32.shr_u (i32.load (i32.const {DATA_SIZE})) (i32.const {shift}))"
            in_data = f"(i32.add (local.get $index) (i32.const {memory.stack_room}))"
            self._line(f"{is_outside(memory.data_bottom, room)} if")
            self._give_up_if(off_stack)
            self._line(f"else (local.set $index {in_data}) end")
        return f"offset={memory.stack_at} (local.get $index)"

    # Jumps, calls and returns.

    def _jump(self, jump: Jump) -> None:
        machine, address = self._machine, self._value(jump.address)
        if (index := self._index_of(address.known)) is not None and (index or not jump.base):
            target, go = _constant(index), self._chunk.jump(index)
        else:
            offset = f"(i32.sub {address} (i32.const {machine.architecture.text_start}))"
            target = self._kept(WORD, f"(i32.rotr {offset} (i32.const 2))")
            # Index 0 is left out too, since the blank calls at the bottom return to it.
            self._give_up_if(
                f"(i32.ge_u (i32.sub {target} (i32.const 1)) (i32.const {machine.code_size}))"
            )
            go = self._chunk.jump_to(target.text)
        if jump.link and self._number(jump.link):
            self._push(target)
            self._set(jump.link, _constant(machine.image.address_of(self._index + 1)))
        elif jump.base:
            self._pop(target, self._number(jump.base) == machine.return_address)
        self._line(go)

    def _checked(self) -> list[str]:
        return [
            str(self._general(number))
            if bank == GENERAL
            else f"(i32.load (i32.const {FLOATING_AT + 4 * number}))"
            for _, bank, number in self._machine.checked
        ]

    def _push(self, target: _Value) -> None:
        machine = self._machine
        end = self._kept(WORD, f"(i32.load (i32.const {CALLS_END}))")
        self._give_up_if(f"(i32.gt_u {end} (i32.const {machine.calls.limit}))")
        fixed = _constant(self._index + 1), target, self._general(machine.stack_pointer)
        for number, word in enumerate([*fixed, *self._checked()]):
            self._line(f"(i32.store offset={4 * number} {end} {word})")
        self._set_end(f"(i32.add {end} (i32.const {machine.calls.call_size}))")

    def _pop(self, target: _Value, is_return: bool) -> None:
        size, checked = self._machine.calls.call_size, self._checked()
        end = f"(i32.load (i32.const {CALLS_END}))"
        last = self._kept(WORD, f"(i32.sub {end} (i32.const {size}))")
        depth = f"(call $depth_of_return {target})"
        self._line(f"(i32.eq (i32.load {last}) {target}) if")
        for number, word in enumerate(checked, FIXED_WORDS):
            self._give_up_if(f"(i32.ne (i32.load offset={4 * number} {last}) {word})")
        self._set_end(last.text)
        self._line("else")
        if checked:
            self._give_up_if("(i32.const 1)" if is_return else depth)
        else:
            self._set_end(f"(i32.sub {end} (i32.mul {depth} (i32.const {size})))")
        self._line("end")

    def _set_end(self, place: str) -> None:
        self._line(f"(i32.store (i32.const {CALLS_END}) {place})")
