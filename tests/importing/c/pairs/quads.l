%option noyywrap yylineno
%x COMMENT
%{
#include <stdlib.h>
#include <string.h>
#include "quads.tab.h"
#define YY_USER_ACTION yylloc.first_line = yylloc.last_line = yylineno;
static struct { char *text; int token; } keywords[] = {{"let", LET}, {"show", SHOW}};
static int depth;
static int keyword(void) {
    for (int i = 0; i < 2; i++) if (!strcmp(yytext, keywords[i].text)) return keywords[i].token;
    return ID;
}
%}
%%
[a-z]+         { strcpy(yylval.name, yytext); return keyword(); }
[0-9]+         { yylval.number = atoi(yytext); if (yyleng > 3) printf("long %s\n", yytext); return NUM; }
"("            { depth = 1; BEGIN COMMENT; }
<COMMENT>"("   depth++;
<COMMENT>")"   if (--depth == 0) BEGIN(INITIAL);
<COMMENT>.|\n  ;
[-+=;.]        return *yytext;
"!"            { puts("stop"); exit(0); }
[ \n]          ;
