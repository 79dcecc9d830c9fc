"""Seeded programs with no structure, as three-address code and as P-code.

Jumps go anywhere, and `fuel` ends most loops. A program never looks at an address as a number or
keeps the address of a call's variable past the call, since neither has a defined result.
"""

import random
from itertools import count

from tac_programs import EDGES, OPERATORS, RELATIONS

INPUT = "5 -3 0 2147483647 1 2 -2147483648 9 0 4"
_SMALL = [0, 1, 1, 2, 3, 4]
_PCODE_OPERATORS = ["adi", "adi", "sbi", "mpi", "equ", "neq", "les", "leq", "grt", "geq", "and"]


def _numbered(lines):
    """`@L` becomes the number of label L's instruction, or of the one after it."""
    numbers = {line.split()[1]: at for at, line in enumerate(lines) if line.startswith("mark ")}
    marks = sorted(numbers.values())
    numbers = {name: at - marks.index(at) for name, at in numbers.items()}
    return "\n".join(
        " ".join(str(numbers[word[1:]]) if word[0] == "@" else word for word in line.split())
        for line in lines
        if not line.startswith("mark ")
    )


class _Generator:
    def __init__(self, seed, size):
        """`size` bounds the pieces that a routine is made of."""
        self.size = size
        self.draw = random.Random(seed)
        self.pick = self.draw.choice
        self.numbers = count(1)
        self.functions = self.pick([[]] * 20 + [["f"]] * 3 + [["f", "g"], ["main"]])
        self.starts_in_main = "main" in self.functions and self.chance(0.7)
        self.arity = {name: self.pick([0, 1, 2]) * (name != "main") for name in self.functions}

    def chance(self, share):
        return self.draw.random() < share

    def constant(self):
        return self.pick(_SMALL if self.chance(0.7) else EDGES)

    def par(self, parameters):
        return [f"par {' '.join(parameters)}"] if self.chance(0.8) else []

    def new_label(self):
        """A name, or `@name` for a place that jumps know by its number."""
        return f"{'@' if self.chance(0.2) else ''}L{next(self.numbers)}"

    def placed(self, label):
        return f"mark {label[1:]}" if label[0] == "@" else f"{self.LABEL} {label}"

    def assembled(self, declarations, main, functions):
        """The main program stands before, between or after the functions."""
        parts = [*functions]
        parts.insert(self.draw.randint(0, len(parts)), main)
        return _numbered([*declarations, *(line for part in parts for line in part)])


class UnstructuredTac(_Generator):
    LABEL = "label"

    def __init__(self, seed, size):
        super().__init__(seed, size)
        self.uses_memory, self.uses_stack = self.chance(0.35), self.chance(0.35)
        functions = [self.routine(name) for name in self.functions]
        main = [] if self.starts_in_main else self.routine("")
        self.text = self.assembled(["var v 3", "var w 2 2"] * self.uses_memory, main, functions)

    def routine(self, name):
        self.function = name
        self.names = self.draw.sample(["a", "b", "c", "t1", "t2", "t3", "t4"], self.pick([2, 3, 6]))
        head, self.pointer = [], "p"
        if name:
            parameters = self.draw.sample(["x", "a", "t2"], self.arity[name])
            head = [f"entry {name}", *self.par(parameters), "var y q", "var u 2"]
            self.names += [*parameters, "y"]
            self.pointer = "q"
        self.labels = [self.new_label() for _ in range(self.draw.randint(1, 3))]
        kinds = (
            [self.computation] * 4 + [self.jump] * 3 + [self.counting, self.io] * 2 + [self.loop]
        )
        kinds += [self.memory] * 3 * self.uses_memory + [self.stack] * 3 * self.uses_stack
        kinds += [self.call] * 2 * bool(self.functions)
        self.subroutines = []
        body = [
            self.pick(kinds)()
            for _ in range(self.draw.randint(1, self.size // 2 if name else self.size))
        ]
        at = 0
        for label in self.labels:
            at = at if self.chance(0.35) else self.draw.randint(0, len(body))
            body.insert(at, [self.placed(label)])
        if self.uses_memory and self.chance(0.7):
            head.append(f"{self.pointer} = &{self.name()}")
        if name:
            body.append([self.pick(["return", *[f"return {self.value()}"] * 4])])
        elif self.chance(0.5):
            body.append([f"t{self.pick('125')} = {self.value()} + {self.value()}"])
        if self.subroutines:
            body += [["halt"], *self.subroutines]
        return head + [line for lines in body for line in lines]

    def name(self):
        return self.pick(self.names)

    def value(self):
        return self.name() if self.chance(0.7) else self.constant()

    def computation(self):
        x, y, z, op = self.name(), self.value(), self.value(), self.pick(OPERATORS)
        return self.pick(
            [
                [f"{x} = {y} {op} {z}"],
                [f"{x} = {y} {op} {z}", f"{self.name()} = {x}"],
                [f"{x} = {y} {op} {z}", f"{self.name()} = {z} {op} {y}"],
                [f"{x} = {y} {self.pick('/%')} {z if self.chance(0.3) else self.pick([2, -1])}"],
                [f"{x} = {self.pick(['', '', '- ', 'not '])}{y}"],
                [f"{x} = {self.constant()}"],
            ]
        )

    def counting(self):
        counter, product = self.name(), self.name()
        lines = [f"{product} = {self.constant()} * {counter}", f"write {product}"]
        lines.insert(self.pick([0, 2]), f"{counter} = {counter} {self.pick('+-')} 1")
        return lines

    def loop(self):
        """Its counter has no other use, and another label stands next to its own."""
        top, beside = self.new_label(), self.new_label()
        leaving = f"if fuel == {self.pick([1, 2])} goto {self.pick([*self.labels, beside, beside])}"
        return [
            *map(self.placed, self.draw.sample([top, beside], 2)),
            *[f"t6 = {self.constant()} * t7", "write t6", "t7 = t7 + 1", "fuel = fuel + 1"],
            *[leaving, f"if fuel < 4 goto {top}"],
            *self.pick([[], ["t7 = 0", f"if fuel == 4 goto {beside}"]]),
        ]

    def io(self):
        return [f"write {self.value()}" if self.chance(0.75) else f"read {self.name()}"]

    def jump(self):
        label, x = self.pick(self.labels), self.name()
        test = f"{self.value()} {self.pick(RELATIONS)} {self.value()}"
        fuelled = ["fuel = fuel + 1", f"if fuel < {self.draw.randint(2, 9)} goto {label}"]
        ending = f"return {self.value()}" if self.function and self.chance(0.8) else "halt"
        return self.pick(
            [
                *[fuelled] * 8,
                ["fuel = fuel + 1", f"if fuel > 6 goto {self.pick(self.labels)}", f"goto {label}"],
                [f"if {test} goto {label}"],
                [f"{x} = {test}", f"{self.pick(['if', 'if_false'])} {x} goto {label}"],
                [f"goto {label}"],
                [ending],
            ]
        )

    def memory(self):
        x, y, p = self.name(), self.value(), self.pointer
        array = self.pick("vwuz" if self.function else "vwz")  # z is not declared
        index = self.pick([0, 1]) if self.chance(0.9) or array == "z" else self.value()
        return self.pick(
            [
                [f"{array}[{index}] = {y}"],
                [f"{x} = {array}[{index}]"],
                [f"{x} = *{p}"],
                [f"*{p} = {y}"],
                [f"{p} = &{self.name()}"],
                [f"{p} = &{array}", f"{p} = {p} + 1"],
                [f"t9 = &{array} + 1", f"*t9 = *{p}"],
            ]
        )

    def call(self):
        name, skip = self.pick(self.functions), self.new_label()
        lists = self.chance(0.3)
        lines = ["begin_args"] if lists else []
        for _ in range(self.arity[name]):
            lines.append(f"{'arg' if lists else 'param'} {self.value()}")
            lines += self.computation() if self.chance(0.2) else []
        result = f"{self.name()} = " if self.chance(0.8) else ""
        lines.append(f"{result}call {name}{'' if lists else f',{self.arity[name]}'}")
        if not self.function:
            return lines
        return ["fuel = fuel + 1", f"if fuel > 7 goto {skip}", *lines, self.placed(skip)]

    def stack(self):
        if self.function or self.chance(0.4):
            push, pop = f"PUSH {self.value()}", f"POP {self.name()}"
            return self.pick([[push], [push], [pop], [push, *self.computation(), pop]])
        start = self.new_label()
        address = self.pick(["back", "t8"])
        inside = self.pick([self.computation, self.counting, self.jump, self.io, self.stack])()
        result = f" {self.value()}" if self.chance(0.4) else ""
        self.subroutines.append(
            [self.placed(start), *inside, f"POP {address}", f"RETURN {address}{result}"]
        )
        lines = []
        for _ in range(self.pick([1, 1, 2])):
            back = next(self.numbers)
            if self.chance(0.3):
                lines += [f"PUSH {back + 500}", f"CALL {start}", f"label {back + 500}"]
            else:
                lines += [f"PUSH @R{back}", f"CALL {start}", f"mark R{back}"]
            lines += [f"POP {self.name()}"] if result else []
        if self.chance(0.5):
            kept = self.pick(["t3", "t4", "t5"])
            return [f"read {kept}", *lines, f"write {kept}"]
        return lines


class UnstructuredPcode(_Generator):
    """`stack` has a letter for each value: i for an integer, and a for an address."""

    LABEL = "lab"

    def __init__(self, seed, size):
        super().__init__(seed, size)
        self.gives_value = {name: self.chance(0.8) for name in self.functions}
        functions = [self.routine(name) for name in self.functions]
        main = [] if self.starts_in_main else self.routine("")
        self.text = self.assembled(["var v 3"], main, functions)

    def routine(self, name):
        self.function, self.lines, self.stack = name, [], ""
        self.names, self.pointer = (
            self.draw.sample(["a", "b", "c", "t1"], self.pick([1, 2, 4])),
            "p",
        )
        if name:
            parameters = ["x", "a"][: self.arity[name]]
            self.lines = [f"ent {name}", *self.par(parameters), "var y q"]
            self.names += [*parameters, "y"]
            self.pointer = "q"
        self.has_pointer = self.chance(0.4)
        if self.has_pointer and self.chance(0.9):
            self.add(f"lda {self.pointer}; lda {self.pick(self.names)}; sto")
        self.behind, self.ahead = (
            {},
            {},
        )  # each label, with the stack that it has to be reached with
        for _ in range(self.draw.randint(1, self.size if name else 2 * self.size)):
            kinds = [self.push] * 3 + [self.operate] * 6 + [self.jump, self.place] * 2
            self.pick(kinds + [self.two_ways] + [self.call] * bool(self.functions))()
        while self.ahead:
            self.place()
        if name:
            self.leave()
        else:
            self.without_addresses()
            self.add("mark End")
        return self.lines

    def add(self, text, taken=0, left=""):
        self.lines += text.split("; ")
        self.stack = self.stack[: len(self.stack) - taken] + left

    def reach(self, stack):
        while not stack.startswith(self.stack):
            self.add("wri" if self.stack[-1] == "i" and self.chance(0.6) else "pop", 1)
        for kind in stack[len(self.stack) :]:
            self.push(kind)

    def without_addresses(self):
        self.reach(self.stack.partition("a")[0])

    def push(self, kind=None):
        kind, name = kind or self.pick("iiia"), self.pick(self.names)
        if kind == "i":
            choices = [f"lod {name}"] * 6 + [f"ldc {self.constant()}"] * 4 + ["csp input"]
        else:
            element = f"lda {self.pick('vz')}; ldc {self.pick([0, 1, 2] * 9 + [-1])}; ixa 1"
            choices = (
                [f"lda {name}"] * 4 + [element] + [f"lod {self.pointer}"] * 2 * self.has_pointer
            )
        self.add(self.pick(choices), 0, kind)

    def operate(self):
        name = self.pick(self.names)
        choices = [(f"lda {name}; ldc {self.constant()}; sto", 0, ""), ("nop", 0, "")]
        # A value waits on the stack while its variable changes, or while any may.
        choices += [(f"lod {name}; lda {name}; ldc {self.constant()}; sto", 0, "i")] * 2
        choices += [(f"lod {name}; lda v; ldc 1; ixa 1; ldc 7; sto", 0, "i")] * 2
        if self.stack:
            choices += [("dup", 0, self.stack[-1]), ("pop", 1, "")]
        if self.stack.endswith("i"):
            unary = self.pick(["ngi", "not", "csp abs", "csp odd", "csp sqr", "csp pred"])
            choices += [(unary, 1, "i"), ("wri", 1, "")]
        if self.stack.endswith("a"):
            choices += [("ind 0", 1, "i"), ("rdi", 1, ""), (f"lod {name}; stn", 1, "i")]
        if self.stack.endswith("ii"):
            choices += [(self.pick(_PCODE_OPERATORS), 2, "i")] * 5
            choices.append((self.pick(["dvi", "mod", "ior"]), 2, "i"))
        if self.stack.endswith("ai"):
            choices += [("sto", 2, ""), ("stn", 2, "i")] * 4
        self.add(*self.pick(choices))

    def place(self):
        if self.ahead and self.chance(0.7):
            label = self.pick([*self.ahead])
            self.reach(self.ahead.pop(label))
        else:
            label = self.new_label()
        self.behind[label] = self.stack
        self.add(self.placed(label))

    def jump(self):
        if self.behind and self.chance(0.4):
            label = self.pick([*self.behind])
            self.reach(self.behind[label])
            self.add(f"lda fuel; lod fuel; csp succ; stn; ldc 6; les; tjp {label}")
            return
        if not self.stack.endswith("i"):
            self.push("i")
        if not self.function and "a" not in self.stack and self.chance(0.15):
            self.add("fjp @End", 1)  # with any number of values
            return
        if self.chance(0.4 if self.ahead else 0.8):
            self.ahead[label := self.new_label()] = self.stack[:-1]
            self.add(f"{self.pick(['fjp', 'tjp'])} {label}", 1)
            return
        if self.chance(0.7):
            self.ahead[label := self.new_label()] = self.stack
            self.add(f"ujp {label}")
        elif self.function and self.chance(0.8):
            self.leave()
        else:
            self.without_addresses()
            self.add("stp")
        if self.ahead:  # the code goes on at a label, whatever was on the stack before it
            label = self.pick([*self.ahead])
            self.stack = self.behind[label] = self.ahead.pop(label)
            self.add(self.placed(label))

    def two_ways(self):
        """The second way starts with a shorter stack than the first one ended with."""
        other, done, before = self.new_label(), self.new_label(), self.stack
        self.add(f"lod {self.pick(self.names)}; fjp {other}")
        self.operate()
        self.ahead[done] = self.stack
        self.add(f"ujp {done}; {self.placed(other)}")
        self.stack = before
        self.operate()

    def leave(self):
        self.reach("i" if self.gives_value[self.function] else "")
        self.add("ret")

    def call(self):
        name, skip = self.pick(self.functions), self.new_label()
        if self.function:
            self.add(f"lda fuel; lod fuel; csp succ; stn; ldc 7; les; fjp {skip}")
        before = self.stack
        self.add("mst")
        self.reach(before + "i" * self.arity[name])
        self.add(f"cup {name}", self.arity[name], "i" if self.gives_value[name] else "")
        if self.function:
            self.ahead[skip] = before
