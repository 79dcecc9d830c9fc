"""Seeded programs of three-address code that end, with all that an optimiser can get wrong."""

import random
from itertools import count

EDGES = [0, 0, 1, 1, 2, 2, 3, 4, -1, -7, 2**31 - 1, -(2**31), 65536]
OPERATORS = [*"++--***", "<", "<=", ">", ">=", "==", "!=", "and", "or"]
RELATIONS = ["<", "<=", ">", ">=", "==", "!="]
INPUT = "5 -3 2147483647 0 -2147483648 9 " * 400


class TacProgram:
    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.numbers = count(10)
        self.lines = []
        self.callable = []
        self.lines += ["var v 4", "var w 2 2", "p = &a"]
        for name in self.draw.sample(["f", "g"], self.draw.randrange(3)):
            self.function(name)
        self.names, self.pointer = [*"abcde", "$t1", "t1", "t2", "t3"], "p"
        self.block(0, 10)
        self.text = "\n".join(self.lines)

    def function(self, name):
        self.names, self.pointer = [*"abcxyz", "t1", "t2"], "q"
        self.lines += [f"entry {name}", "par n x", "var y z q", "var u 2", "q = &y"]
        self.block(1, 3)
        done = self.label()
        self.lines += [f"if n <= 0 goto {done}", "t9 = n - 1", "param t9", f"param {self.value()}"]
        self.lines += [f"{self.name()} = call {name},2", f"label {done}"]
        self.block(2, 3)
        self.lines.append(f"return {self.value()}")
        self.callable.append(name)

    def label(self):
        return f"L{next(self.numbers)}"

    def name(self):
        return self.draw.choice(self.names)

    def value(self):
        return self.name() if self.draw.random() < 0.65 else self.draw.choice(EDGES)

    def block(self, depth, longest):
        for _ in range(self.draw.randint(1, longest)):
            kinds = [self.computation] * 6 + [self.memory] * 2 + [self.other]
            self.draw.choice(kinds + [self.branch, self.loop, self.loop] * (depth < 3))(depth)

    def computation(self, depth):
        draw, x, y, z = self.draw, self.name(), self.value(), self.value()
        op, t = draw.choice(OPERATORS), f"t{next(self.numbers)}"
        divisor = z if draw.random() < 0.2 else draw.choice([1, 2, -1, 7])
        self.lines += draw.choice(
            [
                [f"{x} = {y} {op} {z}"],
                [f"{t} = {y} {op} {z}", f"{x} = {t}"],
                [f"{t} = {y} {op} {z}", f"{x} = {t} {draw.choice(OPERATORS)} {t}"],
                [f"{x} = {y} {op} {z}", f"{self.name()} = {self.value()}", f"t2 = {z} {op} {y}"],
                [f"{t} = {y} * 3", f"{t}0 = {z} + 1", f"{x} = {t}0 - {t}", f"write {x}"],
                [f"{x} = {y} {draw.choice('/%')} {divisor}"],
                [f"{x} = {draw.choice(['', '', '- ', 'not '])}{y}"],
            ]
        )

    def memory(self, depth):
        draw, x, y, p = self.draw, self.name(), self.value(), self.pointer
        array = draw.choice("vw" if p == "p" else "vu")
        index = draw.randrange(2) if draw.random() < 0.97 else self.value()
        self.lines += draw.choice(
            [
                [f"{array}[{index}] = {y}"],
                [f"{x} = {array}[{index}]"],
                [f"{x} = *{p}", f"*{p} = {y}", f"t3 = *{p}"],
                [f"*{p} = {y}"],
                [f"{p} = &{draw.choice(['a', 'b', 'v', 't2'])}"],
                [f"t7 = {draw.randrange(2)} * elem_size(w)", "t8 = &w + t7", f"*t8 = *{p}"],
            ]
        )

    def other(self, depth):
        choices = [[f"write {self.value()}"], [f"read {self.name()}"]]
        for name in self.callable:
            between = f"{self.name()} = {self.value()}"
            choices += [
                ["param 1", f"param {self.value()}", between, f"{self.name()} = call {name},2"],
                ["begin_args", "arg 0", f"arg {self.value()}", f"call {name}"],
            ]
        self.lines += self.draw.choice(choices)

    def branch(self, depth):
        other, done, relation = self.label(), self.label(), self.draw.choice(RELATIONS)
        test = f"{self.value()} {relation} {self.value()}"
        self.lines += self.draw.choice(
            [
                [f"if {test} goto {other}"],
                [f"t1 = {test}", f"if_false t1 goto {other}"],
                [f"if {self.value()} goto {done}"],
            ]
        )
        self.block(depth + 1, 3)
        self.lines += [self.draw.choice([f"goto {done}"] * 30 + ["halt"]), f"label {other}"]
        self.block(depth + 1, 2)
        self.lines.append(f"label {done}")

    def loop(self, depth):
        draw, top, done = self.draw, self.label(), self.label()
        i = f"t{next(self.numbers)}00" if self.pointer == "q" or depth else f"i{next(self.numbers)}"
        is_while, rounds = draw.random() < 0.5, draw.randrange(4)
        self.lines += [f"{i} = 0", f"label {top}"] + [f"if {i} >= {rounds} goto {done}"] * is_while
        self.lines.append(f"{self.name()} = {i} * {draw.choice(EDGES)}")
        self.block(depth + 1, 4)
        self.lines += [
            f"{i} = {i} + 1",
            f"goto {top}" if is_while else f"if {i} < {rounds} goto {top}",
        ]
        self.lines.append(f"label {done}")
