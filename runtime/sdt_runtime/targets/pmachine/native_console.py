"""Input and output as WebAssembly. What is printed is only noted, and Python formats it later."""

from codecs import utf_32_le_decode

from sdt_runtime.machine.native.chunks import Formatter
from sdt_runtime.targets.pmachine.cells import ANY, BOOLEAN, CHARACTER, INTEGER, REAL, UNSET
from sdt_runtime.targets.pmachine.consoles import Byte, Console, StreamConsole
from sdt_runtime.targets.pmachine.formats import cut_to, fixed, scientific
from sdt_runtime.targets.pmachine.native_blocks import NativeBlocks
from sdt_runtime.targets.pmachine.native_stack import Interpreted, Slot, const, op
from sdt_runtime.targets.pmachine.p_reader import Instruction
from sdt_runtime.words import HIGHEST, LOWEST

# Wider fields and longer texts are interpreted, so that the output that waits stays small.
_WIDEST = 1000
# A style has four parts: the instruction's address, the tag, the width and the decimals.
_PART = 1 << 10
_BYTES = [Byte(chr(code)) for code in range(256)]


def _choice(test: str, then: str | int, otherwise: str | int) -> str:
    values = (const(each) if isinstance(each, int) else each for each in (then, otherwise))
    return f"(select {' '.join(values)} {test})"


class NativeConsole(NativeBlocks):
    has_streams: bool  # whether the console is a StreamConsole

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
        """One more than it is, with 0 for any that is negative."""
        width = self.operand(INTEGER, depth).value
        self.give_up_if(op("gt_s", width, _WIDEST))
        return _choice(op("lt_s", width, 0), 0, op("add", width, 1))

    def _print(self, slot: Slot, width: str | int = 0, decimals: str | int = 0) -> None:
        style = const(self.at)
        for part in slot.tag, width, decimals:
            style = op("add", op("mul", style, _PART), part)
        self._transfer("print", style, slot.value)

    def _printable(self, tag: int, depth: int = 0) -> Slot:
        slot = self.operand(tag, depth)
        self.give_up_if(op("eq", slot.tag, UNSET))
        return slot

    def op_out(self, tag: int, text: str | None = None) -> None:
        if text is None:
            self._print(self._printable(tag))
            self.height -= 1
        elif tag != ANY:
            self._print(self._printable(REAL, 1), decimals=self._width())
            self.height -= 2
        elif len(text) > _WIDEST:
            raise Interpreted
        else:
            self._print(Slot(UNSET, const(0)))

    def op_wrl(self, tag: int) -> None:
        self._print(Slot(UNSET, const(0)))

    def op_wrw(self, tag: int) -> None:
        self._print(self._printable(tag, 1), self._width())
        self.height -= 2

    def op_wrd(self, tag: int) -> None:
        self._print(self._printable(REAL, 2), self._width(1), self._width())
        self.height -= 3

    def op_wrs(self, tag: int, count: int) -> None:
        width, start = self._width(), self.top(-1 - count)
        self.reach(-1 - count)
        self.need_characters(start, count)
        spelling = self.call("spell", self.values_from(start), const(count))
        self._print(Slot(CHARACTER, spelling), width)
        self.height -= count + 1


def formatter(console: Console, instructions: list[Instruction], style: int) -> Formatter:
    """The commonest are methods of a string, which are called without a Python frame."""
    tag, width, decimals = style // _PART**2 % _PART, style // _PART % _PART - 1, style % _PART - 1
    name, _, operands, _ = instructions[style // _PART**3]
    has_streams = isinstance(console, StreamConsole)
    if tag == UNSET:
        text = "\n" if name == "wrl" else operands[0]
        return text.replace("{", "{{").replace("}", "}}").format
    if name == "wrs":
        return _string_formatter(console.memory.buffer, operands[0], width, has_streams)
    if name == "wrd" and decimals >= 0:
        return lambda _, real: fixed(real, decimals).rjust(width)
    if tag == REAL and name != "out":
        return lambda _, real: scientific(real, width).rjust(width)
    if tag == REAL and operands:
        return lambda _, real: console.with_precision(real, decimals)
    if tag == REAL:
        return lambda _, real: console.text(REAL, real)
    if tag == BOOLEAN:
        words = [console.in_field(BOOLEAN, truth, width) for truth in (0, 1)]
        return lambda truth, _: words[truth]
    if tag == CHARACTER and has_streams and name == "out":
        return lambda code, _: _BYTES[code]
    if tag == CHARACTER and has_streams:
        return lambda code, _: console.in_field(CHARACTER, code, width)
    return f"{{:{width if width > 0 else ''}{'c' if tag == CHARACTER else ''}}}".format


def _string_formatter(buffer: memoryview, count: int, width: int, has_bytes: bool) -> Formatter:
    def text(start: int, _: float) -> str:
        codes = buffer[start : start + 4 * count]
        if has_bytes:
            return cut_to(width, codes[::4].tobytes().decode("latin-1"))
        return cut_to(width, utf_32_le_decode(codes, "surrogatepass")[0])

    return text
