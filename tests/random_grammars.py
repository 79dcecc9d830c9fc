"""Seeded random grammars, whose actions log when they run."""

import itertools
import random

TOKENS = "abcd"
STATEMENTS = ["yyerrok", "yyclearin", "YYERROR", "YYACCEPT", "YYABORT"]
DRIVER = r"""
%{
#include <setjmp.h>
#include <stdio.h>
static const char *input; static int at, ticks; static jmp_buf stuck;
/* Bison's trace is the only thing that every turn of its loop calls. */
static int tick(void) { if (++ticks > 20000) longjmp(stuck, 1); return 0; }
#define YYDEBUG 1
#define YYFPRINTF(...) tick()
static int yylex(void);
static void yyerror(const char *message) { if (*message == 's') printf("!%d ", at); }
%}
GRAMMAR
%%
static int yylex(void) {
    if (input[at] == '\n') return at += 1000, input -= 1000, 0;
    printf("read%c ", input[at]);
    yylval = at + 1;
    return input[at++];
}
int main(void) {
    static char line[99];
    for (yydebug = 1; fgets(line, sizeof line, stdin);) {
        input = line; at = ticks = 0;
        if (setjmp(stuck)) puts("loops");
        else puts((const char *[]){"yes", "no", "loops"}[yyparse()]);
    }
}
"""


class RandomGrammar:
    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.names = "STUV"[: chance.randint(1, 4)]
        self.has_errors = chance.random() < 0.5
        ranked = chance.sample(TOKENS, chance.choice([0, 0, 2, 3, 4]))
        kinds = ["left", "right", "nonassoc", "precedence"]
        self.levels = "".join(
            f" '{token}'" if n and chance.random() < 0.3 else f"\n%{chance.choice(kinds)} '{token}'"
            for n, token in enumerate(ranked)
        )
        self.rules = [
            (n, self.alternative(ranked)) for n in self.names for _ in range(chance.randint(1, 4))
        ]

    def alternative(self, ranked):
        chance, parts = self.chance, []
        symbols = [*self.names, *(f"'{token}'" for token in TOKENS), *["error"] * self.has_errors]
        for _ in range(chance.choice([0, 1, 1, 1, 2, 2, 3, 3, 4])):
            parts += [None] * (chance.random() < 0.1) + [chance.choice(symbols)]
        if ranked and chance.random() < 0.15:
            parts.append(f"%prec '{chance.choice(ranked)}'")
        if chance.random() < 0.7:
            is_special = self.has_errors and chance.random() < 0.25
            parts.append((chance.choice(STATEMENTS) if is_special else "",))
        return parts

    def text(self, action):
        lines, numbers = [self.levels, "%%"], itertools.count()
        for name, parts in self.rules:
            words = [
                p if isinstance(p, str) else action(next(numbers), *(p or [""])) for p in parts
            ]
            lines.append(f"{name} : {' '.join(words)} ;")
        return "\n".join(lines)

    def as_yacc(self):
        return DRIVER.replace(
            "GRAMMAR", self.text(lambda n, more: f'{{ printf("r{n} "); {more}; }}')
        )

    def as_sdt(self, scanner):
        tokens = [f"%token '{t}' {{ log.append('read{t}') }}" for t in TOKENS]
        rules = self.text(lambda n, more: f"{{ log.append('r{n}'); {more} }}")
        return "\n".join(["%param log = []", *tokens, scanner, rules])

    def inputs(self):
        short = ["".join(each) for n in range(4) for each in itertools.product(TOKENS, repeat=n)]
        return [*short, *(self.sentence() for _ in range(60))]

    def sentence(self):
        pending, text = ["S"], ""
        for _ in range(40):
            symbol = pending.pop() if pending else ""
            if symbol and symbol in self.names:
                parts = self.chance.choice([parts for name, parts in self.rules if name == symbol])
                pending += [p for p in reversed(parts) if isinstance(p, str) and p[0] != "%"]
            elif symbol:
                text += self.chance.choice(TOKENS) if symbol == "error" else symbol[1]
        return text
