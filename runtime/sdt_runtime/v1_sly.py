"""Version 1 of the interface between a module built with `--engine sly` and the runtime.

As with `v1`, everything here keeps its meaning in every later release, and is not for use by hand.
"""

from sdt_runtime.on_sly.in_methods import here, index_below, index_past, place_of, shared, stop
from sdt_runtime.on_sly.matching import FirstMatch, LongestMatch
from sdt_runtime.on_sly.sly_translator import SlyTranslator
from sdt_runtime.translating.helpers import error
from sdt_runtime.v1 import (
    DEFAULT,
    Aborted,
    Accepted,
    Any,
    Lexicon,
    Lines,
    Mode,
    Path,
    Rejected,
    Result,
    Scanned,
    Scope,
    Text,
    Tokens,
    Translation,
    imported_or,
    main,
    unicode_lexicon,
)

__all__ = [
    "DEFAULT",
    "Aborted",
    "Accepted",
    "Any",
    "FirstMatch",
    "Lexicon",
    "Lines",
    "LongestMatch",
    "Mode",
    "Path",
    "Rejected",
    "Result",
    "Scanned",
    "Scope",
    "SlyTranslator",
    "Text",
    "Tokens",
    "Translation",
    "error",
    "here",
    "imported_or",
    "index_below",
    "index_past",
    "main",
    "place_of",
    "shared",
    "stop",
    "unicode_lexicon",
]
