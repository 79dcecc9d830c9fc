/* The same translator in C. It prints its best time over some rounds, and then its code. */
%define api.value.type {const char *}
%code {
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROOM = 1 << 26, ROUNDS = 7 };
static char input[ROOM], texts[ROOM];
static const char *code[ROOM / 16][4];
static size_t used, size;
static int temporaries, labels;

int yylex(void);
int yylex_destroy(void);
void *yy_scan_string(const char *);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); exit(1); }

char *kept(const char *text, size_t length) {
    used += length + 1;
    return memcpy(texts + used - length - 1, text, length + 1);
}
static const char *numbered(char letter, int number) {
    char name[16];
    return kept(name, sprintf(name, "%c%d", letter, number));
}
static const char *emit(const char *op, const char *a, const char *b, const char *c) {
    code[size][0] = op, code[size][1] = a, code[size][2] = b;
    return code[size++][3] = c;
}
#define newtemp() numbered('t', ++temporaries)
#define genLabel() numbered('L', ++labels)
}
%token IF THEN ELSE END REPEAT UNTIL READ WRITE ASSIGN NUM ID
%%
program  : sequence { emit("halt", "_", "_", "_"); } ;
sequence : sequence ';' stmt | stmt ;
stmt     : test THEN sequence END { emit("lab", $1, "_", "_"); }
         | otherwise sequence END { emit("lab", $1, "_", "_"); }
         | top sequence UNTIL exp { emit("if_f", $4, $1, "_"); }
         | ID ASSIGN exp          { emit("asn", $3, $1, "_"); }
         | READ ID                { emit("rd", $2, "_", "_"); }
         | WRITE exp              { emit("wri", $2, "_", "_"); } ;
test     : IF exp { $$ = genLabel(); emit("if_f", $2, $$, "_"); } ;
otherwise: test THEN sequence ELSE
               { $$ = genLabel(); emit("goto", $$, "_", "_"); emit("lab", $1, "_", "_"); } ;
top      : REPEAT { $$ = genLabel(); emit("lab", $$, "_", "_"); } ;
exp      : sum | sum '<' sum { $$ = emit("lt", $1, $3, newtemp()); }
               | sum '=' sum { $$ = emit("eq", $1, $3, newtemp()); } ;
sum      : term | sum '+' term { $$ = emit("add", $1, $3, newtemp()); }
                | sum '-' term { $$ = emit("sub", $1, $3, newtemp()); } ;
term     : factor | term '*' factor { $$ = emit("mul", $1, $3, newtemp()); }
                  | term '/' factor { $$ = emit("div", $1, $3, newtemp()); } ;
factor   : '(' exp ')' { $$ = $2; } | NUM | ID ;
%%
int main(void) {
    double best = 1e9;
    if (!fread(input, 1, ROOM / 8, stdin)) return 1;
    for (int round = 0; round < ROUNDS; round++) {
        clock_t start = clock();
        used = size = temporaries = labels = 0;
        yy_scan_string(input), yyparse(), yylex_destroy();
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        if (seconds < best) best = seconds;
    }
    printf("%f\n", best);
    for (size_t at = 0; at < size; at++)
        printf("%s %s %s %s\n", code[at][0], code[at][1], code[at][2], code[at][3]);
}
