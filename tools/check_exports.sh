#!/bin/sh
# Usage: check_exports.sh LIST LIBRARY...
# Checks that each library exports just the names in LIST, which has one a line, and that all start with limn_.
set -eu

list=$1
shift
for library; do
    case $library in
    *.so) table=--dynamic ;;
    *) table=--extern-only ;;
    esac
    "${NM:-nm}" --defined-only "$table" "$library" | awk -v library="$library" -v list="$list" '
        function complain(message) {
            print library ": " message
            failed = 1
        }
        BEGIN { while ((getline name <list) > 0) listed[name] = 1 }
        NF == 3 {
            exported[$3] = ++count
            if ($3 !~ /^limn_/) complain("exports " $3 ", which does not start with limn_")
            else if (!($3 in listed)) complain("exports the new name " $3 "; to support it for good, add it to " list)
        }
        END {
            for (name in listed) if (!(name in exported)) complain("no longer exports " name ", which programs may use")
            if (!count) complain("exports no limn_ name")
            exit failed
        }' >&2
done
