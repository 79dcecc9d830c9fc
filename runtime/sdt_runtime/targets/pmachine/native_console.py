"""Input and output as WebAssembly. For what it cannot format, it leaves Python a gap."""

from sdt_runtime.machine.native.chunks import Formatter
from sdt_runtime.machine.native.output_routines import TEXT_END, advance
from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, CHARACTER, INTEGER, REAL, UNSET
from sdt_runtime.targets.pmachine.consoles import Byte, Console, StreamConsole
from sdt_runtime.targets.pmachine.formats import fixed, scientific
from sdt_runtime.targets.pmachine.native_blocks import NativeBlocks
from sdt_runtime.targets.pmachine.native_stack import Interpreted, Slot, const, op
from sdt_runtime.words import HIGHEST, LOWEST

# Wider fields and longer texts are interpreted, so that the output that waits stays small.
_WIDEST = 1000
# A gap's style has three parts: one of these forms, and one more than its width and its decimals.
_BYTE, _PLAIN, _WITH_PRECISION, _SCIENTIFIC, _FIXED = range(5)
_PART = 1 << 10
_BYTES = [Byte(chr(code)) for code in range(256)]
_NO_WIDTH = const(-1)


def _style(form: int, width: str = _NO_WIDTH, decimals: str = _NO_WIDTH) -> str:
    style = const(form)
    for part in width, decimals:
        style = op("add", op("mul", style, _PART), op("add", part, 1))
    return style


def formatter(console: Console, style: int) -> Formatter:
    form, width, decimals = style // _PART**2, style // _PART % _PART - 1, style % _PART - 1
    formatters: dict[int, Formatter] = {
        _BYTE: lambda code, _: _BYTES[code],
        _PLAIN: lambda _, real: console.text(REAL, real),
        _WITH_PRECISION: lambda _, real: console.with_precision(real, decimals),
        _SCIENTIFIC: lambda _, real: scientific(real, width).rjust(width),
        _FIXED: lambda _, real: fixed(real, decimals).rjust(width),
    }
    return formatters[form]


def _gap(style: str, value: str) -> str:
    return f"(call $leave_gap {style} {value})"


def _scientific(value: str, width: str) -> str:
    return f"(call $put_scientific {_style(_SCIENTIFIC, width)} {value} {width})"


def _either(test: str, then: str, otherwise: str) -> str:
    return f"(if {test} (then {then}) (else {otherwise}))"


def _choice(test: str, then: str | int, otherwise: str | int) -> str:
    values = (const(each) if isinstance(each, int) else each for each in (then, otherwise))
    return f"(select {' '.join(values)} {test})"


class NativeConsole(NativeBlocks):
    console: Console

    @property
    def has_streams(self) -> bool:
        return isinstance(self.console, StreamConsole)

    def _transfer(self, routine: str, *arguments: str) -> str:
        result = self.call(routine, *arguments)
        self.has_acted = True
        return result

    def op_in(self, tag: int) -> None:
        tag = tag or INTEGER
        if tag == REAL:
            value = self._transfer("read_real")
        elif tag == BOOLEAN:
            value = self._transfer("read_truth")
        elif tag == CHARACTER and self.has_streams:
            value = self._transfer("read_visible_ascii")
        elif tag == CHARACTER:
            value = self._transfer("read_character")
            value = _choice(op("eq", value, ord("\n")), ord(" "), value)
        elif self.has_streams:
            value = self._transfer("read_integer", const(0))
            value = _choice(op("gt_s", value, HIGHEST), HIGHEST, value)
            value = _choice(op("lt_s", value, LOWEST), LOWEST, value)
        else:
            value = op("extend32_s", self._transfer("read_integer", const(0)))
        self.replace(0, Slot(tag, value))

    def op_rdl(self, tag: int) -> None:
        self._transfer("skip_line")

    def op_eof(self, tag: int) -> None:
        self.call("peek")
        self.replace(0, Slot(BOOLEAN, const(0)))

    def op_eol(self, tag: int) -> None:
        self.replace(0, Slot(BOOLEAN, op("extend_i32_u", op("eq", self.call("peek"), ord("\n")))))

    def _width(self, depth: int = 0) -> str:
        """Any that is negative becomes -1."""
        width = self.operand(INTEGER, depth).value
        self.give_up_if(op("gt_s", width, _WIDEST))
        return self.keep(_choice(op("lt_s", width, 0), -1, width))

    def _print(self, code: str, operands: int, length: int = 0) -> None:
        self.call("need_room", const(length + _WIDEST))
        self.act(code)
        self.height -= operands

    def _need_text(self, is_empty: str) -> None:
        """Even an empty text ends a character that a stream has got only some bytes of."""
        if self.has_streams:
            self.give_up_if(is_empty)

    def _character(self, code: str, width: str) -> str:
        padding = f"(call $pad {op('sub', width, 1)})"
        if not self.has_streams:
            return f"{padding} (call $put {code})"
        if width != _NO_WIDTH:
            return f"{padding} (call $put {op('and', code, 0xFF)})"
        return _either(op("lt_s", code, 0), _gap(_style(_BYTE), code), f"(call $put {code})")

    def _truth(self, truth: bool, width: str) -> str:
        word = self.console.text(BOOLEAN, truth).encode()
        letters = const(int.from_bytes(word, "little"))
        return f"(call $put_letters {letters} {const(len(word))} {width})"

    def _value(self, slot: Slot, width: str = _NO_WIDTH) -> str:
        tag, value = slot
        self.give_up_if(op("eq", tag, UNSET))
        ways = {
            REAL: _gap(_style(_PLAIN), value) if width == _NO_WIDTH else _scientific(value, width),
            BOOLEAN: _either(op("eqz", value), self._truth(False, width), self._truth(True, width)),
            CHARACTER: self._character(value, width),
        }
        code = f"(call $put_integer {value} {width})"
        if isinstance(tag, int):
            return ways.get(tag, code)
        for kind, way in ways.items():
            code = _either(op("eq", tag, kind), way, code)
        return code

    def op_out(self, tag: int, text: str | None = None) -> None:
        if text is None:
            self._print(self._value(self.operand(tag)), 1)
        elif tag != ANY:
            style = _style(_WITH_PRECISION, decimals=self._width())
            self._print(_gap(style, self.operand(REAL, 1).value), 2)
        elif len(text) > _WIDEST or (self.has_streams and not text):
            raise Interpreted
        else:
            end = f"(i32.wrap_i64 {self.keep(op('extend_i32_u', TEXT_END))})"
            stores = [op("store32", f"offset={4 * n} {end}", ord(x)) for n, x in enumerate(text)]
            self._print(" ".join([*stores, advance(const(len(text)))]), 0)

    def op_wrl(self, tag: int) -> None:
        self.op_out(ANY, "\n")

    def op_wrw(self, tag: int) -> None:
        width = self._width()
        self._need_text(op("eqz", width))
        self._print(self._value(self.operand(tag, 1), width), 2)

    def op_wrd(self, tag: int) -> None:
        value, width, decimals = self.operand(REAL, 2).value, self._width(1), self._width()
        code = f"(call $put_fixed {_style(_FIXED, width, decimals)} {value} {width} {decimals})"
        self._print(_either(op("lt_s", decimals, 0), _scientific(value, width), code), 3)

    def op_wrs(self, tag: int, count: int) -> None:
        width, start = self._width(), self.top(-1 - count)
        self.reach(-1 - count)
        self.need_characters(start, count)
        self._need_text(op("eqz", op("mul", width, count)))
        mask = const(0xFF if self.has_streams else -1)
        code = f"(call $put_cells {self.values_from(start)} {const(count)} {width} {mask})"
        self._print(code, count + 1, count)
