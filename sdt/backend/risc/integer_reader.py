"""The routine behind `read`.

The system call for an integer takes a whole line, and cannot tell that there is no number. This
takes one word, as the machine for three-address code does. It changes no allocated register.
"""

from sdt.backend.risc.risc_assembly import READ_INTEGER, RiscAssembly


def add_reader(code: RiscAssembly) -> None:
    number, sign, is_integer = code.first, code.second, code.arguments[3]
    character, other, digit = code.arguments[:3]

    def next_character(label: str) -> None:
        code.label(label)
        code.emit("sb", code.zero, f"0({code.sp})")
        code.read_byte()
        code.emit("lbu", character, f"0({code.sp})")

    def if_character(relation: str, constant: str, label: str) -> None:
        code.emit("li", other, ord(constant))
        code.branch(relation, character, other, label)

    code.label(READ_INTEGER, comment=f"{is_integer} says whether the next word was one")
    code.emit("addi", code.sp, code.sp, -code.stack_alignment)
    for register, value in (number, 0), (sign, 1), (is_integer, 0):
        code.emit("li", register, value)
    next_character("read_blank")
    code.branch("==", character, code.zero, "read_end")
    if_character("<=", " ", "read_blank")
    if_character("==", "+", "read_next")
    if_character("!=", "-", "read_digit")
    code.emit("li", sign, -1)
    next_character("read_next")
    code.label("read_digit")
    code.emit("addi", digit, character, -ord("0"))
    code.emit("li", other, 10)
    code.emit("bgeu", digit, other, "read_end")
    code.emit("mul", number, number, other)
    code.emit("add", number, number, digit)
    code.emit("li", is_integer, 1)
    code.emit("j", "read_next")
    code.label("read_end")
    code.emit("slti", other, character, ord(" ") + 1, comment="a blank or the end follows")
    code.emit("and", is_integer, is_integer, other)
    code.emit("mul", code.result, number, sign)
    code.emit("addi", code.sp, code.sp, code.stack_alignment)
    code.emit("jr", code.ra)
