#!/bin/bash
# `fuzz` finds planted faults, blames the right back end, and never calls a failure clean.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/sums.sh
source "$PROJECT/tests/support/sums.sh"
need_fuzzer

two=(sums.atg -b "rd-plain,lalr-dense" --jobs 2)
findings='[.targets[] | .name + " " + .findings[].kind] | sort'
faulty sound lenient picky overreads twice exits leaks hangs aborts

expect 0 fuzz "${two[@]}" --plugin sound.c --time 4 --json --out report
json '[.targets[].name]' '["rd-plain","lalr-dense","sound","agreement","derivations","scanners"]'
json 'all(.targets[]; .executions > 30 and .edges > 0 and .findings == [] and .error == null)' true
json '.elapsed > 3 and all(.targets[]; .timeline[-1][1] == .edges)' true
json '.targets[1].coverage | [.productions, .states.reached == .states.total, .recovery_paths.reached > 0]' \
    '[{"total":3,"reached":3,"missed":[]},true,true]'
# The sound plug-in never runs the lines of its faults.
json '.targets[2].coverage.lines.files | map(.name | endswith("/sound.c"))' '[true]'
json '.targets[2].coverage.lines.files[0].missed | split(", ")[0]' \
    "\"$(grep -n 'exit(0)' sound.c | awk -F: '{print $1 "-" $1 + 1}')\""
has report/index.html 'What was never reached'
same "$(xmllint --xpath 'concat(count(//testcase), " ", count(//failure))' report/junit.xml)" "6 0"

# A merge keeps the smallest input of each behaviour.
corpus=$PARSEMARK_STORE/fuzz/sums/corpus/sound
printf '1+1;' | tee "$corpus/a" "$corpus/b" >"$corpus/c"
quick=("${two[@]}" --no-coverage --json)
expect 0 fuzz "${quick[@]}" --plugin sound.c --target sound --jobs 1 --time 1
[[ ! -e $corpus/b && ! -e $corpus/c ]] || fail "copies of an input outlived the merge"
json '.targets[0].corpus.files' "$(find "$corpus" -type f | wc -l)"

# The search goes on after a finding, and meeting it again adds none.
mkdir deep
printf '(' >deep/one.sum
printf '((' >deep/two.sum
expect 1 fuzz "${quick[@]}" deep --time 6 --out report --plugin overreads.c --target overreads \
    --plugin exits.c --target exits --plugin leaks.c --target leaks --plugin hangs.c --target hangs
json "$findings" '["exits crash","hangs steps","leaks leak","overreads crash"]'
json '[.targets[].findings[].status] | unique' '["new"]'
has out 'heap-buffer-overflow in parse (overreads.c:'
has out 'a call of exit()'
same "$(xmllint --xpath 'count(//failure)' report/junit.xml)" 4
same "$(jq -c '.runs[0].results[0].locations[0].physicalLocation | [.artifactLocation.uri, .region.startLine]' report/fuzz.sarif)" \
    "[\"overreads.c\",$(grep -n 'token + 1\]' overreads.c | cut -d: -f1)]"
same "$(jq -c '.runs[0] | [(.tool.driver.rules | all(.shortDescription.text and .fullDescription.text and .help.text)),
    (.results | all(.locations[0].physicalLocation.region | length == 4)),
    ([.results[].partialFingerprints.primaryLocationLineHash // empty] | unique | length)]' report/fuzz.sarif)" '[true,true,4]'

# A finding is stored whole and minimal, and its command works from any folder.
overreads=("${quick[@]}" --plugin overreads.c --target overreads --time 1)
id=$(jq '.targets[0].findings[0].id' out)
expect 1 fuzz "${overreads[@]}"
json '.targets[0].findings | map([.id, .status, .minimal])' "[[$id,\"known\",true]]"
kept=$(dirname "$(jq -r '.targets[0].findings[0].input' out)")
[[ $kept == "$(realpath "$PARSEMARK_STORE")"/fuzz/* ]] || fail "$kept is outside the store"
same "$(cat "$kept/input")" "("
has "$kept/log" 'ERROR: AddressSanitizer: heap-buffer-overflow'
same "$(cat "$kept/reproduce")" "$(jq -r '.targets[0].findings[0].reproduce' out)"
status=0
(cd / && sh "$kept/reproduce") >out 2>err || status=$?
same $status 1
has out 'ERROR: AddressSanitizer: heap-buffer-overflow'

# Corrected, it is reported as fixed once; broken again, it is new.
cp overreads.c broken
sed -i 's/token + 1\]/token]/' overreads.c
sh "$kept/reproduce" >out 2>err || fail "the corrected plug-in still fails"
has out 'overreads: passed'
expect 0 fuzz "${overreads[@]}"
json '.targets[0].fixed | map([.id, .status])' "[[$id,\"fixed\"]]"
has out 'has 3 open findings that this run could not check'
expect 0 fuzz "${overreads[@]}" --time 0.2
json '.targets[0].fixed' '[]'
cp broken overreads.c
expect 1 fuzz "${overreads[@]}" --time 0.2
json '.targets[0].findings | map([.id, .status, .was_fixed])' "[[$id,\"new\",true]]"

# Two faults of one parser are two findings.
expect 1 fuzz "${quick[@]}" --plugin twice.c --target twice --replay deep
json '[.targets[0].findings[].id] | unique | length' 2

# Among others, a crash is still its own, compiled or not; and it hides no deviation of another.
clang -shared -fPIC -I"$PROJECT/parsers/include" aborts.c -o "it aborts.so"
expect 1 fuzz sums.atg deep -b lalr-dense --plugin "it aborts.so" --plugin lenient.c --target agreement \
    --time 5 --jobs 1 --no-coverage --json
json "$findings | unique" '["aborts crash","agreement disagreement"]'
json '[.targets[1].findings[].backend] | unique' '["lenient"]'
has out 'aborts came compiled'

expect 1 fuzz sums.atg -b lalr-dense --plugin picky.c --target derivations --time 0.2 --no-coverage --json
json "$findings" '["derivations rejection"]'

# A compiled plug-in counts no steps, so the clock ends its hang.
clang -shared -fPIC -I"$PROJECT/parsers/include" hangs.c -o hangs.so
expect 1 fuzz sums.atg -b lalr-dense --plugin hangs.so --target hangs --timeout 1 --replay deep/one.sum --json
json "$findings" '["hangs timeout"]'

# Where a conflict was settled by rule, a difference is shown and is no finding.
cat >conflict.atg <<'EOF'
COMPILER S
PRODUCTIONS
  S = {"a"} "a" "a" "a" "a" "a" "b" | "c".
END S.
EOF
expect 0 fuzz conflict.atg -b ll-table,rd-backtrack --target agreement --time 0.5 --no-coverage --json
json '[.differences[].backend]' '["ll-table"]'
has out 'the languages may differ'

# The layouts of one automaton are held to each other all the same.
echo 'COMPILER S PRODUCTIONS S = A | B. A = "a". B = "a". END S.' >ambiguous.atg
expect 0 fuzz ambiguous.atg -b lalr-dense,lr1-dense,lalr-list --target agreement --no-seeds --export exported
same "$(grep -o 'dialect=.' exported/targets/ambiguous_agreement.c | xargs)" "dialect=1 dialect=2 dialect=1"

# Two exact back ends read `c c` differently here, and neither is wrong.
echo 'COMPILER S PRODUCTIONS S = {S "c"} | "c". END S.' >open.atg
printf 'c c' >open.txt
expect 0 fuzz open.atg open.txt -b glr,rd-plain --target agreement --time 0.5 --no-coverage --json
has out 'the trees of glr are not compared'

# This one loads here, but not in the fuzzer, which has no Jansson.
{ cat sound.c && echo 'void *json_null(void); void *(*needs)(void) = json_null;'; } >needy.c
expect 2 fuzz sums.atg -b lalr-dense --plugin needy.c --target sound --time 1 --no-coverage --json
json '.targets[0] | [.executions, (.error | contains("did not start"))]' '[0,true]'

PARSEMARK_CLANG=no-such-clang expect 2 fuzz "${two[@]}"
has err 'apt install clang'
printf '#!/bin/sh\nexec clang -resource-dir "%s" "$@"\n' "$SCRATCH" >bare-clang
chmod +x bare-clang
PARSEMARK_CLANG=$SCRATCH/bare-clang expect 2 fuzz "${two[@]}"
has err 'apt install libclang-rt-dev'
expect 2 fuzz "${two[@]}" --target nobody
expect 2 fuzz "${two[@]}" --replay missing
expect 2 fuzz "${two[@]}" --sanitizer thread
