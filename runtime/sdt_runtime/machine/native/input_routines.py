"""The routines that read the text in hand, as `Ports` and the consoles do."""

from sdt_runtime.machine.native import header
from sdt_runtime.machine.native.subroutines import FAIL

_HERE = "(i32.load @at)"
_FORWARD = "(local.set $at (i32.add @at (i32.const 4)))"


def _word(address: int) -> str:
    return f"(i32.load (i32.const {address}))"


def _is(characters: str) -> str:
    tests = [f"(i32.eq {_HERE} (i32.const {ord(each)}))" for each in characters]
    return " ".join(tests) + " i32.or" * (len(tests) - 1)


def _is_between(first: str, last: str) -> str:
    offset = f"(i32.sub {_HERE} (i32.const {ord(first)}))"
    return f"(i32.le_u {offset} (i32.const {ord(last) - ord(first)}))"


def _longer_than(characters: int) -> str:
    return f"(i32.gt_u (i32.sub @at @start) (i32.const {4 * characters}))"


_IS_BLANK = "(i32.or {} {})".format(_is_between("\t", "\r"), _is_between("\x1c", " "))
_IS_DIGIT = _is_between("0", "9")
_NEED_CHARACTER = f"(if (i32.ge_u @at {_word(header.INPUT_END)}) {FAIL})"
_BEGIN = f"(local $at i32) (local $start i32) (local.set $at {_word(header.CURSOR)})"
_SKIP_BLANKS = f"""(loop $blanks
    (if (i32.ge_u @at {_word(header.NUMERALS_END)}) {FAIL})
    (if {_IS_BLANK} (then {_FORWARD} (br $blanks))))
    (local.set $start @at)"""
_SKIP_SIGN = f"{_is('+-')} (if (then {_FORWARD}))"
_ADD_DIGIT = """(local.set $size
    (i64.add (i64.mul @size #10) (i64.sub (i64.load32_u @at) #48)))"""
_TAKE_DIGITS = f"""(loop $digits
    (if {_longer_than(header.NUMERAL_SIZE - 4)} {FAIL})
    (if {_IS_DIGIT} (then
      {_ADD_DIGIT} (local.set $unit (i64.mul @unit #10))
      {_FORWARD} (local.set $has_digits (i32.const 1)) (br $digits))))"""
_IS_NEGATIVE = f"(i32.eq (i32.load @start) (i32.const {ord('-')}))"
_NEED_DIGITS = f"(if (i32.eqz @has_digits) {FAIL})"
_CONSUME = f"(i32.store (i32.const {header.CURSOR}) @at)"

INPUT_ROUTINES = {
    "peek": f"(result i64) {_BEGIN} {_NEED_CHARACTER} (i64.load32_u @at)",
    "read_character": f"""(result i64) {_BEGIN} {_NEED_CHARACTER}
        (i64.load32_u @at) {_FORWARD} {_CONSUME}""",
    "read_visible_ascii": f"""(result i64) {_BEGIN} {_SKIP_BLANKS}
        (if (i32.gt_u {_HERE} (i32.const 127)) {FAIL})
        (i64.load32_u @at) {_FORWARD} {_CONSUME}""",
    "skip_line": f"""(result i64) {_BEGIN}
        (loop $line {_NEED_CHARACTER} (i32.ne {_HERE} (i32.const 10)) {_FORWARD} (br_if $line))
        {_CONSUME} #0""",
    # With $is_word, a blank has to follow it.
    "read_integer": f"""(param $is_word i64) (result i64) (local $size i64) {_BEGIN}
        {_SKIP_BLANKS} {_SKIP_SIGN}
        (if (i32.eqz {_IS_DIGIT}) {FAIL})
        (loop $digits
          {_ADD_DIGIT}
          {_FORWARD}
          (if {_longer_than(18)} {FAIL})
          (br_if $digits {_IS_DIGIT}))
        (if (i32.and (i32.wrap_i64 @is_word) (i32.eqz {_IS_BLANK})) {FAIL})
        {_CONSUME}
        (select (i64.sub #0 @size) @size {_IS_NEGATIVE})""",
    "read_real": f"""(result i64) (local $size i64) (local $unit i64)
        (local $has_digits i32) (local $has_exponent i32) (local $copy i32) {_BEGIN}
        {_SKIP_BLANKS} {_SKIP_SIGN} {_TAKE_DIGITS}
        (local.set $unit #1)
        {_is(".")} (if (then {_FORWARD} {_TAKE_DIGITS}))
        {_NEED_DIGITS}
        {_is("eE")} (local.tee $has_exponent) (if (then
          (local.set $has_digits (i32.const 0))
          {_FORWARD} {_SKIP_SIGN} {_TAKE_DIGITS} {_NEED_DIGITS}))
        {_CONSUME}
        ;; Up to 15 digits both sides of the division are exact, so it rounds as the host would.
        (if (i32.eqz (i32.or @has_exponent {_longer_than(15)})) (then (return (i64.or
          (i64.reinterpret_f64 (f64.div (f64.convert_i64_s @size) (f64.convert_i64_s @unit)))
          (i64.shl (i64.extend_i32_u {_IS_NEGATIVE}) #63)))))
        (loop $copying
          (i32.store8 offset={header.NUMERAL} @copy
            (select (i32.load @start) (i32.const {ord(" ")})
                    (i32.lt_u @start @at)))
          (local.set $start (i32.add @start (i32.const 4)))
          (local.set $copy (i32.add @copy (i32.const 1)))
          (br_if $copying (i32.lt_u @copy (i32.const {header.NUMERAL_SIZE}))))
        (call $float) (i64.load (i32.const {header.ARGUMENTS}))""",
    "read_truth": f"""(result i64) (local $rest i64) (local $truth i32) {_BEGIN} {_SKIP_BLANKS}
        {_is("tTfF01")} i32.eqz (if {FAIL})
        {_is("tT1")} (local.set $truth)
        (local.set $rest (select (i64.const {int.from_bytes(b"rue", "little")})
          (i64.const {int.from_bytes(b"alse", "little")}) @truth))
        ;; What follows a first letter is taken only if it is all the rest of the word.
        (block $taken
          (block $differs
            {_is("01")} (br_if $differs)
            (loop $letters
              {_FORWARD}
              (br_if $taken (i64.eqz @rest))
              (if (i32.gt_u {_HERE} (i32.const 127)) {FAIL})
              (br_if $differs (i64.ne (i64.or (i64.load32_u @at) #32)
                                      (i64.and @rest #255)))
              (local.set $rest (i64.shr_u @rest #8))
              (br $letters)))
          (local.set $at @start) {_FORWARD})
        {_CONSUME} (i64.extend_i32_u @truth)""",
}
