#!/bin/bash
# `compare` gives a report on whatever it is handed, with the right exit status.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/sums.sh
source "$PROJECT/tests/support/sums.sh"
need_fuzzer

brief=(--quick --size 20k --cases 30 --jobs 2)
mkdir mixed broken
echo '1 + (2 + 3); 4 + 5; (6);' >mixed/good.sum
printf '1 + ;\n2 + 3 + 4;\n5 6;\n' >'mixed/<i>bad.sum'

# Invalid files are material, not findings.
expect 0 compare sums.atg mixed "${brief[@]}" -b rd-plain,lalr-dense --fuzz-time 1 --json
json '[.files.valid, .files.invalid, .failed, .report]' '[1,1,[],"parsemark-report/index.html"]'
json '[.bench.small_input.input.files, .recovery.cases, (.fuzz.targets | length)]' '[1,30,5]'
json '[.messages[0].results[] | [.backend, [.diagnostics[].line]]]' \
    '[["rd-plain",[1]],["lalr-dense",[1,3]]]'
same "$(jq -c .messages parsemark-report/results.json)" "$(jq -c .messages out)"
for section in summary claims speed size recovery invalid-files fuzzing setting; do
    has parsemark-report/index.html "<section id=\"$section\">"
done
has parsemark-report/index.html '&lt;i&gt;bad.sum'
lacks parsemark-report/index.html '<i>bad'

# Only invalid files, more of them and with more errors than are shown.
for i in {100..204}; do printf '1 + 2 + 3 + ;\n%.0s' {1..20} >"broken/$i.sum"; done
expect 0 compare sums.atg broken "${brief[@]}" -b rd-plain,lalr-dense,lalr-packed --fuzz-time 0 --out deep/er
has out 'as lalr-dense'
has out 'and more'
has out 'generated programs were timed'
has out 'Those are 2 of 105 invalid files; the report shows 100.'
has out 'deep/er/index.html'
has deep/er/index.html 'the first 100 of 105 invalid files'
has deep/er/index.html '1 to over 10 messages'
lacks deep/er/index.html 'id="fuzzing"'

# A grammar that some back ends cannot run.
sed 's/Sum  = Term {"+" Term}/Sum = Sum "+" Term | Term/' sums.atg >left.atg
expect 0 compare left.atg "${brief[@]}" -b ll-table,rd-plain,lalr-dense --fuzz-time 0 --json
json '[[.backends[].name], [.left_out[].name]]' '[["rd-plain","lalr-dense"],["ll-table"]]'
json '.descent.left_recursive_productions' 1
has parsemark-report/index.html 'It loops over 1 left-recursive production.'
has parsemark-report/index.html 'll-table cannot run this grammar'

# A language without syntax errors has no recovery to score, which is no failure.
echo 'COMPILER Any PRODUCTIONS Any = {"a" | "b"}. END Any.' >any.atg
printf 'a b a b b a a b' >any.txt
expect 0 compare any.atg any.txt "${brief[@]}" -b lalr-dense --fuzz-time 0 --json
json '[.recovery, .failed]' '[null,[]]'
has parsemark-report/index.html 'Recovery was not scored'

# A plug-in that exits at an error is found out, still timed, and does not end the run.
faulty exits aborts
expect 1 compare sums.atg mixed "${brief[@]}" -b lalr-dense --plugin exits.c --fuzz-time 1 --json
json '[.fuzz.targets[] | .name + " " + .findings[].kind]' '["exits crash"]'
json '[any(.bench.results[]; .name == "exits"), [.recovery.results[].backend]]' \
    '[true,["lalr-dense"]]'
expect 1 compare sums.atg mixed "${brief[@]}" -b lalr-dense --plugin aborts.c --fuzz-time 0
has out 'aborts crashed on 31 broken files'

# Without clang's fuzzer the rest still runs, but the run is not called complete.
PARSEMARK_CLANG=no-such-clang expect 2 compare sums.atg "${brief[@]}" -b lalr-dense --json
json '[.failed, .fuzz, (.bench.results | map(select(.name != "vector-avx2")) | length)]' '[["fuzz"],null,6]'
expect 2 compare sums.atg missing
expect 2 compare sums.atg -b lalr-dense --out sums.atg/report
