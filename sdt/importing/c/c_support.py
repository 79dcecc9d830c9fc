"""What converted code may call. Each definition is copied into the grammars that use it."""

import math
import re
import struct
from collections.abc import Callable
from typing import IO, Any, NoReturn

from sdt_runtime import error, warning
from sdt_runtime.v1 import Aborted, Accepted


def not_converted(what: str) -> NoReturn:
    raise NotImplementedError(f"this C is not converted yet: {what}")


def not_defined(name: str, *arguments: Any) -> int:
    warning(f"{name} was not among the C that was converted; this call does nothing, and gives 0")
    return 0


def c_exit(status: int) -> NoReturn:
    """Ends the translation, and not the program that asked for it."""
    if status == 0:
        raise Accepted(None)
    error(f"the translator stopped here with exit({status})")
    raise Aborted


def c_div(a: int, b: int) -> int:
    """C rounds a quotient towards zero."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def c_mod(a: int, b: int) -> int:
    """C's remainder has the sign of the dividend."""
    return a % abs(b) if a >= 0 else -(-a % abs(b))


def c_fdiv(a: float, b: float) -> float:
    """Dividing a real by zero is no error in C."""
    return a / b if b else a * math.copysign(math.inf, b)


def c_float(x: float) -> float:
    """Rounded to the precision of C's float."""
    try:
        return float(struct.unpack("f", struct.pack("f", x))[0])
    except OverflowError:
        return math.copysign(math.inf, x)


def c_signed(n: int, bits: int) -> int:
    """What is left of n in a signed integer of that width."""
    half = 1 << (bits - 1)
    return (n + half) % (2 * half) - half


def c_math(function: Callable[..., float], *numbers: float) -> float:
    """C gives an infinity or a NaN where Python raises."""
    try:
        return function(*numbers)
    except OverflowError:
        return math.inf
    except ValueError:
        if numbers[0] == 0 and function is not math.fmod:
            return math.inf if function is math.pow else -math.inf
        return math.nan


def c_round(x: float) -> float:
    """C rounds a half away from zero."""
    fraction, whole = math.modf(x)
    return whole + math.copysign(abs(fraction) >= 0.5, x)


def c_format(form: str, *values: Any) -> str:
    """printf's result, for a format that is known only now."""
    form = re.sub(r"(%[-+ #0-9.*]*)[hlLzjt]*(.)", r"\1\2", form)
    return form % values[: len(re.findall(r"%|(?<=[%.-])\*", form.replace("%%", "")))]


def atoi(text: str, base: int = 10) -> int:
    """The integer with which the text begins, or 0."""
    sign, digits = re.findall(r"^\s*([-+]?)([0-9a-z]*)", text.lower())[0]
    if base in (0, 16) and digits.startswith("0x"):
        base, digits = 16, digits[2:]
    base = base or (8 if digits.startswith("0") else 10)
    end = next((n for n, digit in enumerate(digits) if int(digit, 36) >= base), len(digits))
    return int(f"{sign}0{digits[:end]}", base)


def atof(text: str) -> float:
    """The real with which the text begins, or 0."""
    match = re.match(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text)
    return float(match[0]) if match else 0.0


def strcmp(a: str, b: str) -> int:
    return (a > b) - (a < b)


def strstr(text: str, part: str, last: bool = False) -> str | None:
    """The rest of the text from where that part is."""
    at = text.rfind(part) if last else text.find(part)
    return None if at < 0 else text[at:]


def strcspn(text: str, characters: str) -> int:
    return next((at for at, each in enumerate(text) if each in characters), len(text))


def strtok(text: str | None, separators: str) -> str | None:
    """With None it goes on in the last text, as C's does."""
    rest = (vars(strtok).get("rest", "") if text is None else text).lstrip(separators)
    token = re.split(f"[{re.escape(separators)}]", rest, maxsplit=1)[0] if separators else rest
    vars(strtok)["rest"] = rest[len(token) + 1 :]
    return token or None


def up_to(text: str, token: str | None) -> str:
    """What strtok leaves of its text."""
    return text[: text.index(token) + len(token)] if token else text


def char_at(text: str, index: int) -> int:
    """A C string ends with a 0."""
    return ord(text[index]) if 0 <= index < len(text) else 0


def overwritten(buffer: str, index: int, text: str) -> str:
    return buffer[:index].ljust(index, "\0") + text + buffer[index + len(text) :]


def text_in(buffer: str) -> str:
    """A C string ends at its first 0."""
    return buffer.partition("\0")[0]


def is_among(code: int, pattern: str) -> bool:
    """The tests of ctype.h."""
    return 0 <= code < 128 and bool(re.match(pattern, chr(code)))


def toupper(code: int) -> int:
    return code - 32 if ord("a") <= code <= ord("z") else code


def tolower(code: int) -> int:
    return code + 32 if ord("A") <= code <= ord("Z") else code


def fopen(path: str, mode: str) -> IO[str] | None:
    """Each line is written at once, since a C program need not close its files."""
    try:
        return open(path, mode.replace("b", ""), buffering=1, encoding="utf-8")
    except OSError:
        return None


class Pointer:
    """The address of an element or a field. As in C, p[0] is what it points to."""

    def __init__(self, holder: Any, key: Any) -> None:
        self.holder, self.key = holder, key

    def __getitem__(self, index: int) -> Any:
        return self.holder[self.key + index if index else self.key]

    def __setitem__(self, index: int, value: Any) -> None:
        self.holder[self.key + index if index else self.key] = value
