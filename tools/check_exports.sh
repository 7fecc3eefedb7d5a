#!/bin/sh
# Usage: check_exports.sh LIBRARY...
# Checks that each library exports names that start with limn_, and no others.
set -eu

for library; do
    case $library in
    *.so) table=--dynamic ;;
    *) table=--extern-only ;;
    esac
    "${NM:-nm}" --defined-only "$table" "$library" | awk -v library="$library" '
        NF == 3 && $3 ~ /^limn_/ { ours++ }
        NF == 3 && $3 !~ /^limn_/ { print library ": exports " $3 ", which does not start with limn_"; failed = 1 }
        END {
            if (!ours) print library ": exports no limn_ name"
            exit failed || !ours
        }' >&2
done
