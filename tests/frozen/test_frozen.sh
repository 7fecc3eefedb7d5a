#!/bin/sh
# Usage: test_frozen.sh BUILD
# Each folder here holds programs, scripts and files as a user of that release wrote them. They must work for good,
# so they are never edited: see docs/install.md. Run from the top folder; CC, CFLAGS and LDFLAGS are make's.
set -eu

top=$PWD
build=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
PATH=$build/bin:$PATH

fail() {
    echo "$release: $*" >&2
    exit 1
}

check_unchanged() {
    find . -type f ! -name SHA256SUMS | LC_ALL=C sort | xargs sha256sum | diff SHA256SUMS - >&2 ||
        fail 'these files are frozen. Change limn so that they work, or add a folder for a new release.'
}

# The samples use all that their own release had, and today's schemas still allow them.
check_schema() {
    schema=schema/$1.schema.json
    shift
    unused=$(jq -nr --argjson schema "$(jq -c . "$schema")" -f "$top/tests/frozen/unused_keys.jq" "$@")
    [ -z "$unused" ] || fail "no sample uses $unused"
    # shellcheck disable=SC2046 # a list of words
    PYTHONWARNINGS=ignore jsonschema $(printf -- '-i %s ' "$@") "$top/$schema" || fail "$schema refuses a sample"
}

compile() {
    # shellcheck disable=SC2086 # lists of words
    $CC $CFLAGS $LDFLAGS -O0 -ffp-contract=off -I"$top/include" "$@"
}

# Older compilers only warn of a function that has gone, or a callback whose type has changed.
compile_c() {
    compile -std=c11 -Werror=implicit-function-declaration -Werror=incompatible-pointer-types -Werror=int-conversion "$@"
}

# A line of names.txt is a struct with its fields, or other names that the headers declare.
check_names() {
    awk 'BEGIN { print "#include <limn/lanes.h>\n#include <limn/limn.h>\n#include <limn/window.h>\nvoid names(void) {" }
        /^#/ { next }
        $1 == "struct" { for (i = 3; i <= NF; i++) print "(void)offsetof(" $2 ", " $i ");"; next }
        { for (i = 2; i <= NF; i++) print $1 == "type" ? "(void)(" $i " *)0;" : "(void)" $i ";" }
        END { print "}" }' names.txt >names.c
    compile_c -fsyntax-only names.c parts/window.c || fail 'a public name has gone'
}

run_programs() {
    for source in programs/*.c programs/*.cpp; do
        # Without exceptions and type information, C++ needs no library that $CC would leave out.
        case $source in *.c) set -- compile_c ;; *) set -- compile -std=c++11 -fno-exceptions -fno-rtti ;; esac
        "$@" "$source" -L"$build/lib" -Wl,-rpath,"$build/lib" -llimn -o program || fail "$source does not build"
        ./program || fail "$source fails"
    done
}

for release in tests/frozen/*/; do
    cp -R "$top/$release" "$work/copy"
    cd "$work/copy"
    check_unchanged
    check_schema scene scenes/*.json
    check_schema manifest manifests/*.json
    check_names
    run_programs
    compile_c -shared -fPIC parts/shader.c -o shader.so
    sh commands.sh || fail 'commands.sh fails'
    cd "$top"
    rm -r "$work/copy"
    echo "$release: still works"
done
