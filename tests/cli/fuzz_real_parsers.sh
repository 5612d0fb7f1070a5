#!/bin/bash
# The examples of plug-ins, on Debian's JSON libraries and on Lua.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/sums.sh
source "$PROJECT/tests/support/sums.sh"
need_fuzzer
pkg-config --exists json-c yajl lua5.4 || skip "json-c, YAJL or Lua is not installed"
cp "$PROJECT"/examples/plugin/* .

brief=(-b lalr-dense --target agreement --time 1 --jobs 1 --no-coverage --json)
expect 0 parse json "$PROJECT/corpus/languages/json/valid" --json --plugin yajl.c --link -lyajl
expect 1 fuzz json --config parsemark.conf "${brief[@]}"
json '.examined' '["jansson","json-c","yajl"]'
jq -r '.targets[0].findings[].summary' out >found
# shellcheck disable=SC2016
{
    has found 'jansson accepts a NUL outside tokens'
    has found 'json-c accepts a `number` that ends in `.`'
    has found 'yajl accepts a control character outside tokens'
    json '[.targets[0].accepted[].summary]' '["jansson rejects a `string` like `\"\\ud800\"`"]'
}

# A stray byte is no deviation, and takes no blame for the one behind it.
sed 's/ | JSON_TOKENER_VALIDATE_UTF8//; s/"json-c"/"lax"/' json_c.c >lax.c
printf '["\xff",1.]' >mixed.json
expect 1 fuzz json "${brief[@]}" --plugin lax.c --link -ljson-c --replay mixed.json
# shellcheck disable=SC2016
json '[.targets[0].findings[].summary]' '["lax accepts a `number` that ends in `.`"]'
# Where it is a deviation, it is one, however far the broken character gets.
mkdir broken
for bytes in '\xff' '\xe0' '\xf0' '\xf0\x96'; do printf '"%b"' "$bytes" >"broken/${bytes//\\/}.json"; done
expect 1 fuzz json "${brief[@]}" --plugin lax.c --link -ljson-c --replay broken --encoding utf-8
# shellcheck disable=SC2016
json '[.targets[0].findings[].summary]' '["lax accepts a `string` with malformed UTF-8"]'

# Lua has no deviation, once it is known which of its messages are not about syntax.
expect 0 fuzz lua --config parsemark.conf "${brief[@]}"
json '[.examined, .targets[0].executions > 0]' '[["liblua","luac5.4"],true]'
echo 'x = 1 break' >stray.lua
expect 1 fuzz lua "${brief[@]}" --command 'luac5.4 -p {}' --replay stray.lua
# shellcheck disable=SC2016
json '[.targets[0].findings[].summary]' '["luac5.4 rejects `break` as a `Statement`"]'

# Where only derived programs are tried, a refusal is a finding too, and the search goes on.
cat >picky.c <<'END'
#include <parsemark/backend.h>
static pm_verdict parse(const pm_request *q, pm_result *r) { return strncmp(q->text, "break", 5) == 0; }
const pm_backend pm_plugin = {PM_BACKEND_ABI, "picky", PM_READS_TEXT, parse};
END
expect 1 fuzz lua -b lalr-dense --plugin picky.c --target derivations --time 0.2 --jobs 1 --no-coverage --json
json '.targets[0] | [([.findings[].kind] | unique), .executions > 30, .error]' '[["rejection"],true,null]'
