"""The limits on a grammar, and a count that shows early when it will have too many states."""

from sdt_runtime.text.files import MEGABYTE

GRAMMAR_LIMIT = 16 * MEGABYTE
DEEPEST_NESTING = 200
MOST_STATES = 50_000
TOO_MANY_STATES = f"the parser would be over the limit of {MOST_STATES:,} states"


class FewestStates:
    """A lower bound, which saves reading the rest of a huge grammar.

    Each symbol leads to a state of its own. So does each way in which one nonterminal's
    alternatives can begin.
    """

    def __init__(self) -> None:
        self._symbols: set[str] = set()
        self._beginnings: dict[object, dict[tuple[int, str], int]] = {}
        self.count = 0

    def after(self, nonterminal: object, beginning: int, symbol: str) -> int:
        """The number of the beginning that is one symbol longer. The empty one is 0."""
        known = self._beginnings.setdefault(nonterminal, {})
        longer = known.setdefault((beginning, symbol), len(known) + 1)
        self._symbols.add(symbol)
        self.count = max(self.count, len(known), len(self._symbols))
        return longer
