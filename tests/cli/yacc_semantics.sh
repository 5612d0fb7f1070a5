#!/usr/bin/env bash
# What precedence and yyerrok mean beyond the parse table: to the generator, +panic and Lemon.
# shellcheck source=../support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
plain=(--lexer none --scanner table)

# %nonassoc leaves this grammar three programs, and keeps no other from growing.
printf '%s\n' '%token N X' "%nonassoc '='" '%%' "s: e | e '=' X ;" "e: e '=' e | N ;" >two.y
expect 0 corpus generate two.y "${plain[@]}" --count 4 --out two
same "$(for file in two/*; do tr -d ' \n' <"$file" && echo; done | sort -u | grep -v '^N$' | xargs)" 'N=N N=X'
cat >calc.y <<'END'
%token NUM ID
%nonassoc '<' '>' '='
%left '+' '-'
%left '*'
%%
e: e '<' e | e '>' e | e '=' e | e '+' e | e '-' e | e '*' e | '(' e ')' | NUM | ID;
END
expect 0 corpus generate calc.y "${plain[@]}" --size 200K
mv out long.txt
(($(wc -c <long.txt) > 190000)) || fail "the program is too short"
(($(tr -cd '<>=' <long.txt | wc -c) > 100)) || fail "the program avoids comparisons"
expect 0 parse calc.y "${plain[@]}" long.txt

# yyerrok ends the silence after an error, as soon as its rule is reduced.
errors_with() {
    printf '%s\n' '%token N' '%%' "s: %empty | s N ';' | s error ';' { $1 } ;" >errors.y
    echo "$2" >errors.txt
    expect 1 parse errors.y "${plain[@]}" errors.txt -b lalr-dense+panic,lalr-packed+panic --error-distance 4 --json
    json_lines 'map(.diagnostics | map(.column)) | unique' "[$3]"
}
errors_with 'yyerrok;' 'N N ; N N ; N N ;' '[3,9,15]'
errors_with 'yyerrok;' 'N N ; ; N ;' '[3,7]'
errors_with 'log("yyerrok"); /* yyerrok; */' 'N N ; N N ; N N ;' '[3]'

# Lemon would settle a reduce/reduce conflict by precedence.
command -v lemon >/dev/null || skip "lemon is not installed"
cat >twice.y <<'END'
%token N C D E
%left LOW
%left HIGH
%%
s: x C D | y C E | x D | y E ;
x: N %prec LOW ;
y: N %prec HIGH ;
END
expect 0 grammar export twice.y --lexer none --to lemon
lacks out 'Unlike in the grammar'
mv out exported.y
lemon -q exported.y >lemon.log 2>&1 || has lemon.log '1 parsing conflicts'
cat >main.c <<'END'
#include "exported.c"
static int rejects(int last) {
    int failure = 0;
    void *parser = ParseAlloc(malloc, &failure);
    const int tokens[] = {T_N, T_C, last, 0};
    for (int i = 0; i < 4; i++) Parse(parser, tokens[i], 0);
    ParseFree(parser, free);
    return failure;
}
int main(void) { return rejects(T_D) || !rejects(T_E); }
END
cc -w -include stdlib.h main.c -o lemon-parser
./lemon-parser || fail "Lemon's parser has another language"

# Where both rules need their precedence against a shift, the export says that it differs.
cat >needed.y <<'END'
%token N C D E
%left P
%left LOW
%left HIGH
%%
s: x C D | y C E | x P | D y P | N P N | D N P N ;
x: N %prec LOW ;
y: N %prec HIGH ;
END
expect 0 grammar export needed.y --lexer none --to lemon
has out 'reduce/reduce conflict on'
