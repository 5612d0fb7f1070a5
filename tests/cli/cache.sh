#!/usr/bin/env bash
# A grammar given by path is compiled on first use, and again only when it has to be.
source "$(dirname "$0")/../support/cli.sh"

export XDG_CACHE_HOME="$SCRATCH/my cache"
echo 'COMPILER S PRODUCTIONS S = "a" {"b"}. END S.' >"a grammar.atg"
printf 'a b b' >input
parse() { expect "$1" parse "a grammar.atg" input -b rd-plain --scanner table; }

PARSEMARK_CC=no-such-cc parse 2
has err "apt install clang"

parse 0
has err "compiling"
parse 0
lacks err "compiling"

# Damage is noticed and repaired.
find "$XDG_CACHE_HOME" -type f ! -name '*.json' -exec truncate --size=100 {} +
parse 0
has err "compiling"

echo 'COMPILER S PRODUCTIONS S = "a" ["b"]. END S.' >"a grammar.atg"
parse 1
has out "input:1:5: error:"

XDG_CACHE_HOME=/dev/null/cache parse 1
has err "no writable cache"
