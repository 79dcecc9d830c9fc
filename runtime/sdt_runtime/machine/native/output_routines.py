"""The routines that add to the text that waits to be written. `need_room` comes before each."""

from sdt_runtime.machine.native import header
from sdt_runtime.machine.native.subroutines import FAIL, count_down

TEXT_END = f"(i32.load (i32.const {header.TEXT_END}))"
_GAP_COUNT = f"(i32.load (i32.const {header.GAP_COUNT}))"


def advance(characters: str) -> str:
    """Code that adds what has been stored at the end of the text to it."""
    size = f"(i32.shl (i32.wrap_i64 {characters}) (i32.const 2))"
    return f"(i32.store (i32.const {header.TEXT_END}) (i32.add {TEXT_END} {size}))"


OUTPUT_ROUTINES = {
    "need_room": f"""(param $characters i64) (result i64)
        (if (i64.gt_u (i64.add (i64.extend_i32_u {TEXT_END}) (i64.mul @characters #4))
                      #{header.INPUT}) {FAIL})
        (if (i32.eq {_GAP_COUNT} (i32.const {header.MOST_GAPS})) {FAIL})
        #0""",
    "put": f"(param $code i64) (i64.store32 {TEXT_END} @code) {advance('#1')}",
    "pad": f"(param $count i64) {count_down('(call $put #32)')}",
    # Python formats this value later.
    "leave_gap": f"""(param $style i64) (param $value i64) (local $at i32)
        (local.set $at (i32.shl {_GAP_COUNT} (i32.const 3)))
        (i64.store offset={header.STYLES} @at @style)
        (i64.store offset={header.VALUES} @at @value)
        (i64.store offset={header.OFFSETS} @at
          (i64.shr_u (i64.sub (i64.extend_i32_u {TEXT_END}) #{header.TEXT}) #2))
        (i32.store (i32.const {header.GAP_COUNT}) (i32.add {_GAP_COUNT} (i32.const 1)))""",
    "count_digits": """(param $size i64) (result i64) (local $count i64)
        (loop $digits
          (local.set $count (i64.add @count #1))
          (br_if $digits (i64.ne (local.tee $size (i64.div_u @size #10)) #0)))
        @count""",
    # The last so many digits of a number, with zeros in front where it has fewer.
    "put_digits": f"""(param $size i64) (param $count i64) (local $at i32)
        {advance("@count")} (local.set $at {TEXT_END})
        {
        count_down('''
          (local.set $at (i32.sub @at (i32.const 4)))
          (i64.store32 @at (i64.add (i64.rem_u @size #10) #48))
          (local.set $size (i64.div_u @size #10))''')
    }""",
    # A sign, which is 1 for a minus, and a size.
    "put_signed": f"""(param $sign i64) (param $size i64) (param $width i64) (local $digits i64)
        (local.set $digits (call $count_digits @size))
        (call $pad (i64.sub @width (i64.add @digits @sign)))
        (if (i32.wrap_i64 @sign) (then (call $put #{ord("-")})))
        (call $put_digits @size @digits)""",
    "put_integer": """(param $value i64) (param $width i64)
        (call $put_signed (i64.shr_u @value #63)
          (select (i64.sub #0 @value) @value (i64.lt_s @value #0)) @width)""",
}
