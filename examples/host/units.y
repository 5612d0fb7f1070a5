/* A language in which `unit m;` makes `m` a new kind of word. */
%{
void declare_unit(const char *name);
int yylex(void);
void yyerror(const char *message);
%}
%union { char *text; }
%token <text> NAME
%token UNIT UNIT_NAME NUMBER NOTE
%%
file: %empty | file line ';' ;
line: UNIT NAME { declare_unit($2); }
    | NAME '=' amount
    | NOTE
    ;
amount: NUMBER | NUMBER UNIT_NAME | NAME ;
