"""An exception in the code of a user's machine, told at its line in that file."""

import os
import traceback
from types import CodeType

from sdt_runtime.machine.definition import BadTarget, Machine
from sdt_runtime.text.diagnostics import Diagnostic, suggestion
from sdt_runtime.text.origins import Origins

_RUNTIME = os.path.dirname(os.path.dirname(__file__))


def mistake(failure: BaseException, origins: Origins | None, *details: str) -> Diagnostic:
    """`origins` is for a machine that was taken into a built module, or loaded by sdt."""
    places = [(x.f_code, line) for x, line in traceback.walk_tb(failure.__traceback__)][::-1]
    if isinstance(failure, BadTarget):
        message = str(failure)
        code: CodeType | None = getattr(failure.function, "__code__", None)
        places = [(code, failure.line or code.co_firstlineno)] if code else places
    elif isinstance(failure, SystemExit):
        message = "this would end sdt itself; a machine stops with self.halt(), or raises Fault"
    else:
        message = f"{type(failure).__name__}: {failure}".removesuffix(": ") + _hint(failure)
    if origins and (found := origins.of_lines((x.co_filename, line) for x, line in places)):
        return origins.error(message, found, *details)
    own = (place for place in places if not place[0].co_filename.startswith((_RUNTIME, "<frozen")))
    code, line = next(own, places[0])
    return Diagnostic("error", message, code.co_filename, line, details=details)


def _hint(failure: BaseException) -> str:
    if isinstance(failure, AttributeError) and isinstance(failure.obj, Machine):
        public = [name for name in dir(failure.obj) if not name.startswith("_")]
        longer = [name for name in public if name.startswith(failure.name or "")]
        return suggestion(failure.name or "", longer or public, 0.7) or "; set it in start()"
    if isinstance(failure, FileNotFoundError):
        return "; a data file is opened from Path(__file__).parent, and named in the target's files"
    if isinstance(failure, KeyError):
        return "; a register or a cell has no value until the machine gives it one"
    return ""
