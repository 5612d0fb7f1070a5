#!/usr/bin/env bash
# ANTLR's own C++ parser is timed and scored beside ours, and named when it is missing.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

command -v antlr4 >/dev/null || skip "antlr4 is not installed"
[[ -d /usr/include/antlr4-runtime ]] || skip "libantlr4-runtime-dev is not installed"
template=$PROJECT/tests/cli/fixtures/antlr/Template.g4

# The other peers have a test of their own.
mkdir tools
for tool in re2c flex bison byacc lemon cococpp; do
    ln -s /bin/false "tools/$tool"
done
export PATH=$PWD/tools:$PATH

for ((i = 0; i < 300; i++)); do
    echo 'a {b + "c\"}" (* (* *) *) + {d}} <e é'
done >text
expect 0 bench "$template" text --peers --rounds 6 --size 10k -b lalr-dense --scanner table --json
json '[.results[] | select(.role == "peer") | "\(.name) \(.stage)"]' '["antlr parse","antlr total"]'

expect 0 recovery "$template" --peers -b lalr-dense --scanner table --cases 40 --json
json '.results[] | select(.backend == "antlr") | [.errors_found > 0.5, .crashes]' '[true,0]'

# ANTLR takes no indirect left recursion.
printf '%s\n' '%%' "a : b 'x' | 'y' ; b : a 'z' ;" >indirect.y
expect 0 recovery indirect.y --peers -b lalr-dense --scanner table --cases 10
has err "antlr is left out: antlr4 refuses the grammar"
has err "left-recursive"
