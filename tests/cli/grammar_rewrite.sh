#!/usr/bin/env bash
# `grammar rewrite` in both notations: the result is read back, and does the same.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

cat >sums.atg <<'EOF'
COMPILER Sum
CHARACTERS digit = '0'..'9'.
TOKENS number = digit {digit}.
IGNORE '\n'
PRODUCTIONS
  $files ".sum".
  Sum<out int n> = Sum "+" Term (. n++; .) | Term.
  Term = number | "\"" {ANY} "\"" | Never.
  Never = "never" Never.
END Sum.
EOF
expect 0 grammar rewrite sums.atg --out flat.atg
has err 'removed as useless: Never'
has err 'freed of left recursion: Sum'
has err 'actions, attributes and resolvers are left out'
has err 'the result is LL(1)'
has flat.atg 'Sum = Term {"+" Term}.'
mkdir sources
echo '1 + " 2 ? never " + 3' >sources/one.sum
echo 'not a sum' >sources/notes.txt
expect 0 parse flat.atg sources -b rd-plain --scanner table
expect 0 grammar rewrite flat.atg --bnf --json
json '[.changed.bnf, .changed.left_recursion, .ll_k]' '[["Sum","Term"],[],1]'

expect 2 grammar rewrite sums.atg --out ./sums.atg
has sums.atg 'n++'
printf 'COMPILER S PRODUCTIONS S = "a" S. END S.' >empty.atg
expect 2 grammar rewrite empty.atg
has err 'empty.atg:1:24: error: S is not terminalizable'

# A Yacc grammar stays one, and its scanner still fits.
cp "$PROJECT"/tests/cli/fixtures/script/* .
expect 0 grammar rewrite parser.y --useless --out same.y
expect 0 grammar check same.y --json
json '[.conflicts.lalr1[], ([.diagnostics[] | select(.file == "lexer.l")] | length)]' '[1,0,0]'
expect 0 grammar rewrite parser.y --out flat.y
has err 'precedence no longer orders'
echo 'if (1 <= -x) print 1 + 2; else { }' >program
expect 0 parse flat.y program -b rd-plain --scanner table
if command -v bison >/dev/null; then
    bison -Wnone -o flat.c flat.y || fail "Bison does not read the result"
fi

# Without its left recursion, this grammar must end a path before it sees what follows the dot.
cat >path.y <<'EOF'
%token NAME
%%
value: path | path '.' '*' ;
path: NAME | path '.' NAME ;
EOF
expect 0 grammar rewrite path.y --lexer none --json
has err 'the result is no longer LALR(1): it has 2 shift/reduce and 0 reduce/reduce conflicts'
json '[.was_lalr1, .lalr1]' '[true,false]'
expect 0 grammar rewrite flat.atg --bnf --json
lacks err 'LALR(1)'
json '[.was_lalr1, .lalr1]' '[true,true]'
