#!/usr/bin/env bash
# bench and recovery against baselines. The one slowdown is tenfold, so no load can hide it.
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"

bench=(bench sums.atg -b rd-plain --plugin mine.c --size 20k --rounds 6)
version PASSES=1
expect 2 "${bench[@]}" --against main
has err "make one with --save"
expect 2 "${bench[@]}" --save ''
PARSEMARK_COMMIT=one expect 0 "${bench[@]}" --save main
expect 2 "${bench[@]}" --against mian
has err "it has main"

# The baseline needs neither the old source nor the cache.
version PASSES=10
XDG_CACHE_HOME=$SCRATCH/empty expect 1 bench sums.atg -b mine --plugin mine.c --scanner table --size 10k --rounds 6 --against main --json --markdown pr.md
json '.regressions[] | select(.stage == "parse") | [.name, .verdict, .rerun, .low > 1, (.pairs | length) >= 16]' '["mine","slower",true,true,true]'
json '[.comparison.verdict, .comparison.baseline.commit]' '["slower","one"]'
has out "Both sides were timed on the baseline's"
has out "Only the baseline has rd-plain"
has pr.md "more time when parsing"

expect 0 "${bench[@]}" --save slow
version PASSES=1
PARSEMARK_MACHINE=elsewhere expect 0 "${bench[@]}" --against slow --threshold 50 --json
json '[.comparison.rows[] | select(.stage == "parse" and .metric == "seconds") | [.name, .verdict, .same_code]]' \
    '[["rd-plain","unchanged",true],["mine","faster",false]]'
has out "comes from another machine"

# A new token shifts every token code, and the old code must still get the tokens that it knows.
grammar=(bench sums.atg -b rd-plain --size 20k --rounds 6 --threshold 90 --against main --allow-missing --json)
sed -i 's/^  number = /  "pi"  number = /; s/Term = number/Term = "pi" | number/' sums.atg
expect 0 "${grammar[@]}"
json '[.comparison.rows[] | select(.metric == "seconds") | .same_code]' '[false,false,false,false,false,false]'
has out "The grammar has changed."
expect 1 "${grammar[@]}" --max-growth 0
json '[.regressions[].verdict] | unique' '["larger"]'
tabled=(bench sums.atg -b ll-table --size 20k --rounds 6 --threshold 90 --json)
expect 0 "${tabled[@]}" --save tabled
sed -i 's/Sum  = Term {"+" Term}/Sum  = Sum "+" Term | Term/' sums.atg
expect 1 "${tabled[@]}" -b lalr-dense --against tabled
json '.regressions | map([.name, .verdict])' '[["ll-table","broken"]]'
sed 's/";"/"!"/' "$PROJECT/tests/cli/fixtures/sums.atg" >sums.atg
expect 2 "${grammar[@]}"
json .comparison.verdict '"not compared"'
cp "$PROJECT/tests/cli/fixtures/sums.atg" .

if command -v valgrind >/dev/null; then
    counted=(bench sums.atg -b mine --plugin mine.c --size 20k --rounds 6 --threshold 90)
    PARSEMARK_CFLAGS=-O0 expect 0 "${counted[@]}" --save counted
    version PASSES=1+0*1
    sed -i 's/passes = PASSES;/passes = PASSES, more;/; s/^    return pm_result_verdict(result);/    more++;\n&/' mine.c
    PARSEMARK_CFLAGS=-O0 expect 0 "${counted[@]}" --against counted --callgrind --json
    json '[.comparison.rows[] | select(.metric == "instructions" and .old > 10000) | .new - .old] | [.[:3], (.[3:] | map(. > 0 and . < 10))]' \
        '[[0,0,0],[true,true]]'
fi

study=(recovery sums.atg -b rd-sync --plugin mine.c --cases 150 --errors 2 --json)
version GIVES_UP=0
expect 0 "${study[@]}" --save main
expect 0 "${study[@]}" --against main
json '[.comparison.verdict, ([.comparison.rows[].change] | unique), .comparison.notes]' '["unchanged",[0],[]]'
version GIVES_UP=1
expect 1 "${study[@]}" --against main
json '.regressions | map([.name, .metric, .verdict, .high < 0])' '[["mine","errors_found","worse",true]]'
regressions=$(jq -c .regressions out)
# With other cases, the baseline's are scored again.
expect 1 "${study[@]}" --against main --seed 7
json .regressions "$regressions"
has out "150 of its 150 cases could be used"

expect 0 store list --kind recovery --json
json '[(.runs | length), (.baselines | map(.name)), (.runs[0] | .seed, (.grammar_hash, .corpus_hash, .compiler, .flags, .processor | length > 0))]' \
    '[4,["main"],1,true,true,true,true,true]'
id=$(jq -r '.runs[2].id[:8]' out)
expect 0 store show "$id"
has out "errors found went from"
expect 0 store show "$id" --json
json '.samples["scores.json"].backends.mine.found | length' 150

expect 2 store prune
expect 0 store prune --older-than 1 --json
json .dropped '[]'
expect 0 store prune 's*' --dry-run
has out slow
expect 0 store prune 's*' --json
json '.dropped | map(.name)' '["slow"]'
expect 2 "${bench[@]}" --against slow

"$PARSEMARK" bench sums.atg -b rd-plain --self-test --trials 1 --size 20k --threshold 90 --json >out 2>err && fail "5% is below 90%"
json '[.trials, .benchmarks, .false_alarms, .caught, .passed]' '[1,6,0,0,false]'
