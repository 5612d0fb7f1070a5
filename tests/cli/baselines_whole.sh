#!/usr/bin/env bash
# Whatever a baseline had is compared, or the run does not pass. Slowdowns are large enough for any load.
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"

mkdir files
for first in 1 2 3 99999; do
    { echo "$first;" && printf '(1 + 2) + 3;\n%.0s' {1..200}; } >"files/$first.sum"
done
common=(--scanner table --size 20k --rounds 6 --threshold 80 --json)
bench=(bench sums.atg files -b mine --plugin mine.c "${common[@]}")
slower() { json '[.regressions[] | select(.stage == "parse") | [.verdict, .input]]' "$1"; }
version PASSES=1
expect 0 "${bench[@]}" --save main

version NINES_PASSES=30
expect 1 "${bench[@]}" --against main --markdown pr.md
slower '[["slower","files/99999.sum"]]'
json '.comparison.other_inputs' '{"small":4,"invalid":0,"damaged":32}'
has pr.md "when parsing on files/99999.sum"

version ERROR_PASSES=16
expect 1 "${bench[@]}" --against main
slower '[["slower","broken input"]]'

version BYTES=8
expect 0 "${bench[@]}" --against main
if [[ $(jq '[.comparison.rows[] | select(.metric == "bytes_allocated")] | length' out) != 0 ]]; then
    version BYTES=100000
    expect 1 "${bench[@]}" --against main
    slower '[["larger",null]]'
fi

version PICKY=1
expect 1 "${bench[@]}" --against main
has out "Of 4 small files, the old and the new grammar both accept 3"

version PASSES=1
sed -i 's/"mine"/"renamed"/' mine.c
renamed=(bench sums.atg files -b renamed --plugin mine.c "${common[@]}" --against main)
expect 1 "${renamed[@]}" --save next
json '.comparison | [.verdict, .missing]' '["incomplete",["Only the baseline has mine, which cannot be compared."]]'
expect 0 report --json
json '[.status, [.news[] | select(.is_bad) | .topic]]' '[1,["missing"]]'
expect 0 "${renamed[@]}" --allow-missing
json .comparison.verdict '"incomplete"'

study=(recovery sums.atg files -b rd-sync --scanner table --cases 40 --threshold 100 --json)
version PASSES=1
expect 0 "${study[@]}" --plugin mine.c --save main
expect 1 "${study[@]}" --against main
has out "Only the baseline has mine"
expect 0 "${study[@]}" --against main --allow-missing
version PICKY=1
expect 1 "${study[@]}" --plugin mine.c --against main
json .comparison.verdict '"incomplete"'
has out "mine now leaves out"

# g++ would have the old and the new code share `work`, and nothing keeps the old library.
command -v g++ >/dev/null || exit 0
cat >shared.cpp <<'TEXT'
extern "C" {
#include <parsemark/backend.h>
int helper(void);
}
inline volatile unsigned work = WORK;
static pm_verdict parse(const pm_request *request, pm_result *result) {
    const unsigned steps = request->tokens->count * work + helper();
    for (volatile unsigned i = 0; i < steps; i = i + 1) {}
    return pm_result_verdict(result);
}
extern "C" const pm_backend pm_plugin = {PM_BACKEND_ABI, "mine", 0, parse, 0};
TEXT
build() {
    echo "int helper(void) { return $2; }" | gcc -shared -fPIC -xc - -o libhelper.so
    g++ -std=c++17 -O1 -shared -fPIC "-DWORK=$1" -I"$PROJECT/parsers/include" shared.cpp -o shared.so \
        -L. -lhelper "-Wl,-rpath,$SCRATCH"
}
shared=(bench sums.atg -b mine --plugin ./shared.so "${common[@]}")
build 1 0
expect 0 "${shared[@]}" --save shared
build 20 0
expect 1 "${shared[@]}" --against shared
slower '[["slower",null]]'
json .comparison.missing '[]'
build 1 1
expect 1 "${shared[@]}" --against shared
has out "A shared library that mine loads has changed"
