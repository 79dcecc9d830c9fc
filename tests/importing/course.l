%option noyywrap case-insensitive
%x COMMENT
DIGIT [0-9]
%%
  /* Keywords come before names. */
if                        return IF;
then                      return THEN;
print                     return PRINT;
":="                      return ASSIGN;
"<"|"<="|"="              return RELOP;
{DIGIT}+("."{DIGIT}+)?    { yylval.number = atof(yytext); return NUM; }
[[:alpha:]][[:alnum:]]*   { yylval.name = strdup(yytext);
                            return ID; }
\"[^"\n]*\"               return STRING;
[-+*();]                  return *yytext;
"/*"                      BEGIN(COMMENT);
<COMMENT>"*/"             BEGIN(INITIAL);
<COMMENT>.|\n             ;
<COMMENT><<EOF>>          { yyerror("unterminated comment"); return 0; }
"//".*                    |
[ \t\n]+                  ;
.                         { yyerror("stray character"); }
