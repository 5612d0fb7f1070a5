#!/usr/bin/env bash
# --cflags and --link: a plug-in of several files and libraries, in C and C++.
source "$(dirname "$0")/../support/cli.sh"

mkdir -p 'my project'/{include,src,lib}
cd 'my project'
echo 'int first(void), second(void), third(void), fourth(void);' >include/parts.h
cat >src/glue.c <<'END'
#include <parsemark/backend.h>
#include <parts.h>
#include <stdio.h>
static pm_verdict parse(const pm_request *request, pm_result *result) {
    char message[80];
    snprintf(message, sizeof message, "%s %d %d %d %d", WORDS, first(), second(), third(), fourth());
    pm_result_add_error(result, PM_NO_TOKEN, request->length, message);
    return PM_REJECTED;
}
const pm_backend pm_plugin = {PM_BACKEND_ABI, "parts", PM_READS_TEXT, parse};
END
echo 'int first(void) { return 1; }' >src/first.c
cat >second.cc <<'END'
#include <new>
extern "C" int second() { try { throw new int{2}; } catch (int *it) { const auto n = *it; delete it; return n; } }
END
archive() { echo "int third(void) { return $1; }" | gcc -fPIC -c -xc - -o third.o && ar rcs lib/libthird.a third.o; }
archive 3
echo 'int fourth(void) { return 4; }' | gcc -fPIC -shared -xc - -o lib/libfourth.so
echo '1' >one.json

cflags="-I include -std=c11 -std=c++17 '-DWORDS=\"two words\"'"
link='src/*.c second.cc -Llib -lthird -l fourth'
expect 1 parse json one.json --plugin src/glue.c --cflags "$cflags" --link "$link"
has "$SCRATCH/out" 'two words 1 2 3 4'
archive 33
expect 1 parse json one.json --plugin src/glue.c --cflags "$cflags" --link "$link"
has "$SCRATCH/out" 'two words 1 2 33 4'

expect 2 parse json one.json --plugin src/glue.c --cflags "$cflags" --link missing.c
has "$SCRATCH/err" '--link names missing.c'
expect 2 parse json one.json --plugin src/glue.c --cflags "'-DOPEN"
has "$SCRATCH/err" 'quote is left open'
expect 2 parse json one.json --plugin src/glue.c --cflags "$cflags"
has "$SCRATCH/err" 'undefined symbol'
