# P-code's operators, and the jumps of a conditional. A begin_ gives a label for its end.
from sdt_runtime import emit, genLabel

OPERATIONS = {
    "+": "adi", "-": "sbi", "*": "mpi", "/": "dvi", "%": "mod",
    "==": "equ", "!=": "neq", "<": "les", "<=": "leq", ">": "grt", ">=": "geq",
}  # fmt: skip


def jump(op: str) -> str:
    """To a new label, which the caller places."""
    emit(op, label := genLabel())
    return label


def begin_else(false: str) -> str:
    end = jump("ujp")
    emit("lab", false)
    return end


def begin_and() -> str:
    """a && b is: if a then b else false."""
    return jump("fjp")


def end_and(false: str) -> None:
    end = begin_else(false)
    emit("lod", "FALSE")
    emit("lab", end)


def begin_or() -> str:
    """a || b is: if a then true else b."""
    false = jump("fjp")
    emit("lod", "TRUE")
    return begin_else(false)


def end_or(end: str) -> None:
    emit("lab", end)


def make_one_or_zero(is_so_already: bool) -> None:
    if not is_so_already:
        emit("ldc", 0)
        emit("neq")
