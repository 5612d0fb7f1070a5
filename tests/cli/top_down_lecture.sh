#!/bin/bash
# The lectures' worked examples of top-down parsing.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/top_down.sh"

# The running example of bottom-up parsing is left-recursive.
grammar running 'S = X Y | S X Y. X = "a" | "a" "a" "b". Y = "b" | "b" "b" "a".'
expect 0 grammar check running.atg --json
json '[.classes.ll1, .ll_k]' '[false,null]'
json '[.backends[] | select(.name | test("^(rd|ll)-")) | .fit]' \
    '["exact","exact","exact","unusable","unusable","unusable"]'
echo a b >input
expect 0 parse running.atg input -b rd-plain
expect 2 parse running.atg input -b ll-table
has err 'S is left-recursive (S -> S)'
has err 'parsemark grammar rewrite'

# Recovery sets: one message, x is skipped, and e is left for the outer production.
grammar sets 'S = "a" Y "e". Y = "b" "c" "d".' 'TOKENS x = "x".'
echo a b x e >input
expect 1 parse sets.atg input -b rd-sets --trace --json
errors_are '1:5 "c" expected'
json '[.trace[] | select(.action | test("^(skip|insert|match)")) | .stack + ": " + .action]' \
    '["S: match \"a\"","S Y: match \"b\"","S Y: skip \"x\"","S Y: insert \"c\"","S Y: insert \"d\"","S: match \"e\""]'

# A deletable alternative is taken on its own First and on what follows it.
grammar deletable 'S = Y "a". Y = {"b"} "c" | ["d"] | "e".'
expect 0 grammar check deletable.atg --json
json '[.classes.ll1, .ll_k]' '[true,1]'
expect 0 grammar sets deletable.atg --json
json '.productions[1]' \
    '{"name":"Y","deletable":true,"first":["\"b\"","\"c\"","\"d\"","\"e\""],"follow":["\"a\""]}'
echo a >alone
echo d a >after_d
expect 0 parse deletable.atg alone after_d -b ll-table --trace --json
json_lines 'map([.trace[].action | select(startswith("expand Y"))])' \
    '[["expand Y = Y_part2","expand Y_part2 = (empty)"],["expand Y = Y_part2","expand Y_part2 = \"d\""]]'

# Two tokens decide, and the error stands at the second.
grammar ll2 'S = ["id" "."] "id".'
expect 0 grammar check ll2.atg --json
json '[.classes.ll1, .ll_k]' '[false,2]'
json '[.backends[] | select(.name | test("^(rd|ll)-")) | .fit] | unique' '["exact"]'
expect 0 grammar sets ll2.atg --k 2 --json
json '.productions[0].first_k' '[["\"id\""],["\"id\"","\".\""]]'
echo id >short
echo id . id >long
echo id id >wrong
expect 1 parse ll2.atg short long wrong -b "$TOP_DOWN" --json
json_lines 'map([.file, .diagnostics[].column]) | unique' '[["long"],["short"],["wrong",4]]'

# Synchronisation: two messages, and the parser is back in step at `while`.
printf 'program P { void m() {\nif a > b , max = a; while (a > b) a--;\n} }\n' >slide.mj
expect 1 parse microjava slide.mj -b rd-sync --json
errors_are '2:4 "(" expected; 2:10 ")" expected'

# An else goes with the innermost if.
echo 'program P { void m() { if (a < b) if (c < d) ; else ; } }' >else.mj
expect 0 parse microjava else.mj -b "$TOP_DOWN,lalr-dense,lalr-packed" --tree --json
json_lines 'map(.tree) | unique | length' 1
json_lines '[.[0].tree | .. | objects | select(.children[0]?.text == "if") | .children | length]' '[5,7]'
