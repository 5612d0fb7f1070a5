#!/usr/bin/env bash
# Yacc and Bison grammars: what is read, what is refused, and what is named as not honoured.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

counts='[.states.lalr1, .conflicts.lalr1[]]'
warnings='[.diagnostics[] | select(.severity == "warning")]'

# States and conflicts as Bison reports them, without the state that it has for accepting.
bison_counts() {
    LC_ALL=C bison -Wnone --report=state --report-file=report -o bison.out "$1"
    awk '/^State [0-9]+$/ { states = $2 }
        /^State [0-9]+ conflicts/ { for (i = 4; i < NF; i += 2) n[substr($(i + 1), 1, 1)] += $i }
        END { printf "[%d,%d,%d]", states, n["s"], n["r"] }' report
}

cp -r "$PROJECT/tests/cli/fixtures/script" .
expect 0 grammar check script/parser.y --json
json "[$counts, $warnings]" '[[50,1,0],[]]'
json '.backends[] | select(.name == "lalr-dense") | .fit' '"exact"'
expect 0 grammar check script/parser.y
has out 'dangling else'
lacks out 'left-recursive, an LL conflict'
expect 0 grammar check script/parser.y --top-down
has out 'left-recursive, an LL conflict'

# Bison takes cycles, and drops what is useless.
cat >sloppy.y <<'EOF'
%token A B
%%
list: | list item
item: | A ';' | '{' list '}' | item | B { x(); } B | B B 'x' | never
never: A never
unused: A
EOF
expect 0 grammar check sloppy.y
has out 'sloppy.y:4:1: warning: item is circular'
has out 'never is not terminalizable'
has out 'sloppy.y:6:1: warning: unused is unreachable'
cat >unranked.y <<'EOF'
%no-default-prec
%left '+'
%left '*'
%%
e: e '+' e %prec '+' | e '*' e | '\\' | '\'' | "\"" | '\n' ;
EOF
if command -v bison >/dev/null; then
    examples=/usr/share/doc/bison/examples
    for grammar in script/parser.y sloppy.y unranked.y "$examples"/c/*/*.y "$examples"/c++/*.yy; do
        [[ -f $grammar ]] || continue
        expect 0 grammar check "$grammar" --json
        json "$counts" "$(bison_counts "$grammar")"
    done
fi

# Precedence, the end token, and `error` rules.
echo 'x = 1 + 2 * -3 ^ 4; print 1 < 2 < 3; y = ; echo y;' >program
expect 1 parse script/parser.y program -b lalr-packed+panic --tree --abstract --json --scanner table
json '[.diagnostics[].column]' '[33,42]'
json '[.tree | .. | select(.symbol? == "value-of") | [.. | .text? // empty] | add][:4]' \
    '["1+2*-3^4","2*-3^4","-3^4","3^4"]'

# Without a scanner, the input is token names, aliases and literals.
echo "IF ( NUMBER '<' NAME ) print number ;" >names
echo 'PRINT NUMBERS ;' >misspelt
expect 1 parse script/parser.y --lexer none names misspelt -b lalr-packed+panic --json --scanner table
json_lines 'map([.accepted, .diagnostics[0].column])' '[[true,null],[false,7]]'
has out 'no token has this name'
expect 0 corpus generate script/parser.y --lexer none --size 2k --scanner table
has out 'NAME'

refuses() {
    printf '%b' "$1" >bad.y
    expect 1 grammar check bad.y
    has out "bad.y:$2"
}
refuses '' '1:1: error: a declaration or %% expected, not the end of the file'
refuses '%%\ns: t ;' '2:4: error: t is undefined'
refuses '%token s\n%%\ns: ;' '1:8: error: s is a token, so it cannot have rules'
refuses '%start t\n%%\ns: ;' '1:8: error: the start symbol t has no rules'
refuses "%%\ns: 'a' s ;" '2:1: error: s is not terminalizable'
refuses "%%\ns: %empty 'a' ;" '2:4: error: this rule is marked %empty'
refuses "%%\ns: 'a' { if (x) { ;" '2:8: error: this code block is never closed'
refuses '%%\ns: \xe2\x80\x98a\xe2\x80\x99 ;' '2:4: error: a symbol, an action, "|" or ";" expected, not a smart quote'
refuses '%%\ns: \0 ;' '2:4: error:'

cat >glr.y <<'EOF'
%glr-parser
%define lr.type ielr
%frobnicate
%token END 0
%%
s: 'a' %dprec 1 | %?{ ok } 'b' | s END 'c' ;
EOF
expect 0 grammar check glr.y --json
json "$warnings | map(.line)" '[2,3,4,6]'

# Hundreds of conflicts: some of each kind in full, and the others counted.
{
    echo "%%"
    echo "e: 'n' | a | b"
    for i in $(seq 300); do echo "| e \"op$i\" e"; done
    echo "a: 'x'; b: 'x';"
} >many.y
expect 0 grammar check many.y
has out 'reduce/reduce conflict in b'
has out '271  LALR(1) shift/reduce conflict in e (from line 32)'
(($(wc -l <out) < 450)) || fail "the report is too long"
