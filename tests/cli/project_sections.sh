#!/usr/bin/env bash
# A section of parsemark.conf as LANG.
source "$(dirname "$0")/../support/cli.sh"

mkdir -p src/deep tests/old more
cp "$PROJECT/corpus/languages/json/json.atg" src/parser.atg
echo '[1]' | tee tests/a.json tests/b.js tests/old/c.json more/d.json more/e.txt >/dev/null
echo '[1' | tee tests/bad_1.json more/bad_2.json >/dev/null
echo 'not a grammar' >shop
cat >parsemark.conf <<'TEXT'
backends = rd-plain
[shop]
grammar = src/parser.atg
files = tests/**/*.{json,js}
files = more
exclude = bad_*
exclude = tests/old
max-depth = 4
[json]
files = tests/bad_1.json
[elsewhere]
grammar = missing.y
TEXT
files_parsed() { jq -r .file "$SCRATCH/out" | xargs; }

expect 0 parse shop --json
same "$(files_parsed)" "tests/a.json tests/b.js more/d.json"
same "$(jq -r .backend out | sort -u)" rd-plain
echo '[[[[[[1]]]]]]' >deep.json
expect 1 parse shop deep.json
expect 0 parse shop deep.json --max-depth 100
expect 1 parse shop tests/bad_1.json -b rd-sync --json
json '[.file, .backend]' '["tests/bad_1.json","rd-sync"]'
expect 0 grammar check shop
has out "shop"
(
    cd src/deep
    expect 0 parse shop --json
    same "$(files_parsed)" "../../tests/a.json ../../tests/b.js ../../more/d.json"
)

# A built-in language stays itself, unless the configuration is asked for.
expect 0 parse json tests/a.json --json
lacks out rd-plain
expect 1 parse json --config parsemark.conf --json
same "$(files_parsed)" tests/bad_1.json

expect 2 parse shoq
has err 'did you mean "shop"?'
expect 2 parse elsewhere
has err 'parsemark.conf:12:11: error: missing.y does not exist'
sed -i '/^\[json/,$d' parsemark.conf
mkdir 'my project'
mv parsemark.conf shop src tests more 'my project'
expect 2 parse shop
expect 0 corpus import shop --config 'my project/parsemark.conf'
[[ -d $PARSEMARK_STORE/corpus/shop ]] || fail "the store does not know the section's name"
expect 0 nightly 'my project/parsemark.conf' --dry-run --json
json '.jobs[0] | [.language, .operands, .options[0]]' '["shop",["shop"],"--config=my project/parsemark.conf"]'

printf '[json]\ngrammar = my project/src/parser.atg\n[a]\ngrammar = my project/src/parser.atg\nfiles = *.none\n' >parsemark.conf
expect 2 nightly --dry-run
has err "json means the built-in language"
has err "*.none matches no file"
expect 0 list json

expect 0 nightly --help
for key in grammar exclude scanner max-depth recovery-threshold; do
    has out "$key"
done
