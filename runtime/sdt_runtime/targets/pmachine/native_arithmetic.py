"""The instructions that compute, as WebAssembly. With no type letter, integers are assumed."""

from sdt_runtime.targets.pmachine.cells import BOOLEAN, CHARACTER, INTEGER, REAL
from sdt_runtime.targets.pmachine.native_stack import Interpreted, NativeStack, Slot, op

TESTS = {"equ": "eq", "neq": "ne", "les": "lt", "leq": "le", "grt": "gt", "geq": "ge"}
_HIGHEST_ASCII = 127


def _real(bits: str) -> str:
    return f"(f64.reinterpret_i64 {bits})"


def _truth(test: str) -> Slot:
    return Slot(BOOLEAN, op("extend_i32_u", test))


class NativeArithmetic(NativeStack):
    def fitted(self, tag: int, value: str) -> Slot:
        """An integer as a cell of this type holds it."""
        if tag == BOOLEAN:
            return _truth(op("ne", value, 0))
        if tag == REAL:
            return self._real_result(f"(f64.convert_i64_s {value})")
        if tag == CHARACTER:
            self.give_up_if(op("gt_u", value := self.keep(value), _HIGHEST_ASCII))
        return Slot(tag, op("extend32_s", value) if self.dialect.bits == 32 else value)

    def _real_result(self, real: str) -> Slot:
        bits = self.keep(op("reinterpret_f64", real))
        # WebAssembly leaves the bits of a NaN open.
        self.give_up_if(f"(f64.ne {_real(bits)} {_real(bits)})")
        return Slot(REAL, bits)

    def _number_tag(self, tag: int) -> int:
        return tag or (REAL if self.known_tag() == REAL else INTEGER)

    def _pair(self, tag: int) -> tuple[str, str]:
        return self.operand(tag, 1).value, self.operand(tag).value

    def numeric(self, name: str, tag: int) -> None:
        tag = self._number_tag(tag)
        left, right = self._pair(tag)
        if tag == REAL:
            self.replace(2, self._real_result(f"(f64.{name} {_real(left)} {_real(right)})"))
        else:
            self.replace(2, self.fitted(tag, op(name, left, right)))

    def logical(self, name: str, tag: int) -> None:
        self.replace(2, Slot(BOOLEAN, op(name, *self._pair(BOOLEAN))))

    def compare(self, name: str, tag: int) -> None:
        if not tag and self.known_tag() == BOOLEAN and name in ("equ", "neq"):
            tag = BOOLEAN
        tag, test = self._number_tag(tag), TESTS[name]
        left, right = self._pair(tag)
        if tag == REAL:
            self.replace(2, _truth(f"(f64.{test} {_real(left)} {_real(right)})"))
        else:
            self.replace(2, _truth(op(test if test in ("eq", "ne") else f"{test}_s", left, right)))

    def _divide(self, tag: int) -> tuple[str, str]:
        """The quotient and the remainder."""
        left, right = self._pair(tag)
        self.give_up_if(op("le_u", op("add", right, 1), 1))  # 0, and -1 which can overflow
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
            self.give_up_if(f"(f64.eq {_real(self.operand(REAL).value)} (f64.const 0))")
            self.numeric("div", tag)
        else:
            self.replace(2, self.fitted(tag, self._divide(tag)[0]))

    def op_mod(self, tag: int) -> None:
        self.replace(2, Slot(INTEGER, self._divide(INTEGER)[1]))

    def _change_real(self, name: str) -> None:
        self.replace(1, self._real_result(f"(f64.{name} {_real(self.operand(REAL).value)})"))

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

    def op_sqrt(self, tag: int) -> None:
        self._change_real("sqrt")

    def op_not(self, tag: int) -> None:
        self.replace(1, Slot(BOOLEAN, op("xor", self.operand(BOOLEAN).value, 1)))

    def op_inc(self, tag: int, amount: int) -> None:
        tag = tag or self.known_tag() or INTEGER
        if tag in (REAL, BOOLEAN):
            raise Interpreted
        self.replace(1, self.fitted(tag, op("add", self.operand(tag).value, amount)))

    def op_dec(self, tag: int, amount: int) -> None:
        self.op_inc(tag, -amount)

    def op_conv(self, tag: int, result: int) -> None:
        value = self.operand(tag).value
        if tag == REAL:
            if result != INTEGER:
                raise Interpreted
            self.give_up_if(f"(i32.eqz (f64.lt (f64.abs {_real(value)}) (f64.const {1 << 31})))")
            value = op("trunc_sat_f64_s", _real(value))
        self.replace(1, self.fitted(result, value))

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
