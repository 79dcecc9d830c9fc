"""Every cell carries the type of what it holds."""

from sdt_runtime.targets.pmachine.p_statements import NIL, quote

UNSET, INTEGER, REAL, BOOLEAN, CHARACTER, ADDRESS = range(6)
ANY = 0  # in place of a tag: an instruction with no type letter

KINDS = ("nothing", "an integer", "a real", "a Boolean", "a character", "an address")

Value = int | float


def shown(tag: int, value: Value) -> str:
    if tag == UNSET:
        return "unset"
    if tag == BOOLEAN:
        return "true" if value else "false"
    if tag == CHARACTER:
        return quote(chr(int(value) & 0xFF if value < 0 else int(value)))
    if tag == ADDRESS:
        return f"@{value}"
    return "nil" if value == NIL and tag == INTEGER else repr(value)


def described(tag: int, value: Value) -> str:
    if tag == UNSET:
        return "a cell that was never set"
    return f"{KINDS[tag]} ({shown(tag, value)})"
