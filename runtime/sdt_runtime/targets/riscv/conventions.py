"""What a program's code shows: whether it is RISC-V, its simulator, and where it starts."""

import re
from collections.abc import Iterator

from sdt_runtime.machine.risc.architecture import Operation
from sdt_runtime.machine.risc.asm_operands import Register
from sdt_runtime.machine.risc.image import Image
from sdt_runtime.targets.riscv.environment_calls import VENUS_CALLS
from sdt_runtime.targets.riscv.riscv_architecture import RARS

_REGISTER = r"(?:zero|ra|[sgtf]p|f?[tsa][0-9]{1,2}|[xf][0-9]{1,2})\b"
# x86 has `add sp, 2` and `call`, and P-code has `ret`, so none of those is evidence.
_STATEMENT = re.compile(
    rf"""(?mx) ^ [ \t]*+ (?: [\w.$]++ [ \t]*+ : [ \t]*+ )? (?:
        (?i: ecall ) \b | (?i: l[iaw] | lui | jr | b[a-z]{{2}}z ) [ \t]++ {_REGISTER}
        | (?: li | addi ) [ \t]++ [^\W\d]\w*+ [ \t,]++ [-\w]  # a register that .eqv has named
        | ([A-Za-z][A-Za-z.]*+) [ \t]++ {_REGISTER} [ \t,]++ (?: [-\w]*+ \( )? {_REGISTER}
    )"""
)
_TEXT_OR_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*+"|\'\\?.\'|(?:#|//|;).*|/\*(?s:.*?)\*/')
_OF_ARM = re.compile(r"(?im)^[ \t]*+(?:ldr|ldp|str|stp|svc|bl|bx)[ \t]")
_LOOKED_BACK = 12  # instructions, from an ecall to what sets its number


def is_riscv(text: str) -> bool:
    text = _TEXT_OR_COMMENT.sub("", text)
    names = (found[1] for found in _STATEMENT.finditer(text))
    return any(x is None or x.lower() in RARS.patterns for x in names) and not _OF_ARM.search(text)


def is_for_gnu(text: str) -> bool:
    return bool(re.search(r"(?m)^[ \t]*+(?:\.(?:file|attribute|option|type)\b|_start:)", text))


def _name_of(operation: Operation) -> str:
    return operation.form.pattern.partition(" ")[0]


def _sets(operation: Operation, name: str) -> bool:
    register = operation.values.get("rd")
    return isinstance(register, Register) and register.number == RARS.registers[name].number


def _never_goes_on(operation: Operation) -> bool:
    return _name_of(operation) in ("jal", "jalr") and _sets(operation, "zero")


def _leading_to(operations: list[Operation], index: int) -> Iterator[Operation]:
    """Backwards, as far as a jump or another ecall."""
    for operation in reversed(operations[max(index - _LOOKED_BACK, 0) : index]):
        if _name_of(operation) in ("ecall", "jal", "jalr"):
            return
        yield operation


def is_for_venus(image: Image) -> bool:
    """Whether its ecalls get their numbers in a0."""
    operations = image.operations
    calls = [index for index, each in enumerate(operations) if _name_of(each) == "ecall"]
    if not calls or not any(_sets(each, "a7") for each in operations):
        return bool(calls)
    lead = 0
    for index in calls:
        before = [*_leading_to(operations, index)]
        first = next((each for each in before if _sets(each, "a0")), None)
        if any(_sets(each, "a7") for each in before):
            lead -= len(calls)
        elif first and first.values.get("imm") in VENUS_CALLS:
            lead += 1
    return lead > 0


def has_doubles(image: Image) -> bool:
    names = {_name_of(operation) for operation in image.operations}
    return any(name == "fld" or "d" in name.split(".")[1:] for name in names)


def first_instruction(image: Image, is_venus: bool) -> int:
    """The first of all, unless the program is built to start at `_start` or at a global `main`."""
    labels, operations = image.code_labels, image.operations
    if start := next((name for name in ("_start", "__start") if name in labels), None):
        return labels[start]
    main = labels.get("main", 0) if "main" in image.global_names else 0
    if is_venus or not main:
        return main
    is_jumped_to = any(x.values.get("label") == image.address_of(main) for x in operations[:main])
    is_function_first = 0 in labels.values() and _never_goes_on(operations[main - 1])
    return main if is_function_first and not is_jumped_to else 0
