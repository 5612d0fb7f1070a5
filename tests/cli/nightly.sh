#!/usr/bin/env bash
# Some nights of a project, with a regression, a finding, a failed job and an interruption.
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"
source "$PROJECT/tests/support/browser.sh"
need_fuzzer

export PARSEMARK_MACHINE_LOCK=$SCRATCH/machine.lock
# A name that is markup, a formula, and a command.
# shellcheck disable=SC2016
odd='=<b id=injected>$(touch injected)|*x*'
mv sums.atg "$odd.atg"
configure() {
    printf '%s\n' 'size = 20k' 'rounds = 6' 'cases = 60' 'threshold = 50' 'keep = 2' 'time = 2' \
        "[$odd.atg]" 'backends = rd-sync' 'plugin = mine.c' "$@" >parsemark.conf
}
topics() { json '[.news[] | select(.is_bad and (.text | test("to verdict") | not)) | [.topic, .is_new]] | unique' "$1"; }

version PASSES=1
configure 'run = bench, recovery'
PARSEMARK_COMMIT=c1 expect 0 nightly --json
json '[.verdict, (.jobs | map(.status))]' '["All is well.",[0,0]]'
has out "2 runs had no baseline"

version PASSES=10
PARSEMARK_COMMIT=c2 expect 1 nightly --json
topics '[["slower",true]]'
slow_night=$(jq -r .night out)
# It stays a regression until it is fixed or accepted.
PARSEMARK_COMMIT=c3 expect 1 nightly --json
topics '[["slower",false]]'
expect 0 nightly --accept

# A night that is killed while another job holds the machine resumes with the job that was due.
exec 9>"$PARSEMARK_MACHINE_LOCK"
configure 'run = bench, recovery' '[json]' 'run = recovery' 'backends = rd-sync'
flock --shared 9
PARSEMARK_COMMIT=c4 "$PARSEMARK" nightly >out 2>waiting 9>&- &
night=$!
await() { for _ in {1..1200}; do ! grep -qsF -- "$1" waiting || return 0; sleep 0.1; done; fail "never said: $1"; }
await "waits for another job"
expect 2 nightly
has err "another night is running"
flock --unlock 9
await "job 2 of 3"
kill -9 $night
wait $night || true
exec 9>&-
PARSEMARK_COMMIT=c4 expect 0 nightly --json
has err "resuming the night"
lacks err "job 1 of 3"
json '.jobs | map([.status, .run != null])' '[[0,true],[0,true],[0,true]]'
has out "No longer reported"
expect 0 store list --kind bench --json
json '[(.runs | map(.commit)), (.baselines | map(.name[:5] + " " + .commit))]' \
    '[["c1","c2","c3","c4"],["night c3","last- c4","night c4"]]'

# One job cannot run, one finds a crash, and the others are not lost.
echo 'COMPILER Bad PRODUCTIONS Bad = Missing. END Bad.' >bad.atg
cp "$odd.atg" sums.atg
faulty overflows
configure 'run = bench, recovery' '[bad.atg]' 'run = bench' '[sums.atg]' 'run = fuzz' 'backends = rd-sync' 'plugin = overflows.c'
# The store has the crash already, as after a job that was killed, but no night has reported it.
expect 1 fuzz sums.atg -b rd-sync --plugin overflows.c --target overflows --time 5
PARSEMARK_COMMIT=c5 expect 2 nightly --json --time 30
topics '[["failed",true],["finding",true]]'
json '.jobs | map(.status)' '[0,2,0,1]'
json '.jobs[1].problem | test("^bad.atg:1:[0-9]+: error: .*Missing")' true
reproduce=$(jq -r '[.news[].reproduce // empty][0]' out)
PATH=$(dirname "$PARSEMARK"):$PATH bash -c "$reproduce" >out 2>err && fail "the finding does not repeat"
has out "overflow"

# The store alone gives the same report.
mkdir alone
cp "$PARSEMARK_STORE/results.sqlite" alone
expect 0 report --store alone --out again
diff -r parsemark-report again >out || fail "the rebuilt report differs"
expect 0 report --night "$slow_night" --out slow
has out "got slower"
has slow/summary.md "mine takes"

[[ ! -e injected ]] || fail "a name was run"
lacks slow/summary.md '<b id'
has slow/summary.md '\|\*x\*'
grep -q "^\"\?'=<b id" slow/results.csv || fail "a name became a formula"
cp slow/bencher.json out
json 'to_entries | map(select(.key | endswith("/parse/mine")) | .value.latency | .lower_value <= .value and .value <= .upper_value)' '[true]'
cp slow/github-action-benchmark.json out
json 'map([.unit, .value > 0]) | unique' '[["MB/s",true]]'

grep -oh 'href="[a-z][^":]*"' again/*.html | cut -d'"' -f2 | while read -r link; do
    [[ -f again/$link ]] || fail "a link leads to $link"
done
sound='[count("#injected"), count("[src], [href^=http]"), document.documentElement.scrollWidth <= innerWidth,
    count("figure.chart") === Object.keys(self.Chart?.instances ?? {}).length]'
colour='getComputedStyle([...document.querySelectorAll(".series")].find((name) => name.textContent === "mine"), "::before").backgroundColor'
look_at again/index.html "[$sound, [...document.querySelectorAll('main > [id]')].map((part) => part.id), count('figure.chart') > 3]"
json . '[[0,0,true,true],["verdict","news","speed","recovery","fuzzing","history","runs"],true]'
look_at again/index.html "$colour"
first=$(cat out)
for page in again/{speed,recovery}-.*.html; do
    look_at "$page" "[$sound, $colour]"
    json . "[[0,0,true,true],$first]"
done
for page in again/{history-.*,fuzz-sums}.html; do
    look_at "$page" "[$sound, getComputedStyle(document.body).backgroundColor]" --force-dark-mode
    json . '[[0,0,true,true],"rgb(19, 22, 26)"]'
done
