"""Loads a user's own target from its file, which is run."""

import os
import sys
from functools import cache
from types import ModuleType

from sdt_runtime.machine.description import Target
from sdt_runtime.machine.mistakes import mistake
from sdt_runtime.text.diagnostics import TranslationError, diagnose
from sdt_runtime.text.origins import Origins
from sdt_runtime.text.source import Source

NO_TARGET = 'this file defines no target; end it with target = Target("name", MyMachine)'


@cache
def load_target(text: str, path: str) -> Target:
    """Raises TranslationError, at the line of a mistake."""
    source, file = Source(text, path), os.path.abspath(path)
    origins = Origins(file, {path: 0}, [(1, text.count("\n") + 1, path, 1, 1)])
    origins.sources = {path: source}
    # Python finds a class's module by its name, in dataclasses and elsewhere.
    module = ModuleType(f"<sdt module {len(sys.modules)}>")
    module.__file__ = file
    sys.modules[module.__name__] = module
    if os.path.dirname(file) not in sys.path:
        sys.path.append(os.path.dirname(file))
    try:
        code = compile(source.text, file, "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as bad:
        place = source.line_place(getattr(bad, "lineno", 1) or 1, getattr(bad, "offset", 1) or 1)
        message = f"bad Python: {getattr(bad, 'msg', bad)}"
        raise TranslationError([diagnose("error", message, place)]) from None
    try:
        exec(code, vars(module))
    except (Exception, SystemExit) as failure:
        raise TranslationError([mistake(failure, origins)]) from None
    target = vars(module).get("target")
    if not isinstance(target, Target):
        last_line = source.text.rstrip().count("\n") + 1
        raise TranslationError([diagnose("error", NO_TARGET, source.line_place(last_line))])
    target.origins = origins
    for name in target.files:
        if not os.path.isfile(path_of_file := os.path.join(target.folder, name)):
            message = f"there is no file {name} in this file's folder"
            if os.path.isdir(path_of_file):
                message = f"{name} is a folder; name each of its files"
            raise TranslationError([origins.error(message, origins.of_lines([target.made_at]))])
    return target
