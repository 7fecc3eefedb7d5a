#!/bin/sh
# Usage: test_sanitizers.sh address|threads BUILD all|subset SUBSET [CRITERION_OPTION]...
# Runs the programs of an instrumented build. Planted faults come first, and go the same way as all the rest.
set -euf

kind=$1 build=$2 scope=$3 subset=$4
shift 4
limn=$build/bin/limn work=$build/work
rm -rf "$work"
mkdir "$work"

# The sanitizers need fixed address ranges free, which Linux does not promise when it randomizes many bits.
fixed_addresses='setarch -R'
$fixed_addresses true 2>/dev/null || fixed_addresses=''

run() {
    $fixed_addresses "$@"
}

fail() {
    cat "$work/log" >&2
    echo "$kind: $1" >&2
    exit 1
}

# must_catch REPORT COMMAND...: the command fails, and with that report.
must_catch() {
    report=$1
    shift
    if run "$@" >"$work/log" 2>&1; then fail "a planted fault did not fail the run: $*"; fi
    grep -q "$report" "$work/log" || fail "a planted fault did not give '$report': $*"
    echo "$kind: caught a planted fault: $report"
}

must_pass() {
    run "$@" >"$work/log" 2>&1 || fail "this failed: $*"
}

check_references() {
    remark='; skipped the other references, which REFERENCES=all draws'
    if [ "$scope" = all ]; then
        set --
        remark=''
    fi
    must_pass "$limn" check reference_images/manifest.json "$@" --threads 3 -o "$work"
    echo "$kind: $(tail -n 1 "$work/log")$remark"
}

test_address() {
    planted=$build/tests/planted_faults
    must_pass "$planted" --filter planted/nothing
    must_catch 'AddressSanitizer: heap-buffer-overflow' "$planted" --filter planted/overrun
    must_catch 'LeakSanitizer: detected memory leaks' "$planted" --filter planted/leak
    must_catch 'runtime error: signed integer overflow' "$planted" --filter planted/overflow
    must_catch 'outside the range of representable values' "$planted" --filter planted/conversion
    run "$build/tests/unit" "$@"
    # shellcheck disable=SC2086 # a list of names
    check_references $subset
}

test_threads() {
    if [ -z "$fixed_addresses" ] && [ "$(cat /proc/sys/vm/mmap_rnd_bits 2>/dev/null || echo 28)" -gt 28 ] &&
        [ "$(uname -m)" = x86_64 ]; then
        echo "$kind: SKIPPED: ThreadSanitizer needs setarch -R to be allowed, or vm.mmap_rnd_bits=28"
        return
    fi
    must_catch 'ThreadSanitizer: data race' "$build/tests/planted_race"
    # The small cases are a tile or two, which threads could not share. These have each engine, shadow maps,
    # occlusion, sorted transparency, particles, text and a large hierarchy.
    check_references 'chess-*' sundial-raster cutaway-raster lake-raster sphereflake-ray
    for output in '{frame}.png' film.y4m; do
        must_pass "$limn" render scenes/playground.json --size 192x108 --frames 4 --threads 3 -o "$work/$output"
    done
    must_pass "$limn" diff "$work/0.png" "$work/3.png" --metric flip --max-flip-mean 1 --threads 3
    must_pass "$build/tests/two_contexts" scenes/chess.gltf "$work/first.png" "$work/second.png"
    must_pass "$build/tests/two_contexts" scenes/lake.json "$work/first.jpg" "$work/second.jpg"
    echo "$kind: sequences, a comparison and two contexts at once passed"
}

"test_$kind" "$@"
