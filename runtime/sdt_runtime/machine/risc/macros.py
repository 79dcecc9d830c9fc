"""What is done to statements before they are assembled: .eqv, macros, repeats and the like."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sdt_runtime.machine.risc import conditions
from sdt_runtime.machine.risc.asm_tokens import LEADING_MINUS, NAME, Tokens
from sdt_runtime.text.diagnostics import counted, listed
from sdt_runtime.text.listings import BadLine

_REPEATS = (".rept", ".irp")
DIRECTIVES = (".eqv", ".macro", ".end_macro", ".endm", *_REPEATS, ".endr", *conditions.DIRECTIVES)

_NUMBERED = re.compile(r"([0-9]+)([bf])")
_DEEPEST = 50
_MOST_TOKENS = 5_000_000


class Statement(NamedTuple):
    labels: Tokens
    tokens: Tokens


class _Macro(NamedTuple):
    parameters: Tokens
    body: list[Tokens]


class _Repeat(NamedTuple):
    heading: Tokens
    line: int
    body: list[Tokens]


class Preprocessor:
    def __init__(self, symbols: conditions.Symbols) -> None:
        self._symbols = symbols
        self._conditions = conditions.Conditions(symbols)
        self._open_repeat: _Repeat | None = None
        self._inner_repeats = 0
        self.open_macro: tuple[str, int] | None = None  # its name and its line
        self._recorded: list[Tokens] = []
        self._equivalents: dict[str, Tokens] = {}
        self._macros: dict[str, dict[int, _Macro]] = {}
        self._numbered = Counter[str]()
        self._expansions = self._tokens_made = 0

    def read(self, tokens: Tokens, line: int, depth: int = 0) -> Iterator[Statement]:
        if self.open_macro:
            self._record(tokens)
            return
        if self._open_repeat:
            yield from self._record_repeat(self._open_repeat, tokens, depth)
            return
        labels, tokens = _labelled(tokens)
        if self._conditions.is_skipping:
            labels = ()
        if labels:
            yield Statement(tuple(map(self._placed, labels)), ())
        if not tokens:
            return
        name = tokens[0].lower()
        if name in conditions.DIRECTIVES:
            self._conditions.read(name, self._replaced(tokens[1:]), line)
        elif self._conditions.is_skipping:
            return
        elif name in _REPEATS:
            self._open_repeat = _Repeat(self._replaced(tokens), line, [])
        elif name == ".eqv":
            self._equate(tokens[1:])
        elif name == ".macro":
            self._open(tokens[1:], line)
        elif name in DIRECTIVES:
            raise BadLine(f"{name} has no {'.rept' if name == '.endr' else '.macro'} before it")
        else:
            tokens = self._replaced(tokens)
            if macro := self._macro_for(tokens):
                yield from self._expand(macro, tokens, line, depth)
            else:
                yield Statement((), tokens)

    def left_open(self) -> Iterator[tuple[str, int]]:
        """The errors at the end of the file, each with its line."""
        if self.open_macro:
            yield f"the macro {self.open_macro[0]} has no .end_macro", self.open_macro[1]
        if self._open_repeat:
            yield f"this {self._open_repeat.heading[0]} has no .endr", self._open_repeat.line
        yield from (("this .if has no .endif", line) for _, line in self._conditions.open)

    def _record_repeat(self, repeat: _Repeat, tokens: Tokens, depth: int) -> Iterator[Statement]:
        name = "".join(_labelled(tokens)[1][:1]).lower()
        if name != ".endr" or self._inner_repeats:
            self._inner_repeats += (name in _REPEATS) - (name == ".endr")
            repeat.body.append(tokens)
            return
        self._open_repeat = None
        if depth == _DEEPEST:
            raise BadLine(f"repeats and macros are nested over the limit of {_DEEPEST} deep")
        name, *operands = repeat.heading
        rounds: Iterable[dict[str, Sequence[str]]]
        if name.lower() == ".rept":
            rounds = ({} for _ in range(self._symbols.value_of(name, tuple(operands))))
        else:
            rounds = ({f"\\{operands[0]}": each} for each in _arguments(tuple(operands[1:])))
        for names in rounds:
            yield from self._replayed([*repeat.body, tokens[:-1]], names, repeat.line, depth)

    def has_macro(self, name: str) -> bool:
        return name in self._macros

    def _placed(self, label: str) -> str:
        if not label.isdecimal():
            return label
        self._numbered[label] += 1
        return f".L{label}${self._numbered[label]}"

    def _replaced(self, tokens: Tokens) -> Tokens:
        if self._equivalents:
            tokens = tuple(x for token in tokens for x in self._equivalents.get(token, (token,)))
            self._count(tokens)
        if any(token[-1] in "bf" and token[0].isdigit() for token in tokens):
            return tuple(map(self._numbered_label, tokens))
        return tokens

    def _numbered_label(self, token: str) -> str:
        """`1b` is the last `1:`, and `1f` the next."""
        found = _NUMBERED.fullmatch(token)
        return f".L{found[1]}${self._numbered[found[1]] + (found[2] == 'f')}" if found else token

    def _count(self, tokens: Tokens) -> None:
        self._tokens_made += len(tokens)
        if self._tokens_made > _MOST_TOKENS:
            raise BadLine(f"macros and .eqv have made over {_MOST_TOKENS:,} words of code")

    def _equate(self, tokens: Tokens) -> None:
        rest = tokens[2:] if tokens[1:2] == (",",) else tokens[1:]
        if not rest or not NAME.fullmatch(tokens[0]):
            raise BadLine(".eqv takes a name and what it stands for, as in .eqv SIZE 10")
        self._equivalents[tokens[0]] = self._replaced(rest)

    def _open(self, tokens: Tokens, line: int) -> None:
        self._recorded = []
        self.open_macro = "".join(tokens[:1]), line
        if not tokens or not NAME.fullmatch(tokens[0]):
            raise BadLine(".macro takes a name and its parameters, as in .macro print (%value)")
        # GNU's parameters are declared bare, and used with a backslash.
        names = (token for token in tokens[1:] if token not in "(),")
        parameters = tuple(name if name[0] in "%$" else f"\\{name}" for name in names)
        self._macros.setdefault(tokens[0], {})[len(parameters)] = _Macro(parameters, self._recorded)

    def _record(self, tokens: Tokens) -> None:
        labels, rest = _labelled(tokens)
        name = rest[0].lower() if rest else ""
        if name == ".macro":
            raise BadLine("a macro cannot be defined inside another; is a .end_macro missing?")
        if name in (".end_macro", ".endm"):
            self.open_macro, tokens = None, tokens[: 2 * len(labels)]
        self._recorded.append(tokens)

    def _macro_for(self, tokens: Tokens) -> _Macro | None:
        if (macros := self._macros.get(tokens[0])) is None:
            return None
        return macros.get(len(_arguments(tokens[1:])))

    def why_no_macro(self, tokens: Tokens) -> str:
        *fewer, most = sorted(self._macros[tokens[0]])
        wanted = listed([*map(str, fewer), counted(most, "argument")])
        return f"the macro {tokens[0]} takes {wanted}, not {len(_arguments(tokens[1:]))}"

    def _expand(self, macro: _Macro, call: Tokens, line: int, depth: int) -> Iterator[Statement]:
        if depth == _DEEPEST:
            raise BadLine(f"the macro {call[0]} calls itself without end")
        self._expansions += 1
        own = (x for tokens in macro.body for x in _labelled(tokens)[0] if not x.isdecimal())
        names: dict[str, Sequence[str]] = {x: (f"{x}_M{self._expansions}",) for x in own}
        names.update(zip(macro.parameters, _arguments(call[1:]), strict=True))
        yield from self._replayed(macro.body, names, line, depth)

    def _replayed(
        self, body: list[Tokens], names: dict[str, Sequence[str]], line: int, depth: int
    ) -> Iterator[Statement]:
        for written in body:
            tokens = tuple(x for token in written for x in names.get(token, (token,)))
            self._count((*tokens, ""))
            yield from self.read(tokens, line, depth + 1)


def _labelled(tokens: Tokens) -> tuple[Tokens, Tokens]:
    """The labels in front, and the rest."""
    at = 0
    while tokens[at + 1 : at + 2] == (":",):
        at += 2
    return tokens[:at:2], tokens[at:]


def _arguments(tokens: Tokens) -> list[list[str]]:
    """Commas part them, and so does a blank between two words. Brackets may stand around all."""
    if tokens[:1] == ("(",) and tokens[-1] == ")":
        tokens = tokens[1:-1]
    arguments: list[list[str]] = []
    before = ","
    for token in tokens:
        ends_one = before == ")" or before[-1] not in "(+-*/&|<>"
        starts_one = token == LEADING_MINUS or token[0] not in "()+-*/&|<>"
        if token != ",":
            if before == "," or (ends_one and starts_one):
                arguments.append([])
            arguments[-1].append(token)
        before = token
    return arguments
