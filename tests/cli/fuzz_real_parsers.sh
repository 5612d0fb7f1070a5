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
expect 1 fuzz json "${brief[@]}"
json '.examined' '["jansson","json-c","yajl"]'
jq -r '.targets[0].findings[].summary' out >found
# shellcheck disable=SC2016
{
    has found 'jansson accepts a NUL outside tokens'
    has found 'json-c accepts a `number` that ends in `.`'
    has found 'yajl accepts a control character outside tokens'
    json '[.targets[0].accepted[].summary]' '["jansson rejects a `string` like `\"\\ud800\"`"]'
}

# Lua has no deviation, once it is known which of its messages are not about syntax.
expect 0 fuzz lua "${brief[@]}"
json '[.examined, .targets[0].executions > 0]' '[["liblua","luac5.4"],true]'
rm parsemark.conf
echo 'x = 1 break' >stray.lua
expect 1 fuzz lua "${brief[@]}" --command 'luac5.4 -p {}' --replay stray.lua
# shellcheck disable=SC2016
json '[.targets[0].findings[].summary]' '["luac5.4 rejects `break` as a `Statement`"]'
