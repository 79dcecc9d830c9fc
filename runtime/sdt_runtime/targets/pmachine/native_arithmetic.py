"""The instructions that compute, as WebAssembly. With no type letter, integers are assumed."""

import math
import operator
import struct
import sys

from sdt_runtime.machine.native.header import ARGUMENTS
from sdt_runtime.targets.pmachine.arithmetic import FUNCTIONS, NUMERIC
from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, CHARACTER, INTEGER, REAL, UNSET
from sdt_runtime.targets.pmachine.native_cells import NativeCells
from sdt_runtime.targets.pmachine.native_stack import Interpreted, Slot, const, op
from sdt_runtime.targets.pmachine.p_reader import HIGHEST_CHARACTER

TESTS = {"equ": "eq", "neq": "ne", "les": "lt", "leq": "le", "grt": "gt", "geq": "ge"}
# The interpreter's own functions are called, since no others are sure to give the same bits.
HOST_FUNCTIONS = {
    **{name: (function, 1) for name, function in FUNCTIONS.items()},
    **{name: (function, 2) for name, function in (NUMERIC | {"div": operator.truediv}).items()},
}
_LARGEST = sys.float_info.max
# The least and the greatest argument for which each is sure not to raise. None raises for a NaN.
_DOMAINS = {
    "sqrt": (0.0, math.inf),
    "sin": (-_LARGEST, _LARGEST),
    "cos": (-_LARGEST, _LARGEST),
    "atan": (-math.inf, math.inf),
    "exp": (-math.inf, 709.78),
    "ln": (math.ulp(0), math.inf),
}
_COST_OF_HOST_CALL = 200


def real_constant(value: float) -> str:
    return const(struct.unpack("q", struct.pack("d", value))[0])


def as_real(bits: str) -> str:
    return f"(f64.reinterpret_i64 {bits})"


def truth(test: str) -> Slot:
    return Slot(BOOLEAN, op("extend_i32_u", test))


class NativeArithmetic(NativeCells):
    def fitted(self, tag: int, value: str) -> Slot:
        """An integer as a cell of this type holds it."""
        if tag == BOOLEAN:
            return truth(op("ne", value, 0))
        if tag == REAL:
            return Slot(REAL, op("reinterpret_f64", f"(f64.convert_i64_s {value})"))
        if tag == CHARACTER and self.dialect.byte_characters:
            return Slot(tag, op("extend8_s", value))
        if tag == CHARACTER:
            self.give_up_if(op("gt_u", value := self.keep(value), HIGHEST_CHARACTER))
        return Slot(tag, op("extend32_s", value) if self.dialect.bits == 32 else value)

    def _from_host(self, name: str, *arguments: str) -> str:
        self.spend(_COST_OF_HOST_CALL)
        for number, bits in enumerate(arguments):
            self.add(op("store", f"(i32.const {ARGUMENTS + 8 * number})", bits))
        self.add(f"(call ${name})")
        return op("load", f"(i32.const {ARGUMENTS})")

    def _real_result(self, name: str, *arguments: str) -> Slot:
        local, real = self.new_local(), f"(f64.{name} {' '.join(map(as_real, arguments))})"
        self.add(f"(local.set {local} {op('reinterpret_f64', real)})")
        # WebAssembly leaves the bits of a NaN open.
        is_nan = f"(f64.ne {real} {real})"
        if self.is_careful:
            self.add(f"(if {is_nan} (then")
            self.add(f"(local.set {local} {self._from_host(name, *arguments)})))")
        else:
            self.give_up_if(is_nan)
        return Slot(REAL, f"(local.get {local})")

    def _number_tag(self, tag: int) -> int:
        return tag or (REAL if self.known_tag() == REAL else INTEGER)

    def _pair(self, tag: int) -> tuple[str, str]:
        return self.operand(tag, 1).value, self.operand(tag).value

    def numeric(self, name: str, tag: int) -> None:
        tag = self._number_tag(tag)
        left, right = self._pair(tag)
        if tag == REAL:
            self.replace(2, self._real_result(name, left, right))
        else:
            self.replace(2, self.fitted(tag, op(name, left, right)))

    def logical(self, name: str, tag: int) -> None:
        self.replace(2, Slot(BOOLEAN, op(name, *self._pair(BOOLEAN))))

    def compare(self, name: str, tag: int) -> None:
        if not tag and not self.dialect.equates_anything:
            tag = self.known_tag() or INTEGER
        elif not tag and name in ("equ", "neq"):
            return self._equate_anything(name)
        tag, test = self._number_tag(tag), TESTS[name]
        left, right = self._pair(tag)
        if tag == REAL:
            self.replace(2, truth(f"(f64.{test} {as_real(left)} {as_real(right)})"))
        else:
            self.replace(2, truth(op(test if test in ("eq", "ne") else f"{test}_s", left, right)))

    def _equate_anything(self, name: str) -> None:
        left, right = self.operand(ANY, 1), self.operand(ANY)
        as_reals = f"(f64.eq {as_real(left.value)} {as_real(right.value)})"
        as_others = f"(i32.or {op('eq', left.value, right.value)} {op('eq', right.tag, UNSET)})"
        values = f"(select {as_reals} {as_others} {op('eq', right.tag, REAL)})"
        are_equal = f"(i32.and {op('eq', left.tag, right.tag)} {values})"
        self.replace(2, truth(are_equal if name == "equ" else f"(i32.eqz {are_equal})"))

    def _divide(self, tag: int) -> tuple[str, str]:
        """The quotient and the remainder."""
        left, right = self._pair(tag)
        self.give_up_if(op("eqz", right))
        if self.dialect.bits == 64:  # WebAssembly traps where the quotient overflows
            self.give_up_if(f"(i32.and {op('eq', right, -1)} {op('eq', left, -(1 << 63))})")
        whole, rest = op("div_s", left, right), op("rem_s", left, right)
        if not self.dialect.floors:
            return whole, rest
        rest = self.keep(rest)
        is_over = f"(i32.and {op('ne', rest, 0)} {op('lt_s', op('xor', left, right), 0)})"
        excess = self.keep(op("extend_i32_u", is_over))
        return op("sub", whole, excess), op("add", rest, op("mul", right, excess))

    def op_div(self, tag: int) -> None:
        tag = self._number_tag(tag)
        if tag == REAL:
            self.give_up_if(f"(f64.eq {as_real(self.operand(REAL).value)} (f64.const 0))")
            self.numeric("div", tag)
        else:
            self.replace(2, self.fitted(tag, self._divide(tag)[0]))

    def op_mod(self, tag: int) -> None:
        self.replace(2, Slot(INTEGER, self._divide(INTEGER)[1]))

    def _change_real(self, name: str) -> None:
        real = f"(f64.{name} {as_real(self.operand(REAL).value)})"
        self.replace(1, Slot(REAL, op("reinterpret_f64", real)))

    def op_neg(self, tag: int) -> None:
        if (tag := self._number_tag(tag)) == REAL:
            return self._change_real("neg")
        self.replace(1, self.fitted(tag, op("sub", 0, self.operand(tag).value)))

    def op_abs(self, tag: int) -> None:
        if (tag := self._number_tag(tag)) == REAL:
            return self._change_real("abs")
        value = self.operand(tag).value
        size = f"(select {op('sub', 0, value)} {value} {op('lt_s', value, 0)})"
        self.replace(1, self.fitted(tag, size))

    def function(self, name: str, tag: int) -> None:
        value = self.operand(REAL).value
        for beyond, limit in zip(("lt", "gt"), _DOMAINS[name], strict=True):
            if math.isfinite(limit):
                self.give_up_if(f"(f64.{beyond} {as_real(value)} {as_real(real_constant(limit))})")
        if name == "sqrt":  # which IEEE 754 defines to the bit
            self.replace(1, self._real_result(name, value))
        else:
            self.replace(1, Slot(REAL, self._from_host(name, value)))

    def op_not(self, tag: int) -> None:
        self.replace(1, Slot(BOOLEAN, op("xor", self.operand(BOOLEAN).value, 1)))

    def op_inc(self, tag: int, amount: int) -> None:
        tag = tag or self.known_tag() or INTEGER
        if tag == BOOLEAN and not self.dialect.has_io:
            tag = INTEGER
        value = self.operand(tag).value
        if tag == REAL:
            self.replace(1, self._real_result("add", value, real_constant(amount)))
        else:
            self.replace(1, self.fitted(tag, op("add", value, amount)))

    def op_dec(self, tag: int, amount: int) -> None:
        self.op_inc(tag, -amount)

    def _truncated(self, tag: int, real: str) -> Slot:
        limit = 1 << (self.dialect.bits - 1)
        self.give_up_if(f"(i32.eqz (f64.lt (f64.abs {real}) (f64.const {limit})))")
        return self.fitted(tag, op("trunc_sat_f64_s", real))

    def op_conv(self, tag: int, result: int) -> None:
        value = self.operand(tag).value
        if tag != REAL:
            self.replace(1, self.fitted(result, value))
        elif result == BOOLEAN:
            self.replace(1, truth(f"(f64.ne {as_real(value)} (f64.const 0))"))
        elif result != REAL:
            self.replace(1, self._truncated(result, as_real(value)))

    def op_round(self, tag: int) -> None:
        real = as_real(self.operand(REAL).value)
        whole = f"(f64.trunc {real})"
        # Twice the fraction truncates to 1 or -1 just when that is a half or more.
        away = f"(f64.trunc (f64.mul (f64.sub {real} {whole}) (f64.const 2)))"
        self.replace(1, self._truncated(INTEGER, f"(f64.add {whole} {away})"))

    def op_flo(self, tag: int) -> None:
        self.put(-2, self.fitted(REAL, self.operand(INTEGER, 1).value))

    def op_chd(self, tag: int, offset: int) -> None:
        descriptor = self.operand(self.dialect.address_tag, 3).value
        index = self.operand(INTEGER).value
        for field, beyond in (offset, "lt_s"), (offset + 1, "gt_s"):
            bound = self.read(self.cell(op("add", descriptor, field)), INTEGER)
            self.give_up_if(op(beyond, index, bound.value))

    def op_ixa(self, tag: int, size: int) -> None:
        base = self.operand(self.dialect.address_tag, 1).value
        offset = op("mul", self.operand(INTEGER).value, size)
        self.replace(2, self.fitted(self.dialect.address_tag, op("add", base, offset)))

    def op_chk(self, tag: int, lowest: int, highest: int) -> None:
        if highest < lowest:
            raise Interpreted
        self.give_up_if(
            op("gt_u", op("sub", self.operand(INTEGER).value, lowest), highest - lowest)
        )
