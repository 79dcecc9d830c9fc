"""What every scanner offers the parser."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from os import PathLike

from sdt_runtime.hints import Any, Protocol
from sdt_runtime.parsing.lexicon import FROM_RULES, INITIAL, Lexicon
from sdt_runtime.parsing.tables import END, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import Diagnostic, diagnose, suggestion
from sdt_runtime.text.places import Excerpt, Extent, Place


class SuppliedToken(Protocol):
    """What sly's and PLY's lexers yield. `type` is a token's name or a literal's text."""

    @property
    def type(self) -> str: ...
    @property
    def value(self) -> Any: ...


class LiteralText(str):
    """As a token's type it stands for the literal, even if a token has the same name."""


class Scanner(ABC):
    """Yields `(kind, value, mark)`. A mark is cheap, and is turned into a place on demand.

    A place runs from one token's mark up to another's; with None for the second it is that
    one token. A scanner is not asked for more after the end of the input.
    """

    name: str
    first_mark: Any
    is_stream = False
    is_repairing = False  # the rest of the input is only searched for more errors
    after_error: Callable[[], None] | None = None
    # Under %layout: a syntax error's mark, and the line since which a bracket has been open.
    unclosed: tuple[Any, int] | None = None

    def __init__(self, lexicon: Lexicon, tables: Tables) -> None:
        self.lexicon = lexicon
        self.tables = tables
        self.actions: Sequence[Callable[[Any], Any]] = ()
        self.running_action: Any = None  # the mark of the token whose action is running
        self.mode = lexicon.modes[INITIAL]
        self.cooked_kind = 0  # of the last token that had an action
        self.was_steered = False  # an action has changed the mode or a token's kind
        self.rules_steer = lexicon.feedback == FROM_RULES  # so it cannot go on without them
        self.is_past_syntax_error = False
        self.diagnostics: list[Diagnostic] = []
        self._failure: Diagnostic | None = None

    @abstractmethod
    def tokens(self) -> Iterator[Token]: ...

    @abstractmethod
    def line_and_column(self, first: Any, after: Any) -> tuple[int, int]: ...

    @abstractmethod
    def excerpt(self, first: Any, after: Any) -> Excerpt | None: ...

    @abstractmethod
    def extent(self, first: Any, after: Any) -> Extent: ...

    @abstractmethod
    def text_between(self, first: Any, after: Any) -> str | None: ...

    def filename_of(self, first: Any, after: Any) -> str:
        return self.name

    @abstractmethod
    def text_of(self, mark: Any) -> str: ...

    @abstractmethod
    def describe_invalid(self, mark: Any) -> str: ...

    def tokens_again(self) -> Iterator[Token] | None:
        """The tokens from the start with no action run, if they are sure to be the same."""
        return None

    def mark_again(self, mark: Any) -> Any:
        """The mark that `tokens_again` gives to the token that had this one."""
        return mark

    def unfinished(self) -> Diagnostic | None:
        """The error, if the input has ended inside a mode, or could not be read to its end."""
        return self._failure

    def end_early(self, message: str, failure: Exception, mark: Any) -> Token:
        """The last token, after an exception which must not hide an earlier syntax error."""
        summary = f"{type(failure).__name__}: {failure}".removesuffix(": ")
        self._failure = diagnose("error", f"{message} {summary}", self.token_place(mark))
        return END, "", mark

    def report(self, error: Diagnostic) -> None:
        self.diagnostics.append(error)
        if self.after_error:
            self.after_error()

    def note_syntax_error(self, mark: Any) -> None:
        self.is_past_syntax_error = True

    def is_misindented(self, mark: Any) -> bool:
        """Whether %layout has already reported an error on this token's line or the last."""
        return False

    def literal_kinds(self) -> dict[str, int]:
        """The tokens among the literals of all modes."""
        modes = self.lexicon.modes.values()
        kinds = ((x, self.declared_kind(kind)) for m in modes for x, kind in m.literals.items())
        return {text: kind for text, kind in kinds if kind != UNREAD}

    def token_place(self, mark: Any) -> Place:
        return Place(self, mark, None)

    def declared_kind(self, kind: int) -> int:
        raw = kind - self.tables.first_raw_kind
        return kind if raw < 0 else self.lexicon.actions[raw]

    def cook(self, raw_kind: int, text: str, mark: Any) -> tuple[int, Any]:
        """Run a token's action, and give the token's kind and value."""
        number = raw_kind - self.tables.first_raw_kind
        self.cooked_kind = self.lexicon.actions[number]
        if not self.actions:
            return self.cooked_kind, text
        self.running_action = mark
        value = self.actions[number](text)
        self.running_action = None
        return self.cooked_kind, value

    def fall_back(self, keyword: int, value: Any, mark: Any) -> tuple[int, Any]:
        """The kind and value of a soft keyword, where the parser cannot take it as one."""
        return self.tables.fallbacks[keyword], value

    def cooked(self, tokens: Iterable[Token]) -> Iterator[Token]:
        """The real tokens among these, each after its action. For use after a syntax error."""
        try:
            for kind, value, mark in tokens:
                if kind >= self.tables.first_raw_kind:
                    kind, value = self.cook(kind, value, mark)
                if kind != UNREAD:
                    yield kind, value, mark
        except Exception as failure:
            mark, self.running_action = self.running_action, None
            if mark is None:
                raise
            yield self.end_early("this token's action failed with", failure, mark)

    def set_token(self, name: str) -> None:
        if self.running_action is None:
            raise RuntimeError("set_token() works only in the action of a %token or an %ignore")
        names = self.lexicon.names
        if not isinstance(name, str):
            raise self.not_a_name("set_token", "token", name, names)
        if name not in names:
            near = suggestion(name, names) or "; declare it with %token"
            if any(name.strip("'\"") in mode.literals for mode in self.lexicon.modes.values()):
                near = "; to set a literal, give it a name with %token"
            raise ValueError(f"there is no token {name or repr(name)}{near}")
        if self.cooked_kind == UNREAD:
            self.no_longer_ignored(self.running_action)
        self.cooked_kind = names[name]
        self.was_steered = True

    def no_longer_ignored(self, mark: Any) -> None:  # noqa: B027  (most marks hold their offsets)
        pass

    def push_mode(self, name: str, at: Place) -> None:
        self.check_mode("push_mode", name)

    def set_mode(self, name: str, at: Place) -> None:
        self.check_mode("set_mode", name)

    def pop_mode(self) -> None:  # noqa: B027  (only a scanner with modes has any to leave)
        pass

    # The generator gives a grammar the scanner for these if it sees that they are called.
    def insert_token(self, name: str, value: Any = None) -> None:
        raise self.not_foreseen("insert_token")

    def yyless(self, n: int) -> None:
        raise self.not_foreseen("yyless")

    def yymore(self) -> None:
        raise self.not_foreseen("yymore")

    def yyterminate(self) -> None:
        raise self.not_foreseen("yyterminate")

    def push_input(self, text: str, filename: "str | PathLike[str]") -> None:
        raise self.not_foreseen("push_input")

    def set_line(self, line: int, filename: "str | PathLike[str] | None" = None) -> None:
        raise self.not_foreseen("set_line")

    def not_foreseen(self, helper: str) -> RuntimeError:
        return RuntimeError(
            f"sdt did not see this call of {helper}() when it built the grammar;"
            f" pass {helper} from the action, or call it in the grammar's own code"
        )

    def check_mode(self, helper: str, name: object) -> None:
        modes = self.lexicon.modes
        if not isinstance(name, str):
            raise self.not_a_name(helper, "mode", name, reversed(list(modes)))
        if name not in modes:
            near = suggestion(name, modes) or "; declare it with %mode"
            raise ValueError(f"there is no mode {name or repr(name)}{near}")

    def not_a_name(self, helper: str, what: str, given: object, names: Iterable[str]) -> ValueError:
        is_plain = given is None or isinstance(given, int | float | bytes)
        shown = repr(given) if is_plain else f"a value of type {type(given).__name__}"
        example = f'{helper}("{next(iter(names), "NAME")}")'
        return ValueError(
            f"{helper}() takes a {what}'s name in quotes, as in {example}, not {shown}"
        )
