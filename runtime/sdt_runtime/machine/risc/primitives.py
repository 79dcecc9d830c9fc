"""What meanings are made of. Each is given for Python and, if it can be, for WebAssembly."""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sdt_runtime.machine.outcomes import DivisionByZero, Fault
from sdt_runtime.words import HIGHEST, LOWEST, quotient, remainder, wrap, wrap_to

# Python holds both kinds of integer as signed numbers. A truth is a WORD, 1 or 0.
WORD, LONG, REAL, NOTHING = "i32", "i64", "f64", ""


class Primitive(NamedTuple):
    """`signature` is as in "sqrt f64 -> f64". Several may share a name."""

    signature: str
    python: Callable[..., Any] | str  # a function, or the path to a method from the machine
    wasm: str | None = None  # with {0} and {1} for the arguments; None leaves it to Python
    unless: str | None = None  # a test in WebAssembly, for arguments that are left to Python
    # For a load or a store: so many bytes at the first argument. `wasm` gets their place.
    reaches: int = 0


def _checked(sign: str, function: Callable[[int, int], int]) -> Callable[[int, int], int]:
    def checked(left: int, right: int) -> int:
        if LOWEST <= (result := function(left, right)) <= HIGHEST:
            return result
        raise Fault(f"arithmetic overflow: {left} {sign} {right} does not fit in 32 bits")

    return checked


def _dividing(function: Callable[[int, int], int], bits: int) -> Callable[[int, int], int]:
    def divide(dividend: int, divisor: int) -> int:
        if not divisor:
            raise DivisionByZero(f"division by zero: {dividend} is divided by 0")
        return wrap_to(bits, function(dividend, divisor))

    return divide


def _real_quotient(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor else dividend * math.copysign(math.inf, divisor)


def _square_root(value: float) -> float:
    return math.inf - math.inf if value < 0 else math.sqrt(value)


def _rounding(function: Callable[[float], int]) -> Callable[[float], float]:
    return lambda value: math.copysign(function(value), value) if math.isfinite(value) else value


_COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}


def _for_integers(kind: str, bits: int) -> Iterator[Primitive]:
    half, mask = 1 << bits - 1, (1 << bits) - 1
    functions: dict[str, tuple[str, Callable[[int, int], int]]] = {
        "+": ("add", lambda left, right: (left + right + half & mask) - half),
        "-": ("sub", lambda left, right: (left - right + half & mask) - half),
        "*": ("mul", lambda left, right: (left * right + half & mask) - half),
        "&": ("and", operator.and_),
        "|": ("or", operator.or_),
        "^": ("xor", operator.xor),
        "<<": ("shl", lambda left, right: ((left << right % bits) + half & mask) - half),
        ">>": ("shr_s", lambda left, right: left >> right % bits),
    }
    both = f"{kind} {kind}"
    for sign, (name, function) in functions.items():
        yield Primitive(f"{sign} {both} -> {kind}", function, f"({kind}.{name} {{0}} {{1}})")
    for sign, name in _COMPARISONS.items():
        wasm = f"({kind}.{name}{'' if name in ('eq', 'ne') else '_s'} {{0}} {{1}})"
        yield Primitive(f"{sign} {both} -> i32", getattr(operator, name), wasm)
    # WebAssembly traps on the lowest integer over -1.
    traps = f"""(i32.or ({kind}.eqz {{1}})
        (i32.and ({kind}.eq {{1}} ({kind}.const -1)) ({kind}.eq {{0}} ({kind}.const {-half}))))"""
    for sign, name, function in (("/", "div_s", quotient), ("%", "rem_s", remainder)):
        wasm = f"({kind}.{name} {{0}} {{1}})"
        yield Primitive(f"{sign} {both} -> {kind}", _dividing(function, bits), wasm, traps)


def _for_reals() -> Iterator[Primitive]:
    for sign, name in {"+": "add", "-": "sub", "*": "mul", "/": "div"}.items():
        function = _real_quotient if sign == "/" else getattr(operator, name)
        yield Primitive(f"{sign} f64 f64 -> f64", function, f"(f64.{name} {{0}} {{1}})")
    for sign, name in _COMPARISONS.items():
        wasm = f"(f64.{name} {{0}} {{1}})"
        yield Primitive(f"{sign} f64 f64 -> i32", getattr(operator, name), wasm)
    functions: dict[str, Callable[[float], float]] = {
        "sqrt": _square_root,
        "floor": _rounding(math.floor),
        "ceil": _rounding(math.ceil),
        "trunc": _rounding(math.trunc),
        "nearest": _rounding(round),
    }
    for name, function in functions.items():
        yield Primitive(f"{name} f64 -> f64", function, f"(f64.{name} {{0}})")
    yield Primitive("real i64 -> f64", float, "(f64.convert_i64_s {0})")


def _overflows(name: str) -> str:
    wide = f"(i64.{name} (i64.extend_i32_s {{0}}) (i64.extend_i32_s {{1}}))"
    return f"(i64.ne {wide} (i64.extend_i32_s (i32.{name} {{0}} {{1}})))"


def _tried(call: str) -> str:
    """A routine that gives 0 has changed nothing."""
    return f"(i32.eqz {call})"


PRIMITIVES = (
    *_for_integers(WORD, 32),
    *_for_integers(LONG, 64),
    *_for_reals(),
    Primitive("long i32 -> i64", int, "(i64.extend_i32_s {0})"),
    Primitive("unsigned i32 -> i64", lambda word: word & 0xFFFF_FFFF, "(i64.extend_i32_u {0})"),
    Primitive("low i64 -> i32", wrap, "(i32.wrap_i64 {0})"),
    Primitive(
        "high i64 -> i32", lambda long: long >> 32, "(i32.wrap_i64 (i64.shr_u {0} (i64.const 32)))"
    ),
    Primitive(
        "leading_zeros i32 -> i32",
        lambda word: 32 - (word & 0xFFFF_FFFF).bit_length(),
        "(i32.clz {0})",
    ),
    Primitive(
        "checked_sum i32 i32 -> i32",
        _checked("+", operator.add),
        "(i32.add {0} {1})",
        _overflows("add"),
    ),
    Primitive(
        "checked_difference i32 i32 -> i32",
        _checked("-", operator.sub),
        "(i32.sub {0} {1})",
        _overflows("sub"),
    ),
    # Loads extend the sign.
    Primitive("load_byte i32 -> i32", "memory.load_byte", "(i32.load8_s {0})", reaches=1),
    Primitive("load_half i32 -> i32", "memory.load_half", "(i32.load16_s {0})", reaches=2),
    Primitive("load_word i32 -> i32", "memory.load_word", "(i32.load {0})", reaches=4),
    Primitive("store_byte i32 i32 ->", "memory.store_byte", "(i32.store8 {0} {1})", reaches=1),
    Primitive("store_half i32 i32 ->", "memory.store_half", "(i32.store16 {0} {1})", reaches=2),
    Primitive("store_word i32 i32 ->", "memory.store_word", "(i32.store {0} {1})", reaches=4),
    # The routines are in risc_routines.py.
    Primitive("sbrk i32 -> i32", "memory.sbrk", "(call $sbrk {0})", _tried("(call $can_sbrk {0})")),
    Primitive(
        "print_integer i64 ->", "console.print_integer", "", _tried("(call $print_long {0})")
    ),
    Primitive("print_byte i32 ->", "console.print_byte", "", _tried("(call $print_byte {0})")),
    Primitive("print_string i32 ->", "print_string", "", _tried("(call $print_string {0})")),
    Primitive(
        "read_integer -> i32", "console.read_integer", "(call $taken)", _tried("(call $take_line)")
    ),
    # It gives -1 at the end of the input.
    Primitive(
        "read_byte -> i32", "console.read_byte", "(call $taken)", _tried("(call $take_byte)")
    ),
    Primitive("print_real f64 i32 ->", "print_real", "", _tried("(call $print_real {0} {1})")),
    Primitive("read_real -> f64", "console.read_real"),
    Primitive("random_single i32 -> f64", "random.single"),
    Primitive("random_double i32 -> f64", "random.double"),
    Primitive("random_word i32 -> i32", "random.word"),
    Primitive("random_below i32 i32 -> i32", "random.below"),
    Primitive("seed_random i32 i32 ->", "random.seed"),
)
