#!/usr/bin/env bash
# Help, wrong usage and what the program needs from its surroundings.
source "$(dirname "$0")/../support/cli.sh"

expect 0 --help
mapfile -t commands < <(sed -n '/^Commands:/,/^$/s/^  \(.\{17\}\).*/\1/p' out)
sources=("$PROJECT"/harness/cli/commands/*.c)
same "${#commands[@]}" "${#sources[@]}"
for command in "${commands[@]}"; do
    read -ra words <<<"$command"
    expect 0 "${words[@]}" --help
    has out "Example:"
    has out "--json"
    expect 0 "${words[@]}" --version
    has out "parsemark 0."
    expect 2 "${words[@]}" --no-such-option
    has err "unknown option --no-such-option"
done

expect 2
expect 2 grammar
expect 2 grammar polish json
has err 'unknown command "grammar polish"'
expect 2 parse cobol x
has err "microjava"
echo '[]' >ok.json
expect 2 parse json ok.json -b rd-fancy
has err "parsemark list"
expect 2 parse json ok.json --scanner fancy
expect 2 parse json ok.json --max-depth ten
has err "whole number"
expect 2 parse json ok.json --tre
has err "did you mean --tree"
expect 2 parse json ok.json --encoding klingon
has err "iconv -l"
expect 0 parse --backend=rd-plain json -- ok.json

# A file that cannot be read does not keep the others from being parsed.
expect 2 parse json missing.json ok.json -b rd-plain
has err "missing.json"
has out "ok.json: ok"
mkdir empty
expect 2 parse json empty
has err "no .json files"

if "$PARSEMARK" parse json ok.json -b rd-plain >/dev/full 2>err; then
    fail "a full disk went unnoticed"
fi
has err "cannot write"

expect 0 list json --json
json '.scanners' '["table","direct","vector"]'
json '["rd-plain","rd-sets","rd-sync","rd-backtrack","ll-table","lalr-dense","slr-list","lr1-packed+cpct"] - .backends' '[]'
