/* A small language,
   as a course would write it. */
%{
#include <stdio.h>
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
    | '(' exp ')' | NUM | ID
    ;
%%
int main(void) { return yyparse(); }
