"""The names of the variables that a module adds to the user's own."""

import keyword
from collections.abc import Iterable

from sdt.generator.reading.written import WrittenGrammar

YACC_CALLS = ("yyerrok", "yyclearin")
_HELPERS_WITH_PREFIX = (*YACC_CALLS, "yyless", "yymore", "yyterminate")


class Variables:
    """`$left` becomes `left`, or `left_` if that is taken. All others start with the prefix."""

    def __init__(self, written: WrittenGrammar) -> None:
        self.prefix = _free_prefix(written.python_names)
        self._taken = written.action_names
        self.references: dict[str, str] = {}  # each variable that stands for a $name, and the name

    def for_name(self, name: str) -> str:
        variable = "".join(c if c.isascii() and c.isalnum() else "_" for c in name)
        if variable.startswith(("_", self.prefix)) or not variable.isidentifier():
            variable = f"{self.prefix}_{variable}"
        while (
            variable in self._taken
            or keyword.iskeyword(variable)
            or self.references.setdefault(variable, name) != name
        ):
            variable += "_"
        return variable

    def is_generated(self, variable: str) -> bool:
        return variable in self.references or (
            variable.startswith(self.prefix) and variable not in _HELPERS_WITH_PREFIX
        )


def _free_prefix(names: Iterable[str]) -> str:
    """`yy`, unless the user has a name that starts so."""
    taken = set(names).difference(_HELPERS_WITH_PREFIX)
    prefix = "yy"
    while any(name.startswith(prefix) for name in taken):
        prefix += "_"
    return prefix
