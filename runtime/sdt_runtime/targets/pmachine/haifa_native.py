"""Haifa's instructions as WebAssembly. Integers are assumed until that keeps failing."""

from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, INTEGER, REAL, UNSET
from sdt_runtime.targets.pmachine.haifa_reader import LARGEST_INTEGER
from sdt_runtime.targets.pmachine.native_arithmetic import TESTS, as_real, truth
from sdt_runtime.targets.pmachine.native_stack import Slot, const, op
from sdt_runtime.targets.pmachine.p_native import Block, PCompiler


def _is_beyond(real: str, limit: str) -> str:
    return f"(i32.eqz (f64.lt (f64.abs {real}) (f64.const {limit})))"


class _HaifaBlock(Block):
    def for_each_type(self) -> None:
        """Careful code here takes any types."""
        self.stretch()

    def _number(self, depth: int = 0) -> Slot:
        slot = self.operand(ANY, depth)
        self.give_up_if(op("eq", slot.tag, UNSET))
        return slot

    def _may_have_reals(self, count: int) -> bool:
        tags = [self.operand(ANY, depth).tag for depth in range(count)]
        is_open = any(isinstance(tag, str) and self.is_careful for tag in tags)
        return REAL in tags or is_open

    def _integer(self, depth: int = 0) -> str:
        slot = self._number(depth)
        self.give_up_if(op("eq", slot.tag, REAL))
        return slot.value

    def _real(self, slot: Slot) -> str:
        converted = f"(f64.convert_i64_s {slot.value})"
        return f"(select {as_real(slot.value)} {converted} {op('eq', slot.tag, REAL)})"

    def _is_true(self, depth: int = 0) -> str:
        slot = self._number(depth)
        if slot.tag in (INTEGER, BOOLEAN):
            return op("ne", slot.value, 0)
        return f"(f64.ne {self._real(slot)} (f64.const 0))"

    def _exact(self, value: str) -> Slot:
        value = self.keep(value)
        self.give_up_if(op("gt_u", op("add", value, LARGEST_INTEGER), 2 * LARGEST_INTEGER))
        return Slot(INTEGER, value)

    def _of_any_types(self, name: str, left: Slot, right: Slot) -> Slot:
        """It is worked out with reals, and is an integer again if both operands were."""
        bits = self.keep(
            op("reinterpret_f64", f"(f64.{name} {self._real(left)} {self._real(right)})")
        )
        self.give_up_if(_is_beyond(as_real(bits), "inf"))
        if REAL in (left.tag, right.tag) or (name == "div" and not self.dialect.floors):
            return Slot(REAL, bits)
        has_real = f"(i32.or {op('eq', left.tag, REAL)} {op('eq', right.tag, REAL)})"
        is_inexact = _is_beyond(as_real(bits), str(LARGEST_INTEGER))
        if name == "div":  # a rounded quotient may be the next integer up
            is_inexact = _is_beyond(self._real(left), str(LARGEST_INTEGER >> 1))
        self.give_up_if(f"(i32.gt_u {is_inexact} {has_real})")
        whole = op("trunc_sat_f64_s", f"(f64.floor {as_real(bits)})")
        tag = self.keep(f"(select {const(REAL)} {const(INTEGER)} {has_real})")
        return Slot(tag, f"(select {bits} {whole} {has_real})")

    def numeric(self, name: str, tag: int) -> None:
        if self._may_have_reals(2) or (name == "div" and not self.dialect.floors):
            return self.replace(2, self._of_any_types(name, self._number(1), self._number()))
        if name == "div":
            return super().op_div(INTEGER)
        left, right = self._integer(1), self._integer()
        if name == "mul":  # the product could wrap round into range
            product = f"(f64.mul (f64.convert_i64_s {left}) (f64.convert_i64_s {right}))"
            self.give_up_if(_is_beyond(product, str(LARGEST_INTEGER)))
        self.replace(2, self._exact(op(name, left, right)))

    def op_div(self, tag: int) -> None:
        self.numeric("div", tag)

    def op_inc(self, tag: int, amount: int) -> None:
        if self._may_have_reals(1):
            self.replace(1, self._of_any_types("add", self._number(), Slot(INTEGER, const(amount))))
        else:
            self.replace(1, self._exact(op("add", self._integer(), amount)))

    def op_neg(self, tag: int) -> None:
        self.replace(1, self._of_any_types("mul", self._number(), Slot(INTEGER, const(-1))))

    def compare(self, name: str, tag: int) -> None:
        test = TESTS[name]
        if self._may_have_reals(2):
            result = f"(f64.{test} {self._real(self._number(1))} {self._real(self._number())})"
        else:
            signed = test if test in ("eq", "ne") else f"{test}_s"
            result = op(signed, self._integer(1), self._integer())
        self.replace(2, truth(result))

    def logical(self, name: str, tag: int) -> None:
        self.replace(2, truth(f"(i32.{name} {self._is_true(1)} {self._is_true()})"))

    def op_not(self, tag: int) -> None:
        self.replace(1, truth(f"(i32.eqz {self._is_true()})"))

    def condition(self) -> str:
        return op("extend_i32_u", self._is_true())

    def _grow_frame(self, size: int, top: str) -> None:
        self.give_up_if(op("lt_s", top, self.top()))
        super()._grow_frame(size, top)

    def op_out(self, tag: int, text: str | None = None) -> None:
        super().op_out(tag, text)
        if text is None:
            self.act("(call $put (i64.const 10))")

    def op_pass(self, tag: int) -> None:
        pass


class HaifaCompiler(PCompiler):
    block_class = _HaifaBlock
