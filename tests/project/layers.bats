#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# Each line is a module of lib, which is a header with its source, and one that it includes.
includes() {
    (cd "$ROOT/lib" && grep -r --include='*.[ch]' '^#include "' .) | sed -E 's|^\./([^.]*)[^"]*"([^.]*).*|\1 \2|'
}

@test "no modules include each other in a circle" {
    includes | tsort >order.txt
    [[ $(wc -l <order.txt) -gt 100 ]]
}

@test "no folders include each other in a circle" {
    includes | sed -E 's|/[a-z_]* | |; s|/[a-z_]*$||' | tsort >order.txt
    grep -q sample/kernel order.txt
}

@test "the samplers, the estimators and the fits never read a coupling" {
    cd "$ROOT/lib"
    grep -qE 'theory(\.|->)lambda' lattice/action.c
    run -1 grep -rnE 'theory(\.|->)(m2|lambda)\b' sample analysis potential judge
}
