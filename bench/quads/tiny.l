%option noyywrap nounput noinput
%{
#include "parser.h"
char *kept(const char *text, size_t length);
%}
%%
"if" return IF;
"then" return THEN;
"else" return ELSE;
"end" return END;
"repeat" return REPEAT;
"until" return UNTIL;
"read" return READ;
"write" return WRITE;
":=" return ASSIGN;
[0-9]+ { yylval = kept(yytext, yyleng); return NUM; }
[A-Za-z]+ { yylval = kept(yytext, yyleng); return ID; }
[ \t\n]+|\{[^}]*\} ;
. return yytext[0];
