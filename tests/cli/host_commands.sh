#!/usr/bin/env bash
# --scanner host under every command, on the example of docs/host.md.
source "$(dirname "$0")/../support/cli.sh"

cp "$PROJECT"/examples/host/* .
HOST=(--scanner host --steered)
ONE=(-b lalr-dense --jobs 1)

# Only the parser's actions make `km` a unit, and no other file learns of it.
expect 1 parse units.y trip.units --scanner host "${ONE[@]}"
echo 'km = 1;' >name.units
expect 0 parse units.y trip.units name.units "${HOST[@]}" "${ONE[@]}" --tree
has out UNIT_NAME

# Where the project's parser gives up, the rest is still scanned.
printf 'unit km;\na = = 1 km;\nb = 2 km;\nc 3 km;\n' >broken.units
expect 1 parse units.y broken.units "${HOST[@]}" "${ONE[@]}" --repair --json
json '[.diagnostics[].line]' '[2,4]'
jq -j .repaired out >repaired.units
expect 0 parse units.y repaired.units "${HOST[@]}" "${ONE[@]}"

# A hand-written lexer.
expect 2 scan units.y trip.units --lexer lexer.c
has err 'runs only with --scanner host'
expect 0 scan units.y trip.units "${HOST[@]}"
mv out recorded
expect 0 scan units.y trip.units --scanner host --lexer lexer.c
cmp out recorded || fail "the hand-written lexer gives other tokens"
expect 1 scan units.y - --scanner host --lexer lexer.c <<<'a ?'
has out '1:3: error: stray character'

# No text is a UNIT_NAME by itself, so only the user's files can teach one.
GENERATE=(corpus generate units.y --scanner host --lexer lexer.c --size 2000)
expect 0 "${GENERATE[@]}"
lacks out ' km'
expect 0 "${GENERATE[@]}" --examples trip.units
mv out generated.units
expect 0 scan units.y generated.units --scanner host --lexer lexer.c
has out UNIT_NAME
expect 0 parse units.y generated.units --scanner host --lexer lexer.c "${ONE[@]}"

expect 1 grammar check units.y trip.units name.units "${HOST[@]}" --json
json '.scanners | [.files, (.differences | map([.file, .line, .column]))]' '[2,[["trip.units",3,15]]]'
expect 0 grammar check units.y name.units "${HOST[@]}"
has out 'on 0 of 1 files'
expect 2 grammar check units.y name.units
has err 'add --scanner host'

expect 0 recovery units.y generated.units --scanner host --lexer lexer.c "${ONE[@]}" --cases 20 --json
json '.cases' 20
expect 0 bench units.y trip.units "${HOST[@]}" "${ONE[@]}" --size 20K --rounds 6 --save before --json
json '[.scanner, [.results[] | select(.stage == "scan") | .name]]' '["host",["host"]]'
has out 'a trip to its process for each file'

# Where the scanner misreads every longer program, the generator gives up soon.
printf '%%token A B\n%%%%\ns: %%empty | s A;\n' >short.y
printf '%%{\nstatic int count;\n%%}\n%%%%\na return count++ < 3 ? A : B;\n.|\\n ;\n' >short.l
printf 'a a%9000s' '' >padded
expect 0 bench short.y padded --scanner host "${ONE[@]}" --size 20K --rounds 6
tr -s ' \n' ' ' <out | grep -q 'only the files were timed' || fail "the files were not timed alone"

expect 2 emit units.y "${HOST[@]}" --out emitted
has err 'the host scanner is your own'

# The generated scanner cannot know that only the first `a` is an A, and the fuzzer finds a text that shows it.
printf '%%token A B\n%%%%\ns: %%empty | s A | s B;\n' >g.y
printf '%%%%\na return yylineno++ > 1 ? B : A;\nb return B;\n.|\\n ;\n' >g.l
expect 1 fuzz g.y --scanner host "${ONE[@]}" --target scanners --time 20 --json
json '.targets[0].findings[0].kind' '"disagreement"'
has out "the project's scanner gives"
