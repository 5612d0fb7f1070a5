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

# A source that is damaged and keeps its size is written anew.
find "$XDG_CACHE_HOME" -name '*.[ch]' -exec sed -i '1s/^../@@/' {} +
echo 'COMPILER S PRODUCTIONS S = "a" "b" {"b"}. END S.' >"a grammar.atg"
parse 0

# A script stays the same when the compiler behind it changes.
cat >launcher <<'TEXT'
#!/bin/sh
[ "$1" != --version ] || exec echo "compiler $RELEASE"
exec cc "$@" -O0 -w
TEXT
chmod +x launcher
export PARSEMARK_CC=$SCRATCH/launcher PARSEMARK_CFLAGS=-O0
RELEASE=1 parse 0
RELEASE=1 parse 0
lacks err "compiling"

# That run also trims the cache, oldest first and no further than it must.
old=$XDG_CACHE_HOME/parsemark/sources
mkdir "$old"/{oldest,older}
truncate --size=100M "$old"/{oldest,older}/file
touch --date='9 days ago' "$old"/oldest{/file,} "$XDG_CACHE_HOME/parsemark/trimmed"
touch --date='8 days ago' "$old"/older{/file,}
RELEASE=2 PARSEMARK_CACHE_MB=150 parse 0
has err "compiling"
[[ ! -e $old/oldest && -e $old/older/file ]] || fail "the cache was not trimmed to its limit"
