"""What the methods of a built `Lexer` and `Parser` call. `p` is sly's production.

An index is as in `p[index]`: from 0 for the rule's own symbols, from -1 for the whole stack.
"""

from sdt_runtime.hints import Any
from sdt_runtime.on_sly.feeding import DoesNotFit, Feed
from sdt_runtime.parsing.stack import Scope
from sdt_runtime.text.diagnostics import Diagnostic, TranslationError
from sdt_runtime.text.places import Place
from sdt_runtime.translating.translation import Translation, running


def _translation(need: str) -> Translation:
    translation = running.get(None)
    if translation is None or translation.sly_feed is None:
        raise RuntimeError(f"this action needs {need}, so it runs only under translate()")
    return translation


def shared() -> Any:
    """What %init, %param and %inherit have bound."""
    return _translation("what %init, %param or %inherit binds").sly_feed.shared


def here() -> Place:
    """`@$`"""
    return _translation("a place").here()


def place_of(p: Any, index: int) -> Place:
    feed: Feed = _translation("a place").sly_feed
    return feed.place(-index if index < 0 else len(p) - index)


def index_past(p: Any, index: int, *symbols: str) -> int:
    """Step over the symbols if they are there: a repeat's list is not, for its first item."""
    types = [each.type for each in p._stack[index : index - len(symbols) : -1]]
    return index - len(symbols) if types == [*symbols] else index


def index_below(p: Any, skipped: int, depth: int) -> int:
    """Of `$-depth`, which lies under `skipped` symbols. It does not see %inherit's markers."""
    remaining = depth
    for index in range(-skipped - 1, -len(p._stack), -1):
        if type(p[index]) is not Scope:
            if not remaining:
                return index
            remaining -= 1
    raise IndexError(f"${-depth} lies below the bottom of the parser's stack")


def stop(parser: Any, token: Any) -> None:
    """End the parse at a token that does not fit, or with None at the end of the input."""
    if isinstance(parser.tokens, Feed):
        raise DoesNotFit
    found = "end of the input" if token is None else f"{token.type} {token.value!r}"
    where = f" at offset {token.index}" if hasattr(token, "index") else ""
    raise TranslationError([Diagnostic("error", f"unexpected {found}{where}", "<input>")])
