"""The P-machine's own routines: for blocks of cells and for text."""

from sdt_runtime.machine.native.subroutines import FAIL, count_down


def _item(start: str, size: int) -> str:
    """The address of item number `$count`."""
    return f"(i32.wrap_i64 (i64.add @{start} (i64.mul @count #{size})))"


_TEST_TAG = f"(if (i64.ne (i64.load8_u {_item('tags', 1)}) @tag) {FAIL})"
_NOTE_DIFFERENCE = f"""
    (local.set $gap (i64.sub (i64.load {_item("left", 8)}) (i64.load {_item("right", 8)})))
    (local.set $first_gap (select @first_gap @gap (i64.eqz @gap)))"""
_PUT_LETTER = """(call $put (i64.and @letters #255)) (local.set $letters (i64.shr_u @letters #8))"""
_PUT_CELL = """(call $put (i64.and (i64.load (i32.wrap_i64 @values)) @mask))
    (local.set $values (i64.add @values #8))"""
_CUT_TO_WIDTH = """(call $pad (i64.sub @width @count))
    (local.set $count (select @width @count (i64.lt_u @width @count)))"""

CELL_ROUTINES = {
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
}
