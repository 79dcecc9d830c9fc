"""Variables, and addresses that remember which variable they point into."""

from sdt_runtime.machine.named.operators import compute
from sdt_runtime.machine.outcomes import DivisionByZero, Fault, OutsideMemory
from sdt_runtime.words import wrap

UNDECLARED_SIZE = 1 << 16
_TOP_VALUES = 5


class Variable:
    """One that was not declared can be used as an array all the same."""

    __slots__ = ("base", "cells", "name", "size")

    def __init__(self, name: str, size: int | None) -> None:
        self.name = name
        self.size = size
        self.cells: dict[int, int] = {}
        self.base = 0  # given when its address is first taken

    def cell_name(self, offset: int) -> str:
        is_scalar = self.size == 1 or (self.size is None and self.cells.keys() <= {0})
        return self.name if is_scalar and offset == 0 else f"{self.name}[{offset}]"

    def checked(self, offset: int) -> int:
        size = self.size or UNDECLARED_SIZE
        if not 0 <= offset < size:
            cells = "only one cell" if size == 1 else f"cells 0 to {size - 1}"
            raise OutsideMemory(f"cell {offset} is outside {self.name}, which has {cells}")
        return offset


class Address(int):
    """As a number it is distinct from other cells' addresses, and no more than that is promised."""

    variable: Variable
    offset: int

    def __new__(cls, variable: Variable, offset: int) -> "Address":
        address = super().__new__(cls, wrap(variable.base + offset))
        address.variable, address.offset = variable, wrap(offset)
        return address


def shown(value: int) -> str:
    return f"&{value.variable.cell_name(value.offset)}" if type(value) is Address else str(value)


def top_of(stack: list[int]) -> str:
    more = ["..."] if len(stack) > _TOP_VALUES else []
    return " ".join([*more, *map(shown, stack[-_TOP_VALUES:])])


def _followed(address: int) -> Address:
    if type(address) is not Address:
        raise Fault(f"an address is needed, and this is the integer {address}")
    address.variable.checked(address.offset)
    return address


def fetch(address: int) -> int:
    address = _followed(address)
    return address.variable.cells.get(address.offset, 0)


def store(address: int, value: int) -> None:
    address = _followed(address)
    address.variable.cells[address.offset] = value


def apply(operator: str, left: int, right: int) -> int:
    """An address plus or minus an integer is an address. Every other result is an integer."""
    if type(left) is Address:
        if operator in ("+", "-") and type(right) is not Address:
            return Address(left.variable, left.offset + (right if operator == "+" else -right))
    elif type(right) is Address and operator == "+":
        return Address(right.variable, right.offset + left)
    try:
        return compute(operator, left, right)
    except ZeroDivisionError:
        raise DivisionByZero(f"division by zero: {left} is divided by 0") from None
