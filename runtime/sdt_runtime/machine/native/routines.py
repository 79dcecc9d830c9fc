"""WebAssembly functions that compiled code calls. A module gets only those that it needs.

Each takes and gives 64-bit words. One that gives FAILED has changed nothing that can be seen.
"""

import re

from sdt_runtime.machine.native import header

FAILED = (1 << 63) - 1  # neither a number of 18 digits nor the bits of a real that is read

_CALL = re.compile(r"\(call \$(\w+)")
_FAIL = f"(then (return (i64.const {FAILED})))"
_AT = "(local.get $at)"
_HERE = f"(i32.load {_AT})"
_FORWARD = f"(local.set $at (i32.add {_AT} (i32.const 4)))"


def _word(address: int) -> str:
    return f"(i32.load (i32.const {address}))"


def _is(characters: str) -> str:
    tests = [f"(i32.eq {_HERE} (i32.const {ord(each)}))" for each in characters]
    return " ".join(tests) + " i32.or" * (len(tests) - 1)


def _is_between(first: str, last: str) -> str:
    offset = f"(i32.sub {_HERE} (i32.const {ord(first)}))"
    return f"(i32.le_u {offset} (i32.const {ord(last) - ord(first)}))"


def _count_down(body: str) -> str:
    return f"""(block $counted (loop $count
        (br_if $counted (i64.eqz (local.get $count)))
        (local.set $count (i64.sub (local.get $count) (i64.const 1)))
        {body} (br $count)))"""


def _item(start: str, size: int) -> str:
    """The address of item number `$count`."""
    offset = f"(i64.mul (local.get $count) (i64.const {size}))"
    return f"(i32.wrap_i64 (i64.add (local.get {start}) {offset}))"


def _longer_than(characters: int) -> str:
    return f"(i32.gt_u (i32.sub {_AT} (local.get $start)) (i32.const {4 * characters}))"


_IS_BLANK = "(i32.or {} {})".format(_is_between("\t", "\r"), _is_between("\x1c", " "))
_IS_DIGIT = _is_between("0", "9")
_NEED_CHARACTER = f"(if (i32.ge_u {_AT} {_word(header.INPUT_END)}) {_FAIL})"
_BEGIN = f"(local $at i32) (local $start i32) (local.set $at {_word(header.CURSOR)})"
_SKIP_BLANKS = f"""(loop $blanks
    (if (i32.ge_u {_AT} {_word(header.NUMERALS_END)}) {_FAIL})
    (if {_IS_BLANK} (then {_FORWARD} (br $blanks))))
    (local.set $start {_AT})"""
_SKIP_SIGN = f"{_is('+-')} (if (then {_FORWARD}))"
_SKIP_DIGITS = f"""(loop $digits
    (if {_longer_than(header.NUMERAL_SIZE - 4)} {_FAIL})
    (if {_IS_DIGIT} (then {_FORWARD} (local.set $has_digits (i32.const 1)) (br $digits))))"""
_NEED_DIGITS = f"(if (i32.eqz (local.get $has_digits)) {_FAIL})"
_CONSUME = f"(i32.store (i32.const {header.CURSOR}) {_AT})"

_ROUTINES = {
    # Output.
    "print": f"""(param $style i64) (param $value i64) (result i64) (local $at i32)
        (local.set $at {_word(header.PRINTED)})
        (if (i32.eq {_AT} (i32.const {header.MOST_PRINTED})) {_FAIL})
        (i64.store offset={header.STYLES} (i32.shl {_AT} (i32.const 3)) (local.get $style))
        (i64.store offset={header.VALUES} (i32.shl {_AT} (i32.const 3)) (local.get $value))
        (i32.store (i32.const {header.PRINTED}) (i32.add {_AT} (i32.const 1)))
        (i64.const 0)""",
    # Copies characters from cells, and gives the address of the copy.
    "spell": f"""(param $values i64) (param $count i64) (result i64) (local $copy i64)
        (local.set $copy (i64.load (i32.const {header.SPELT})))
        (if (i32.gt_u {_item("$copy", 4)} (i32.const {header.INPUT})) {_FAIL})
        (i32.store (i32.const {header.SPELT}) {_item("$copy", 4)})
        {_count_down(f"(i32.store {_item('$copy', 4)} (i32.load {_item('$values', 8)}))")}
        (local.get $copy)""",
    # Input.
    "peek": f"(result i64) {_BEGIN} {_NEED_CHARACTER} (i64.load32_u {_AT})",
    "read_character": f"""(result i64) {_BEGIN} {_NEED_CHARACTER}
        (i64.load32_u {_AT}) {_FORWARD} {_CONSUME}""",
    "read_visible_ascii": f"""(result i64) {_BEGIN} {_SKIP_BLANKS}
        (if (i32.gt_u {_HERE} (i32.const 127)) {_FAIL})
        (i64.load32_u {_AT}) {_FORWARD} {_CONSUME}""",
    "skip_line": f"""(result i64) {_BEGIN}
        (loop $line {_NEED_CHARACTER} (i32.ne {_HERE} (i32.const 10)) {_FORWARD} (br_if $line))
        {_CONSUME} (i64.const 0)""",
    # With $is_word, a blank has to follow it.
    "read_integer": f"""(param $is_word i64) (result i64) (local $size i64) {_BEGIN}
        {_SKIP_BLANKS} {_SKIP_SIGN}
        (if (i32.eqz {_IS_DIGIT}) {_FAIL})
        (loop $digits
          (local.set $size (i64.add (i64.mul (local.get $size) (i64.const 10))
                                    (i64.sub (i64.load32_u {_AT}) (i64.const {ord("0")}))))
          {_FORWARD}
          (if {_longer_than(18)} {_FAIL})
          (br_if $digits {_IS_DIGIT}))
        (if (i32.and (i32.wrap_i64 (local.get $is_word)) (i32.eqz {_IS_BLANK})) {_FAIL})
        {_CONSUME}
        (select (i64.sub (i64.const 0) (local.get $size)) (local.get $size)
                (i32.eq (i32.load (local.get $start)) (i32.const {ord("-")})))""",
    "read_real": f"""(result i64) (local $has_digits i32) (local $copy i32) {_BEGIN}
        {_SKIP_BLANKS} {_SKIP_SIGN} {_SKIP_DIGITS}
        {_is(".")} (if (then {_FORWARD} {_SKIP_DIGITS}))
        {_NEED_DIGITS}
        {_is("eE")} (if (then
          (local.set $has_digits (i32.const 0))
          {_FORWARD} {_SKIP_SIGN} {_SKIP_DIGITS} {_NEED_DIGITS}))
        {_CONSUME}
        (loop $copying
          (i32.store8 offset={header.NUMERAL} (local.get $copy)
            (select (i32.load (local.get $start)) (i32.const {ord(" ")})
                    (i32.lt_u (local.get $start) {_AT})))
          (local.set $start (i32.add (local.get $start) (i32.const 4)))
          (local.set $copy (i32.add (local.get $copy) (i32.const 1)))
          (br_if $copying (i32.lt_u (local.get $copy) (i32.const {header.NUMERAL_SIZE}))))
        (call $float) (i64.load (i32.const {header.ARGUMENTS}))""",
    "read_truth": f"""(result i64) (local $rest i64) (local $truth i32) {_BEGIN} {_SKIP_BLANKS}
        {_is("tTfF01")} i32.eqz (if {_FAIL})
        {_is("tT1")} (local.set $truth)
        (local.set $rest (select (i64.const {int.from_bytes(b"rue", "little")})
          (i64.const {int.from_bytes(b"alse", "little")}) (local.get $truth)))
        ;; What follows a first letter is taken only if it is all the rest of the word.
        (block $taken
          (block $differs
            {_is("01")} (br_if $differs)
            (loop $letters
              {_FORWARD}
              (br_if $taken (i64.eqz (local.get $rest)))
              (if (i32.gt_u {_HERE} (i32.const 127)) {_FAIL})
              (br_if $differs (i64.ne (i64.or (i64.load32_u {_AT}) (i64.const 32))
                                      (i64.and (local.get $rest) (i64.const 255))))
              (local.set $rest (i64.shr_u (local.get $rest) (i64.const 8)))
              (br $letters)))
          (local.set $at (local.get $start)) {_FORWARD})
        {_CONSUME} (i64.extend_i32_u (local.get $truth))""",
    # Blocks of cells.
    "need_tags": f"""(param $tags i64) (param $count i64) (param $tag i64) (result i64)
        {_count_down(f"(if (i64.ne (i64.load8_u {_item('$tags', 1)}) (local.get $tag)) {_FAIL})")}
        (i64.const 0)""",
    # Gives -1, 0 or 1.
    "compare": f"""(param $left i64) (param $right i64) (param $count i64) (result i64)
        (local $gap i64) (local $first_gap i64)
        {
        _count_down(f'''
          (local.set $gap (i64.sub (i64.load {_item("$left", 8)}) (i64.load {_item("$right", 8)})))
          (local.set $first_gap
            (select (local.get $first_gap) (local.get $gap) (i64.eqz (local.get $gap))))''')
    }
        (i64.extend_i32_s (i32.sub (i64.gt_s (local.get $first_gap) (i64.const 0))
                                   (i64.lt_s (local.get $first_gap) (i64.const 0))))""",
}


def definitions(code: str) -> str:
    """Those of the functions that the code calls. What is no routine comes from the host."""
    routines = {name: _ROUTINES[name] for name in _CALL.findall(code) if name in _ROUTINES}
    imported = set(_CALL.findall(" ".join([code, *routines.values()]))) - routines.keys()
    imports = [f'(import "" "{name}" (func ${name}))' for name in sorted(imported)]
    return "\n".join(imports + [f"(func ${name} {text})" for name, text in routines.items()])
