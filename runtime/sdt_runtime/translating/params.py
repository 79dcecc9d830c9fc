"""`--param NAME=VALUE`: a command line's values for a grammar's `%param` names."""

from collections.abc import Sequence

from sdt_runtime.text.diagnostics import listed, suggestion
from sdt_runtime.translating.translator import Translator

HELP = "Set a %param of the grammar; repeatable. VALUE is a Python literal, or else text."


class BadParam(Exception):
    """Its text is for the user."""


def with_params(translator: Translator, settings: Sequence[str]) -> Translator:
    """Where a name is set twice, the later value holds."""
    names, values = translator.param_names, {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not (equals and name.strip()):
            example = setting if setting in names else next(iter(names), "scale")
            raise BadParam(f"--param takes NAME=VALUE, as in --param {example}=1, not {setting!r}")
        if (name := name.strip()) not in names:
            raise BadParam(f"the grammar has no %param {name}{_cure(name, names)}")
        values[name] = _value(text)
    return translator.with_defaults(values) if values else translator


def _cure(name: str, names: Sequence[str]) -> str:
    if not names:
        return f", nor any other; declare it, as in `%param {name} = 0`"
    return suggestion(name, names) or f"; it has {listed(list(names), 'and')}"


def _value(text: str) -> object:
    import ast
    import warnings

    try:
        with warnings.catch_warnings(action="ignore"):  # such as for the \d of a regex
            # With the bracket on the same line, 1#2 is text and not 1 with a comment.
            ast.parse(f"[{text}]", mode="eval")
            return ast.literal_eval(text)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return text
