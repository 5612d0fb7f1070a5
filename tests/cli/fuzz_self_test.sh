#!/bin/bash
# The search finds planted faults. test_fuzzing plants them all, and this searches for some.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/sums.sh
source "$PROJECT/tests/support/sums.sh"
need_fuzzer

small=(fuzz sums.atg -b "rd-plain,lalr-dense" --self-test --json)
expect 0 "${small[@]}" --fault leak-in-recovery --fault incomplete-repair --fault stack-grows-late \
    --fault unclosed-comment-overread --fault quadratic-recovery --fault eof-not-an-anchor --time 600 --out report
json '[.faults[] | select(.found) | .kind]' '["crash","leak","crash","repair","steps"]'
json '.notes' '["eof-not-an-anchor was not planted: it needs the target rd-sets."]'
has report/index.html 'Fuzzing found 5 of 5 planted faults'
[[ ! -e $PARSEMARK_STORE ]] || fail "a planted fault reached the store"

# No input of one byte nests deep enough.
expect 1 "${small[@]}" --fault stack-grows-late --max-length 1 --time 0.2
json '.faults[0].found' false
expect 2 "${small[@]}" --fault no-such-fault

# Only MemorySanitizer sees this one.
expect 0 fuzz sums.atg -b lalr-dense --self-test --sanitizer memory --json
json '.faults | map([.name, (.summary | startswith("use-of-uninitialized-value"))])' '[["uninitialised-frame",true]]'
