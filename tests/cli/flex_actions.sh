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
