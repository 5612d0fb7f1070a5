#!/usr/bin/env bash
# Emitted parsers compile cleanly by themselves, and link into one program.
source "$(dirname "$0")/../support/cli.sh"

strict=(-std=c11 -Wall -Wextra -Wpedantic -Wconversion -Werror)

expect 0 emit json -b rd-sync --out both --prefix config
expect 0 emit microjava -b lalr-packed --scanner direct --out both --json
json '[.prefix, .files[0]]' '["microjava","both/microjava.h"]'
expect 0 emit "$PROJECT/examples/calculator/calculator.atg" -b ll-table --scanner table --actions --out both
cat >main.c <<'END'
#include "both/calculator.h"
#include "both/config.h"
#include "both/microjava.h"
#include <stdio.h>

int main(void) {
    config_scan scan = {0};
    config_result result = {0};
    printf("%d ", config_parse_text("[1]", 3, true, &scan, &result) == CONFIG_ACCEPTED);
    printf("%d ", result.tree.nodes[result.tree.count - 1].symbol == CONFIG_N_Json);
    printf("%d ", config_parse_text("[01]", 4, false, &scan, &result) == CONFIG_REJECTED);
    microjava_scan tokens = {0};
    microjava_result outcome = {0};
    microjava_parse_text("program P {", 11, false, &tokens, &outcome);
    printf("%s ", microjava_errors_message(&outcome.errors, 0));
    return (int)calculator_parse_text("6*7", 3, false, &(calculator_scan){0}, &(calculator_result){0});
}
END
for compiler in gcc clang; do
    "$compiler" "${strict[@]}" main.c both/*.c -o program
    same "$(./program)" '1 1 1 "}" inserted 42'
done

# Every strategy and recovery, on a grammar so small that most helpers go unused.
echo 'COMPILER S PRODUCTIONS S = "??/" "*/". END S.' >2-tiny.atg
for backend in rd-plain rd-sets rd-sync rd-backtrack ll-table slr-dense+stop lalr-fused+panic lr1-packed+cpct lalr-list+smart \
    ll-fast lalr-fast+stop; do
    expect 0 emit 2-tiny.atg -b "$backend" --out "$backend"
    has out "parser_2_tiny.h"
    gcc "${strict[@]}" -shared -fPIC -Wl,--no-undefined "$backend"/*.c -o parser.so
    clang "${strict[@]}" -fsyntax-only "$backend"/*.c
done

expect 2 emit json -b rd-plain
expect 2 emit json -b rd-plain,rd-sync --out two
expect 2 emit json --out bad --prefix 'no good'
[[ ! -e bad && ! -e two ]] || fail "a refused run wrote files"

# Each source that the first release wrote is written again, so none stays behind in a user's folder.
while read -r backend sources; do
    expect 0 emit json -b "$backend" --out released
    for source in $sources; do
        has out "/json_$source.c"
    done
done <"$PROJECT/tests/cli/fixtures/released-sources.txt"
