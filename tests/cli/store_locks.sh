#!/usr/bin/env bash
# A file system without locks is named at once, and is not taken for a busy or a full one.
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"

expect 0 recovery sums.atg -b rd-sync --scanner table --cases 8
cat >no_locks.c <<'TEXT'
#include <errno.h>
int fcntl(void) { return errno = FAILURE, -1; }
int fcntl64(void) { return fcntl(); }
TEXT
for failure in ENOLCK ENOSYS; do
    cc -shared -fPIC "-DFAILURE=$failure" no_locks.c -o no_locks.so
    LD_PRELOAD=$SCRATCH/no_locks.so ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 expect 2 store list
    has err "file locks do not work there"
done
