#!/usr/bin/env bash
# What `scan` and `parse` print: diagnostics, trees, traces and repairs.
source "$(dirname "$0")/../support/cli.sh"

printf '["中文",\n\t"中文" 1]' >broken.json
expect 1 parse json broken.json -b rd-plain
same "$(sed 's/error: .*/error:/' out)" $'broken.json:2:7: error:\n\t"中文" 1]\n\t       ^'

expect 0 scan json - --json <<<'[1]'
json '[.tokens[] | [.code, .kind, .text, .line, .column]]' \
    '[[8,"[","[",1,1],[2,"number","1",1,2],[9,"]","]",1,3],[12,"eof","",2,1]]'

# A malformed token is one error, not a lexical and a syntax error.
expect 1 parse json - -b main --json <<<'[1, @]'
json_lines '[.[].diagnostics | map(.column)] | unique' '[[5]]'

echo '{"a": [1], "b": {}}' >tree.json
expect 0 parse json tree.json -b main --tree --json
json_lines 'map(.tree) | unique | length' 1
json_lines '[.[0].tree | .. | .text? // empty] | join("")' '"{\"a\":[1],\"b\":{}}"'
expect 0 parse json tree.json -b rd-plain --abstract
same "$(cat out)" 'Object
  Member
    string "a"
    Array
      number 1
  Member
    string "b"
    Object'
expect 1 parse json broken.json -b rd-plain,lalr-dense --tree --json
json_lines 'map(.tree.symbol)' '[null,"Json"]'

expect 1 parse json broken.json -b lalr-dense --trace --json
json '.trace[0].input' '"[ \"中文\" , \"中文\" 1 ] #"'
json '[.trace[].action | select(test("delete"))] | length > 0' true

# Without a PATH, the corpus serves; without a corpus, generated programs do.
expect 0 parse json -b rd-plain --json
json_lines 'length > 1 and all(.accepted and (.file | startswith("json/valid/")))' true
expect 0 scan "$PROJECT/tests/cli/fixtures/sums.atg" --json
json_lines 'length == 3 and all(.tokens | length > 1)' true
has err 'generated programs'

# Errors are capped, and long lines cut.
{ printf '[' && printf '1 2 , 3 , 4 ,%.0s' {1..500} && printf '0]'; } >many.json
expect 1 parse json many.json -b lalr-dense --json
json '[(.diagnostics | length), .omitted_diagnostics]' '[100,400]'
expect 1 parse json many.json -b lalr-dense --max-errors 0
same "$(grep -c ': error: ' out)" 500
(($(wc -L <out) < 130)) || fail "a long line was not cut"

# Many files on several cores come out in order.
mkdir folder
for number in $(seq 100 160); do echo "[$number]" >"folder/$number.JSON"; done
echo 'not JSON' >folder/notes.txt
expect 0 parse json folder -b rd-plain --json --jobs 4
json_lines '[length, map(.file) == (map(.file) | sort)]' '[61,true]'

# So do trees that are printed in parts.
mkdir large
for count in 20000 15000 3; do echo "[$(seq -s , $count)]" >"large/$count.json"; done
expect 0 parse json large -b rd-plain --tree --json --jobs 3
json_lines 'map([.. | select(.symbol? == "number")] | length)' '[15000,20000,3]'

# A repair keeps layout, comments and line ends, and parses.
printf 'program P {\r\n  void main() {\r\n    x = 1 // one\r\n    print(x));\r\n    c = '"'a"';\r\n  }\r\n} /* open' >Broken.mj
expect 1 parse microjava Broken.mj -b lalr-dense+cpct --repair
same "$(cat out)" "$(printf 'program P {\r\n  void main() {\r\n    x = 1; // one\r\n    print(x);\r\n    c = '"'a'"';\r\n  }\r\n} /* open */')"
has err "Broken.mj:4:5: error:"
cp out Repaired.mj
expect 0 parse microjava Repaired.mj -b lalr-dense --repair --json
json '.repaired | test("// one")' true
expect 2 parse microjava Broken.mj -b rd-plain --repair
has err "cannot repair"
