#!/bin/sh
# Usage: check_layout.sh check|record RECORD SOVERSION HEADER...
# Compares the headers' structs, enums and typedefs, as the compiler lays them out, with the file RECORD. For one
# soname, types and constants may be added, but none may change. `record` writes the file again if that holds.
set -eu
export LC_ALL=C

mode=$1 record=$2 soversion=$3
shift 3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "$record: $1" >&2
    exit 1
}

describe_headers() {
    # shellcheck disable=SC2086 # the compiler may come with flags
    printf '#include "%s"\n' "$@" |
        ${CC:-cc} -std=c11 -Iinclude -g -fno-eliminate-unused-debug-types -c -x c - -o "$work/headers.o"
    readelf --debug-dump=info "$work/headers.o" | awk -f "$(dirname "$0")/layout.awk" | sort -u >"$work/new"
    [ -s "$work/new" ] || fail 'found no limn_ type in the headers'
}

# A new field breaks old programs even where it fits in the padding, since they do not set it.
find_breaks() {
    comm -23 "$work/old" "$work/new" | sed 's/^/was  /'
    comm -13 "$work/old" "$work/new" |
        awk -F '[.:]' 'NR == FNR { known[$1] = 1; next } $1 in known { print "now  " $0 }' "$work/old" -
}

compare() {
    recorded=$(sed -n '1s/^soname //p' "$record")
    [ "$soversion" -ge "$recorded" ] || fail "SOVERSION has fallen from $recorded to $soversion"
    sed 1d "$record" | sort >"$work/old"
    find_breaks | sort -s -k 2,2 >"$work/breaks"
    if [ -s "$work/breaks" ] && [ "$soversion" = "$recorded" ]; then
        cat "$work/breaks" >&2
        fail "this breaks programs built for soname $recorded; undo it, or raise SOVERSION and run \`make layout\`"
    fi
}

describe_headers "$@"
[ ! -e "$record" ] || compare
echo "soname $soversion" | cat - "$work/new" >"$work/record"
case $mode in
record) cp "$work/record" "$record" ;;
*) diff "$record" "$work/record" >&2 || fail "is out of date; to support what is new for good, run \`make layout\`" ;;
esac
