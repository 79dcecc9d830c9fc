"""Random programs and input for TM and the P-machine."""

EDGES = [0, 1, -1, 2, 3, 7, -5, 2**31 - 1, -(2**31), 65536, 46341]
REALS = ["2.5", "-0.75", "7.0", "0.0", "-0.0", "0.49999999999999994", "709.9", "1e308", "5e-324"]
INTEGERS = ["3", "-4", "+5", "007", "2147483648", "-99999999999", "1" * 25]
WORDS = ["1.5", ".5e-3", "2.", "1e", "-", "1e999", "0." + "3" * 60, "TRUE", "fals", "t", "12x"]
WORDS += ["-0.0", "+.1", "é", "fal\u017fe"]


def input_lines(draw):
    words = INTEGERS + WORDS * draw.choice([0, 0, 1])
    blanks = [" ", " ", "\n", "\n", " \t\n\n", "\x1f", *["\xa0"] * draw.randrange(2)]
    text = "".join(draw.choice(words) + draw.choice(blanks) for _ in range(draw.randrange(150)))
    lines = [f"{line}\n" for line in text.split("\n")]
    lines[-1] = lines[-1][: draw.choice([-1, None])]
    return lines


def tm_program(draw):
    size = draw.randrange(2, 30)

    def register():
        return draw.choice([0, 1, 2, 3, 0, 1, 2, 3, 7] if draw.random() < 0.4 else [0, 1, 2])

    def instruction(at):
        arithmetic, base = draw.choice(["ADD", "SUB", "MUL", "DIV"]), draw.choice([0, 3, 5, 5, 7])
        return draw.choice(
            [
                f"{arithmetic} {register()},{register()},{register()}",
                f"LDC {draw.randrange(4)},{draw.choice(EDGES)}(0)",
                f"LDC {register()},{draw.randrange(size)}(0)",
                f"LDA {register()},{draw.randrange(-2, 5)}({register()})",
                f"{draw.choice(['LD', 'ST'])} {register()},{draw.choice([0, 1, 2, 30])}({base})",
                f"J{draw.choice(['LT', 'LE', 'GT', 'GE', 'EQ', 'NE'])} {register()},"
                + draw.choice([f"{draw.randrange(size) - at - 1}(7)", f"1({register()})"]),
                draw.choice(["OUT 0,0,0", "IN 1,0,0", "LDA 0,1(0)", "LDA 1,1(1)"]),
            ]
        )

    lines = [f"{at}: {instruction(at)}" for at in range(size) if draw.random() < 0.99]
    return "\n".join([*lines, f"{size}: LDC 7,0(0)"])


def idaho_program(draw, dialect):
    size = draw.randrange(2, 30)
    edges = [*EDGES, 200, 2**32 + 1, 2**63 - 1, -(2**63)]

    def register():
        return draw.choice([0, 1, 2, 3, 4, 7] if draw.random() < 0.2 else [1, 2, 3])

    def instruction(at):
        op = draw.choice([each for each in dialect.ops if each != "HALT"] + ["LDC", "ST"] * 4)
        if op in dialect.registers_used:
            return f"{op} {register()},{register()},{register()}"
        if op.startswith("J"):
            return f"{op} {register()},{draw.randrange(size) - at - 1}(7)"
        if op == "LDC":
            return f"LDC {register()},{draw.choice([draw.choice(edges), draw.randrange(1, 40)])}"
        return f"{op} {register()},{draw.choice([0, 1, 30, 2**32])}({draw.choice([5, 5, 5, 0, 1])})"

    literal = ['33: LIT "ab"'] * draw.randrange(2)
    return "\n".join([*map(instruction, range(size)), "LDC 7,0", *literal])


def haifa_program(draw):
    """Operands of every type meet, and each variable changes its type."""
    constants = [*EDGES, *REALS, "true", "false", 2**53, 2**53 - 1, -(2**52) - 1, 94906267]
    binary = ["add", "sub", "mul", "div", "equ", "neq", "les", "geq", "and", "or", "add", "sub"]

    def value(depth):
        match draw.randrange(5 if depth else 2):
            case 0:
                return [f"ldc {draw.choice(constants)}"]
            case 1:
                return [f"ldc {draw.randrange(5, 8)}", "ind"]
            case 2:
                return [*value(depth - 1), draw.choice(["neg", "not", "inc 1", "dec 3"])]
        return [*value(depth - 1), *value(depth - 1), draw.choice(binary)]

    lines = [line for at in range(5, 8) for line in (f"ldc {at}", f"ldc {at - 2}", "sto")]
    lines.append("top:")
    for number in range(draw.randrange(1, 5)):
        lines += [f"ldc {draw.randrange(5, 8)}", *value(2), "sto"]
        lines += [*value(1), f"fjp l{number}", *value(1), "print", f"l{number}:"]
    return "\n".join([*lines, "ujp top"])


class PProgram:
    """Mostly well-typed statements, so that a run lasts, with some instructions spoilt."""

    def __init__(self, draw, dialect):
        self.draw, self.is_typed = draw, dialect == "antwerp" or draw.random() < 0.5
        self.has_io, self.dialect = dialect != "madrid", dialect

    def t(self, letter):
        return letter if self.is_typed else ""

    def small(self):
        return self.draw.randrange(5, 9)

    def pick(self, *choices):
        return self.draw.choice(choices)()

    def address(self):
        return self.pick(
            lambda: [f"lda 0 {self.small()}"],
            lambda: ["ldc a 4", f"inc {self.t('a')} {self.small() - 4}"],
            lambda: ["ldc a 5", f"ldc i {self.small() - 5}", "chk 0 3", "ixa 1"],
            lambda: [f"ldo {self.t('a')} 9"],
        )

    def integer(self, depth):
        choose, t = self.draw.choice, self.t
        if not depth:
            return self.pick(
                lambda: [f"ldc i {choose(EDGES)}"],
                lambda: [f"lod {t('i')} 0 {self.small()}"],
                lambda: [f"ldo {t('i')} {self.small()}"],
                lambda: [*self.address(), f"ind {t('i')}"],
            )
        a, b = self.integer(depth - 1), self.integer(depth - 1)
        return self.pick(
            lambda: [*a, *b, f"{choose(['add', 'sub', 'mul', 'sli'])} {t('i')}"],
            lambda: [*a, f"ldc i {choose(EDGES[1:])}", f"{choose(['div', 'mod'])} {t('i')}"],
            lambda: [*a, choose(["neg", "abs", "inc 3", "dec 9"])],
            lambda: [*a, "dpl", "mul"],
            lambda: [*a, "ldc 0.5", "flo", "mul", "conv r i"],
            lambda: ["ldc a 4", *a, *b, "ldc i 6", "chd 1", "sli", "sli", "sli"],
            lambda: [*self.real(depth - 1), "abs", "sqrt", "conv r i"],
            lambda: [*self.truth(depth - 1), "conv b i"],
            lambda: ["ldc i 65", "conv i c", "inc 1", "conv c i"],
            lambda: ["ldc a 5", *a, *b, "ldd 1", "sli", "sli", "sli"],
            lambda: [*self.real(depth - 1), "atan", "ldc 5.0", "mul", "round"],
            lambda: [*a, f"lod 0 {choose([12, 20, 20])}", "sli"],  # it may be the cell just pushed
            lambda: [*a, "ldc a 19", "inc 1", "ind", "add"],
        )

    def real(self, depth):
        op = self.draw.choice(["add", "sub", "mul", "div"])
        constant = self.draw.choice(["2.5", "-0.75", "7.0"])
        return [*self.integer(depth), "conv i r", f"ldc r {constant}", f"{op} {self.t('r')}", "neg"]

    def any_real(self):
        """One that may be no number, and whose type the next instruction may have to find."""
        choose = self.draw.choice
        start = choose([[f"ldc r {choose(REALS)}"], [f"ldo {self.t('r')} 13"], self.real(0)])
        return start + self.pick(
            list,
            lambda: [choose(["sin", "cos", "atan", "neg", "abs", "inc 2", "dec 0", "conv r r"])],
            lambda: ["abs", "inc 1", choose(["ln", "sqrt"])],
            lambda: choose([["atan", "exp"], ["exp"], ["ln"], ["sqrt"]]),
            lambda: ["ldo 13", choose(["add", "sub", "mul", "mul", "div"])],
            lambda: ["ldc r 1e308", "mul", "dpl", "sub"],
        )

    def character(self):
        return [f"ldc i {self.draw.choice([10, 65, 123, 195, 169, 226, 130, 0xD800])}", "conv i c"]

    def output(self):
        choose = self.draw.choice
        width, decimals = (f"ldc i {choose([-3, 0, 1, 3, 9, 14, 24, 30, 1200])}" for _ in range(2))
        value = choose([self.integer(0), self.any_real(), self.truth(0), self.character()])
        return self.pick(
            lambda: [*value, "out"],
            lambda: [*value, "sro 14", "ldo 14", width, "wrw"],
            lambda: [*self.character(), "out c", *self.character(), "out c"],
            lambda: [*self.any_real(), width, decimals, "wrd"],
            lambda: [*self.any_real(), decimals, "out r i"],
            lambda: ["lds 'a'", *self.character(), "lds 'é'", width, f"wrs {choose([3, 3, 0])}"],
            lambda: [choose(["wrl", "out '{'", "out 'é'"])],
        )

    def input(self):
        return [self.draw.choice([*(f"in {x}" for x in "iirrbcc"), "eof", "eol"]), "out"] + [
            "rdl"
        ] * (self.draw.random() < 0.2)

    def blocks(self):
        choose = self.draw.choice
        count, size = choose([0, 1, 2, 5, 9]), choose([1, 2, 6])
        descriptor = ["ldc a 4", "sro 16", f"ldc i {size}", "sro 17", "ldc i 1", "sro 18"]
        is_indirect = self.dialect == "madrid"
        return self.pick(
            lambda: ["ldc a 5", "ldc a 5", f"movs {count}", f"stos {count}"],
            lambda: [
                *["ldc a 15", *self.character(), "lds 'b'", *self.character(), "lds 'b'", "stos 4"],
                *["ldc a 15", "ldc a 17", f"cmp {choose([0, 1, 2])}", "sro 8"],
            ],
            lambda: [
                *descriptor,
                *(["ldc a 16", "sro 15", "ldc 0", "movd 15"] if is_indirect else ["movd 16"]),
                *["sro 14"] * size,
            ],
            lambda: ["ldc a 14", f"ldc i {count}", "new"],
            lambda: [f"ssp {20 + count}", "ldo 20" if count else "ldc 0", "sro 14", "ssp 20"],
        )

    def truth(self, depth):
        choose = self.draw.choice
        test = choose(["equ", "neq", "les", "leq", "grt", "geq"])
        return self.pick(
            lambda: [*self.integer(depth), *self.integer(0), f"{test} {self.t('i')}"],
            lambda: [*self.real(0), *self.real(0), f"{test} {self.t('r')}", "not"],
            lambda: [*self.any_real(), "ldo 13", test],
            lambda: [*self.any_real(), "conv r b"],
            lambda: [*self.character(), "sro 14", "ldo 14", "dpl", "inc 1", choose(["equ", "neq"])],
            lambda: [*self.integer(0), "conv i b", "ldc b t", choose(["and", "or", "xor", "equ"])],
        )

    def statement(self, number):
        t, label = self.t, f"L{number}"
        return self.pick(
            lambda: [*self.address(), *self.integer(2), f"sto {t('i')}"],
            lambda: [*self.integer(1), f"str {t('i')} 0 {self.small()}"],
            lambda: [*self.truth(1), f"fjp {label}", *self.integer(1), "sro 6", f"{label}:"],
            lambda: ["mst 0", *self.integer(1), "cup 1 f", "sro 7"],
            lambda: ["ldc a 5", "ldc a 6", "movs 3", "stos 3"],
            lambda: ["ldc a 9", "ldc i 2", "new", "ldo 9", *self.integer(0), "sto"],
            lambda: ["mstf 0 10", "smp 0", "cupi 0 10"],
            lambda: [
                *[*self.integer(0), "ldc i 2", "mod", "abs", "neg", f"ixj {label}"],
                *[f"ujp {label}", f"{label}:"],
            ],
            lambda: [*self.any_real(), "sro 13"],
            lambda: ["mst 0", "mst 0", *self.integer(0), "cup 1 f", "cup 1 f", "sro 7"],
            self.blocks,
            *[self.output, self.output, self.input] * self.has_io,
        )

    def function(self):
        choose = self.draw.choice
        start = choose([["ent 9 8"], ["ssp 8", "sep 4"], ["ssp 6"], ["ssp 26"], []])
        middle = self.pick(
            list,
            lambda: ["lda 0 5", "lda 0 5", "ind", "inc 1", "sto"],
            lambda: ["lda 0 4", "ldc 1", "ixa 1", "ind", f"str 0 {choose([5, 5, 6, 7])}"],
            lambda: [f"lod 0 {choose([0, 6, 7])}", "str 1 14"],
            lambda: ["lod 0 4", f"inc {choose([0, 1])}", "str 0 4"],
            lambda: ["mst 1", "cup 0 p"],
            lambda: ["lod 0 5", "ldc 3", "les", "fjp large", "ldc 2", "str 0 5", "large:"],
        )
        return [*start, *middle, "lod 0 5", "lod 1 6", "add", "str 0 0"]

    def text(self):
        draw = self.draw
        start = ["ssp 20", "sep 12", *(f"ldc i {n}\nsro {n}" for n in range(5, 9))]
        start += ["ldc a 8", "sro 9", "ldc p", "sro 10", "ldc a 0", "sro 11"]
        start += ["ldc i 1", "sro 12", "ldc r 0.3", "sro 13", "again:"]
        body = [line for n in range(draw.randrange(1, 7)) for line in self.statement(n)]
        body += ["ujp again", "f:", *self.function(), "retf"]
        body += ["p:", "ssp 5", "lod 1 5", "inc 1", "str 1 5", "retp"]
        spoilers = ["pop", "dpl", "ind", "sto", "retp", "ldc 0", "ldc -1", "ldc true", "ssp 22"]
        spoilers += ["new", "ixj 3", "movs 2", "mst 1", "cup 0 f", "ldo 22", "sro 20", "div", "equ"]
        spoilers += ["mst 2", "str 0 21", "neq", "out" if self.has_io else "pop"]
        for _ in range(draw.choice([0, 0, 1, 2])):
            body.insert(draw.randrange(len(body)), draw.choice(spoilers))
        return "\n".join(start + body)
