"""Routines that write reals as `formats` does. Where a digit is in doubt, they leave it a gap."""

from sdt_runtime.machine.native.subroutines import FAILED, count_down

_SIZE = "(f64.abs (f64.reinterpret_i64 @bits))"
_LEAVE_GAP = "(then (call $leave_gap @style @bits) (return))"
_IN_DOUBT = f"(then (return #{FAILED} #0))"
_FIND_DIGITS = f"""(call $seventeen_digits {_SIZE}) (local.set $exponent) (local.set $digits)
    (if (i64.eq @digits #{FAILED}) {_LEAVE_GAP})"""
_FRAME = len("-0.e+000")


def _split(name: str) -> str:
    """Veltkamp's: a real as the sum of two with 26 bits each, whose products are exact."""
    scaled = f"(f64.mul @{name} (f64.const {2**27 + 1}))"
    return f"""(local.set ${name}_high (f64.sub {scaled} (f64.sub {scaled} @{name})))
        (local.set ${name}_low (f64.sub @{name} @{name}_high))"""


def _scale_up(below: float, places: int) -> str:
    factor = f"(f64.const 1e{places})"
    return f"""(loop $up (if (f64.lt @high (f64.const {below})) (then
        (local.set $low (f64.add (f64.mul @low {factor}) (call $product_error @high {factor})))
        (local.set $high (f64.mul @high {factor}))
        (local.set $exponent (i64.sub @exponent #{places}))
        (br $up))))"""


def _scale_down(least: float, places: int) -> str:
    factor = f"(f64.const 1e{places})"
    quotient = f"(f64.div @high {factor})"
    rest = f"""(f64.sub (f64.sub @high (f64.mul {quotient} {factor}))
                        (call $product_error {quotient} {factor}))"""
    return f"""(loop $down (if (f64.ge @high (f64.const {least})) (then
        (local.set $low (f64.div (f64.add {rest} @low) {factor}))
        (local.set $high {quotient})
        (local.set $exponent (i64.add @exponent #{places}))
        (br $down))))"""


REAL_ROUTINES = {
    "power_of_ten": f"""(param $count i64) (result i64) (local $power i64) (local.set $power #1)
        {count_down("(local.set $power (i64.mul @power #10))")} @power""",
    # Dekker's: exactly what rounding takes from a product.
    "product_error": f"""(param $a f64) (param $b f64) (result f64)
        (local $a_high f64) (local $a_low f64) (local $b_high f64) (local $b_low f64)
        {_split("a")} {_split("b")}
        (f64.sub (f64.mul @a_high @b_high) (f64.mul @a @b))
        (f64.mul @a_high @b_low) f64.add
        (f64.mul @a_low @b_high) f64.add
        (f64.mul @a_low @b_low) f64.add""",
    # Gives the digits as an integer, and the power of ten of the first. The real is scaled as the
    # sum of two, which is right to about 29 digits.
    "seventeen_digits": f"""(param $high f64) (result i64 i64)
        (local $low f64) (local $digits i64) (local $exponent i64)
        (if (f64.eq @high (f64.const 0)) (then (return #0 #0)))
        (if (f64.lt @high (f64.const 1e-280)) {_IN_DOUBT})
        (if (i32.eqz (f64.lt @high (f64.const 1e290))) {_IN_DOUBT})
        (local.set $exponent #16)
        {_scale_up(1, 16)} {_scale_up(1e12, 4)} {_scale_up(1e16, 1)}
        {_scale_down(1e33, 16)} {_scale_down(1e17, 1)}
        (local.set $digits
          (i64.add (i64.trunc_sat_f64_s @high) (i64.trunc_sat_f64_s (f64.nearest @low))))
        (if (f64.gt (f64.abs (f64.sub @low (f64.nearest @low))) (f64.const 0.499999)) {_IN_DOUBT})
        ;; Next to a power of ten, the scale may be one out.
        (if (f64.lt (f64.add (f64.sub @high (f64.const 1e16)) @low) (f64.const 0)) {_IN_DOUBT})
        (if (i64.ge_s @digits #{10**17}) {_IN_DOUBT})
        @digits @exponent""",
    "put_fixed": f"""(param $style i64) (param $bits i64) (param $width i64) (param $decimals i64)
        (local $digits i64) (local $exponent i64) (local $unit i64) (local $count i64)
        (local $power f64) (local $scaled f64)
        (block $rounded
          ;; Up to 14 digits, a real reads as an exact half just if it is the nearest to that half.
          (if (i64.le_u @decimals #18) (then
            (local.set $power (f64.convert_i64_s (call $power_of_ten @decimals)))
            (local.set $scaled (f64.floor (f64.mul {_SIZE} @power)))
            (local.set $digits (i64.add (i64.trunc_sat_f64_s @scaled) (i64.extend_i32_u
              (f64.ge {_SIZE} (f64.div (f64.add @scaled (f64.const 0.5)) @power)))))
            (br_if $rounded (f64.lt @scaled (f64.const 1e14)))))
          {_FIND_DIGITS}
          (if (i32.or (i64.gt_s @exponent #15) (i64.gt_s @decimals #200)) {_LEAVE_GAP})
          ;; The zeros that follow the 17 digits, or else how many of those are dropped, negated.
          (local.set $count (i64.sub (i64.add @exponent @decimals) #16))
          (if (i64.lt_s @count #-17) {_LEAVE_GAP})
          (local.set $unit (call $power_of_ten (i64.sub #0 @count)))
          (local.set $digits (i64.add @digits (i64.shr_u @unit #1)))
          ;; The shortest numeral is within 12 of the 17 digits, and it may be the half above them.
          (if (i32.and (i64.gt_u @unit #10)
                       (i64.lt_u (i64.rem_u (i64.add @digits #12) @unit) #12)) {_LEAVE_GAP})
          (local.set $digits (i64.div_u @digits @unit))
          (local.set $count (select @count #0 (i64.gt_s @count #0))))
        (local.set $width
          (select @width (i64.sub @width (i64.add @decimals #1)) (i64.eqz @decimals)))
        (local.set $decimals (i64.sub @decimals @count))
        (local.set $unit (call $power_of_ten (select @decimals #18 (i64.lt_s @decimals #18))))
        (call $put_signed (i64.shr_u @bits #63) (i64.div_u @digits @unit) @width)
        (if (i64.ne @decimals #0) (then (call $put #{ord(".")})))
        (call $put_digits @digits @decimals)
        (call $put_digits #0 @count)""",
    "put_scientific": f"""(param $style i64) (param $bits i64) (param $width i64)
        (local $digits i64) (local $exponent i64) (local $decimals i64) (local $unit i64)
        {_FIND_DIGITS}
        (local.set $decimals (i64.sub @width #{_FRAME}))
        (local.set $decimals (select #1 @decimals (i64.lt_s @decimals #1)))
        (local.set $decimals (select #16 @decimals (i64.gt_s @decimals #16)))
        (local.set $unit (call $power_of_ten (i64.sub #16 @decimals)))
        (local.set $digits (i64.add @digits (i64.shr_u @unit #1)))
        (if (i64.ge_s @digits #{10**17})
          (then (local.set $digits #{10**16}) (local.set $exponent (i64.add @exponent #1))))
        (call $pad (i64.sub @width (i64.add @decimals #{_FRAME})))
        (call $put (select #{ord("-")} #{ord(" ")} (i64.lt_s @bits #0)))
        (call $put_digits (i64.div_u @digits #{10**16}) #1)
        (call $put #{ord(".")})
        (call $put_digits (i64.div_u @digits @unit) @decimals)
        (call $put #{ord("e")})
        (call $put (select #{ord("-")} #{ord("+")} (i64.lt_s @exponent #0)))
        (call $put_digits (select (i64.sub #0 @exponent) @exponent (i64.lt_s @exponent #0)) #3)""",
}
