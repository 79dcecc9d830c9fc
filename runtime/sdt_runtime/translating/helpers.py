"""The helpers, for functions outside an action. Each acts on the running translation."""

from collections.abc import Callable
from functools import wraps
from os import PathLike

from sdt_runtime.emission.holes import Holes
from sdt_runtime.emission.pieces import Fragment, Piece
from sdt_runtime.hints import Any
from sdt_runtime.text.places import Place
from sdt_runtime.translating.translation import Translation, running


def _current(helper: str) -> Translation:
    translation = running.get(None)
    if translation is None:
        raise RuntimeError(
            f"{helper}() works only during a translation; call it from an action or from %init"
        )
    return translation


def imported_or(helper: Any, name: str, parse: Any) -> Any:
    """What a star import has brought into a built module under a helper's name, else the helper."""
    imported = parse.__globals__.get(name, helper)
    # Nobody means os.error or re.error, which come along with those modules' other names.
    is_exception = isinstance(imported, type) and issubclass(imported, BaseException)
    return helper if is_exception or imported is globals().get(name) else imported


def _quickened(general: Callable[..., int]) -> Callable[..., int]:
    """A grammar's own functions call `emit` for most instructions.

    So where that asks no more than the notation, its steps stand here, which halves its time.
    """
    current = running.get

    @wraps(general)
    def emit(*parts: Any, comment: object = None, at: Any = None, op: Any = None) -> int:
        translation = current(None)
        code: Any = translation and translation.made_emitter
        if code is None or not parts or op is not None:
            named = {} if op is None else {"op": op}
            return general(*parts, comment=comment, at=at, **named)
        try:
            line = code.known(*parts) if code.known else None
        except TypeError:  # a part cannot be hashed
            line = None
        if at is not None:
            # Unless it is watched, a plain line has no use for its at=.
            if type(at) is not Place or line is None or type(line) is tuple:
                return code.emit_at(*parts, comment=comment, at=at)  # type: ignore[no-any-return]
        elif line is None:
            index: int = (
                code.emit(*parts) if comment is None else code.emit(*parts, comment=comment)
            )
            return index
        entries = code.entries
        index = len(entries)
        entries.append(code.note(index, parts, line) if type(line) is tuple else line)
        if comment is not None:
            code.comments[index] = str(comment)
        return index

    return emit


@_quickened
def emit(op: Any, *args: Any, **options: Any) -> int:
    """Append an instruction and return its index. An argument `...` is a hole.

    It takes `comment=text`, and `at=place` for the source that the instruction is for.
    """
    return _current("emit").code.emit_at(op, *args, **options)


def nextquad() -> int:
    """The index that the next instruction will get."""
    return len((running.get(None) or _current("nextquad")).code.entries)


def newtemp() -> str:
    """A new temporary: t1, t2, ..."""
    return _current("newtemp").code.newtemp()


def genLabel() -> str:
    """A new label: L1, L2, ..."""
    return _current("genLabel").code.genLabel()


def backpatch(holes: Holes, target: Any) -> None:
    """Put the target in the first open hole of each of these instructions."""
    (running.get(None) or _current("backpatch")).code.backpatch(holes, target)


def begin_aside() -> None:
    """Keep back what is emitted from here to `end_aside()`."""
    _current("begin_aside").code.begin_aside()


def end_aside() -> Piece:
    """Give the code since `begin_aside()`, for `place`."""
    return _current("end_aside").code.end_aside()


def place(code: Piece | Fragment) -> None:
    """Let code that was set aside, or a Fragment, come out here."""
    _current("place").code.place(code)


def error(message: object, at: Place | None = None) -> None:
    """Report an error at a place, by default `@$`, and go on. The translation will fail."""
    _current("error").error(message, at)


def warning(message: object, at: Place | None = None) -> None:
    """Report a warning at a place, by default `@$`, and go on."""
    _current("warning").warning(message, at)


def yyerrok() -> None:
    """End error recovery, so that the next syntax error is reported at once."""
    _current("yyerrok").recovery.yyerrok()


def push_mode(name: str) -> None:
    """Scan in another mode until `pop_mode()`."""
    _current("push_mode").push_mode(name)


def pop_mode() -> None:
    """Go back to the mode from before the last `push_mode()`."""
    _current("pop_mode").scanner.pop_mode()


def set_mode(name: str) -> None:
    """Scan in another mode in place of the present one."""
    _current("set_mode").set_mode(name)


def set_token(name: str) -> None:
    """In a token's action: hand the parser this token in place of the declared one."""
    _current("set_token").scanner.set_token(name)


def insert_token(name: str, value: Any = None) -> None:
    """In a token's action: hand the parser a token before the one that is being scanned."""
    _current("insert_token").scanner.insert_token(name, value)


def yyless(n: int) -> None:
    """In a token's action: keep the first n characters of the match, and scan the rest again."""
    _current("yyless").scanner.yyless(n)


def yymore() -> None:
    """In a token's action: let the text of the next match begin with this one's."""
    _current("yymore").scanner.yymore()


def yyterminate() -> None:
    """End the input here. A token's action ends at once, and gives no token."""
    _current("yyterminate").scanner.yyterminate()


def push_input(text: str, filename: str | PathLike[str]) -> None:
    """Scan this text next, and then go on here."""
    _current("push_input").scanner.push_input(text, filename)


def set_line(line: int, filename: str | PathLike[str] | None = None) -> None:
    """Give the next line this number, and perhaps the name of another file."""
    _current("set_line").scanner.set_line(line, filename)
