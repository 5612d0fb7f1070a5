#!/bin/bash
# Tokens, verdicts and trees are those of ANTLR's own interpreter, on written inputs and mutants.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

jars=/usr/share/java
[[ -f $jars/antlr4.jar ]] || skip "antlr4 is not installed"
command -v javac >/dev/null || skip "no Java compiler is installed"
fixtures=$PROJECT/tests/cli/fixtures/antlr
names=(Operators Tokens Template Lines)

java -Dfile.encoding=UTF-8 -XX:TieredStopAtLevel=1 \
    -cp "$jars/antlr4.jar:$jars/antlr4-runtime.jar:$jars/antlr3-runtime.jar:$jars/stringtemplate4.jar" \
    "$fixtures/Oracle.java" "$fixtures" "${names[@]}" 2>err || fail "the oracle did not run"

for name in "${names[@]}"; do
    (($(grep -c '^rejected' "$name.expected") >= 10 && $(grep -c '^ (start' "$name.expected") >= 30)) ||
        fail "the inputs for $name are too one-sided"
    for backend in rd-sync glr; do
        expect 1 parse "$fixtures/$name.g4" "$name" --start start -b "$backend" --tree --json
        jq -r 'def show: if has("children") then " (" + .symbol + (.children | map(show) | join("")) + ")"
                         else " " + .symbol + ":" + (.text | gsub("\n"; "⏎")) end;
               if .accepted then .tree | show else "rejected" end' out >actual
        diff "$name.expected" actual >out || fail "$backend differs from ANTLR on $name"
    done
done
