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


def cminus_program(functions: int, seed: int = 1) -> str:
    """A program with right syntax, of about 130 tokens a function."""
    chance = random.Random(seed)

    def operand(depth: int) -> str:
        name, choice = chance.choice(NAMES), chance.random() if depth else 1
        if choice < 0.3:
            inner = [expression(depth - 1) for _ in range(chance.randint(1, 2))]
            return chance.choice([f"({inner[0]})", f"a[{inner[0]}]", f"f({', '.join(inner)})"])
        return name if chance.random() < 0.7 else str(chance.randrange(100))

    def expression(depth: int = 2) -> str:
        more = [f" {chance.choice('+-*/')} {operand(depth)}" for _ in range(chance.randrange(3))]
        return operand(depth) + "".join(more)

    def block(depth: int) -> str:
        variables = [f"int {chance.choice(NAMES)};" for _ in range(chance.randrange(3 - depth))]
        statements = [statement(depth) for _ in range(chance.randint(1, 5 - depth))]
        return "\n".join(["{", *variables, *statements, "}"])

    def statement(depth: int) -> str:
        choice = chance.random() * (1 if depth < 2 else 0.7)
        test = f"({expression(1)} {chance.choice(['<', '<=', '==', '!='])} {operand(0)})"
        if choice < 0.7:
            lead = chance.choice([*(f"{name} =" for name in NAMES[:4]), "a[i] =", "return"])
            return f"{lead} {expression()};"
        if choice < 0.9:
            otherwise = f" else {statement(depth + 1)}" if chance.random() < 0.4 else ""
            return f"if {test} {block(depth + 1)}{otherwise}"
        return f"while {test} {block(depth + 1)}"

    heads = ["int f(int a[], int n)", "void g(void)", "int table[10];\nint h(int x)"]
    return "".join(f"{chance.choice(heads)} {block(0)}\n" for _ in range(functions))
