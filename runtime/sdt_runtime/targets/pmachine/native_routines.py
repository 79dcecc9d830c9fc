"""The P-machine's own routines: for blocks of cells, and for what `formats` does in Python."""

from sdt_runtime.machine.native.subroutines import FAIL, count_down

_SIZE = "(f64.abs (f64.reinterpret_i64 @bits))"
_LEAVE_GAP = "(then (call $leave_gap @style @bits) (return))"


def _item(start: str, size: int) -> str:
    """The address of item number `$count`."""
    return f"(i32.wrap_i64 (i64.add @{start} (i64.mul @count #{size})))"


def _split(name: str) -> str:
    """Veltkamp's: a real as the sum of two with 26 bits each, whose products are exact."""
    scaled = f"(f64.mul @{name} (f64.const {2**27 + 1}))"
    return f"""(local.set ${name}_high (f64.sub {scaled} (f64.sub {scaled} @{name})))
        (local.set ${name}_low (f64.sub @{name} @{name}_high))"""


_TEST_TAG = f"(if (i64.ne (i64.load8_u {_item('tags', 1)}) @tag) {FAIL})"
_NOTE_DIFFERENCE = f"""
    (local.set $gap (i64.sub (i64.load {_item("left", 8)}) (i64.load {_item("right", 8)})))
    (local.set $first_gap (select @first_gap @gap (i64.eqz @gap)))"""
_PUT_LETTER = """(call $put (i64.and @letters #255)) (local.set $letters (i64.shr_u @letters #8))"""
_PUT_CELL = """(call $put (i64.and (i64.load (i32.wrap_i64 @values)) @mask))
    (local.set $values (i64.add @values #8))"""
_CUT_TO_WIDTH = """(call $pad (i64.sub @width @count))
    (local.set $count (select @width @count (i64.lt_u @width @count)))"""

P_ROUTINES = {
    "need_tags": f"""(param $tags i64) (param $count i64) (param $tag i64) (result i64)
        {count_down(_TEST_TAG)} #0""",
    # Gives -1, 0 or 1.
    "compare": f"""(param $left i64) (param $right i64) (param $count i64) (result i64)
        (local $gap i64) (local $first_gap i64)
        {count_down(_NOTE_DIFFERENCE)}
        (i64.extend_i32_s (i32.sub (i64.gt_s @first_gap #0) (i64.lt_s @first_gap #0)))""",
    # The letters are the bytes of one word.
    "put_letters": f"""(param $letters i64) (param $count i64) (param $width i64)
        {_CUT_TO_WIDTH} {count_down(_PUT_LETTER)}""",
    "put_cells": f"""(param $values i64) (param $count i64) (param $width i64) (param $mask i64)
        {_CUT_TO_WIDTH} {count_down(_PUT_CELL)}""",
    "power_of_ten": f"""(param $count i64) (result i64) (local $power i64) (local.set $power #1)
        {count_down("(local.set $power (i64.mul @power #10))")} @power""",
    # Up to 14 digits. Then the real reads as an exact half only if it is the nearest to that half.
    "put_fixed": f"""(param $style i64) (param $bits i64) (param $width i64) (param $decimals i64)
        (local $unit i64) (local $units i64) (local $power f64) (local $scaled f64)
        (if (i64.gt_u @decimals #18) {_LEAVE_GAP})
        (local.set $power (f64.convert_i64_s (local.tee $unit (call $power_of_ten @decimals))))
        (local.set $scaled (f64.floor (f64.mul {_SIZE} @power)))
        (if (i32.eqz (f64.lt @scaled (f64.const 1e14))) {_LEAVE_GAP})
        (local.set $units (i64.add (i64.trunc_sat_f64_s @scaled) (i64.extend_i32_u
          (f64.ge {_SIZE} (f64.div (f64.add @scaled (f64.const 0.5)) @power)))))
        (call $put_signed (i64.shr_u @bits #63) (i64.div_u @units @unit)
          (select @width (i64.sub @width (i64.add @decimals #1)) (i64.eqz @decimals)))
        (if (i64.ne @decimals #0)
          (then (call $put #{ord(".")}) (call $put_digits @units @decimals)))""",
    # The integer that is nearest to a product of 2**53 or more. Dekker's sum gives its error.
    "exact_product": f"""(param $a f64) (param $b f64) (result i64)
        (local $a_high f64) (local $a_low f64) (local $b_high f64) (local $b_low f64)
        {_split("a")} {_split("b")}
        (f64.sub (f64.mul @a_high @b_high) (f64.mul @a @b))
        (f64.mul @a_high @b_low) f64.add
        (f64.mul @a_low @b_high) f64.add
        (f64.mul @a_low @b_low) f64.add
        f64.nearest i64.trunc_sat_f64_s
        (i64.trunc_sat_f64_s (f64.mul @a @b)) i64.add""",
    # For zero, and where a power of ten that a real holds exactly brings it to 17 digits.
    "put_scientific": f"""(param $style i64) (param $bits i64) (param $width i64)
        (local $power f64) (local $exponent i64) (local $digits i64) (local $decimals i64)
        (local $unit i64)
        (if (f64.ne {_SIZE} (f64.const 0)) (then
          (if (f64.lt {_SIZE} (f64.const 2e-6)) {_LEAVE_GAP})
          (if (i32.eqz (f64.lt {_SIZE} (f64.const 1e17))) {_LEAVE_GAP})
          (local.set $power (f64.const 1)) (local.set $exponent #16)
          (loop $scaling (if (f64.lt (f64.mul {_SIZE} @power) (f64.const 1e16)) (then
            (local.set $power (f64.mul @power (f64.const 10)))
            (local.set $exponent (i64.sub @exponent #1))
            (br $scaling))))
          (local.set $digits (call $exact_product {_SIZE} @power))
          ;; Next to a power of ten, the scale may be one out.
          (if (i32.or (i64.ge_s @digits #{10**17})
                      (i32.and (i64.le_s @digits #{10**16}) (i64.lt_s @exponent #0))) {_LEAVE_GAP})
          (if (i64.lt_s @digits #{10**16}) {_LEAVE_GAP})))
        (local.set $decimals (i64.sub @width #{len("-0.e+000")}))
        (local.set $decimals (select #1 @decimals (i64.lt_s @decimals #1)))
        (local.set $decimals (select #16 @decimals (i64.gt_s @decimals #16)))
        (local.set $unit (call $power_of_ten (i64.sub #16 @decimals)))
        (local.set $digits (i64.add @digits (i64.shr_u @unit #1)))
        (if (i64.ge_s @digits #{10**17})
          (then (local.set $digits #{10**16}) (local.set $exponent (i64.add @exponent #1))))
        (call $pad (i64.sub @width (i64.add @decimals #{len("-0.e+000")})))
        (call $put (select #{ord("-")} #{ord(" ")} (i64.lt_s @bits #0)))
        (call $put_digits (i64.div_u @digits #{10**16}) #1)
        (call $put #{ord(".")})
        (call $put_digits (i64.div_u @digits @unit) @decimals)
        (call $put #{ord("e")})
        (call $put (select #{ord("-")} #{ord("+")} (i64.lt_s @exponent #0)))
        (call $put_digits (select (i64.sub #0 @exponent) @exponent (i64.lt_s @exponent #0)) #3)""",
}
