"""WebAssembly functions that compiled code calls. A module gets only those that it needs.

Each takes 64-bit words. One that gives FAILED has changed nothing that can be seen.
"""

import re
from collections.abc import Mapping

FAILED = (1 << 63) - 1  # neither a number of 18 digits nor the bits of a real that is read
FAIL = f"(then (return (i64.const {FAILED})))"

_CALL = re.compile(r"\(call \$(\w+)")
_LOCAL = re.compile(r"@(\w+)")
_NUMBER = re.compile(r"#(-?\w+)")


def count_down(body: str) -> str:
    """Runs the body `$count` times, with one less in that local each time."""
    return f"""(block $counted (loop $counting
        (br_if $counted (i64.le_s @count #0))
        (local.set $count (i64.sub @count #1))
        {body} (br $counting)))"""


def definitions(code: str, routines: Mapping[str, str]) -> str:
    """Those of the functions that the code calls. What is no routine comes from the host.

    In a routine, `@name` is short for `(local.get $name)` and `#7` for `(i64.const 7)`.
    """
    needed = list(dict.fromkeys(_CALL.findall(code)))
    for name in needed:  # which grows meanwhile
        needed += sorted(set(_CALL.findall(routines.get(name, ""))).difference(needed))
    imports = [f'(import "" "{name}" (func ${name}))' for name in needed if name not in routines]
    functions = [f"(func ${name} {routines[name]})" for name in needed if name in routines]
    text = "\n".join(imports + functions)
    return _NUMBER.sub(r"(i64.const \1)", _LOCAL.sub(r"(local.get $\1)", text))
