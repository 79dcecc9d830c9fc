"""The wording of mistakes with holes, labels and operations, each with its likeliest cause."""

import re
from collections.abc import Container, Sequence

from sdt_runtime.emission.code import Parts, joined
from sdt_runtime.hints import Any

_TAKEN_FOR_HOLES = ("_", "__", "___", "?", "??", "...", "", "-", "None")
_COUNTING = "check the number after the $, for which literals and mid-rule actions count too"


def why_not_open(index: int, instructions: Sequence[Parts], open_holes: Container[int]) -> str:
    cause = ""
    if index - 1 in open_holes:
        cause = (
            f". Instruction {index - 1} has one: keep the index that emit() returns,"
            " since nextquad() after it gives the next"
        )
    if not 0 <= index < len(instructions):
        return f"cannot backpatch instruction {index}: it has not been emitted{cause}"
    shown = joined(instructions[index])
    if (last := shown.rpartition(" ")[2]) in _TAKEN_FOR_HOLES:
        cause = f". A hole is written ... with no quotes, not {last!r}"
    return f"cannot backpatch instruction {index} ({shown}): it has no open hole{cause}"


def placed_twice(label: str, site: Any) -> str:
    message = f"label {label} is placed twice; genLabel() gives a new one each time"
    return _with_doubt_of_literal(message, label, site)


def never_placed(label: str, label_op: str, instructions: Sequence[Parts], site: Any) -> str:
    if re.fullmatch(r"\$(\$|[0-9]+)", label):
        return f"{label!r} in quotes is only text, and no label; write {label} with no quotes"
    if any(parts[:1] in (("LD",), ("ST",)) and label in parts[2:3] for parts in instructions):
        return (
            f"{label} is no address, nor a label that is placed; TM has no names for data,"
            " so give each variable a number, as in addresses.setdefault($1, len(addresses))"
        )
    message = f"label {label} is never placed; emit({label_op!r}, {str(label)!r})"
    if re.fullmatch(r"L[0-9]+", label):
        message += ". Keep the label in $$ or a variable, since each genLabel() makes a new one"
    return _with_doubt_of_literal(message, label, site)


def in_one_string(op: object) -> str:
    """The end of a message about an unknown operation, if it is a whole TM instruction."""
    name, *operands = re.findall(r"[^\s,()]+", str(op)) or [""]
    if not operands:
        return ""
    return f"; give emit() the parts one by one: emit({', '.join([repr(name), *operands])})"


def _with_doubt_of_literal(message: str, label: str, site: Any) -> str:
    """A keyword such as end may be a label that was meant, or the value of the wrong symbol."""
    if not _is_literal(label, site):
        return message
    if label.isidentifier():
        return f"{message}. Or, since {str(label)!r} is a literal of the grammar, {_COUNTING}"
    return f"{str(label)!r} is a literal of the grammar, and no label; {_COUNTING}"


def _is_literal(text: str, site: Any) -> bool:
    lexicon = site[1].owner.lexicon if site else None
    return lexicon is not None and any(text in mode.literals for mode in lexicon.modes.values())
