"""Decides what each `$` and `@` in an action refers to."""

import contextlib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sdt.generator.lowering.grammar import Reduction, Role, Slot, Symbol
from sdt.generator.lowering.python.blocks import BadReference
from sdt.generator.lowering.python.variables import Variables
from sdt.generator.reading.python import Reference
from sdt_runtime.text.diagnostics import counted, suggestion


class Entry(NamedTuple):
    """One symbol of an alternative that is being lowered."""

    symbol: Symbol
    name: str | None = None
    alias: str | None = None


@dataclass
class Context:
    """An alternative as far as it has been lowered, and what lies to its left."""

    enclosing: "Context | None" = None
    # What a repeat keeps on the stack between this alternative and the enclosing one, top first.
    between: list[Slot] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    left_names: tuple[str, ...] = ()
    # The user wrote no parentheses for this one, so $1 is still the enclosing alternative's.
    is_implicit: bool = False

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(entry.symbol for entry in self.entries)


class _Found(NamedTuple):
    entry: Entry
    depth: int  # in the stack, from the top


class Resolver:
    """Serves one action or marker, and notes in its reduction what it has to fetch."""

    def __init__(
        self,
        context: Context,
        variables: Variables,
        inherited: Collection[str],
        is_final: bool,
        own_alias: str | None = None,
        references: Iterable[Reference] = (),
    ) -> None:
        """A value that one of the `references` calls by name gets a variable of that name."""
        self.context = context
        self.variables = variables
        self.prefix = variables.prefix
        self.inherited = inherited
        self.is_final = is_final
        self.own_alias = own_alias
        self.first_is_result = False  # whether $1 and $$ are one variable
        self._stack: list[Slot] = []  # top first
        self._levels: list[list[_Found]] = []  # each alternative's symbols, innermost first
        self._numbered: list[_Found] | None = None
        for level in self._contexts():
            self._add_level(level)
        for reference in references:
            self._name_slot(reference)
        size = len(context.entries)
        own = self._stack[:size][::-1]
        markers = [slot for slot in own if slot.symbols[0].role is Role.MARKER]
        self.reduction = Reduction(
            own=own if is_final else [],
            beneath=self._stack[size:] if is_final else self._stack,
            alternative_depth=0 if is_final else size,
            outer_scope=markers[0] if markers else None,
            aliases=frozenset(
                x.entry.alias for level in self._levels for x in level if x.entry.alias
            ),
        )

    def _contexts(self) -> Iterator[Context]:
        context: Context | None = self.context
        while context is not None:
            yield context
            context = context.enclosing

    def _add_level(self, level: Context) -> None:
        yy, is_own = self.prefix, level is self.context
        number = sum(entry.symbol.role is not Role.MARKER for entry in level.entries)
        found = []
        for position, entry in reversed(list(enumerate(level.entries))):
            if entry.symbol.role is Role.MARKER:
                label = f"outer{len(self._stack) + 1}"
            else:
                label = str(number) if is_own else f"left{len(self._stack) + 1}"
                number -= 1
                found.append(_Found(entry, len(self._stack)))
            is_first = is_own and self.is_final and position == 0
            mark = f"{yy}start" if is_first else f"{yy}at{label}"
            self._stack.append(Slot(f"{yy}{label}", mark, (entry.symbol,)))
        for slot in level.between:
            label = f"left{len(self._stack) + 1}"
            self._stack.append(slot._replace(value=f"{yy}{label}", mark=f"{yy}at{label}"))
        self._levels.append(found[::-1])
        if self._numbered is None and not level.is_implicit:
            self._numbered = found[::-1]

    def _name_slot(self, reference: Reference) -> None:
        if reference.sigil != "$" or reference.key == self.own_alias:
            return
        with contextlib.suppress(BadReference):  # it is reported when the reference is resolved
            if found := self._by_name(reference.key):
                variable = self.variables.for_name(reference.key)
                self._stack[found.depth] = self._stack[found.depth]._replace(value=variable)

    def __call__(self, reference: Reference) -> str:
        sigil, key, yy = reference.sigil, reference.key, self.prefix
        if not key:
            raise BadReference("a $ needs more after it: $$, $1 or $name (values have no <type>)")
        if key.lstrip("-").isdecimal():
            return self._by_number(sigil, int(key[:12]), reference.span.text)
        found = None if key in ("$", self.own_alias) else self._by_name(key)
        if found:
            return self._slot(sigil, found.depth)
        if key in ("$", self.own_alias) or (self.is_final and key in self.context.left_names):
            return f"{yy}val" if sigil == "$" else f"{yy}place({yy}start, {yy}mark)"
        if key in self.inherited and sigil == "$":
            self.reduction.attributes |= {key}
            return self.variables.for_name(key)
        raise BadReference(self._why_unknown(reference))

    def _slot(self, sigil: str, index: int) -> str:
        slot, yy = self._stack[index], self.prefix
        if sigil == "$":
            is_result = self.first_is_result and slot is self.reduction.numbered[0]
            return f"{yy}val" if is_result else slot.value
        after = self._stack[index - 1].mark if index else f"{yy}mark"
        return f"{yy}place({slot.mark}, {after})"

    def _by_number(self, sigil: str, number: int, text: str) -> str:
        yy, numbered = self.prefix, self._numbered or []
        if number > len(numbered):
            symbols = counted(len(numbered), "symbol")
            if self.is_final:
                raise BadReference(f"{text} is out of range: this alternative has {symbols}")
            raise BadReference(f"{text} is not read yet: this code comes after {symbols}")
        if number > 0:
            return self._slot(sigil, numbered[number - 1].depth)
        self.reduction.depths_below |= {-number}
        label = below_label(-number)
        return f"{yy}{label}" if sigil == "$" else f"{yy}place({yy}at{label}, {yy}after{label})"

    def _by_name(self, name: str) -> _Found | None:
        for level in self._levels:
            aliased = [found for found in level if found.entry.alias == name]
            named = [found for found in level if found.entry.name == name]
            matches = aliased or [found for found in named if not found.entry.alias] or named
            if not aliased and self.is_final and name in self.context.left_names[1:]:
                return None
            if len(matches) > 1:
                raise BadReference(
                    f"{name} stands {len(matches)} times in this alternative;"
                    f" use its number, or name one as in {name}[left]"
                )
            if matches:
                return matches[0]
        return None

    def _why_unknown(self, reference: Reference) -> str:
        key, text = reference.key, reference.span.text
        if key in self.inherited:
            return f"{key} is an inherited attribute, and has no place"
        if any(key in context.left_names for context in self._contexts()):
            return f"{text} is the rule's own value, which only its last action can reach"
        known = {*self.inherited, *(self.context.left_names if self.is_final else ())}
        for level in self._levels:
            known.update(name for found in level for name in found.entry[1:] if name)
        near = suggestion(text, [reference.sigil + name for name in known])
        return f"{text} names no symbol to the left of this code{near}"


def below_label(depth: int) -> str:
    return f"below{depth}" if depth else "0"


def token_resolver(prefix: str, reference: Reference) -> str:
    if reference.key != "$":
        raise BadReference(f"a token's action has only $$ and @$, not {reference.span.text}")
    return f"{prefix}val" if reference.sigil == "$" else f"{prefix}.here()"
