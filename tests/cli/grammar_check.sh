#!/usr/bin/env bash
# `grammar check`, `list` and `parse` on grammars that not every back end can run.
source "$(dirname "$0")/../support/cli.sh"

grammar() { printf 'COMPILER S\nPRODUCTIONS\n%s\nEND S.\n' "$2" >"$1.atg"; }

grammar running 'S = X Y | S X Y. X = "a" | "a" "a" "b". Y = "b" | "b" "b" "a".'
expect 0 grammar check running.atg --json
json '[.classes.ll1, .classes.lr0, .classes.lalr1, .ll_k, .states.lalr1, .conflicts.lalr1]' \
    '[false,false,true,null,12,{"shift_reduce":0,"reduce_reduce":0}]'
json '[.table_bytes.dense, .table_bytes.fused]' '[144,96]'
expect 0 grammar check running.atg
has out "cannot run:"
expect 0 list running.atg --json
json '[.backends | index("ll-table", "rd-plain", "lalr-packed") != null]' '[false,true,true]'

# The back ends that can run still do.
printf 'a b b a a b' >sentence
expect 0 parse running.atg sentence -b ll-table,lalr-dense --scanner table --json
json '.backend' '"lalr-dense"'
has err "running.atg:3:"
has err "ll-table cannot run this grammar"
has err "rewrite"
expect 2 parse running.atg sentence -b ll-table

grammar undefined 'S = "a" T.'
expect 1 grammar check undefined.atg --json
json '[.diagnostics[] | [.line, .column, .severity]]' '[[3,9,"error"]]'
json '.classes' null
expect 2 parse undefined.atg sentence
has err "undefined.atg:3:9: error:"
expect 2 grammar check missing.atg

expect 0 grammar check microjava --json
json '[.classes.ll1, .conflicts.lalr1.shift_reduce, (.backends | map(.fit) | unique)]' '[false,1,["exact"]]'
