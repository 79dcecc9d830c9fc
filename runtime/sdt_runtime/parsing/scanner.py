"""What every scanner offers the parser, and what those that read text have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from os import PathLike

from sdt_runtime.hints import Any, Protocol
from sdt_runtime.lazy import lazy
from sdt_runtime.parsing.lexicon import FROM_RULES, INITIAL, Lexicon
from sdt_runtime.parsing.tables import END, UNREAD, Tables, Token
from sdt_runtime.text.diagnostics import (
    Diagnostic,
    Excerpt,
    character_name,
    listed,
    quoted,
    suggestion,
)
from sdt_runtime.text.source import Extent, Place, Source, diagnose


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
        self.cooked_kind = names[name]
        self.was_steered = True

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
        if not isinstance(self, TextScanner):
            return RuntimeError(f"{helper}() needs the grammar's scanner, not translate_tokens()")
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


class TextScanner(Scanner):
    def __init__(self, lexicon: Lexicon, tables: Tables, source: Source) -> None:
        super().__init__(lexicon, tables)
        self.source = source
        self.name = source.name

    @abstractmethod
    def offsets(self, first: Any, after: Any) -> tuple[int, int]:
        """Where a place starts and ends. An empty one lies at the end of the token before it."""

    @abstractmethod
    def mark_after(self, mark: Any) -> Any:
        """One that ends a place with this token."""

    def outermost_offsets(self, first: Any, after: Any = None) -> tuple[int, int]:
        """Of a token or a place, or of what included the text that it is in."""
        return self.offsets(first, after)

    def fall_back(self, keyword: int, value: Any, mark: Any) -> tuple[int, Any]:
        """It gets the action of the token that it is read as."""
        kind = self.tables.fallbacks[keyword]
        if kind not in self.lexicon.actions:
            return kind, self.text_of(mark) if keyword in self.lexicon.actions else value
        text = self.text_of(mark)
        if (keyword, text) not in self._fallback_actions:
            self._fallback_actions[keyword, text] = self._raw_kind_for(keyword, text)
        if (raw := self._fallback_actions[keyword, text]) is None:
            return kind, value
        changed, value = self.cook(raw, text, mark)
        return kind if changed in self.tables.fallbacks else changed, value

    @lazy
    def _fallback_actions(self) -> dict[tuple[int, str], int | None]:
        return {}

    def _raw_kind_for(self, keyword: int, text: str) -> int | None:
        """None if the name's pattern has no action, or if that has made the keyword of it."""
        modes = [self.mode, *self.lexicon.modes.values()]
        patterns = [each for mode in modes for each in mode.patterns]
        if keyword in {
            *self.literal_kinds().values(),
            *(self.declared_kind(x.kind) for x in patterns),
        }:
            for pattern in patterns:
                is_name = self.declared_kind(pattern.kind) == self.tables.fallbacks[keyword]
                if is_name and (match := pattern.matcher(text, 0)) and match.end() == len(text):
                    return pattern.kind if pattern.kind >= self.tables.first_raw_kind else None
        return None

    def source_at(self, first: Any, after: Any) -> Source:
        """The text that a place's offsets are for."""
        return self.source

    def line_and_column(self, first: Any, after: Any) -> tuple[int, int]:
        return self.source_at(first, after).line_and_column(*self.offsets(first, after))

    def excerpt(self, first: Any, after: Any) -> Excerpt:
        return self.source_at(first, after).excerpt(*self.offsets(first, after))

    def extent(self, first: Any, after: Any) -> Extent:
        return self.source_at(first, after).extent(*self.offsets(first, after))

    def text_between(self, first: Any, after: Any) -> str | None:
        return self.source_at(first, after).text_between(*self.offsets(first, after))

    def text_of(self, mark: Any) -> str:
        start, end = self.offsets(mark, None)
        return self.source_at(mark, None).text[start:end]

    def describe_invalid(self, mark: Any) -> str:
        character = self.text_of(mark)
        kinds = [self.declared_kind(p.kind) for p in self.mode.patterns_starting_with(character)]
        # Inside a mode, ignored text is mostly a piece of some token.
        kinds = [x for x in kinds if x != UNREAD or self.mode is self.lexicon.modes[INITIAL]]
        begun = ["comment" if kind == UNREAD else self.tables.token_names[kind] for kind in kinds]
        begun += [quoted(text) for text in self.mode.literals if text.startswith(character)]
        hint = f" (an unfinished {listed(sorted(set(begun)))}?)" if begun else ""
        return f"character {character_name(character)}{hint}"
