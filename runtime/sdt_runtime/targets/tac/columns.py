"""Quadruples and triples that are set out as a table, with blanks or bars between the fields."""

import re
from collections.abc import Callable

from sdt_runtime.text.listings import BadLine

_ROW = re.compile(r"[\s|]*+(\(?[0-9]{1,9}[:.)]?(?=[\s|]))?((?:[^;#/]++|/(?!/))*+)(.*)")
_ASSIGNMENT = re.compile(r"(?m)^[ \t(0-9:.)]*+(?![jJ]=)[^\W\d]\w*+[ \t]*+:?=")
_FIELD = re.compile(r"\|\||[^\s|]+")
_RULE_OR_HEADING = re.compile(r"(?i)[\s|:+-]*+(?:op(?:erator)?[\s|]+(?:arg|res)[\w\s|]*+)?")
_ASSIGN_WITH_A_KIND = re.compile(r"(?i)\s*(AS?SIGN) ([CV])(?= +\S+ +\S)")


def with_rows_as_tuples(text: str, read_line: Callable[[str], object]) -> str:
    """Line for line. One that `read_line` takes as it is stays so, and so does ordinary code."""
    if _ASSIGNMENT.search(text):
        return text
    return "\n".join(_as_tuple(line, read_line) for line in text.split("\n"))


def _as_tuple(line: str, read_line: Callable[[str], object]) -> str:
    if _RULE_OR_HEADING.fullmatch(line):
        return ""
    try:
        read_line(line)
    except BadLine:
        number, row, comment = _ROW.match(line).groups()  # type: ignore[union-attr]
        fields = _FIELD.findall(_ASSIGN_WITH_A_KIND.sub(r"\1_\2", row))
        if 0 < len(fields) <= 4 and not fields[0].startswith("(") and "," not in row:
            return (
                f"{number or ''} ({','.join([*fields, '_', '_'][: max(len(fields), 3)])}){comment}"
            )
    return line
