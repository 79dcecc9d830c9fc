"""Version 1 of the interface between a built module and the runtime.

A module names its version by importing this file. Everything here keeps its meaning in every
later release, as do the attributes of `Translation` that modules use. It is not for use by hand.
"""

from collections.abc import Iterable, Iterator
from os import PathLike

from sdt_runtime.hints import TYPE_CHECKING, Any
from sdt_runtime.parsing.lexicon import Lexicon, Mode
from sdt_runtime.parsing.recovery import Aborted, Accepted, Mistake, Rejected, Stuck
from sdt_runtime.parsing.scanner import SuppliedToken
from sdt_runtime.parsing.stack import Scope, below, past, store
from sdt_runtime.parsing.tables import Tables
from sdt_runtime.translating.helpers import imported_or
from sdt_runtime.translating.translation import Translation
from sdt_runtime.translating.translator import DEFAULT, Result, Translator

__all__ = [
    "DEFAULT",
    "Aborted",
    "Accepted",
    "Any",
    "Lexicon",
    "Lines",
    "Mistake",
    "Mode",
    "Path",
    "Rejected",
    "Result",
    "Row",
    "Scanned",
    "Scope",
    "Stuck",
    "Tables",
    "Text",
    "Tokens",
    "Translation",
    "Translator",
    "below",
    "imported_or",
    "main",
    "past",
    "store",
    "type_of",
    "unicode_lexicon",
]


# A grammar may rebind any built-in name, so a module takes these from here.
Row = list
Text = str
type_of = type
Path = str | PathLike[str]
Tokens = Iterable[SuppliedToken]
Lines = Iterable[str]
if TYPE_CHECKING:
    from sdt_runtime.translating.tokenizing import Token

    Scanned = Iterator[Token]
else:
    Scanned = Iterator


def unicode_lexicon(**parts: Any) -> Lexicon:
    from sdt_runtime.parsing.categories import UnicodeLexicon

    return UnicodeLexicon(**parts)


def main(translator: Translator) -> None:
    from sdt_runtime.translating import script

    raise SystemExit(script.main(translator))
