#!/bin/bash
# Each deviation of a user's parser is one finding, in the grammar's words, and hides no other.
# The probes find them all, so no result depends on how far a search gets.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/sums.sh
source "$PROJECT/tests/support/sums.sh"
need_fuzzer

brief=(-b lalr-dense --time 0.2 --jobs 1 --no-coverage --json)
found='[.targets[].findings[] | .status + " " + .summary] | sort'

cat >list.atg <<'EOF'
COMPILER List
CHARACTERS digit = '0'..'9'.
TOKENS number = digit {digit}.
IGNORE '\n'
PRODUCTIONS
  List = "[" [Item {"," Item}] "]".
  Item = number | "nil" | List.
END List.
EOF
cat >mine.c <<'END'
#include <parsemark/backend.h>
typedef struct { const pm_request *q; uint32_t at; } cursor;
static bool take(cursor *c, const char *name) {
    const bool is_next = c->q->tokens->kinds[c->at] == pm_vocabulary_find(c->q->vocabulary, name);
    c->at += is_next;
    return is_next;
}
static bool list(cursor *c) {
    if (!take(c, "[")) return false;
    do {
        if (take(c, "]")) return true;
        if (!(KNOWS_NIL && take(c, "nil")) && !take(c, "number") && !list(c)) return false;
    } while (take(c, ","));
    return take(c, "]");
}
static pm_verdict parse(const pm_request *q, pm_result *r) {
    cursor c = {q, 0};
    if (list(&c) && c.at + 1 == q->tokens->count) return PM_ACCEPTED;
#ifdef CRASHES
    if (q->tokens->kinds[c.at] == pm_vocabulary_find(q->vocabulary, "nil")) abort();
#endif
    pm_result_add_error(r, 0, q->tokens->offsets[0], pm_vocabulary_find(q->vocabulary, "nil") == q->tokens->kinds[c.at] ? "no nil" : "no list");
    return PM_REJECTED;
}
const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI, .name = "mine", .parse = parse};
END
# shellcheck disable=SC2016
comma='mine accepts an extra `,` before `]` in a `List`' nil='mine rejects `nil` as an `Item`'
list=(fuzz list.atg "${brief[@]}" --plugin mine.c --target agreement)

# It blames the first token for everything, which is no deviation unless we ask.
expect 1 "${list[@]}" --cflags -DKNOWS_NIL=1
json "$found" "[\"new $comma\"]"
json '.targets[0].findings[0] | [.kind, .direction, .excerpt]' '["disagreement","accepts","[0,]"]'
reproduce=$(jq -r '.targets[0].findings[0].reproduce' out)
status=0
(cd / && sh -c "$reproduce") >out 2>err || status=$?
same $status 1
has out "$comma"

printf '# Known.\r\n%s\r\n  Our users write it.\r\n' "$comma" >accepted.txt
PARSEMARK_CFLAGS='-O1 -DKNOWS_NIL=1' expect 0 "${list[@]}" --deviations accepted.txt
json '.targets[0] | [.findings, .accepted[0].reason]' '[[],"Our users write it."]'
expect 1 "${list[@]}" --cflags -DKNOWS_NIL=0 --deviations accepted.txt
json "$found" "[\"new $nil\"]"
json '.targets[0].findings[0].message' '"no nil"'
# A crash on its input does not fix it.
expect 1 "${list[@]}" --cflags '-DKNOWS_NIL=0 -DCRASHES' --deviations accepted.txt
json '[.targets[0].fixed, any(.notes[]; test("stays open"))]' '[[],true]'
expect 0 "${list[@]}" --cflags -DKNOWS_NIL=0 --deviations accepted.txt --beyond-syntax 'no nil'
json '[.targets[0].fixed[].summary]' "[\"$nil\"]"
printf '[0 0]' >gap.txt
expect 1 "${list[@]}" --cflags -DKNOWS_NIL=1 --positions --replay gap.txt
json '[.targets[0].findings[].direction]' '["position"]'
echo "$comma" >bare.txt
expect 2 "${list[@]}" --cflags -DKNOWS_NIL=1 --deviations bare.txt
has err 'bare.txt:1: this deviation has no reason'

# Accepted deviations use up none of the 30 that a run adds, and one with new words hides none.
printf 'COMPILER Word\nIGNORE %s\nPRODUCTIONS\n  Word = "ok"%s.\nEND Word.\n' "'\n'" \
    "$(printf ' | "%s"' {a,b}{a..p})" >word.atg
cat >few.c <<'END'
#include <parsemark/backend.h>
static pm_verdict parse(const pm_request *q, pm_result *r) {
    return q->tokens->count != 2 || q->tokens->kinds[0] != pm_vocabulary_find(q->vocabulary, "ok");
}
const pm_backend pm_plugin = {.abi_version = PM_BACKEND_ABI, .name = "few", .parse = parse};
END
words=(fuzz word.atg "${brief[@]}" --plugin few.c --target derivations)
expect 1 "${words[@]}" --store first
json '.targets[0].findings | length' 30
jq -r '.targets[0].findings[] | .summary, "  Not yet."' out >thirty.txt
expect 1 "${words[@]}" --store second --deviations thirty.txt
json '.targets[0] | [.accepted, .findings] | map(length)' '[30,2]'
mapfile -t inputs < <(jq -r '.targets[0].findings[].input' out)
cp "${inputs[1]}" "${inputs[0]}"
rm -r "$(dirname "${inputs[1]}")"
expect 1 "${words[@]}" --store second --deviations thirty.txt
json '[.targets[0].findings[].status] | sort' '["known","new"]'

# Findings that the first release stored go on under their IDs.
faulty lenient picky
cp -r "$PROJECT/tests/stores/findings-1" released
expect 1 fuzz sums.atg "${brief[@]}" --plugin lenient.c --plugin picky.c --target agreement --store released --out page
for old in "$PROJECT"/tests/stores/findings-1/fuzz/sums/findings/*/finding.json; do
    json ".targets[0].findings[] | select(.id == $(jq .id "$old")) | [.status, .backend, .first_seen, .deviation != null]" \
        "$(jq -c '["known", .backend, .first_seen, true]' "$old")"
done
json '[.targets[0].findings[].summary] | length == (unique | length)' true
json '.examined' '["lenient","picky"]'
has page/index.html 'Deviations from the grammar'

# A libFuzzer target in C++, whose fault lies in a second file, and a parser that exits.
cat >target.cc <<'END'
#include <cstddef>
#include <cstdint>
extern "C" int peek(const uint8_t *at);
static bool is_ready;
extern "C" int LLVMFuzzerInitialize(int *, char ***) { is_ready = true; return 0; }
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return is_ready && size > 0 && data[0] == '(' ? peek(data + size) * 0 : 0;
}
END
echo 'int peek(const unsigned char *at) { return *at; }' >peek.c
printf '(' >open.sum
expect 1 fuzz sums.atg "${brief[@]}" --plugin target.cc --link peek.c --target target --replay open.sum
has out 'heap-buffer-overflow in peek (peek.c:1)'
expect 2 parse sums.atg open.sum --plugin target.cc --link peek.c
has err 'gives no verdict'
faulty exits
sed -i 's/exit(0)/exit(1)/' exits.c
expect 0 fuzz sums.atg "${brief[@]}" --plugin exits.c --target exits --store other
has out 'exits calls exit at an error'
