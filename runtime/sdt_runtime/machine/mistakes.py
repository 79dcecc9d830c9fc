"""An exception in the code of a user's machine, told at its line in that file."""

import os
import traceback
from types import CodeType

from sdt_runtime.machine.definition import BadTarget, Machine
from sdt_runtime.text.diagnostics import Diagnostic, suggestion
from sdt_runtime.text.origins import Origins

_RUNTIME = os.path.dirname(os.path.dirname(__file__))


def mistake(failure: Exception, origins: Origins | None, *details: str) -> Diagnostic:
    """`origins` is for a machine that was taken into a built module, or loaded by sdt."""
    places = [(x.f_code, line) for x, line in traceback.walk_tb(failure.__traceback__)][::-1]
    if isinstance(failure, BadTarget):
        message = str(failure)
        code: CodeType | None = getattr(failure.function, "__code__", None)
        places = [(code, code.co_firstlineno)] if code else places
    else:
        message = f"{type(failure).__name__}: {failure}".removesuffix(": ") + _hint(failure)
    if origins and (found := origins.of_lines((x.co_filename, line) for x, line in places)):
        return origins.error(message, found, *details)
    own = (place for place in places if not place[0].co_filename.startswith(_RUNTIME))
    code, line = next(own, places[0])
    return Diagnostic("error", message, code.co_filename, line, details=details)


def _hint(failure: Exception) -> str:
    if isinstance(failure, AttributeError) and isinstance(failure.obj, Machine):
        public = [name for name in dir(failure.obj) if not name.startswith("_")]
        return suggestion(failure.name or "", public, 0.7) or "; set it in start()"
    if isinstance(failure, KeyError):
        return "; a register or a cell has no value until the machine gives it one"
    return ""
