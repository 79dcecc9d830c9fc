"""The instructions of MIPS32, each with its meaning. There are no delay slots, as in SPIM."""

from collections.abc import Iterator

_SERVICES = {
    1: "print_integer(a0)",
    2: "print_real(f12.single, 0)",
    3: "print_real(f12.double, 1)",
    4: "print_string(a0)",
    5: "v0 = read_integer()",
    6: "f0.single = read_real()",
    7: "f0.double = read_real()",
    8: "read_string(a0, a1)",
    9: "v0 = sbrk(a0)",
    10: "exit(0)",
    11: "print_byte(a0)",
    12: "byte = read_byte(); v0 = 10 if byte <= 0 else byte << 24 >> 24",
    14: "v0 = read_file(a0, a1, a2)",
    15: "v0 = write_file(a0, a1, a2)",
    17: "exit(a0)",
    # The rest are MARS's.
    30: "a0 = read_clock(); a1 = 0",
    31: "pass",  # a sound, as 33 is
    32: "sleep(a0)",
    33: "pass",
    34: "print_digits(a0, '{:#010x}')",
    35: "print_digits(a0, '{:032b}')",
    36: "print_integer(unsigned(a0))",
    40: "seed_random(a0, a1)",
    41: "a0 = random_word(a0)",
    42: "a0 = random_below(a0, a1)",
    43: "f0.single = random_single(a0)",
    44: "f0.double = random_double(a0)",
    50: "a0 = confirm(a0)",
    51: "a0 = ask_integer(a0); a1 = dialog_status()",
    52: "f0.single = ask_real(a0); a1 = dialog_status()",
    53: "f0.double = ask_real(a0); a1 = dialog_status()",
    54: "a1 = ask_string(a0, a1, a2)",
    55: "show_text(a0); print_byte(10)",
    56: "show_text(a0); print_integer(a1); print_byte(10)",
    57: "show_text(a0); print_real(f12.single, 0); print_byte(10)",
    58: "show_text(a0); print_real(f12.double, 1); print_byte(10)",
    59: "show_text(a0); show_text(a1); print_byte(10)",
}
_SYSCALL = (
    "el".join(f"if v0 == {number}: {service}\n" for number, service in _SERVICES.items())
    + "else: refuse_service(v0)"
)

_SPLIT = "hi = high(product); lo = low(product)"
_BOTH = "(long(hi) << 32 | unsigned(lo))"
_SIGNED, _UNSIGNED = "long(rs) * long(rt)", "unsigned(rs) * unsigned(rt)"
# SPIM leaves hi and lo as they are for these operands, even in divu.
_IF_DEFINED = "if rs != 0x80000000 or rt != -1:"

_INTEGER = {
    "syscall": _SYSCALL,
    "add rd, rs, rt": "rd = checked_sum(rs, rt)",
    "addu rd, rs, rt": "rd = rs + rt",
    "addi rd, rs, signed": "rd = checked_sum(rs, signed)",
    "addiu rd, rs, signed": "rd = rs + signed",
    "sub rd, rs, rt": "rd = checked_difference(rs, rt)",
    "subu rd, rs, rt": "rd = rs - rt",
    "and rd, rs, rt": "rd = rs & rt",
    "or rd, rs, rt": "rd = rs | rt",
    "xor rd, rs, rt": "rd = rs ^ rt",
    "nor rd, rs, rt": "rd = ~(rs | rt)",
    "andi rd, rs, half": "rd = rs & half",
    "ori rd, rs, half": "rd = rs | half",
    "xori rd, rs, half": "rd = rs ^ half",
    "lui rd, half": "rd = half << 16",
    "slt rd, rs, rt": "rd = rs < rt",
    "sltu rd, rs, rt": "rd = unsigned(rs) < unsigned(rt)",
    "slti rd, rs, signed": "rd = rs < signed",
    "sltiu rd, rs, signed": "rd = unsigned(rs) < unsigned(signed)",
    "sll rd, rs, shift": "rd = rs << shift",
    "sra rd, rs, shift": "rd = rs >> shift",
    "srl rd, rs, shift": "rd = low(unsigned(rs) >> shift)",
    "sllv rd, rs, rt": "rd = rs << rt",
    "srav rd, rs, rt": "rd = rs >> rt",
    "srlv rd, rs, rt": "rd = low(unsigned(rs) >> (rt & 31))",
    "clz rd, rs": "rd = leading_zeros(rs)",
    "clo rd, rs": "rd = leading_zeros(~rs)",
    "movn rd, rs, rt": "if rt != 0: rd = rs",
    "movz rd, rs, rt": "if rt == 0: rd = rs",
    "mul rd, rs, rt": f"product = {_SIGNED}; {_SPLIT}; rd = lo",
    "mult rs, rt": f"product = {_SIGNED}; {_SPLIT}",
    "multu rs, rt": f"product = {_UNSIGNED}; {_SPLIT}",
    "madd rs, rt": f"product = {_BOTH} + {_SIGNED}; {_SPLIT}",
    "maddu rs, rt": f"product = {_BOTH} + {_UNSIGNED}; {_SPLIT}",
    "msub rs, rt": f"product = {_BOTH} - {_SIGNED}; {_SPLIT}",
    "msubu rs, rt": f"product = {_BOTH} - {_UNSIGNED}; {_SPLIT}",
    "div rs, rt": f"{_IF_DEFINED} lo = rs / rt; hi = rs - lo * rt",
    "divu rs, rt": f"{_IF_DEFINED} lo = low(unsigned(rs) / unsigned(rt)); hi = rs - lo * rt",
    "mfhi rd": "rd = hi",
    "mflo rd": "rd = lo",
    "mthi rs": "hi = rs",
    "mtlo rs": "lo = rs",
    "j label": "jump(label)",
    "jal label": "jump(label, ra)",
    "jr rs": "jump(rs)",
    "jalr rd, rs": "jump(rs, rd)",
    "break code": "stop_at_break(code)",
    "sync": "pass",
    "sync code": "pass",
    # Of Release 2, which compilers use and SPIM does not have.
    "seb rd, rs": "rd = rs << 24 >> 24",
    "seh rd, rs": "rd = rs << 16 >> 16",
    "wsbh rd, rs": "rd = (rs & 0x00ff00ff) << 8 | rs >> 8 & 0x00ff00ff",
    "rotr rd, rs, shift": "rd = low(unsigned(rs) >> shift) | rs << -shift",
    "rotrv rd, rs, rt": "rd = low(unsigned(rs) >> (rt & 31)) | rs << -rt",
    "ext rd, rs, shift, size": "rd = low(unsigned(rs) >> shift & (long(1) << size) - 1)",
    "ins rd, rs, shift, size": (
        "mask = low((long(1) << size) - 1 << shift); rd = rd & ~mask | rs << shift & mask"
    ),
}

_AT = "rs + signed"
_PART = f"place = {_AT} & -4; bits = ({_AT} & 3) * 8; word = load_word(place)"

# Each has one operand, and then an address.
LOADS_AND_STORES = {
    "lb rt": f"rt = load_byte({_AT})",
    "lbu rt": f"rt = load_byte({_AT}) & 0xff",
    "lh rt": f"rt = load_half({_AT})",
    "lhu rt": f"rt = load_half({_AT}) & 0xffff",
    "lw rt": f"rt = load_word({_AT})",
    "ll rt": f"rt = load_word({_AT})",
    "sb rt": f"store_byte({_AT}, rt)",
    "sh rt": f"store_half({_AT}, rt)",
    "sw rt": f"store_word({_AT}, rt)",
    "sc rt": f"store_word({_AT}, rt)",
    "lwl rt": f"{_PART}; rt = word << 24 - bits | rt & 0xffffff >> bits",
    "lwr rt": f"{_PART}; rt = low(unsigned(word) >> bits) | rt & 0xffffff00 << 24 - bits",
    "swl rt": (
        f"{_PART}; store_word(place, low(unsigned(rt) >> 24 - bits) | word & 0xffffff00 << bits)"
    ),
    "swr rt": f"{_PART}; store_word(place, rt << bits | word & 0xffffff >> 24 - bits)",
    "pref shift": "pass",
    "cache shift": "pass",
    "lwc1 wt": f"wt = load_word({_AT})",
    "swc1 wt": f"store_word({_AT}, wt)",
    "ldc1 pt": f"pt = unsigned(load_word({_AT})) | long(load_word({_AT} + 4)) << 32",
    "sdc1 pt": f"store_word({_AT}, low(pt)); store_word({_AT} + 4, high(pt))",
}

_IS_SET = "(fcc >> cc & 1)"
_BRANCHES = {
    "beq rs, rt": "rs == rt",
    "bne rs, rt": "rs != rt",
    "bgez rs": "rs >= 0",
    "bgtz rs": "rs > 0",
    "blez rs": "rs <= 0",
    "bltz rs": "rs < 0",
    "bc1t cc": _IS_SET,
    "bc1f cc": f"not {_IS_SET}",
}
_TRAPS = {"eq": "==", "ne": "!=", "ge": ">=", "lt": "<"}


def _branches() -> Iterator[tuple[str, str]]:
    """A "likely" branch that is not taken skips an instruction."""
    for pattern, test in _BRANCHES.items():
        yield f"{pattern}, label", f"if {test}: jump(label)"
        likely = pattern.replace(" ", "l ", 1)
        yield f"{likely}, label", f"if {test}: jump(label)\nelse: jump(pc + 8)"
    for name in ("bgez", "bltz"):
        call = f"if {_BRANCHES[f'{name} rs']}: jump(label, ra)\nelse: ra = pc + 4"
        yield f"{name}al rs, label", call
        yield f"{name}all rs, label", f"{call}; jump(pc + 8)"


def _traps() -> Iterator[tuple[str, str]]:
    for name, sign in _TRAPS.items():
        for ending, right in (("", "rt"), ("i", "signed")):
            trap = f"fault('the program traps, since {{}} {sign} {{}}', rs, {right})"
            yield f"t{name}{ending} rs, {right}", f"if rs {sign} {right}: {trap}"
            if name in ("ge", "lt"):
                test = f"unsigned(rs) {sign} unsigned({right})"
                yield f"t{name}{ending}u rs, {right}", f"if {test}: {trap}"
        yield f"t{name} rs, rt, code", f"if rs {sign} rt: stop_at_break(code)"


# A condition's place in this list has a bit each for unordered, equal, less, and signalling.
CONDITIONS = "f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt".split()  # noqa: SIM905
_ROUNDED = {
    "cvt": "{}",
    "trunc": "{}",
    "ceil": "ceil({})",
    "floor": "floor({})",
    "round": "{} + 0.5",
}


def _floating(kind: str, bits: str, sign_bit: str) -> Iterator[tuple[str, str]]:
    """`kind` is s or d, and also starts the names of its slots; `bits` starts those of its bits."""
    d, s, t = (f"{kind}{role}" for role in "dst")
    for name, sign in {"add": "+", "sub": "-", "mul": "*", "div": "/"}.items():
        yield f"{name}.{kind} {d}, {s}, {t}", f"{d} = {s} {sign} {t}"
    yield f"sqrt.{kind} {d}, {s}", f"{d} = sqrt({s})"
    yield f"cvt.{kind}.w {d}, ws", f"{d} = real(ws)"
    for name, rounded in _ROUNDED.items():
        yield f"{name}.w.{kind} wd, {s}", f"wd = truncated({rounded.format(s)})"
    both, move = f"{bits}d, {bits}s", f"{bits}d = {bits}s"
    yield f"mov.{kind} {both}", move
    yield f"neg.{kind} {both}", f"{move} ^ {sign_bit}"
    yield f"abs.{kind} {both}", f"{move} & ~{sign_bit}"
    yield f"movn.{kind} {both}, rt", f"if rt != 0: {move}"
    yield f"movz.{kind} {both}, rt", f"if rt == 0: {move}"
    yield f"movt.{kind} {both}, cc", f"if {_IS_SET}: {move}"
    yield f"movf.{kind} {both}, cc", f"if not {_IS_SET}: {move}"
    cases = {1: f"({s} != {s}) | ({t} != {t})", 2: f"({s} == {t})", 4: f"({s} < {t})"}
    for number, condition in enumerate(CONDITIONS):
        holds = " | ".join(test for bit, test in cases.items() if number & bit) or "0"
        signal = f"if {cases[1]}: fault('this compares a NaN, which is not a number')\n"
        meaning = f"{signal if number & 8 else ''}fcc = fcc & ~(1 << cc) | ({holds}) << cc"
        yield f"c.{condition}.{kind} cc, {s}, {t}", meaning


INSTRUCTIONS = {
    **_INTEGER,
    **{f"{start}, signed(rs)": meaning for start, meaning in LOADS_AND_STORES.items()},
    **dict(_branches()),
    **dict(_traps()),
    **dict(_floating("s", "w", "0x80000000")),
    **dict(_floating("d", "p", "(long(1) << 63)")),
    "cvt.s.d sd, ds": "sd = ds",
    "cvt.d.s dd, ss": "dd = ss",
    "mfc1 rd, ws": "rd = ws",
    "mtc1 rs, wd": "wd = rs",
    "movt rd, rs, cc": f"if {_IS_SET}: rd = rs",
    "movf rd, rs, cc": f"if not {_IS_SET}: rd = rs",
    # The control registers hold nothing but the condition flags.
    "cfc1 rd, $25": "rd = fcc",
    "ctc1 rs, $25": "fcc = rs & 0xff",
    "cfc1 rd, $31": "rd = (fcc & 0xfe) << 24 | (fcc & 1) << 23",
    "ctc1 rs, $31": (
        "if rs & 0x017fffff: fault('SPIM has no such mode of floating point')\n"
        "fcc = rs >> 24 & 0xfe | rs >> 23 & 1"
    ),
}
