"""A rule's call of a function whose file was not given. The grammar can still check its input."""

import re

from sdt.importing.c.c_effects import library_call
from sdt.importing.c.c_library import arguments_of
from sdt.importing.c.c_parsing import Node, called
from sdt.importing.c.c_scopes import Body
from sdt.importing.c.c_types import INT
from sdt.importing.c.c_values import Value, quoted

# These are not the user's to write. One that has no conversion stays an error.
_STANDARD = re.compile(
    r"""(?:yy|YY|_|str|mem|wc|is|to|va_)\w+ | \w*(?:printf|scanf|alloc) | input | unput
    | f?(?:get|put|unget)(?:c|s|char|line|env) | f(?:read|write|seek|tell|eof|error|reopen)
    | s?rand(?:om)? | time | clock | system | qsort | bsearch | remove | rename | rewind | l*abs
    | (?:a?(?:sin|cos|tan)h?|log\w*|exp\w*|pow|sqrt|floor|ceil|l*round|modf|frexp|ldexp)[fl]?""",
    re.VERBOSE,
)


def stand_in(body: Body, call: Node, is_used: bool) -> Value | None:
    """None unless the call is of such a function, and that gives a number or nothing."""
    name = called(call)
    known = body.find(name)
    if not name or _STANDARD.fullmatch(name) or (known and known.is_defined):
        return None
    if known and (known.type.kind != "function" or (is_used and not known.type.target.is_number)):
        return None
    if found := library_call(body, call, is_used):
        return found
    values = arguments_of(body, call.args.exprs if call.args else [])
    note = f"none of the files defines {name}, so a rule's call of it only warns, and gives 0"
    body.program.assumed.setdefault(note, body.parsed.token(call).span)
    return Value(f"not_defined({', '.join([quoted(name), *(x.text for x in values)])})", INT)
