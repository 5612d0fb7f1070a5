#!/usr/bin/env bash
# `corpus break`, and `recovery` on planted errors.
# shellcheck source=../support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

expect 0 corpus generate microjava --count 12 --size 1000 --out valid
quality='[.results[] | del(.time_median_ms, .time_p99_ms)], .differences, .examples'

# Every kind is planted; every mutant is broken, and its original valid.
expect 0 corpus break microjava valid --count 120 --seed 5 --out planted --json
json '[.cases, .errors > 120, .valid_mutants_dropped > 0, ([.kinds[] | select(. > 0)] | length)]' \
    '[120,true,true,7]'
expect 1 parse microjava planted/broken -b lalr-dense --json
json_lines '[length, (map(select(.accepted)) | length)]' '[120,0]'
expect 0 parse microjava planted/fixed -b lalr-dense
same "$(jq -c '[.format, .version, (.cases | length)]' planted/truth.json)" '["parsemark-truth",1,120]'
expect 2 corpus break microjava valid --out planted
has err 'is there already'

# The truth names the place: putting the lost token back there gives the original's tokens.
expect 0 corpus break microjava valid --count 3 --kind missing --errors 1 --out one
while IFS=$'\t' read -r name line column text; do
    awk -v line="$line" -v column="$column" -v text="$text" \
        'NR == line { $0 = substr($0, 1, column - 1) " " text " " substr($0, column) } 1' \
        "one/broken/$name" >repaired.mj
    expect 0 scan microjava repaired.mj --json
    repaired=$(jq -c '[.tokens[].text]' out)
    expect 0 scan microjava "one/fixed/$name" --json
    json '[.tokens[].text]' "$repaired"
done < <(jq -r '.cases | to_entries[] |
    [.key, (.value.errors[0] | .line, .column, .fixed.text)] | join("\t")' one/truth.json)
[[ -s repaired.mj ]] || fail "no case was repaired"

# The seed alone decides the figures: not the jobs, the other back ends, or a round trip through the disk.
expect 0 recovery microjava valid --cases 120 --seed 5 --jobs 1 -b rd-sync,lalr-dense --json
first=$(jq -c "$quality" out)
lalr=$(jq -c '.results[1] | del(.time_median_ms, .time_p99_ms)' out)
expect 0 recovery microjava --broken planted/broken --fixed planted/fixed --seed 5 --jobs 3 \
    -b rd-sync,lalr-dense --json
json "$quality" "$first"
expect 0 recovery microjava valid --cases 120 --seed 6 -b rd-sync,lalr-dense --json
[[ $(jq -c "$quality" out) != "$first" ]] || fail "the seed makes no difference"

# The controls score badly.
expect 0 recovery microjava valid --cases 120 --seed 5 -b lalr-dense,rd-sets --controls --json
json '.results[0] | del(.time_median_ms, .time_p99_ms)' "$lalr"
json '[.results[] | select(.control) | .backend]' '["control-stop","control-skip"]'
# shellcheck disable=SC2016 # the variables are jq's
json '[.results[] | select(.control | not)] as $real | [.results[] | select(.control) | . as $control |
    .poor > 0.85, .exact_repair < 0.05, .parsed_to_end < 0.2, ($real[] |
    .errors_found > $control.errors_found, .tree_similarity > $control.tree_similarity + 0.1,
    .tokens_skipped < $control.tokens_skipped, .poor < $control.poor)] | unique' '[true]'
json '[.results[] | .excellent + .good + .poor | . * 1000 | round] | unique' '[1000]'
json '.results[0] | [.intervals.poor.low < .poor, .poor < .intervals.poor.high,
    ([.by_kind[].cases] | add)]' '[true,true,120]'

# A truth that is damaged, newer or out of date is never used in silence.
victim=$(jq -r '.cases | keys[0]' one/truth.json)
echo 'program' >>"one/broken/$victim"
expect 0 recovery microjava --broken one/broken --fixed one/fixed -b lalr-dense --json
json '[.cases, .unusable[0].reason]' '[2,"truth_mismatch"]'
sed -i 's/"version": *1/"version": 2/' one/truth.json
expect 2 recovery microjava --broken one/broken --fixed one/fixed -b lalr-dense
has err 'has version 2'

# People leave out semicolons: 35 of every 74 single edits.
expect 0 corpus break microjava valid --count 300 --mix human --errors 1 --out human
same "$(jq '[.cases[].errors[] | select(.fixed.text == ";" and .broken.count == 0)] | length |
    . > 115 and . < 170' human/truth.json)" true

# Long files are cut into valid excerpts, which together hold the whole file.
{
    echo 'program Long { void main() {'
    for ((i = 0; i < 400; i++)); do echo "  if (a > $i) { b = f(a, $i); }"; done
    echo '} }'
} >long.mj
expect 0 corpus break microjava long.mj --count 40 --max-tokens 1500 --out cut
expect 0 parse microjava cut/fixed -b lalr-dense
same "$(find cut/fixed -name '*.mj' -size +4k | wc -l)" 0
same "$(cat cut/fixed/* | grep -o 'a > [0-9]*' | sort -u | wc -l)" 400
expect 0 corpus break microjava long.mj --count 1 --max-tokens 0 --out whole
cmp long.mj whole/fixed/* || fail "the file was not kept whole"

# Files are saved as their originals were.
printf 'program P {\r\n  void main() { a = 1; }\r\n}\r\n' >windows.mj
expect 0 corpus break microjava windows.mj --count 1 --kind extra --out windows
cmp windows.mj windows/fixed/* || fail "the line ends changed"

echo 'program' >invalid.mj
expect 2 recovery microjava invalid.mj -b lalr-dense
has err 'no file is valid'
expect 2 corpus break microjava windows.mj --errors 5 --out crowded
has err 'no error could be planted'
expect 2 corpus break microjava --kind typo

# The page sets quality against the speed on valid input.
expect 0 recovery microjava valid --cases 20 -b lalr-dense,rd-sets --out study --json
json '.speeds | map_values(.value > 0)' '{"lalr-dense":true,"rd-sets":true}'
has study/index.html 'Quality against error-free speed'
