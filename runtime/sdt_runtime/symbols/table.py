"""A symbol table with nested scopes."""

from typing import Generic, TypeVar

from sdt_runtime.text.diagnostics import suggestion
from sdt_runtime.text.places import Place
from sdt_runtime.translating.helpers import error

Entry = TypeVar("Entry")

_MOST_SUGGESTIONS = 20  # each one compares the name with all the others


class SymbolTable(Generic[Entry]):
    """Maps names to entries of any kind. A lookup takes the same time at any depth."""

    def __init__(self, ignore_case: bool = False) -> None:
        self._ignore_case = ignore_case
        self._meanings: dict[str, list[Entry]] = {}
        self._scopes: list[dict[str, Place | None]] = [{}]
        self._missed: set[str] = set()

    def _key(self, name: str) -> str:
        return name.lower() if self._ignore_case else name

    @property
    def depth(self) -> int:
        """How many scopes have been entered and not left."""
        return len(self._scopes) - 1

    def enter(self) -> None:
        self._scopes.append({})

    def leave(self) -> dict[str, Entry]:
        """Close the innermost scope, and give what it declared."""
        if not self.depth:
            raise ValueError("leave() has no enter() before it")
        return {key: self._meanings[key].pop() for key in self._scopes.pop()}

    def declare(self, name: str, entry: Entry, at: Place | None = None) -> Entry:
        """A second declaration in one scope is reported as an error, and replaces the first."""
        key, scope = self._key(name), self._scopes[-1]
        if key in scope:
            first = scope[key]
            error(f"{name} is already declared" + (f", on line {first.line}" if first else ""), at)
            self._meanings[key].pop()
        scope.setdefault(key, at)
        self._meanings.setdefault(key, []).append(entry)
        return entry

    def find(self, name: str, *, innermost: bool = False) -> Entry | None:
        """The entry that the name has here, or None."""
        key = self._key(name)
        meanings = self._meanings.get(key)
        return meanings[-1] if meanings and (not innermost or key in self._scopes[-1]) else None

    def lookup(self, name: str, at: Place | None = None) -> Entry | None:
        """As `find`, but a name that is not declared is reported as an error the first time."""
        key = name.lower() if self._ignore_case else name
        if meanings := self._meanings.get(key):
            return meanings[-1]
        if key not in self._missed:
            self._missed.add(key)
            known = (each for each, meanings in self._meanings.items() if meanings)
            near = suggestion(name, known) if len(self._missed) <= _MOST_SUGGESTIONS else ""
            error(f"{name} is not declared{near}", at)
        return None
