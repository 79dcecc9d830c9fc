"""Hands tokens to pycparser, one to a line, so that a node's line is the number of its token."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from pycparser import c_ast, c_parser

from sdt.generator.reading.problems import Span
from sdt.importing.c.c_tokens import Token, closer, extent

Node: TypeAlias = Any  # one of pycparser's
REFERENCE = "yyreference"  # stands for `$1` or `@1`
UNREADABLE = "yyunreadable"  # stands for a statement that is not C
_NOISE = ("__inline", "__inline__", "__extension__", "__restrict")


class NotConverted(Exception):
    """Its argument says what has no counterpart in Python."""


@dataclass
class Parsed:
    tokens: list[Token]
    tree: Node  # None if it is not C

    def token(self, node: Node) -> Token:
        return self.tokens[self.bounds(node)[0]]

    def bounds(self, node: Node) -> tuple[int, int]:
        lines = [each.coord.line - 2 for each in walk(node) if each.coord]
        inside = [line for line in lines if 0 <= line < len(self.tokens)] or [0]
        return min(inside), max(inside)

    def statement(self, node: Node) -> Span:
        """A node knows only some of its tokens, so the rest are found from the punctuation."""
        first, last = self.bounds(node)
        words = [token.text for token in self.tokens]
        while first and words[first - 1] not in (";", "{", "}", ")", ":", "else", "do"):
            first -= 1
        depth = sum(token.depth_change for token in self.tokens[first : last + 1])
        while last + 1 < len(words) and (depth > 0 or words[last] not in (";", "}")):
            last += 1
            depth += self.tokens[last].depth_change
        return extent(self.tokens[first : last + 1])


def walk(node: Node) -> Iterator[Node]:
    pending = [node] if node is not None else []
    while pending:
        yield (node := pending.pop())
        pending += reversed([child for _, child in node.children()])


def names_in(node: Node) -> list[str]:
    found = list(walk(node))
    fields = {id(each.field) for each in found if isinstance(each, c_ast.StructRef)}
    return [each.name for each in found if isinstance(each, c_ast.ID) and id(each) not in fields]


def called(node: Node) -> str:
    """The name of the function, if the node is a plain call."""
    is_call = isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID)
    return node.name.name if is_call else ""


class Parser:
    def __init__(self, type_names: list[str]) -> None:
        self.type_names = dict.fromkeys(type_names)
        self._parser = c_parser.CParser()

    def _parse(self, tokens: list[Token], before: str = "", after: str = "") -> Node:
        words = [REFERENCE if t.text[:1] in ("$", "@") else t.text for t in tokens]
        words = [word.replace("\\\n", "").replace("#", "`", word[:1] == "#") for word in words]
        used = ["yytype", *(word for word in dict.fromkeys(words) if word in self.type_names)]
        text = "\n".join([f"typedef int {', '.join(used)}; {before}", *words, after])
        try:
            return self._parser.parse(text).ext[len(used) :]
        except (c_parser.ParseError, AssertionError, RecursionError):
            return None

    def declarations(self, tokens: list[Token]) -> Iterator[Parsed]:
        """One at a time, so that one in C++ does not spoil the others."""
        for piece in _pieces(_tidied(tokens), at_top=True):
            tree = self._parse(piece)
            at = piece[0].text in ("extern", "static", "const")
            with_int = [*piece[:at], Token("int", piece[0].span), *piece[at:]]  # as old C implies
            if tree is None and (tree := self._parse(with_int)):
                piece = with_int
            if tree is None and piece[-1].text == "}" and any(t.text == "{" for t in piece):
                start = next(n for n, token in enumerate(piece) if token.text == "{")
                piece = [*piece[: start + 1], *self._readable(piece[start + 1 : -1]), piece[-1]]
                tree = self._parse(piece)
            names = [node.name for node in tree or [] if isinstance(node, c_ast.Typedef)]
            self.type_names |= dict.fromkeys(names)
            yield Parsed(piece, tree)

    def block(self, tokens: list[Token]) -> Parsed:
        tokens = _tidied(tokens)
        tree = self._block(tokens)
        if tree is None:
            tokens = self._readable(tokens)
            tree = self._block(tokens)
        if tree is None:
            tokens = _unreadable(tokens)
            tree = self._block(tokens)
        return Parsed(tokens, tree)

    def _block(self, tokens: list[Token]) -> Node:
        tree = self._parse(tokens, "void yyaction(void) {", ";}")
        return tree[0].body if tree and len(tree) == 1 else None

    def _readable(self, tokens: list[Token]) -> list[Token]:
        pieces = _pieces(tokens, at_top=False)
        return [t for each in pieces for t in (each if self._block(each) else _unreadable(each))]

    def expression(self, tokens: list[Token]) -> Parsed:
        tokens = _tidied(tokens)
        tree = self._parse(tokens, "int yyvalue =", ";")
        return Parsed(tokens, tree[0].init if tree else None)


def _unreadable(tokens: list[Token]) -> list[Token]:
    span = extent(tokens)
    return [Token(UNREADABLE, span, comments=tokens[0].comments), Token(";", span)]


def _tidied(tokens: list[Token]) -> list[Token]:
    """Without gcc's annotations, and with Lex's `BEGIN name` as a call."""
    result: list[Token] = []
    comments: tuple[Span, ...] = ()
    at = 0
    while at < len(tokens):
        token = tokens[at]
        comments += token.comments
        if token.text == "__attribute__":
            at = closer(tokens, at + 1)
        elif token.text and token.text not in _NOISE:
            if result and result[-1].text == "BEGIN" and token.text[0].isalnum():
                result += [Token(text, token.span) for text in ("(", token.text, ")")]
            else:
                result.append(replace(token, comments=comments))
            comments = ()
        at += 1
    return [*result, replace(tokens[-1], text="", comments=comments)] if comments else result


def _pieces(tokens: list[Token], at_top: bool) -> Iterator[list[Token]]:
    """The declarations of a file, or the statements of a block."""
    words = [*(token.text for token in tokens), "", ""]
    start = at = 0
    has_old_parameters = False
    while at < len(tokens):
        word, before = words[at], words[at - 1] if at > start else ";"
        if tokens[at].depth_change > 0:
            at = closer(tokens, at)
        if at_top and word == "(" and before.isidentifier() and words[at + 1].isidentifier():
            has_old_parameters = "{" in words[at:] and "=" not in words[start:at]
        ends_body = word == "{" and (before in (")", ";") or (before == "else" and not at_top))
        ends = ends_body or (word == ";" and not has_old_parameters)
        at += 1
        if ends and words[at] != "else":
            yield tokens[start:at]
            start, has_old_parameters = at, False
    if start < len(tokens):
        yield tokens[start:]
