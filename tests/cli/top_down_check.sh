#!/bin/bash
# What `grammar check`, `sets` and `table` say about top-down parsing.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/top_down.sh"

ll_conflicts='[.diagnostics[] | select(.message | startswith("LL(1) conflict"))]'
fits='[.backends[] | select(.name | test("^(rd|ll)-")) | .fit]'

# The input must put the decision where the token can really follow: inside a second `if`.
grammar else 'S = "if" "c" S ["else" S] | "x".'
expect 0 grammar check else.atg --json
json "$ll_conflicts | map([.line, .column, .details[2]])" \
    '[[3,16,"input:   \"if\" \"c\" \"if\" \"c\" \"x\" . \"else\""]]'
json "[.ll_k, ($fits | unique)]" '[null,["exact"]]'

grammar common 'S = "go" (A "b" | A "c"). A = "a" {"a"}.'
expect 0 grammar check common.atg --json
json "$fits" '["exact","exact","exact","exact","inexact","inexact"]'
expect 0 grammar check common.atg
has out 'common.atg:3:19: warning: LL(1) conflict in S on "a"'
has out 'alternative 1: A "b"   (chosen by ll-table and ll-fast)'
has out 'S: A "b" | A "c"'
has out 'Recursive descent makes 2 decisions: 1 by the next token and 1 by prediction'
has out 'input:   "go" . "a"'
has out 'left-factor'

grammar indirect 'S = "s" A. A = ["x"] B "a" | "a". B = A "b".'
expect 0 grammar check indirect.atg
has out 'A is left-recursive (A -> B -> A)'

grammar weaker 'S = "a" A "a" "a" | "b" A "b" "a". A = ["b"].'
expect 0 grammar check weaker.atg
has out 'the grammar is LL(2), but only strong LL(3)'

# Lookahead stands in for a resolver where it can.
grammar near 'S = IF (isLabel()) "a" ":" | "a" "=".'
expect 0 grammar check near.atg --json
json "$fits | unique" '["exact"]'
grammar far 'S = IF (isList()) {"a"} ":" | {"a"} "=".'
expect 0 grammar check far.atg --json
json "$fits" '["inexact","inexact","inexact","inexact","unusable","unusable"]'
json '.backends[0].reason | test("the IF resolver in S is host code")' true
json '.backends[4].reason | test("S needs its IF resolver")' true

# Hundreds of conflicts each get their input.
productions=$(for i in {1..400}; do echo "P$i = \"(\" P$i \")\" | \"(\" P$((i + 1)) \"]\"."; done)
grammar many "S = P1. $productions P401 = \"x\"."
expect 0 grammar check many.atg --json
json "$ll_conflicts | map(select(.details[2] | startswith(\"input:\"))) | length" 400

# The fourth token decides, after any three of 250.
grammar explosive "S = W W W \"a\" | W W W \"b\". W = $(printf '"w%d" | ' {1..249}) \"w0\"."
expect 0 grammar check explosive.atg --json
json '[.ll_k, any(.diagnostics[]; .message | test("LL.k. analysis stopped at its limit"))]' '[null,true]'
expect 0 grammar sets explosive.atg --k 4
has err 'stopped at the limit of 20000000 steps'

# No identifier is an anchor; ";" and "}" are.
expect 0 grammar sets microjava --json
json '.sync_points[] | select(.production == "Statement") | .anchors | join(" ") | gsub("\""; "")' \
    '"; { } break if print read return while eof"'
expect 0 grammar check json
has out 'no SYNC is marked'
has out 'Array: at the separator of {"," Value}'
