/* A small language,
   as a course would write it. */
%{
#include <stdio.h>
#include <string.h>
#define MOST 20                 /* variables */
struct entry { char name[16]; double value; } table[MOST];
int count, jumps;

/* Gives a variable its value. */
void store(const char *name, double value) {
    int i = 0;
    while (i < count && strcmp(table[i].name, name) != 0) i++;
    if (i == count) strcpy(table[count++].name, name);   // a new one
    table[i].value = value;
}
int jump(void) { return ++jumps; }
int patch(int at) { return at % 2; }
%}
%union { double number; char *name; }
%token <number> NUM     /* with or without a fraction */
%token <name> ID STRING
%token IF THEN PRINT ASSIGN ":=" RELOP
%type <number> exp
%nonassoc RELOP
%left '+' '-'   // lowest
%left '*'
%precedence NEG
%%
program : /* empty */
        | program stmt ';'
        | program error ';' { yyerrok; }
        ;
/* The jump comes out before the body. */
stmt : ID ":=" exp        { store($1, $3); }
     | IF exp THEN { $<number>$ = jump(); } stmt {
           if (patch($<number>4))
               puts("}");
       }
     | PRINT STRING
     ;
exp[sum] : exp[a] '+' exp[b] { $sum = $a + $b; }
    | exp '-' exp | exp '*' exp | exp RELOP exp
    | '-' exp { $$ = -$2; } %prec NEG
    | '(' exp ')' { $$ = $2; } | NUM | ID { $$ = strlen($1); }
    ;
%%
int main(void) { return yyparse(); }
