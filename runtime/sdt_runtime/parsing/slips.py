"""What each change to the input costs. The likelier the slip that it undoes, the less."""

from typing import NamedTuple

from sdt_runtime.parsing.resemblance import is_word
from sdt_runtime.parsing.tables import END, INVALID, Token
from sdt_runtime.parsing.vocabulary import Vocabulary


class _Sort(NamedTuple):
    missing: int
    stray: int
    doubled: int
    family: str = ""  # one of a family is easily typed for another


_TERMINATOR = _Sort(11, 10, 6, "separator")
_COMMA = _Sort(9, 8, 6, "separator")
_CLOSER = _Sort(9, 10, 7, "closer")
_OPENER = _Sort(11, 12, 11, "opener")
_LINK = _Sort(12, 12, 8, "separator")
_ASSIGNMENT = _Sort(12, 12, 8)
_OPERAND = _Sort(13, 15, 11)
_KEYWORD = _Sort(13, 16, 7)
_OPERATOR = _Sort(14, 12, 8)
_RARE_OPERATOR = _Sort(16, 13, 8)
_BAD_CHARACTER = _Sort(0, 8, 0)  # a run of them is one mistake
_SORTS = {
    **dict.fromkeys(";\n", _TERMINATOR),
    ",": _COMMA,
    **dict.fromkeys(")]}", _CLOSER),
    **dict.fromkeys("([{", _OPENER),
    **dict.fromkeys(":.", _LINK),
    **dict.fromkeys(["=", ":="], _ASSIGNMENT),
    **dict.fromkeys("+-*/<>", _OPERATOR),
}
_TERMINATOR_AT_LINE_END = 7
CHEAPEST_INSERTION = _TERMINATOR_AT_LINE_END
_WITHIN_FAMILY = 1  # beyond the cost of inserting
_SAVED_BY_REPLACING = 6


class Costs:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        kinds = range(len(vocabulary.scanner.tables.token_names))
        self._sorts = [_sort_of(vocabulary.texts.get(kind, [])) for kind in kinds]
        self._sorts[INVALID] = _BAD_CHARACTER
        if layout := vocabulary.scanner.lexicon.layout:
            for kind, sort in zip(layout, (_TERMINATOR, _OPENER, _CLOSER), strict=True):
                self._sorts[kind] = sort

    def of_inserting(self, kind: int, before: Token) -> int:
        sort = self._sorts[kind]
        if sort is _TERMINATOR and self._vocabulary.starts_line(before):
            return _TERMINATOR_AT_LINE_END
        return sort.missing

    def of_deleting(self, kind: int, previous: int | None) -> int:
        return self._sorts[kind].doubled if kind == previous else self._sorts[kind].stray

    def of_replacing(self, kind: int, inserted: int) -> int:
        """Beyond the cost of the insertion."""
        old, new = self._sorts[kind], self._sorts[inserted]
        is_akin = old.family and old.family == new.family
        return _WITHIN_FAMILY if is_akin else old.stray - _SAVED_BY_REPLACING

    def rank(self, kind: int) -> tuple[int, int, int]:
        """The likeliest token first. Of keywords, the short ones are the common ones."""
        texts = self._vocabulary.texts.get(kind, [])
        missing = _CLOSER.missing if kind == END else self._sorts[kind].missing
        return missing, min(map(len, texts), default=0), kind


def _sort_of(texts: list[str]) -> _Sort:
    sorts = (_SORTS.get(text, _KEYWORD if is_word(text) else _RARE_OPERATOR) for text in texts)
    return _OPERAND if all(map(str.isdigit, texts)) else min(sorts)
