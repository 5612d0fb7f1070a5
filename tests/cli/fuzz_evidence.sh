#!/bin/bash
# Leaks behind a growing table, crashes in C++, and the mutation score.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/sums.sh
source "$PROJECT/tests/support/sums.sh"
need_fuzzer

quick=(fuzz sums.atg -b lalr-dense --jobs 1 --no-coverage --json --target mine)

# Every input leaves an entry in the table, and the one that leaks comes after 1,600 others. Its
# first replay ends the campaign, so that no clock decides. Looking for it outlasts --timeout.
cat >leaky.c <<'END'
#include <parsemark/backend.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>
struct entry { struct entry *next; } *table;
void *volatile lost;
static int parses, naps;
static void dawdle(void) { while (naps++ < 50) usleep(100000); }
static pm_verdict parse(const pm_request *request, pm_result *result) {
    struct entry *entry = malloc(sizeof *entry);
    entry->next = table;
    table = entry;
    unsigned hash = 0;
    for (uint32_t i = 0; i < request->length; i++) hash = hash * 31 + (unsigned char)request->text[i];
    if (hash == HASH) {
        lost = malloc(77);
        lost = NULL;
        if (parses == 0) kill(getppid(), SIGINT);
        pthread_atfork(dawdle, NULL, NULL);
    }
    parses++;
    return pm_result_verdict(result);
}
const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI, .name = "mine", .parse = parse};
END
corpus=$PARSEMARK_STORE/fuzz/sums/corpus/mine
mkdir -p "$corpus"
for n in {1000..2600}; do printf %s "$n" >"$corpus/$n"; done
printf 'leaky' >"$corpus/leaky"
hash=0
for byte in $(od -An -tu1 "$corpus/leaky"); do hash=$((hash * 31 + byte)); done
sed -i "1i #define HASH ${hash}u" leaky.c
expect 1 "${quick[@]}" --plugin leaky.c --no-seeds --time 800 --timeout 2
json '.targets[0].findings | map([.kind, .excerpt, .repeats, .frames[0].function])' '[["leak","leaky",true,"parse"]]'

# Each of two crashes in a compiled C++ plug-in is a finding with its own place.
clang++ -x c++ -w -g -shared -fPIC -I"$PROJECT/parsers/include" "$PROJECT/tests/cli/fixtures/two_crashes.c" -o two.so
mkdir crashing
printf '(' >crashing/1
printf ';' >crashing/2
expect 1 "${quick[@]}" --plugin two.so --replay crashing
json '.targets[0].findings | map(.frames[0] | [.function, .line > 0])' \
    '[["parse_expr(char const*, int)",true],["parse_stmt(char const*, int)",true]]'
json '[.targets[0].findings[].id] | unique | length' 2

# The seconds are the processor's. Which mutants are drawn depends on the runtime's text.
expect 0 fuzz sums.atg -b lalr-fast --target lalr-fast --self-test --mutants 24 --time 0.1 --json --out score
json '.mutants | length' 24
json 'any(.mutants[]; .outcome == "caught") and any(.mutants[]; .outcome == "unreached")' true
json 'all(.mutants[]; (.outcome == "caught") == has("kind") and (.outcome != "survived" or has("changes")))' true
has score/index.html 'seen to change behaviour'
expect 2 fuzz sums.atg --mutants 5
