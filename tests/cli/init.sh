#!/usr/bin/env bash
# parsemark init, on projects laid out as real ones are.
source "$(dirname "$0")/../support/cli.sh"

mkdir -p shop-1.2/{src/parser,lex,include,out,vendor/other,tests/{more,old},doc}
cat >shop-1.2/src/parser/parser.y <<'TEXT'
%{
#error this must never be compiled
%}
%token NUMBER NAME PRICE
%%
list: %empty | list item ';' ;
item: NUMBER | PRICE NAME '=' item | '(' list ')' ;
TEXT
cat >shop-1.2/lex/tokens.l <<'TEXT'
%%
price return PRICE;
[0-9]+ return NUMBER;
[a-z]+ return NAME;
[;=()] return yytext[0];
[ \n] ;
. return '?';
TEXT
printf '%%%%\n[a-z]+ return WORD;\n' >shop-1.2/src/other.l
(
    cd shop-1.2
    for file in tests/{a,b}.prices tests/more/c.prices out/copy.prices vendor/other/d.prices; do
        echo 'price tea = 3; (1; 2;);' >"$file"
    done
    echo 'price tea 3;' | tee tests/bad_1.prices tests/old/rejected.prices >/dev/null
    echo 'price tea = (1;);' >top.prices
    echo 'Some notes.' >doc/notes.txt
    : >doc/empty.txt
    sed 's/PRICE/COST/' src/parser/parser.y | tee vendor/other/x.y >out/y.y
    : >out/CMakeCache.txt
    cat >out/compile_commands.json <<TEXT
[{"directory": "$PWD/out", "file": "../src/main.c", "command": "cc -DWRONG -c ../src/main.c"},
 {"directory": "$PWD/out", "file": "tokens.c",
  "command": "cc -O2 -I ../include -isystem /usr/include '-DWHO=\"a b\"' -std=gnu11 -o tokens.o -c tokens.c"}]
TEXT
)

expect 0 init shop-1.2 --dry-run
[[ ! -e shop-1.2/parsemark.conf ]] || fail "a dry run wrote"
expect 0 init shop-1.2 --json
json '.sections | map([.name, .grammar, .lexer])' '[["shop","src/parser/parser.y","lex/tokens.l"]]'
json '.sections[0] | [.files, .exclude, .file_count, .accepted]' '[["**/*.prices"],["./out","./vendor","bad_*"],5,4]'
same "$(jq -r '.sections[0].cflags' out)" "-Iinclude -isystem /usr/include '-DWHO=\"a b\"' -std=gnu11"
json '[.passed_over, .missing]' '[["out","vendor"],[]]'

cd shop-1.2/tests
expect 1 parse shop --json
json_lines 'map(select(.accepted | not).file)' '["../tests/old/rejected.prices"]'
json_lines length 5
expect 1 parse shop a.prices --plugin ../parsemark_plugin.c
has "$SCRATCH/out" "not filled in yet"
expect 0 nightly ../parsemark.conf --dry-run
cd "$SCRATCH"

echo '# mine' | tee shop-1.2/parsemark.conf >shop-1.2/parsemark_plugin.c
expect 0 init shop-1.2
has out "left unchanged"
has out "[shop]"
same "$(cat shop-1.2/parsemark.conf shop-1.2/parsemark_plugin.c | xargs)" "# mine # mine"

# A split ANTLR grammar with a built-in language's name, a grammar without a scanner, and a broken one.
mkdir -p 'many [1]'/{json/examples,bare/tests,wrong}
cd 'many [1]'
printf 'lexer grammar JSONLexer;\nN: [0-9]+;\nC: ",";\nWS: [ \\n] -> skip;\n' | tr '"' "'" >json/JSONLexer.g4
printf 'parser grammar JSONParser;\noptions { tokenVocab = JSONLexer; }\nall: N (C N)* EOF;\n' >json/JSONParser.g4
echo '1, 2' | tee json/examples/{one,two} >/dev/null
echo '1, 2,' >json/examples/three
echo 'expected' >json/examples/three.errors
printf '%%token ALPHA\n%%%%\nall: ALPHA;\n' >bare/grammar.y.in
echo 'a' | tee bare/tests/{1,2}.bare >/dev/null
printf '%%%%\nall: missing;\n' >wrong/w.y
echo '[{' >compile_commands.json
expect 0 init --json
json '.sections | map([.name, .lexer, .file_count, .accepted])' '[["bare",null,0,0],["my-json",null,2,2]]'
cd "$SCRATCH"
has out "wrong/w.y cannot be used"
has out "No files were tried on bare/grammar.y.in, as its scanner was not found"
has out "compile_commands.json cannot be read"
has 'many [1]/parsemark.conf' '# files = bare/tests/*.bare'
expect 0 parse my-json --config 'many [1]/parsemark.conf' --json
json_lines length 2

mkdir empty
expect 1 init empty
has out "No grammar"
same "$(ls empty)" ""
expect 2 init absent
