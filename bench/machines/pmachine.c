/* A plain P-machine interpreter, as the baseline: a switch over tagged cells, with Antwerp's
   checks on types and addresses. It has only the instructions that the benchmark uses. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LDC, LOD, LDA, STR, IND, STO, IXA, CHK, ADD, SUB, MUL, INC, LES, FJP, UJP, SSP, MST, CUP,
       RETF, IN, OUT, HLT, OPS };
enum { UNSET, INTEGER, BOOLEAN, ADDRESS };
enum { SLOTS = 1024, CELLS = 1 << 20 };
static const char *names[OPS] = {"ldc", "lod", "lda", "str", "ind", "sto", "ixa", "chk",
                                 "add", "sub", "mul", "inc", "les", "fjp", "ujp", "ssp",
                                 "mst", "cup", "retf", "in", "out", "hlt"};
typedef struct { int tag, value; } Cell;
static struct { int op, tag, p, q; } code[SLOTS];
static Cell store[CELLS];
static char labels[SLOTS][16];
static int size;

static void fail(const char *why) { fprintf(stderr, "%s\n", why); exit(3); }

static int operand(const char *word) {
    for (int at = 0; at < SLOTS; at++)
        if (!strcmp(word, labels[at])) return at;
    return atoi(word);
}

/* The first pass finds the labels, and the second uses them. */
static void load(FILE *file) {
    char line[200];
    for (size = 0; fgets(line, sizeof line, file) && size < SLOTS;) {
        line[strcspn(line, ";")] = 0;
        int is_label = strchr(line, ':') != NULL, op = 0;
        char *word = strtok(line, " :\n");
        if (word && is_label) snprintf(labels[size], sizeof *labels, "%s", word);
        if (!word || is_label) continue;
        while (op < OPS && strcmp(word, names[op])) op++;
        if (op == OPS) fail(word);
        code[size].op = op;
        while ((word = strtok(NULL, " \n"))) {
            const char *letters = "iba", *letter = word[1] ? NULL : strchr(letters, *word);
            if (letter) code[size].tag = INTEGER + (letter - letters);
            else code[size].p = code[size].q, code[size].q = operand(word);
        }
        size++;
    }
}

#define CHECK(condition) if (!(condition)) fail(#condition)
#define NEED(depth, type) CHECK(sp >= depth && store[sp - depth].tag == (type))
#define PUSH(type, number) CHECK(sp + 1 < CELLS); store[sp + 1] = (Cell){type, number}; sp++
#define FRAME for (a = mp; p > 0; p--) { CHECK(a >= 0 && a < sp); a = store[a + 1].value; }
#define BINARY(result, operator) NEED(1, tag); NEED(0, tag); sp--; \
    store[sp] = (Cell){result, store[sp].value operator store[sp + 1].value}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!file) fail("usage: pmachine FILE");
    load(file), rewind(file), load(file);
    int pc = 0, sp = -1, mp = 0, ep = 0, a;
    for (long steps = 1;; steps++) {
        CHECK(pc >= 0 && pc < size);
        int tag = code[pc].tag, p = code[pc].p, q = code[pc].q;
        switch (code[pc++].op) {
        case LDC: PUSH(tag, q); break;
        case LDA: FRAME; PUSH(ADDRESS, a + q); break;
        case LOD: FRAME; a += q; CHECK(a >= 0 && a <= sp && store[a].tag == tag);
                  PUSH(tag, store[a].value); break;
        case STR: FRAME; a += q; NEED(0, tag); CHECK(a >= 0 && a <= sp);
                  store[a] = store[sp--]; break;
        case IND: NEED(0, ADDRESS); a = store[sp].value;
                  CHECK(a >= 0 && a <= sp && store[a].tag == tag); store[sp] = store[a]; break;
        case STO: NEED(1, ADDRESS); NEED(0, tag); a = store[sp - 1].value;
                  CHECK(a >= 0 && a <= sp - 2); store[a] = store[sp]; sp -= 2; break;
        case IXA: NEED(1, ADDRESS); NEED(0, INTEGER); sp--;
                  store[sp].value += q * store[sp + 1].value; break;
        case CHK: NEED(0, INTEGER); CHECK(p <= store[sp].value && store[sp].value <= q); break;
        case ADD: BINARY(tag, +); break;
        case SUB: BINARY(tag, -); break;
        case MUL: BINARY(tag, *); break;
        case LES: BINARY(BOOLEAN, <); break;
        case INC: NEED(0, tag); store[sp].value += q; break;
        case FJP: NEED(0, BOOLEAN); if (!store[sp--].value) pc = q; break;
        case UJP: pc = q; break;
        case SSP: CHECK(mp + q <= CELLS);
                  while (sp < mp + q - 1) store[++sp].tag = UNSET;
                  sp = mp + q - 1; break;
        case MST: p = q; FRAME; CHECK(sp + 5 < CELLS);
                  store[sp + 1].tag = store[sp + 5].tag = UNSET; store[sp + 2] = (Cell){ADDRESS, a};
                  store[sp + 3] = (Cell){ADDRESS, mp}; store[sp + 4] = (Cell){ADDRESS, ep};
                  sp += 5; break;
        case CUP: mp = sp - p - 4; CHECK(mp >= 0); store[mp + 4] = (Cell){ADDRESS, pc}; pc = q; break;
        case RETF: CHECK(mp >= 0 && mp + 4 <= sp);
                   for (a = mp + 2; a <= mp + 4; a++) CHECK(store[a].tag == ADDRESS);
                   sp = mp, pc = store[mp + 4].value, ep = store[mp + 3].value;
                   mp = store[mp + 2].value; break;
        case IN: CHECK(scanf("%d", &a) == 1); PUSH(INTEGER, a); break;
        case OUT: NEED(0, INTEGER); printf("%d", store[sp--].value); break;
        case HLT: fprintf(stderr, "%ld\n", steps); return 0;
        }
    }
}
