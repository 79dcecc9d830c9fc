/* A plain TM interpreter, as the baseline: a switch, with every check that the machine needs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HALT, IN, OUT, ADD, SUB, MUL, DIV, LD, ST, LDA, LDC, JLT, JLE, JGT, JGE, JEQ, JNE, OPS };
enum { SLOTS = 1024, WORDS = 1024 };
static const char *names[OPS] = {"HALT", "IN",  "OUT", "ADD", "SUB", "MUL", "DIV", "LD", "ST",
                                 "LDA",  "LDC", "JLT", "JLE", "JGT", "JGE", "JEQ", "JNE"};
static struct { int op, r, s, t; } code[SLOTS];
static int data[WORDS], reg[8];

static void fail(const char *why) { fprintf(stderr, "%s\n", why); exit(3); }

static void load(FILE *file) {
    char line[200], name[8], separator;
    int at, r, a, b;
    while (fgets(line, sizeof line, file)) {
        if (sscanf(line, "%d: %7s %d,%d%c%d", &at, name, &r, &a, &separator, &b) != 6) continue;
        int op = 0;
        while (op < OPS && strcmp(name, names[op])) op++;
        if (op == OPS || (unsigned)at >= SLOTS) fail(line);
        code[at].op = op, code[at].r = r;
        code[at].s = op < LD ? a : b, code[at].t = op < LD ? b : a;
    }
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!file) fail("usage: tm FILE");
    load(file);
    data[0] = WORDS - 1;
    for (long steps = 1;; steps++) {
        unsigned at = reg[7]++;
        if (at >= SLOTS) fail("outside the code");
        int r = code[at].r, s = code[at].s, t = code[at].t;
        switch (code[at].op) {
        case HALT: fprintf(stderr, "%ld\n", steps); return 0;
        case IN: if (scanf("%d", &reg[r]) != 1) fail("no input"); break;
        case OUT: printf("%d\n", reg[r]); break;
        case ADD: reg[r] = reg[s] + reg[t]; break;
        case SUB: reg[r] = reg[s] - reg[t]; break;
        case MUL: reg[r] = reg[s] * reg[t]; break;
        case DIV: if (!reg[t]) fail("division by zero"); reg[r] = reg[s] / reg[t]; break;
        case LD: if ((unsigned)(t += reg[s]) >= WORDS) fail("address"); reg[r] = data[t]; break;
        case ST: if ((unsigned)(t += reg[s]) >= WORDS) fail("address"); data[t] = reg[r]; break;
        case LDA: reg[r] = t + reg[s]; break;
        case LDC: reg[r] = t; break;
        case JLT: if (reg[r] < 0) reg[7] = t + reg[s]; break;
        case JLE: if (reg[r] <= 0) reg[7] = t + reg[s]; break;
        case JGT: if (reg[r] > 0) reg[7] = t + reg[s]; break;
        case JGE: if (reg[r] >= 0) reg[7] = t + reg[s]; break;
        case JEQ: if (reg[r] == 0) reg[7] = t + reg[s]; break;
        case JNE: if (reg[r] != 0) reg[7] = t + reg[s]; break;
        }
    }
}
