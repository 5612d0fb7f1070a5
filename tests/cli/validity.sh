#!/usr/bin/env bash
# What limits the figures stands above them, and nothing is ranked on another language.
source "$(dirname "$0")/../support/cli.sh"

cat >g.y <<'TEXT'
%token NUMBER NAME STRING
%%
list: %empty | list item ';' ;
item: NUMBER | NAME '=' item | STRING | '(' list ')' ;
TEXT
cat >g.l <<'TEXT'
%%
[0-9]+ return NUMBER;
[a-z]+ return NAME;
[;=()] return yytext[0];
[ \n] ;
TEXT
mkdir few most
for i in 1 2 3; do
    printf 'a = %s; b = c = 2; 3; 4;\n' $i >few/$i.txt
    printf '%s;\n1 2;\n' $i >most/$i.txt
done
echo '= 1;' | tee few/wrong.txt >most/other.txt
cp few/1.txt most/good.txt
small=(-b 'lalr-dense,lalr-dense+stop' --size 20k --cases 30 --fuzz-time 0 --quick)

expect 0 compare g.y few "${small[@]}" --out few-report --json
json 'keys_unsorted[0]' '"validity"'
json '.validity | [.files, .rejected, .rejected_share, .most_are_rejected]' '[4,1,0.25,false]'
json '.validity | [.tokens, .tokens_never_scanned, (.tokens_not_in_files | length)]' '[7,["STRING"],2]'
json '[.bench, .recovery | .validity.rejected]' '[1,1]'
has few-report/index.html "1 of your 4 files (25%) is rejected"
has few-report/index.html "Fastest parser"
has few-report/index.html 'class="number best"'

expect 0 compare g.y most "${small[@]}" --out most-report
has out "4 of your 5 files (80%) are rejected"
has out "cannot yield 1 of the grammar's 7 tokens (STRING)"
has most-report/index.html "the grammar or scanner is the likely cause"
has most-report/index.html "commonest first error, in 3 files, is at most/1.txt:2:3, on NUMBER"
for winner in "Fastest parser" "Best recovery" "Textbook claims" 'class="number best"' "differences from"; do
    lacks most-report/index.html "$winner"
done
same "$(jq -c .bench.claims most-report/results.json)" '[]'
expect 0 report --out site
has out "1 grammar rejected most of the files"
has site/speed-g.html "so no winner is named"
lacks site/speed-g.html "Fastest parser"
has site/recovery-g.html "so no winner is named"

expect 0 bench g.y most -b lalr-dense --size 20k --rounds 6
same "$(head -c 28 out)" "warning: 4 of your 5 files ("
expect 0 recovery g.y most -b lalr-dense --cases 20 --format latex
same "$(head -c 21 out)" "% 4 of your 5 files ("

# This parser rejects every text with a name in it.
cat >picky.c <<'TEXT'
#include <parsemark/backend.h>
static pm_verdict parse(const pm_request *request, pm_result *result) {
    if (strpbrk(request->text, "abc") != NULL) {
        pm_result_add_error(result, 0, 0, "no names");
    }
    return pm_result_verdict(result);
}
const pm_backend pm_plugin = {PM_BACKEND_ABI, "picky", 0, parse, 0};
TEXT
echo '1; 2; (3; 4;); 5;' >numbers.txt
expect 0 recovery g.y few/1.txt numbers.txt -b lalr-dense --plugin picky.c --cases 40 --csv cases.csv --json
named=$(grep -c 'few/1.txt.*lalr-dense' cases.csv)
((named > 0 && named < 40)) || fail "the cases do not come from both files"
json '.results | map(.cases_left_out)' "[0,$named]"
same "$(grep -c 'few/1.txt.*picky' cases.csv)" 0
expect 0 recovery g.y few/1.txt -b lalr-dense --plugin picky.c --cases 10 --json
json '.results[1] | [.cases_left_out, .errors_found]' '[10,null]'
expect 0 recovery g.y few/1.txt -b lalr-dense --plugin picky.c --cases 10
has out "10 for picky"

# A long file is cut down to --size, although it is one bracket.
{ echo '(' && seq -f 'a = (%.0f; b = 1;);' 60000 && echo ');'; } >long.txt
expect 0 compare g.y long.txt -b lalr-dense --size 400k --cases 0 --fuzz-time 0 --quick --json
json '.bench.input | [.kind, .bytes > 400000, .bytes <= 409600]' '["files",true,true]'
has out "stand in for long.txt"
