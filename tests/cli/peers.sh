#!/usr/bin/env bash
# Exported grammars, and the other tools' output as peers.
# shellcheck source=../support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

for tool in re2c flex bison byacc lemon cococpp; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done
# ANTLR is slow to build, and has a test of its own.
mkdir absent
ln -s /bin/false absent/antlr4
export PATH=$PWD/absent:$PATH
sums=$PROJECT/tests/cli/fixtures/sums.atg
brief=(--rounds 6 --size 20k -b lalr-dense)

# An export works as it is, by the commands that are printed.
expect 0 grammar export microjava --out exported
bash -e out >tools.log 2>&1 || has tools.log "1 parsing conflicts"
cat >main.c <<'END'
#include <stdio.h>
int yyparse(void);
void yyerror(const char *message) { puts(message); }
int main(void) { return yyparse(); }
END
cc -o recognise main.c lex.yy.c microjava.tab.c
./recognise <"$PROJECT/corpus/languages/microjava/valid/bank.mj" || fail "flex and Bison reject bank.mj"
! ./recognise <"$PROJECT/corpus/languages/microjava/invalid/missing-brace.mj" >said || fail "they accept too much"
has said "syntax error"
expect 0 grammar export lua --to coco
has err "for coco, there is no text from [[ to its closer"
expect 2 grammar export json --to antlr
has err 'not "antlr"'
expect 2 grammar export json --to flex,bison
printf '%%%%\ns: %s;\n' "'a'" >own.y
expect 2 grammar export own.y --out .
has err "is the grammar itself"
has own.y "s: 'a';"

# All that a lexicon can have, and a parser that Coco/R's method cannot be.
cat >hard.atg <<'GRAMMAR'
COMPILER Items
IGNORECASE
CHARACTERS
  letter = 'a'..'z' + '\u00e4' + '\u4e00'..'\u9fff'.
  digit  = '0'..'9'.
TOKENS
  name   = letter {letter}.
  number = digit {digit} | digit {digit} CONTEXT ("..").
  real   = digit {digit} '.' {digit}.
  text   = $long "[" "=" "[" TO "]" "=" "]".
COMMENTS FROM "(*" TO "*)" NESTED
COMMENTS $long "--[" "=" "[" TO "]" "=" "]"
COMMENTS FROM "--" TO '\n'
COMMENTS FROM "#" TO '\n' $first_line
IGNORE '\n'
PRODUCTIONS
  Items = [Items] Item.
  Item  = name | number [".." number] | real | text | "begin" Items "end".
END Items.
GRAMMAR
{
    echo '#!first line'
    for ((i = 0; i < 7000; i++)); do
        printf '%s\n' 'BeGin bär 中 1..2 3. [==[ ]] ]=] ]==] (* (* *) * ) *) --[=[ ]]' ']=] ending --[= x' 'END [[]] a b c d'
    done
    printf 'x --'
} >hard.txt
expect 0 bench hard.atg hard.txt --peers "${brief[@]}" --json
json '[.input.kind, [.results[] | select(.role != "own") | .name]]' \
    '["files",["re2c","flex","flex-default","bison","byacc","lemon","flex+bison","re2c+lemon","memcpy"]]'
json '[.peers[] | select(.left_out) | [.name, .stage, (.left_out | test("left-recursive"))]]' \
    '[["coco","scan",false],["coco","parse",true],["coco","total",true],["antlr","parse",false]]'
json '.peers[] | select(.name == "flex") | .options | test("^-C[fF]$")' true
json '.results[] | select(.stage == "parse" and .name == "lalr-dense") | .times_as_fast_as | keys' \
    '["bison","byacc","lemon"]'

# Precedences, an action within a rule, and Yacc's `error`.
cat >calc.y <<'END'
%token NUM ID
%nonassoc '<'
%left '+' '-'
%right '^'
%precedence NEG
%%
lines: %empty | lines line;
line: exp ';' | error ';' | ID { note(); } '=' exp ';';
exp: NUM | exp '<' exp | exp '+' exp | exp '-' exp | exp '^' exp | '-' exp %prec NEG | '(' exp ')';
END
expect 0 bench calc.y --peers "${brief[@]}" --json
json '[.peers[] | select(.left_out) | .name] | unique' '["antlr","coco"]'

# A missing tool, one that fails, one that scans otherwise and one that accepts anything.
mkdir tools
for program in $(compgen -c | grep -E '^(clang|gcc|cc|ld|as|m4|sed|cococpp)([-.][-.a-z0-9]+)?$' | sort -u); do
    ln -s "$(command -v "$program")" tools/
done
fake() {
    printf '#!/bin/sh\nfor last; do :; done\n%s\n' "$2" >"tools/$1"
    chmod +x "tools/$1"
}
fake flex 'echo "flex: error: out of order"; exit 1'
fake re2c "[ ! -f \"\$last\" ] || sed -i 's/YIELD(T_number)/YIELD(T_none)/' \"\$last\"; exec $(command -v re2c) \"\$@\""
fake bison "[ ! -f \"\$last\" ] || sed -i 's/^%{/%initial-action { YYACCEPT; }\n%{/' \"\$last\"; exec $(command -v bison) \"\$@\""
status=0
PATH=$PWD/tools "$PARSEMARK" bench "$sums" --peers "${brief[@]}" --json >out 2>err || status=$?
same $status 0
json '[.results[] | select(.role == "peer") | "\(.name) \(.stage)"]' '["coco scan","coco parse","coco total"]'
jq -r '.peers[] | "\(.name): \(.left_out)"' out >reasons
has reasons "lemon: lemon is not installed (Debian: apt install lemon)"
has reasons "antlr: antlr4"
has reasons "flex: flex refuses the grammar: flex: error: out of order"
has reasons "re2c: it gives other tokens at line"
has reasons "bison: it accepts an unfinished beginning of"

# Coco/R's recovery is scored, and notices an error where ours do.
expect 0 recovery "$sums" --peers -b rd-sync --cases 40 --json
json '[.results[] | [.backend, .errors_found > 0.5, .crashes]]' '[["rd-sync",true,0],["coco",true,0]]'

# As oracles, the peers expose the one among them that accepts anything.
mkdir liar
cp tools/bison liar/
PATH=$PWD/liar:$PATH expect 1 fuzz "$sums" --peers -b lalr-dense --target agreement --time 2 --json
has out bison
lacks err "is left out"

# A peer that settles a conflict by rule loses programs, which is no finding.
printf '%s\n' 'COMPILER S PRODUCTIONS' 'S = X "a" "b" | Y "a" "c". X = "n". Y = "n".' 'END S.' >lossy.atg
mkdir alone
for tool in re2c flex byacc lemon cococpp; do
    ln -s /bin/false alone/$tool
done
PATH=$PWD/alone:$PATH expect 0 fuzz lossy.atg --peers -b rd-plain --target derivations --time 1 --no-coverage
has out 'settled by rule in bison'
