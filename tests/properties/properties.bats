#!/usr/bin/env bats
# What holds for every tool that reads a table. PHI4_SEED draws other tables.
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

property() {
    python -B "$ROOT/tests/properties/properties.py" "$1" "${PHI4_SEED:-$BATS_TEST_NUMBER}"
}

@test "every tool that reads tables is enrolled" {
    property enrolment
}

@test "the order of the rows changes nothing" {
    property order
}

@test "two theories in one table give what each gives alone" {
    property independence
}

@test "so do two that differ only in a label of the continuum" {
    property continuum_labels
}

@test "a user's column comes out as it went in, under any name" {
    property users_columns
}

@test "so does one that was added to the rows of configurations" {
    property users_observables
}

@test "converting before a tool or after it gives the same" {
    property conversions
}

@test "a theory is the same in any convention" {
    property conventions_of_theories
}
