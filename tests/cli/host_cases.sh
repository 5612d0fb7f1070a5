#!/usr/bin/env bash
# --scanner host gives flex's and Bison's verdicts where reading a scanner is hard.
source "$(dirname "$0")/../support/cli.sh"

count=0
for folder in "$PROJECT"/tests/cli/fixtures/flex/*/; do
    cd "$folder"
    "$PARSEMARK" parse g.y ./*valid*.txt --scanner host -b lalr-list+stop --json >"$SCRATCH/out" 2>"$SCRATCH/err" ||
        (($? == 1)) || fail "$folder cannot be parsed"
    json_lines '[length > 0, all(.accepted == (.file | startswith("./valid")))]' '[true,true]'
    count=$((count + 1))
done
((count >= 12)) || fail "only $count scanners were tried"
