#!/usr/bin/env bash
# scripts/check-layers accepts a layered tree, and names each kind of violation.
source "$(dirname "$0")/../support/cli.sh"

# includes FILE HEADER: adds the include, and makes the file.
includes() {
    mkdir -p "tree/$(dirname "$1")"
    echo "#include \"$2\"" >>"tree/$1"
}

layered_tree() {
    rm -rf tree
    includes parsers/runtime/common/a.h stddef.h
    includes parsers/support/a.h runtime/common/a.h
    includes corpus/a.h support/a.h
    includes bench/a.h support/a.h
    includes reports/a.h support/a.h
    includes harness/system/a.h support/a.h
    includes harness/fuzz/a.h harness/system/a.h
    includes harness/speed/a.h reports/a.h
    includes harness/speed/b.h a.h
    includes harness/store/a.h harness/speed/a.h
    includes harness/cli/a.h harness/fuzz/a.h
    includes harness/main.c harness/cli/a.h
}

# refuses FILE HEADER MESSAGE
refuses() {
    layered_tree
    includes "$1" "$2"
    ! "$PROJECT/scripts/check-layers" tree 2>err || fail "$1 may include $2"
    has err "$3"
}

layered_tree
"$PROJECT/scripts/check-layers" tree 2>err || fail "a layered tree was refused"

refuses harness/store/b.c harness/cli/a.h 'harness/store/b.c must not include harness/cli/a.h'
refuses harness/store/b.c ../cli/a.h 'must not include harness/cli/a.h'
refuses parsers/runtime/ll/b.c support/a.h 'must not include parsers/support/a.h'
refuses parsers/b.c bench/a.h 'must not include bench/a.h'
refuses reports/b.c corpus/a.h 'must not include corpus/a.h'
refuses harness/system/b.c reports/a.h 'must not include reports/a.h'
refuses harness/speed/c.c harness/fuzz/a.h 'must not include harness/fuzz/a.h'
refuses harness/speed/c.c harness/store/a.h cycle
has err harness/store/
refuses harness/speed/a.c b.h cycle
has err harness/speed/b
