"""The user's text in a module, where it must stay text."""

import json


def comment(text: object) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def python_string(text: str) -> str:
    """A literal that is easy to read, and the same on every version of Python."""
    if not (text.isascii() and text.isprintable()):
        return ascii(text)
    if "\\" in text and not text.endswith("\\"):
        for quote in "\"'":
            if quote not in text:
                return f"r{quote}{text}{quote}"
    return repr(text) if '"' in text else json.dumps(text)
