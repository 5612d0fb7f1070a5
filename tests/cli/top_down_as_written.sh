#!/bin/bash
# Recursive descent on grammars with left recursion, precedence and common prefixes.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/top_down.sh"

# same_as_lalr FILE ARGUMENT...: the five main back ends accept it, with one tree.
same_as_lalr() {
    expect 0 parse "${@:2}" "$1" -b main --scanner table --tree --json
    same "$(jq -sc '[length, (map(.tree) | unique | length)]' "$SCRATCH/out")" '[5,1]'
}

cat >path.y <<'EOF'
%token NAME
%%
value: path | path '.' '*' ;
path: NAME | path '.' NAME ;
EOF
echo 'NAME . NAME . *' >path.txt
same_as_lalr path.txt path.y --lexer none
expect 0 grammar check path.y --lexer none --json
json '.descent | [.decisions[], .left_recursive_productions, .shared_prefixes]' '[1,0,1,0,0,1,1]'

cat >calc.y <<'EOF'
%token N
%nonassoc '<'
%left '+'
%right '^'
%precedence MINUS
%%
list: | list e ';' | list error ';' ;
e: e '<' e | e '+' e | e '^' e | '-' e %prec MINUS | '(' e ')' | N ;
EOF
echo '- N ^ N ^ N + N + N < ( N < N ) ; N ;' >calc.txt
same_as_lalr calc.txt calc.y --lexer none
expect 0 grammar check calc.y --lexer none --json
json '[.descent.decisions.prediction, .backends[0].fit]' '[0,"exact"]'
printf 'N < N < N ;\nN + N + N ;\nN + ) ;\n' >wrong.txt
expect 1 parse calc.y wrong.txt --lexer none -b rd-sync --scanner table --json
errors_are '1:7 unexpected "<" in e; 3:5 invalid e: N, "-" or "(" expected'

# Only the end of the path tells a place from an argument.
grammar calls 'S = Call {";" Call}. Call = Place ["(" Value ")"]. Place = "n" {"(" Path ")"}.
    Path = "n" {"." "n"}. Value = Path ["+" Path].'
echo 'n(n.n.n + n); n(n)' >calls.txt
expect 0 parse calls.atg calls.txt -b rd-plain --scanner table --trace --json
json '[.trace[].action | select(startswith("look ahead"))][0]' '"look ahead 7 tokens"'

# Actions run behind a prediction, but not in a left-recursive production.
grammar counted 'S = {"a"} "b" (. printf("b"); .) | {"a"} "c" (. printf("c"); .).'
echo 'a a a a a c' >counted.txt
expect 0 parse counted.atg counted.txt -b rd-sync --scanner table --actions --json
json .output '"c"'
grammar left 'S = S "a" (. printf("a"); .) | "a".'
expect 2 parse left.atg counted.txt -b rd-sync --actions
has err 'S is left-recursive (S -> S), so its actions cannot run from the top down'

grammar hidden 'S = B S "c" | "d". B = ["b"].'
expect 2 parse hidden.atg counted.txt -b rd-plain
has err 'S is left-recursive (S -> S), behind a production that can be empty'

# The only decision that needs prediction is also settled by order, for its empty round.
grammar both 'S = {A "x" | A "y" | }. A = "(" A ")" | "a".'
echo '((((((a))))))y ((((((a))))))x' >both.txt
expect 0 parse both.atg both.txt -b rd-plain,rd-sets,rd-sync --scanner table
echo '((((((a))))))a' >both.txt
expect 1 parse both.atg both.txt -b rd-plain --scanner table --json
json '.diagnostics[0].column' 14
