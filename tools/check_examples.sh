#!/bin/sh
# Usage: check_examples.sh LIMN REFERENCES RESULTS check|update EXAMPLE...
# Runs each example, and compares its picture exactly with its reference; or replaces the references that differ.
# An example that has a check must pass it too. EMULATOR is the command that runs the programs, if they need one.
set -eu

limn=$1 references=$2 results=$3 mode=$4
shift 4

run() {
    # shellcheck disable=SC2086 # a command with its options
    ${EMULATOR:-} "$@"
}

rm -rf "$results/actual" "$results/diff"
mkdir -p "$results/actual"
for example; do
    name=${example##*/}.png
    run "$example" "$results/actual/$name"
    if grep -q '[.]check = ' "examples/${example##*/}.c"; then
        run "$example" --check >/dev/null
    fi
    if [ "$mode" = update ] && ! run "$limn" diff "$references/$name" "$results/actual/$name" >/dev/null 2>&1; then
        cp "$results/actual/$name" "$references/$name"
        echo "updated $references/$name"
    fi
done

# This also finds a reference that has no example, and an example that has no reference.
run "$limn" diff "$references" "$results/actual" -o "$results/diff" || {
    echo "See $results. If the new pictures are right, run 'make references'; delete those of removed examples." >&2
    exit 1
}
