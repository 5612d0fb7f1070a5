#!/usr/bin/env bash
# The general parser in the commands, and against Bison's own.
# shellcheck source=../support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
plain=(--lexer none --scanner table)

# With %glr-parser it is the default. An ambiguity is a warning, with both readings.
printf '%s\n' '%glr-parser' '%%' "e: e '+' e | 'n';" >sums.y
echo 'n+n+n' >three.txt
echo 'n+n n' >wrong.txt
expect 0 parse sums.y "${plain[@]}" three.txt
has out 'three.txt:1:1: warning: ambiguous e'
has out 'chosen:  e(e(n) + e(e(n) + e(n)))'
has out 'other:   e(e(e(n) + e(n)) + e(n))'
expect 1 parse sums.y "${plain[@]}" three.txt wrong.txt --json
json_lines 'map([.backend, .accepted, (.ambiguities | map([.symbol, .column, .end_column]))])' \
    '[["glr",true,[["e",1,6]]],["glr",false,[]]]'
json_lines '.[1].diagnostics | map([.column, .message])' '[[5,"\"+\" or end of file expected"]]'
{ printf 'n+%.0s' {1..40} && echo n; } >long.txt
expect 0 parse sums.y "${plain[@]}" long.txt --json
json '[(.ambiguities | length), .more_ambiguities, (.ambiguities[0].readings | map(length < 300), .[0] != .[1])]' \
    '[20,true,[true,true],true]'
expect 0 parse sums.y "${plain[@]}" three.txt --trace
has out 'reduce 1 to e'

# Without it, a Yacc grammar means what LALR(1) makes of it, and glr shows what that loses.
printf '%s\n' '%%' "s: x 'a' 'b' | y 'a' 'c' | s s;" "x: 'n';" "y: 'n';" >two.y
echo 'nac' >lost.txt
expect 1 parse two.y "${plain[@]}" lost.txt
expect 0 parse two.y "${plain[@]}" lost.txt -b glr
expect 0 corpus generate two.y "${plain[@]}" --size 300
lacks out c

# Where nothing else is exact it referees, and compare adds it. Only the chosen reading's actions run.
cat >mirror.atg <<'EOF'
COMPILER S
#include <stdio.h>
IGNORE '\n'
PRODUCTIONS
  S = {P ";"}.
  P = "a" P "a" (. puts("a"); .) | "b" P "b" (. puts("b"); .) | .
END S.
EOF
echo 'a b b a; b b;' >mirror.txt
expect 0 parse mirror.atg mirror.txt -b glr --scanner table --actions --json
json .output '"b\na\nb\n"'
expect 0 compare two.y "${plain[@]}" --quick --fuzz-time 0 --size 2K --cases 10 --json
json '[.backends[] | select(.conflict == null) | .name]' '["glr"]'
expect 0 recovery mirror.atg mirror.txt -b glr,lalr-dense --scanner table --cases 10 --json
json '.results | map(.backend)' '["glr","lalr-dense"]'

# Exact back ends choose one tree where all left recursion is that of operators.
printf '%s\n' 'COMPILER E PRODUCTIONS' 'E = E "+" E | B | A. A = "a". B = "a" ["b"].' 'END E.' >either.atg
printf 'a + a b + a + a' >either.txt
expect 0 parse either.atg either.txt -b glr,rd-plain --scanner table --tree --json
json_lines 'map(.tree) | unique | length' 1

# Elsewhere no reading comes first, and another tree is no bug.
printf '%s\n' 'COMPILER S PRODUCTIONS' 'S = {S "c"} | "c".' 'END S.' >open.atg
printf 'c c' >open.txt
expect 0 bench open.atg open.txt -b glr,rd-plain --scanner table --rounds 6 --size 16 --json
json '[.mismatches[].is_bug] | unique' '[false]'

expect 0 emit sums.y "${plain[@]}" --out emitted --prefix sums
cat >main.c <<'END'
#include "emitted/sums.h"
int main(void) {
    sums_scan scan = {0};
    sums_result result = {0};
    return sums_parse_text("n+n+n", 5, true, &scan, &result) != SUMS_ACCEPTED || result.tree.count != 10;
}
END
cc -std=c11 -Wall -Wextra -Wconversion -Werror main.c emitted/*.c -o embedded
./embedded || fail "the emitted parser is wrong"

# %dprec chooses as in Bison, whose parser here prints its tree.
command -v bison >/dev/null || skip "bison is not installed"
ranked() {
    cat >ranked.y <<END
%glr-parser
%define api.value.type {const char *}
%{
#define _GNU_SOURCE
#include <stdio.h>
static int yylex(void);
static void yyerror(const char *message) { puts(message); }
static const char *node(const char *format, const char *a, const char *b) {
    char *text;
    return asprintf(&text, format, a, b) < 0 ? "" : text;
}
%}
%%
top: s { printf("top(%s)\n", \$1); };
s: d %dprec $1 { \$\$ = node("s(%s)", \$1, 0); } | e %dprec $2 { \$\$ = node("s(%s)", \$1, 0); };
d: 't' '(' v ')' { \$\$ = node("d(t(%s))", \$3, 0); };
v: 'n' { \$\$ = "v(n)"; } | '(' v ')' { \$\$ = node("v((%s))", \$2, 0); };
e: 'n' { \$\$ = "e(n)"; }
 | '(' e ')' { \$\$ = node("e((%s))", \$2, 0); }
 | 't' '(' e ')' { \$\$ = node("e(t(%s))", \$3, 0); }
 | e '+' e %dprec $1 { \$\$ = node("e(%s+%s)", \$1, \$3); }
 | e '*' e %dprec $2 { \$\$ = node("e(%s*%s)", \$1, \$3); };
%%
static int yylex(void) { const int c = getchar(); return c == EOF ? 0 : c; }
int main(void) { return yyparse(); }
END
    bison -Wnone ranked.y -o ranked.c
    cc -w ranked.c -o bison-parser
    for text in 't(n)' 't((n))' 'n+n*n' 'n*n+n' 't(n*n+n)' '(n+n*n)*n+t(n)'; do
        printf '%s' "$text" >ranked.txt
        expect 0 parse ranked.y "${plain[@]}" ranked.txt --tree --json
        json '.ambiguities' '[]'
        json 'def show: .text // "\(.symbol)(\(.children | map(show) | add))"; .tree | show' \
            "\"$(./bison-parser <ranked.txt)\""
    done
    printf 'n+n+n' >ranked.txt
    same "$(./bison-parser <ranked.txt 2>/dev/null || true)" 'syntax is ambiguous'
    expect 0 parse ranked.y "${plain[@]}" ranked.txt --json
    json '.ambiguities | length' 1
}
ranked 1 2
ranked 2 1
