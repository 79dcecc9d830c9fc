"""Compares a module that was built for sly with the ordinary one."""

import re

from support import analysis


def both_engines(grammar):
    """With `%max-errors 1` the ordinary module stops where sly does, and says the same."""
    analysed = analysis(grammar)
    return analysis(f"%max-errors 1\n{grammar}").load(), analysed.load(engine="sly")


def outcome(module, text, function="translate", **keywords):
    """The result, or the first error."""
    try:
        result = getattr(module, function)(text, **keywords)
        if function == "tokenize":
            return [(x.type, _plain(x.value), x.place.start, x.place.end) for x in result]
    except module.TranslationError as failure:
        first = failure.diagnostics[0]
        said = first.message if first.kind == "action" else first.expected
        return first.kind, first.filename, first.line, first.column, first.found, said
    except Exception as failure:
        return type(failure).__name__, str(failure)
    return _plain(result.value), str(result.code), result.code.target, result.warnings


def _plain(value):
    return re.sub(r"<sdt module \d+>\.|0x[0-9a-f]+|[\w.]+\.(?=\w+ object)", "", repr(value))
