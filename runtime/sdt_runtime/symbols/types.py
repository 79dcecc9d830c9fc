"""Types with sizes and layout. Each is equal only to itself."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from operator import mul


class Type:
    """A type with no parts, such as `Type("int", 4)`. Sizes are in whatever unit the target has."""

    def __init__(self, name: str, size: int = 1) -> None:
        self.name = name
        self.size = size

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Type {self.name}>"


def _brief(part: Type) -> str:
    return part.name if len(part.name) < 60 else f"{part.name[:57]}..."


class Array(Type):
    """Stored by rows. Each dimension is a length, or a lowest and a highest index.

    Element [i, j, ...] is at i * strides[0] + j * strides[1] + ... - origin. That needs no first
    length, which may be None, as in C's `int a[]`. Such an array takes no room.
    """

    elem_size: int
    bounds: list[tuple[int, int]]
    length: int | None
    strides: list[int]
    origin: int

    def __init__(self, element: Type, *dimensions: int | tuple[int, int] | None) -> None:
        if None in dimensions[1:] or _has_no_length(element):
            raise ValueError("only the first dimension of an array can have no length")
        self.element = element
        self.elem_size = element.size
        self.bounds = [*map(_bounds, dimensions)]
        lengths = [high - low + 1 for low, high in self.bounds]
        if not lengths or min(lengths) < 0:
            raise ValueError("an array needs one dimension or more, and none of negative length")
        self.length = None if dimensions[0] is None else lengths[0]
        size, *self.strides = reversed([*accumulate(reversed(lengths), mul, initial=element.size)])
        self.origin = sum(low * n for (low, _), n in zip(self.bounds, self.strides, strict=True))
        ranges = [f"{low}..{high}" for low, high in self.bounds]
        if self.length is None:
            ranges[0] = "0.."
        super().__init__(f"array [{', '.join(ranges)}] of {_brief(element)}", size)


def _bounds(dimension: int | tuple[int, int] | None) -> tuple[int, int]:
    if dimension is None:
        return 0, -1
    if isinstance(dimension, str):
        raise TypeError(f"a length is a number, and {dimension!r} is text; pass it to int()")
    return (0, dimension - 1) if isinstance(dimension, int) else dimension


def _has_no_length(part: Type) -> bool:
    return isinstance(part, Array) and part.length is None


class Record(Type):
    """The fields lie one after another, with no padding."""

    def __init__(self, fields: Mapping[str, Type] | None = None, name: str = "record") -> None:
        super().__init__(name, 0)
        self.fields: dict[str, Type] = {}
        self._offsets: dict[str, int] = {}
        for field, field_type in (fields or {}).items():
            self.add(field, field_type)

    def add(self, field: str, field_type: Type) -> None:
        """For a record that has to exist before its fields do, since they point to it."""
        if field in self.fields:
            raise ValueError(f"{self.name} already has a field {field}")
        if self.fields and _has_no_length(next(reversed(self.fields.values()))):
            raise ValueError(f"an array with no length has to be the last field of {self.name}")
        self.fields[field], self._offsets[field] = field_type, self.size
        self.size += field_type.size

    def field_offset(self, field: str) -> int:
        return self._offsets[field]


class Pointer(Type):
    def __init__(self, target: Type, size: int = 1) -> None:
        super().__init__(f"pointer to {_brief(target)}", size)
        self.target = target


class Function(Type):
    """A procedure has None for its result. The size is that of a value which names a function."""

    def __init__(
        self, parameters: Iterable[Type], result: Type | None = None, size: int = 1
    ) -> None:
        if isinstance(parameters, Type):
            raise TypeError("Function() takes a list of the parameters' types, then the result's")
        self.parameters = list(parameters)
        self.result = result
        listed = ", ".join(map(_brief, self.parameters))
        name = f"function ({listed}): {_brief(result)}" if result else f"procedure ({listed})"
        super().__init__(name, size)
