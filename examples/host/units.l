%option noyywrap
%x IN_NOTE
%{
#include "units.tab.h"

static const char *units[100];
static int unit_count;

void declare_unit(const char *name) {
    if (unit_count < 100) units[unit_count++] = name;
}

static int is_unit(const char *name) {
    for (int i = 0; i < unit_count; i++) {
        if (strcmp(units[i], name) == 0) return 1;
    }
    return 0;
}
%}
%%
unit            return UNIT;
[a-z]+          { yylval.text = strdup(yytext); return is_unit(yytext) ? UNIT_NAME : NAME; }
[0-9]+          return NUMBER;
\"              BEGIN(IN_NOTE);
<IN_NOTE>[^"]+  ;
<IN_NOTE>\"     { BEGIN(INITIAL); return NOTE; }
[ \t\n]+        ;
.               return yytext[0];
