#!/usr/bin/env bash
# A grammar whose scanner has modes works in every command that writes or reads its tokens.
source "$(dirname "$0")/../support/cli.sh"

cp "$PROJECT/tests/cli/fixtures/template.atg" .
cat >nested.tpl <<'EOF'
[main]
x = "a ${b + "${1}"}" + `r\`s` /* a /* b */ */;
EOF
for scanner in table direct vector; do
    expect 0 scan template.atg nested.tpl --scanner "$scanner" --json
    json '[.tokens[].kind] | join(" ")' \
        '"section name is open chunk hole name plus open hole number filled close filled close plus raw end eof"'
    json '.tokens[16] | [.line, .column, (.text | length)]' '[2,25,6]'
done
echo 'x = 1; [main]' >indented.tpl
expect 1 parse template.atg indented.tpl

# Generated programs are read as they were derived, and use every mode.
expect 0 corpus generate template.atg --count 4 --size 8k --out generated --json
json '.coverage | [.productions - .productions_covered, .alternatives - .alternatives_covered]' '[0,0]'
json '.bytes / 4 / 8192 | . > 0.8 and . < 1.2' true
expect 0 parse template.atg generated -b rd-plain
grep -q "\`..*\`" generated/* || fail "no token is made of several pieces"

# A repair is written as its mode needs it, and so is valid.
repairs() {
    printf '%s' "$1" >broken.tpl
    expect 1 parse template.atg broken.tpl --repair --json -b lalr-dense+cpct
    jq -j .repaired out >repaired.tpl
    same "$(cat repaired.tpl)" "$2"
    expect 0 parse template.atg repaired.tpl
}
repairs 'x = "abc' 'x = "abc";'
repairs "x = \"a\${b" "x = \"a\${b }\";"
repairs 'x = `abc' "x = \`abc\`;"
repairs 'x = 1; /* a /* b ' 'x = 1; /* a /* b */*/'

expect 0 corpus break template.atg generated --count 20 --out planted
same "$(find planted/broken -type f | wc -l)" 20
expect 0 parse template.atg planted/fixed
expect 1 parse template.atg planted/broken --json
json_lines 'map(.accepted) | unique' '[false]'

expect 0 grammar rewrite template.atg --out rewritten.atg
expect 0 parse rewritten.atg nested.tpl
expect 0 grammar export template.atg --to coco
has out 'Coco/R cannot express them'

# What follows a CONTEXT makes its text a part of the token, as in Coco/R.
cat >range.atg <<'EOF'
COMPILER Range
CHARACTERS digit = '0'..'9'.
TOKENS
  whole = (digit {digit} | digit {digit} CONTEXT ("..")) ["L"].
  real  = digit {digit} "." {digit}.
  calls = 'f' {'g' | 'h' CONTEXT ('(')}.
PRODUCTIONS Range = {whole | ".." | real | calls | "("}.
END Range.
EOF
printf '1..2L 3..L 4.5 fgh(gh(' >range.txt
expect 0 scan range.atg range.txt --json
json '[.tokens[].text]' '["1","..","2L","3..L","4.5","fgh(gh","(",""]'
