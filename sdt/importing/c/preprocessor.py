"""Macros, conditions and includes. A macro that names a constant keeps its name."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from sdt.generator.reading.problems import Span
from sdt.importing.c.c_tokens import Token, closer, extent, tokens_of

_CONSTANT_PIECE = re.compile(r"""\.?\d.*|".*|'.*|[-+*/%()|&~]|<<|>>""", re.DOTALL)
_LONGEST_EXPANSION = 100_000


@dataclass(frozen=True)
class Macro:
    name: Token
    parameters: list[str] | None
    body: list[Token]
    comments: tuple[Span, ...]


class Preprocessor:
    def __init__(
        self, include: Callable[[str, Span], Span | None], holds: Callable[[list[Token]], bool]
    ) -> None:
        self._include = include
        self._holds = holds
        self.macros: dict[str, Macro] = {}
        self.constants: dict[str, Macro] = {}  # these are left in the text

    def run(self, span: Span) -> list[Token]:
        tokens, result = tokens_of(span), list[Token]()
        plain: list[Token] = []
        # For each open #if: whether this branch is taken, and whether one has been.
        branches: list[tuple[bool, bool]] = []
        at = 0
        while at < len(tokens):
            token, at = tokens[at], at + 1
            is_taken = all(taken for taken, _ in branches)
            if token.text != "#" or not token.starts_line:
                plain += [token] if is_taken else []
                continue
            end = next(n for n in range(at, len(tokens)) if tokens[n].starts_line)
            line, at = tokens[at:end], end
            result += self.expand(plain)
            plain = []
            if line and not self._branch(line, branches) and is_taken:
                result += self._directive(line, token.comments)
        return result + self.expand(plain)

    def _branch(self, line: list[Token], branches: list[tuple[bool, bool]]) -> bool:
        word = line[0].text
        if word in ("if", "ifdef", "ifndef"):
            is_defined = len(line) > 1 and line[1].text in self.macros
            holds = self._condition(line[1:]) if word == "if" else is_defined == (word == "ifdef")
            branches.append((holds, holds))
        elif word in ("elif", "else", "endif") and branches:
            _, was_taken = branches.pop()
            if word != "endif":
                holds = not was_taken and (word == "else" or self._condition(line[1:]))
                branches.append((holds, holds or was_taken))
        else:
            return False
        return True

    def _condition(self, line: list[Token]) -> bool:
        asked, is_asked = [], False
        for token in line:
            if is_asked and token.text.isidentifier():
                asked.append(replace(token, text=str(int(token.text in self.macros))))
                is_asked = False
            elif token.text == "defined":
                is_asked = True
            else:
                asked.append(token)
        tokens = self.expand(asked, constants_too=True)
        return self._holds([replace(t, text="0") if t.text.isidentifier() else t for t in tokens])

    def _directive(self, line: list[Token], comments: tuple[Span, ...]) -> list[Token]:
        word, *rest = line
        if word.text == "include" and rest and rest[0].text.startswith('"'):
            included = self._include(rest[0].text.strip('"'), rest[0].span)
            return self.run(included) if included else []
        if word.text == "undef" and rest:
            self.macros.pop(rest[0].text, None)
        if word.text == "define" and rest:
            self._define(rest[0], rest[1:], comments)
        return []

    def _define(self, name: Token, body: list[Token], comments: tuple[Span, ...]) -> None:
        parameters = None
        if body and body[0].text == "(" and body[0].span.start == name.span.end:
            end = closer(body, 0)
            parameters = [token.text for token in body[1:end] if token.text != ","]
            body = body[end + 1 :]
        macro = Macro(name, parameters, body, comments)
        earlier = self.constants.get(name.text)
        if earlier and [t.text for t in earlier.body] == [t.text for t in body]:
            macro = earlier
        elif parameters is None and not earlier and self._is_constant(body):
            self.constants[name.text] = macro
        self.macros[name.text] = macro

    def _is_constant(self, body: list[Token]) -> bool:
        """`1 + 2` with no brackets is not: `2 * NAME` would change its meaning."""
        if not body or not all(
            _CONSTANT_PIECE.fullmatch(token.text) or token.text in self.constants for token in body
        ):
            return False
        body = body[1:] if body[0].text == "-" else body
        if len(body) == 1:
            return body[0].text[-1].isalnum() or len(body[0].text) > 2
        return len(body) > 2 and body[0].text == "(" and closer(body, 0) == len(body) - 1

    def expand(
        self, tokens: list[Token], hidden: tuple[str, ...] = (), constants_too: bool = False
    ) -> list[Token]:
        result: list[Token] = []
        at = 0
        while at < len(tokens):
            token, end = tokens[at], at
            macro = None if token.text in hidden else self.macros.get(token.text)
            if macro and macro.parameters is not None:
                is_called = at + 1 < len(tokens) and tokens[at + 1].text == "("
                macro, end = (macro, closer(tokens, at + 1)) if is_called else (None, at)
            if macro and macro is self.constants.get(token.text) and not constants_too:
                # C joins adjacent strings, which it cannot do with a name.
                near = tokens[max(at - 1, 0) : at] + tokens[at + 1 : at + 2]
                names = [each.text for each in near if each.text in self.constants]
                macro = macro if names or any(each.text[:1] == '"' for each in near) else None
            if macro is None or len(result) > _LONGEST_EXPANSION:
                result += tokens[at : end + 1]
            else:
                body = self._filled_in(macro, tokens[at + 2 : end], hidden)
                use = extent(tokens[at : end + 1])
                result.append(replace(token, text=""))
                for each in self.expand(body, (*hidden, token.text), constants_too):
                    result.append(Token(each.text, use))
            at = end + 1
        return result

    def _filled_in(self, macro: Macro, inside: list[Token], hidden: tuple[str, ...]) -> list[Token]:
        names = ["__VA_ARGS__" if name == "..." else name for name in macro.parameters or []]
        given = dict(zip(names, _arguments(inside, len(names)), strict=False))
        result: list[Token] = []
        words = ["", *(token.text for token in macro.body), ""]
        for before, token, after in zip(words, macro.body, words[2:], strict=False):
            own = given.get(token.text, [token])
            if token.text in ("#", "##"):
                continue
            if before == "#":
                text = extent(own).text if len(own) > 1 else "".join(each.text for each in own)
                escaped = re.sub(r'["\\]', r"\\\g<0>", " ".join(text.split()))
                result.append(replace(token, text=f'"{escaped}"'))
            elif before == "##" and result and result[-1].text == ",":
                result = result + own if own else result[:-1]
            elif before == "##" and result and own:
                result[-1:] = [replace(token, text=result[-1].text + own[0].text), *own[1:]]
            else:
                result += self.expand(own, hidden) if token.text in given and after != "##" else own
        return [token for token in result if token.text]


def _arguments(tokens: list[Token], count: int) -> list[list[Token]]:
    found: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += token.depth_change
        if token.text == "," and not depth and len(found) < count:
            found.append([])
        elif token.text:
            found[-1].append(token)
    return found + [[] for _ in range(count - len(found))]
