"""The extensions F and D, and the registers that control them.

A meaning does the usual case with the host's doubles: rounding to even, on numbers of moderate
size. It also finds out whether the result is inexact. Everything else goes to exact_floats.py.
"""

import struct
from collections.abc import Iterator

from sdt_runtime.machine.risc.directives import single_bits
from sdt_runtime.machine.risc.primitives import Primitive
from sdt_runtime.targets.riscv.riscv_integers import through_register

BOX = -1 << 32  # what a register holds above a single

_NAN = 0x7FC0_0000
_WORD, _LONG, _SINGLE, _DOUBLE = (struct.Struct(f"<{letter}") for letter in "iqfd")
_PRECISIONS = {"s": "single", "d": "double"}
# Between these, nothing that a meaning works out can overflow or lose bits by underflow.
_MODERATE = {"single": (1.2e-38, 3.4e38), "double": (1e-140, 1e140)}
_FUSED = {"madd": (1.0, 1.0), "msub": (1.0, -1.0), "nmsub": (-1.0, 1.0), "nmadd": (-1.0, -1.0)}


def unboxed(register: int) -> int:
    """A register that does not hold a single reads as NaN."""
    return (register + (1 << 31) & 0xFFFF_FFFF) - (1 << 31) if register >> 32 == -1 else _NAN


def single(register: int) -> float:
    value: float = _SINGLE.unpack(_WORD.pack(unboxed(register)))[0]
    return value


def double(register: int) -> float:
    value: float = _DOUBLE.unpack(_LONG.pack(register))[0]
    return value


def as_single(value: float) -> int:
    return int.from_bytes(single_bits(value), "little") | BOX


def as_double(value: float) -> int:
    return int.from_bytes(_DOUBLE.pack(value), "little", signed=True)


def _primitives() -> Iterator[Primitive]:
    is_boxed = f"(i64.ge_u {{0}} (i64.const {BOX}))"
    bits = f"(select (i32.wrap_i64 {{0}}) (i32.const {_NAN}) {is_boxed})"
    boxed = f"(i64.or (i64.extend_i32_u {{0}}) (i64.const {BOX}))"
    yield Primitive("unboxed i64 -> i32", unboxed, bits)
    yield Primitive("boxed i32 -> i64", lambda word: word | BOX, boxed)
    yield Primitive("single i64 -> f64", single, f"(f64.promote_f32 (f32.reinterpret_i32 {bits}))")
    yield Primitive("double i64 -> f64", double, "(f64.reinterpret_i64 {0})")
    rounded = boxed.format("(i32.reinterpret_f32 (f32.demote_f64 {0}))")
    yield Primitive("as_single f64 -> i64", as_single, rounded)
    yield Primitive("as_double f64 -> i64", as_double, "(i64.reinterpret_f64 {0})")
    yield Primitive("whole f64 -> i64", int, "(i64.trunc_sat_f64_s {0})")
    for name, (least, most) in _MODERATE.items():
        test = f"""(i32.or (f64.eq {{0}} (f64.const 0)) (i32.and
            (f64.gt (f64.abs {{0}}) (f64.const {least}))
            (f64.lt (f64.abs {{0}}) (f64.const {most}))))"""
        yield Primitive(
            f"is_usual_{name} f64 -> i32",
            lambda value, least=least, most=most: not value or least < abs(value) < most,
            test,
        )
        signatures = {
            **dict.fromkeys(["add", "sub", "mul", "div"], "i32 i64 i64 -> i64"),
            **dict.fromkeys(_FUSED, "i32 i64 i64 i64 -> i64"),
            **dict.fromkeys(["sqrt", "from_integer", "from_other"], "i32 i64 -> i64"),
            **dict.fromkeys(["min", "max"], "i64 i64 -> i64"),
            "compare_quietly": "i64 i64 ->",
            "classify": "i64 -> i32",
            "to_integer": "i32 i64 i32 -> i32",
        }
        for method, signature in signatures.items():
            yield Primitive(f"{name}_{method} {signature}", f"{name}.{method}")


def _product_error(left: str, right: str, product: str) -> str:
    """Statements that give `e` what rounding took from a product of doubles, by Dekker's method."""
    halves = "; ".join(
        f"t = {x} * 134217729.0; high{n} = t - (t - {x}); low{n} = {x} - high{n}"
        for n, x in enumerate((left, right))
    )
    return f"{halves}; e = high0 * high1 - {product} + high0 * low1 + low0 * high1 + low0 * low1"


def _two_sum(total: str, error: str, left: str, right: str) -> str:
    """Statements that give a sum, and what rounding took from it, by Knuth's method."""
    rest = f"({left} - ({total} - t)) + ({right} - t)"
    return f"{total} = {left} + {right}; t = {total} - {left}; {error} = {rest}"


def _is_inexact_product(precision: str, left: str, right: str, product: str) -> str:
    """Statements that set the flag."""
    differs = f"({left} * {right} != {product})"
    if precision == "single":
        return f"fflags = fflags | {differs}"
    error = _product_error(left, right, product)
    return f"if not fflags & 1: {error}; fflags = fflags | {differs} | (e != 0.0)"


def _fused(precision: str, name: str) -> str:
    """A product of singles is exact as a double, and a product of doubles as two."""
    terms = "x = x * {}; z = z * {}; p = x * y".format(*_FUSED[name])
    if precision == "single":
        # Rounding twice is wrong only if the first has led to halfway between two singles.
        is_safe = "(lost == 0.0) | (low(as_double(v)) & 0x1FFFFFFF != 0x10000000)"
        value = f"{terms}; {_two_sum('v', 'lost', 'p', 'z')}"
        flagging = "fflags = fflags | (r != v) | (lost != 0.0)"
        return _arithmetic(precision, name, value, flagging, is_safe)
    # As Boldo and Melquiond do: the small parts are added first, and rounded to odd.
    steps = [
        terms,
        _product_error("x", "y", "p"),
        _two_sum("large", "rest", "p", "z"),
        _two_sum("small", "lost", "rest", "e"),
        "is_even = (lost != 0.0) & (low(as_double(small)) & 1 == 0)",
        "small = double(as_double(small) + is_even * (2 * ((lost > 0.0) == (small > 0.0)) - 1))",
        "v = large if small == 0.0 else large + small",
    ]
    flagging = "fflags = fflags | (lost != 0.0) | (r - large != small) | (r - small != large)"
    return _arithmetic(precision, name, "; ".join(steps), flagging, "is_usual_double(p)")


def _arithmetic(precision: str, name: str, value: str, flagging: str, condition: str = "1") -> str:
    """`value` and `flagging` have the operands as x, y and z, and the rounded result as r."""
    count = 3 if name in _FUSED else 1 if name == "sqrt" else 2
    operands = dict(zip("xyz"[:count], ("fa", "fb", "fc"), strict=False))
    are_usual = " & ".join(f"is_usual_{precision}({each})" for each in (*operands, "v"))
    return f"""{"; ".join(f"{x} = {precision}({slot})" for x, slot in operands.items())}; {value}
if (mode == 0) & {are_usual} & ({condition}):
    result = as_{precision}(v); r = {precision}(result); fd = result
    {flagging}
else: fd = {precision}_{name}(mode, {", ".join(operands.values())})"""


def _rounding(letter: str, precision: str) -> Iterator[tuple[str, str]]:
    """The instructions that may name a rounding mode, which they find in `mode`."""
    # Of r - x and r - y, the one that takes off the larger operand is exact.
    is_inexact_sum = "fflags = fflags | (r - x != y) | (r - y != x)"
    for name, value, flagging in [
        ("add", "v = x + y", is_inexact_sum),
        ("sub", "y = y * -1.0; v = x + y", is_inexact_sum),
        ("mul", "v = x * y", _is_inexact_product(precision, "x", "y", "r")),
        ("div", "v = x / y", _is_inexact_product(precision, "r", "y", "x")),
    ]:
        yield f"f{name}.{letter} fd, fa, fb", _arithmetic(precision, name, value, flagging)
    flagging = _is_inexact_product(precision, "r", "r", "x")
    yield f"fsqrt.{letter} fd, fa", _arithmetic(precision, "sqrt", "v = sqrt(x)", flagging)
    for name in _FUSED:
        yield f"f{name}.{letter} fd, fa, fb, fc", _fused(precision, name)
    yield from _conversions(letter, precision)


def _conversions(letter: str, precision: str) -> Iterator[tuple[str, str]]:
    rounded = f"fd = as_{precision}(x); fflags = fflags | ({precision}(fd) != x)"
    for kind, integer, lowest, highest in [
        ("w", "long(rs1)", -(2.0**31), 2.0**31 - 1),
        ("wu", "unsigned(rs1)", 0.0, 2.0**32 - 1),
    ]:
        yield (
            f"fcvt.{kind}.{letter} rd, fa",
            f"""x = {precision}(fa)
if (mode < 4) & (x >= {lowest}) & (x <= {highest}):
    r = nearest(x) if mode == 0 else trunc(x) if mode == 1 else floor(x) if mode == 2 else ceil(x)
    rd = low(whole(r)); fflags = fflags | (r != x)
else: rd = {precision}_to_integer(mode, fa, {int(lowest < 0)})""",
        )
        yield (
            f"fcvt.{letter}.{kind} fd, rs1",
            f"if mode == 0: x = real({integer}); {rounded}\n"
            f"else: fd = {precision}_from_integer(mode, {integer})",
        )
    [(other_letter, other)] = (each for each in _PRECISIONS.items() if each[0] != letter)
    yield (
        f"fcvt.{letter}.{other_letter} fd, fa",
        f"x = {other}(fa)\nif (mode == 0) & is_usual_single(x): {rounded}\n"
        f"else: fd = {precision}_from_other(mode, fa)",
    )


def _instructions(letter: str, precision: str) -> Iterator[tuple[str, str]]:
    for pattern, meaning in _rounding(letter, precision):
        yield pattern, f"mode = frm\n{meaning}"
        yield f"{pattern}, rm", f"mode = frm if rm == 7 else rm\n{meaning}"
    both = f"x = {precision}(fa); y = {precision}(fb)"
    for name, sign in {"eq": "==", "lt": "<", "le": "<="}.items():
        unordered = (
            f"{precision}_compare_quietly(fa, fb)" if name == "eq" else "fflags = fflags | 16"
        )
        yield (
            f"f{name}.{letter} rd, fa, fb",
            f"{both}\nif (x != x) | (y != y): {unordered}\nrd = x {sign} y",
        )
    for name, sign in {"min": "<", "max": ">"}.items():
        yield (
            f"f{name}.{letter} fd, fa, fb",
            f"{both}\nif (x {sign} y) | (x == y) & (fa == fb): fd = fa\nelif y {sign} x: fd = fb\n"
            f"else: fd = {precision}_{name}(fa, fb)",
        )
    bits, box, sign_bit = ("unboxed", "boxed", -1 << 31) if letter == "s" else ("", "", -1 << 63)
    for name, source in {"fsgnj": "y", "fsgnjn": "~y", "fsgnjx": "x ^ y"}.items():
        value = f"{box}(x & {~sign_bit} | ({source}) & {sign_bit})"
        yield f"{name}.{letter} fd, fa, fb", f"x = {bits}(fa); y = {bits}(fb); fd = {value}"
    yield f"fclass.{letter} rd, fa", f"rd = {precision}_classify(fa)"


def _control(name: str, slot: str, new: str) -> tuple[str, str]:
    return (
        f"{name} rd, csr, {slot}",
        f"""old = fflags if csr == 1 else frm if csr == 2 else frm << 5 | fflags
new = {new.format(slot)}
if csr != 2: fflags = new & 31
if csr != 1: frm = (new if csr == 2 else new >> 5) & 7
rd = old""",
    )


_CHANGES = {"w": "{}", "s": "old | {}", "c": "old & ~{}"}
COUNTERS = {
    f"{name}{half}": 0xC00 + number + (0x80 if half else 0)
    for number, name in enumerate(("cycle", "time", "instret"))
    for half in ("", "h")
}
_CONTROLS = {"csr": "fcsr", "sr": "fcsr", "rm": "frm", "flags": "fflags"}

PRIMITIVES = tuple(_primitives())
INSTRUCTIONS = {
    "flw fd, imm(rs1)": "fd = boxed(load_word(rs1 + imm))",
    "fsw fa, imm(rs1)": "store_word(rs1 + imm, low(fa))",
    "fld fd, imm(rs1)": "at = rs1 + imm\n"
    "fd = unsigned(load_word(at)) | long(load_word(at + 4)) << 32",
    "fsd fa, imm(rs1)": "store_word(rs1 + imm + 4, high(fa)); store_word(rs1 + imm, low(fa))",
    **dict.fromkeys(["fmv.x.w rd, fa", "fmv.x.s rd, fa"], "rd = low(fa)"),
    **dict.fromkeys(["fmv.w.x fd, rs1", "fmv.s.x fd, rs1"], "fd = boxed(rs1)"),
    **dict(each for pair in _PRECISIONS.items() for each in _instructions(*pair)),
    **dict(_control(f"csrr{letter}", "rs1", new) for letter, new in _CHANGES.items()),
    **dict(_control(f"csrr{letter}i", "bits", new) for letter, new in _CHANGES.items()),
    "csrrs rd, counter, x0": "rd = count(counter)",
}
PSEUDO_INSTRUCTIONS = {
    **through_register("flw", "fd"),
    **through_register("fld", "fd"),
    **through_register("fsw", "fa"),
    **through_register("fsd", "fa"),
    **{f"fmv.{x} fd, fa": f"fsgnj.{x} fd, fa, fa" for x in _PRECISIONS},
    **{f"fneg.{x} fd, fa": f"fsgnjn.{x} fd, fa, fa" for x in _PRECISIONS},
    **{f"fabs.{x} fd, fa": f"fsgnjx.{x} fd, fa, fa" for x in _PRECISIONS},
    **{f"fgt.{x} rd, fa, fb": f"flt.{x} rd, fb, fa" for x in _PRECISIONS},
    **{f"fge.{x} rd, fa, fb": f"fle.{x} rd, fb, fa" for x in _PRECISIONS},
    **{f"csrr rd, {slot}": f"csrrs rd, {slot}, x0" for slot in ("csr", "counter")},
    # RARS has the register first, and GNU as has it last.
    **{f"csr{x} {y}": f"csrr{x} x0, csr, rs1" for x in _CHANGES for y in ("rs1, csr", "csr, rs1")},
    **{f"csr{x}{i} csr, bits": f"csrr{x}i x0, csr, bits" for x in _CHANGES for i in ("", "i")},
    **{f"csrr{x} rd, csr, bits": f"csrr{x}i rd, csr, bits" for x in _CHANGES},
    **{f"fr{x} rd": f"csrr rd, {csr}" for x, csr in _CONTROLS.items()},
    **{f"fs{x} rs1": f"csrw {csr}, rs1" for x, csr in _CONTROLS.items()},
    **{f"fs{x} rd, rs1": f"csrrw rd, {csr}, rs1" for x, csr in _CONTROLS.items()},
    **{f"fs{x}i bits": f"csrwi {_CONTROLS[x]}, bits" for x in ("rm", "flags")},
    **{f"fs{x}i rd, bits": f"csrrwi rd, {_CONTROLS[x]}, bits" for x in ("rm", "flags")},
    **{f"rd{name} rd": f"csrr rd, {name}" for name in COUNTERS},
}
