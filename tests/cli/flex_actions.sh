#!/usr/bin/env bash
# Scanners whose actions are understood for certain yield the tokens of flex itself.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

echo '%token T0 T1 T2 T3 T4 T5 T6 T7 T8 T9 %% s: | s T0 | s T1 | s T2 | s T3 | s T4;' >any.y

# Macros from the command line and from headers count.
mkdir far
echo '#define WORD T1' >far/words.h
printf '%%{\n#include "words.h"\n%%}\n%%%%\na return WORD;\nb return LETTER;\nc return T0;\nd return T3;\n' >flags.l
printf ab >text
expect 0 scan any.y text --lexer flags.l --cflags '-Ifar -DLETTER=T2' --scanner table --json
json '[.tokens[:-1][].kind]' '["T1","T2"]'

sed 's/"words.h"/<words.h>/' flags.l >angled.l
expect 0 scan any.y text --lexer angled.l --cflags '-Ifar -DLETTER=T2' --scanner table --json
json '[.tokens[:-1][].kind]' '["T1","T2"]'

# What changes the tokens by a detour is named. The arguments are that name, C code and rules.
is_named() {
    printf '%%{\n%s\n%%}\n%%%%\n%s\nw return T0;\nx return T1;\ny return T2;\nz return T3;\n' "$2" "$3" >detour.l
    expect 0 grammar check any.y --lexer detour.l
    grep -qF "warning: $1 is approximated" out err || fail "$1 is not named in: $2 $3"
}
is_named flag 'static int flag, *alias = &flag;' $'a *alias = 1;\nb flag = 0;\nc return flag ? T0 : T1;'
is_named c 'static int seen[] = {0, 0};' $'a memset(seen, 1, sizeof seen);\nc return seen[1] ? T0 : T1;'
is_named c 'static struct s { int on; } now, old;' $'a now.on = 1;\nb now = old;\nc return now.on ? T0 : T1;'
is_named ab '' "ab { memmove(yytext, yytext + 1, 2); return *yytext == 'a' ? T0 : T1; }"
is_named YY_INPUT '#define YY_INPUT(b, n, max) n = (*b = toupper(getchar())) != EOF' ''
is_named yywrap 'int yywrap(void) { static int n; return n++ || !yy_scan_string("x"); }' ''
is_named yy_start '' 'a yy_start = 3;'
is_named a '#include <config.h>' $'a {\n#ifdef WIDE\n return T1;\n#endif\n}'

# An assertion that cannot hold is an error, and any other is taken to hold.
printf '%%%%\na { assert(yyleng > 0 && depth); return T0; }\nb assert(!"no b");\nc assert(0 && "no c");\nx return T1;\ny return T2;\n' >asserts.l
printf 'abac' >text
expect 1 scan any.y text --lexer asserts.l --scanner table --json
json '[.diagnostics[].column]' '[2,4]'

if ! command -v flex >/dev/null; then
    exit 0
fi
cat >oracle.c <<'EOF'
enum { T0 = 258, T1, T2, T3, T4, T5, T6, T7, T8, T9 };
#include "flex.c"
int main(void) { for (int token; (token = yylex()) != 0;) printf("T%d\n", token - T0); }
EOF
for seed in 1 2 3 4; do
    awk -v seed="$seed" 'BEGIN {
        n = split("/*|*/|*/|*|/|{-|-}|-|\047|\"|if|If|iff|else|e|E|a|B|1|7|.|(|)|{|}|<|=| | |\n|\n|é", piece, "|")
        for (i = 0; i < 4000; i++) { seed = (seed * 1103 + 12345) % 1000003; printf "%s", piece[seed % n + 1] }
    }' >"jumble$seed"
done
for scanner in "$PROJECT"/tests/cli/fixtures/flex/*.l; do
    flex --noyywrap -w -o flex.c "$scanner"
    "${CC:-clang}" -w -o oracle oracle.c
    for jumble in jumble?; do
        ./oracle <"$jumble" >wanted
        (($(wc -l <wanted) > 100)) || fail "$jumble holds too few tokens for $scanner"
        expect 0 scan any.y "$jumble" --lexer "$scanner" --scanner table --json
        ! grep approximated err || fail "$scanner is not understood"
        jq -r '.tokens[:-1][].kind' out | cmp - wanted || fail "$scanner differs from flex on $jumble"
    done
done
