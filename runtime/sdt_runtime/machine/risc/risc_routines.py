"""The WebAssembly routines of a RISC machine. One that gives 0 has changed nothing."""

from sdt_runtime.machine.native import header
from sdt_runtime.machine.native.subroutines import FAILED
from sdt_runtime.machine.risc.byte_memory import CALLS_END, DATA_SIZE, ByteMemory
from sdt_runtime.machine.risc.open_calls import SEARCHED, CallStack

_REFUSE = "(then (return (i32.const 0)))"
_DONE = "(i32.const 1)"
_DATA_SIZE = f"(i32.load (i32.const {DATA_SIZE}))"
_AT_CURSOR = f"(local.set $at (i32.load (i32.const {header.CURSOR})))"
_NEXT_CHARACTER = f"""(if (i32.ge_u @at (i32.load (i32.const {header.INPUT_END}))) {_REFUSE})
    (local.set $code (i32.load @at)) (local.set $at (i32.add @at (i32.const 4)))"""


def _need_room(characters: str) -> str:
    return f"(if (i64.eq (call $need_room {characters}) #{FAILED}) {_REFUSE})"


def _need_ascii(code: str) -> str:
    return f"(if (i32.gt_u {code} (i32.const 127)) {_REFUSE})"


def _take(value: str) -> str:
    return f"""(i32.store (i32.const {header.ARGUMENTS}) {value})
        (i32.store (i32.const {header.CURSOR}) @at) {_DONE}"""


def routines(memory: ByteMemory, calls: CallStack) -> dict[str, str]:
    return {
        "depth_of_return": f"""(param $index i32) (result i32) (local $depth i32) (local $at i32)
            (local.set $at (i32.load (i32.const {CALLS_END})))
            (loop $calls
              (local.set $at (i32.sub @at (i32.const {calls.call_size})))
              (local.set $depth (i32.add @depth (i32.const 1)))
              (if (i32.eq (i32.load @at) @index) (then (return @depth)))
              (br_if $calls (i32.lt_u @depth (i32.const {SEARCHED}))))
            (i32.const 0)""",
        "can_sbrk": f"""(param $size i32) (result i32)
            (i32.le_u @size (i32.sub (i32.const {memory.data_room}) {_DATA_SIZE}))""",
        "sbrk": f"""(param $size i32) (result i32)
            (i32.add {_DATA_SIZE} (i32.const {memory.data_bottom}))
            (i32.store (i32.const {DATA_SIZE})
              (i32.and (i32.add (i32.add {_DATA_SIZE} @size) (i32.const 3)) (i32.const -4)))""",
        "print_long": f"""(param $value i64) (result i32)
            {_need_room("#20")} (call $put_integer @value #0) {_DONE}""",
        "print_byte": f"""(param $code i32) (result i32)
            {_need_ascii("@code")} {_need_room("#1")}
            (call $put (i64.extend_i32_u @code)) {_DONE}""",
        "print_real": f"""(param $value f64) (param $style i32) (result i32) {_need_room("#0")}
            (call $leave_gap (i64.extend_i32_u @style) (i64.reinterpret_f64 @value)) {_DONE}""",
        "print_string": f"""(param $at i32) (result i32) (local $stop i32) (local $end i32)
            (if (i32.ge_s @at (i32.const {memory.stack_bottom}))
              (then (local.set $at (i32.sub @at (i32.const {memory.stack_bottom})))
                    (local.set $at (i32.add @at (i32.const {memory.stack_at})))
                    (local.set $stop (i32.const {memory.data_at})))
              (else (local.set $at (i32.sub @at (i32.const {memory.data_bottom})))
                    (if (i32.ge_u @at {_DATA_SIZE}) {_REFUSE})
                    (local.set $at (i32.add @at (i32.const {memory.data_at})))
                    (local.set $stop (i32.add {_DATA_SIZE} (i32.const {memory.data_at})))))
            (local.set $end @at)
            (loop $measuring
              (if (i32.eq @end @stop) {_REFUSE})
              {_need_ascii("(i32.load8_u @end)")}
              (if (i32.load8_u @end)
                (then (local.set $end (i32.add @end (i32.const 1))) (br $measuring))))
            {_need_room("(i64.extend_i32_u (i32.sub @end @at))")}
            (loop $putting (if (i32.lt_u @at @end) (then
              (call $put (i64.load8_u @at))
              (local.set $at (i32.add @at (i32.const 1))) (br $putting))))
            {_DONE}""",
        "taken": f"(result i32) (i32.load (i32.const {header.ARGUMENTS}))",
        "take_byte": f"""(result i32) (local $at i32) (local $code i32)
            {_AT_CURSOR} {_NEXT_CHARACTER} {_need_ascii("@code")} {_take("@code")}""",
        # Only a line that is a numeral of up to nine digits, and nothing else.
        "take_line": f"""(result i32) (local $at i32) (local $code i32)
            (local $is_negative i32) (local $digits i32) (local $size i32)
            {_AT_CURSOR} {_NEXT_CHARACTER}
            (if (local.tee $is_negative (i32.eq @code (i32.const {ord("-")})))
              (then {_NEXT_CHARACTER}))
            (loop $numeral
              (local.set $code (i32.sub @code (i32.const {ord("0")})))
              (if (i32.or (i32.gt_u @code (i32.const 9)) (i32.eq @digits (i32.const 9))) {_REFUSE})
              (local.set $size (i32.add (i32.mul @size (i32.const 10)) @code))
              (local.set $digits (i32.add @digits (i32.const 1)))
              {_NEXT_CHARACTER}
              (br_if $numeral (i32.ne @code (i32.const 10))))
            {_take("(select (i32.sub (i32.const 0) @size) @size @is_negative)")}""",
    }
