"""What the scanners that read text have in common."""

from abc import abstractmethod

from sdt_runtime.hints import Any
from sdt_runtime.lazy import lazy
from sdt_runtime.parsing.lexicon import INITIAL, Lexicon
from sdt_runtime.parsing.scanner import Scanner
from sdt_runtime.parsing.tables import UNREAD, Tables
from sdt_runtime.text.diagnostics import character_name, listed, quoted
from sdt_runtime.text.places import Excerpt, Extent
from sdt_runtime.text.source import Source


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
