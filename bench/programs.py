"""Seeded TINY programs of any size."""

import random
import re

NAMES = ("x", "y", "n", "i", "total", "count", "limit", "product", "left", "right", "step", "k")
TOKEN = re.compile(r"\{[^}]*\}|([A-Za-z]+|[0-9]+|:=|\S)")


def token_count(text: str) -> int:
    return sum(map(bool, TOKEN.findall(text)))


def tiny_program(tokens: int, seed: int = 1) -> str:
    """A well-typed program of at least so many tokens. It is for translating, not for running."""
    chance = random.Random(seed)

    def operand(depth: int) -> str:
        if depth and chance.random() < 0.12:
            return f"({expression(depth - 1)})"
        return chance.choice(NAMES) if chance.random() < 0.65 else str(chance.randrange(1000))

    def expression(depth: int = 2) -> str:
        more = [f" {chance.choice('++--*/')} {operand(depth)}" for _ in range(chance.randrange(4))]
        return operand(depth) + "".join(more)

    def test() -> str:
        return f"{expression(0)} {chance.choice('<=')} {operand(1)}"

    def block(depth: int) -> str:
        return ";\n".join(statement(depth) for _ in range(chance.randint(1, 4)))

    def statement(depth: int) -> str:
        pad, choice = "  " * depth, chance.random() * (1 if depth < 3 else 0.75)
        if choice < 0.55:
            comment = "  { keep it in range }" if chance.random() < 0.1 else ""
            return f"{pad}{chance.choice(NAMES)} := {expression()}{comment}"
        if choice < 0.62:
            return f"{pad}read {chance.choice(NAMES)}"
        if choice < 0.75:
            return f"{pad}write {expression()}"
        if choice < 0.9:
            otherwise = f"\n{pad}else\n{block(depth + 1)}" if chance.random() < 0.4 else ""
            return f"{pad}if {test()} then\n{block(depth + 1)}{otherwise}\n{pad}end"
        return f"{pad}repeat\n{block(depth + 1)}\n{pad}until {test()}"

    statements = []
    while tokens > 0:
        statements.append(statement(0))
        tokens -= token_count(statements[-1]) + 1
    return ";\n".join(statements) + "\n"
