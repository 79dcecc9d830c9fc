%{
#include <stdio.h>
#include <string.h>
#include "table.h"
extern char *yytext;
extern int yylineno;
int yylex(void);
void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
%}
%locations
%union { int number; char name[16]; struct { char place[16]; int size; } code; }
%token <number> NUM
%token <name> ID
%token LET SHOW
%type <code> exp
%left '+' '-'
%%
program : %empty | program statement ';' ;
statement : LET ID '=' exp[value] { add(":=", $value.place, "", $2); }
          | SHOW { printf("%s on line %d\n", yytext, yylineno); $<number>$ = count; } exp
            { printf("%d new, of size %d, at %d\n", count - $<number>2, $3.size, @3.first_line); }
          | '.' { return 0; } ;
exp : exp '+' exp { newtemp($$.place); $$.size += $3.size; add("+", $1.place, $3.place, $$.place); }
    | exp '-' exp { newtemp($$.place); $$.size = -1; add("-", $1.place, $3.place, $$.place); }
    | NUM { sprintf($$.place, "%d", $1); $$.size = 1; }
    | ID { strcpy($$.place, $1); $$.size = 1; } ;
%%
int main(int argc, char **argv) {
    int first = count;
    if (argc > 1) return 2;
    printf("start\n");
    if (yyparse() == 0) show(first);
    return 0;
}
