#!/bin/sh
# Usage: check_pixels.sh TITLE BUILD ISAS all|widest|subset SUBSET EXAMPLE...
# Checks that the programs in BUILD draw the reference pictures, in each instruction set of the list ISAS, which
# goes from narrow to wide. With `widest`, one instruction set draws them all and the others draw the cases that
# SUBSET names. Each must also get the lane functions' edge cases right. EMULATOR is the command that runs the
# programs, if they need one.
set -euf

title=$1 build=$2 isas=$3 scope=$4 subset=$5
shift 5
results=$build/check-$title
mkdir -p "$results"

run() {
    # shellcheck disable=SC2086 # a command with its options
    ${EMULATOR:-} "$@"
}

limn() {
    run "$build/bin/limn" "$@"
}

fail() {
    echo "$title: $1" >&2
    exit 1
}

cpu_lacks() {
    LIMN_ISA=$1 limn info scenes/cornell.json 2>&1 | grep -q 'this CPU lacks'
}

check_lanes() {
    verdict=$(LIMN_ISA=$1 run "$build/tests/lane_edges") || fail "the lane functions fail with LIMN_ISA=$1: $verdict"
    echo "$title, $1: $verdict"
}

check_cases() {
    cases='' remark=''
    if [ "$scope" = subset ]; then
        cases=$subset remark='; skipped the other references, which REFERENCES=all draws'
    fi
    # shellcheck disable=SC2086 # a list of names
    LIMN_ISA=$1 limn check reference_images/manifest.json $cases -o "$results" --report "$results" >"$results/log" || {
        grep -v '^passed' "$results/log" >&2 || true
        fail "the check failed with LIMN_ISA=$1; see $results/index.html"
    }
    echo "$title, $1: $(tail -n 1 "$results/log")$remark"
}

# An empty scene's arrays are null pointers, which a build with traps must not offset, even by 0.
check_empty_scenes() {
    echo '{"asset": {"version": "2.0"}}' >"$results/no-nodes.gltf"
    echo '{"version": 1, "camera": {"position": [0, 0, 1], "animate": {"keys": [
        {"time": 0, "position": [0, 0, 1]}, {"time": 1, "position": [0, 0, 2]}]}}}' >"$results/only-motion.json"
    for scene in no-nodes.gltf only-motion.json; do
        for engine in raster ray hybrid; do
            limn render "$results/$scene" --engine $engine --time 1 --size 8x8 -o "$results/empty.png" \
                2>"$results/log" || fail "$scene ends with status $? in the $engine engine: $(cat "$results/log")"
        done
    done
    limn render "$results/no-nodes.gltf" --camera absent -o "$results/empty.png" 2>&1 | grep -q 'has no camera' ||
        fail 'no-nodes.gltf does not end with the error for an unknown camera'
}

case $scope in
all | widest)
    sh tools/check_examples.sh "$build/bin/limn" reference_images/examples "$results/examples" check "$@" \
        >"$results/log" || fail "$(cat "$results/log")"
    echo "$title: the $# examples passed"
    ;;
subset) ;;
*) fail "REFERENCES is '$scope', but must be all, widest or subset" ;;
esac

[ "$title" != no-avx ] || cpu_lacks avx2 || fail 'the emulated CPU has AVX2, so this would prove nothing'

check_empty_scenes
for isa in $(echo "$isas" | tr ' ' '\n' | tac); do
    if cpu_lacks "$isa"; then
        echo "$title, $isa: skipped, since this CPU lacks it"
    else
        check_lanes "$isa"
        check_cases "$isa"
        [ "$scope" = all ] || scope=subset
    fi
done
