#!/bin/sh
# Usage: check_names.sh HELP PAGE...
# What the pages name in their prose must exist: C names, source files and limn's flags.
set -eu

help=$1
shift
(
    cd "$SOURCE"
    grep -rhoiE 'limn_[a-z0-9_]+' include
    grep -rhoE '"(LIMN|limn)_[A-Za-z_]+"' src bench tests | tr -d '"' # of the environment, and of --shader libraries
    find src include examples tests bench -name '*.[ch]' | sed -e ':tail' -e p -e 's,^[^/]*/,,' -e 't tail'
    grep -oE -- '--[a-z-]+' "$help"
    printf '%s\n' --live --check --no-install-recommends --define-variable LIMN_REPOSITORY LIMN_COMMIT # not limn's
) >"$WORK/names"

# shellcheck disable=SC2016 # the backquotes are Markdown's
grep -HnoE '`(--[a-z][a-z-]*|(limn|LIMN)_[A-Za-z0-9_]*[A-Za-z0-9]\b|[a-z_0-9./]+\.[ch]`)' "$@" | tr -d '`' |
    awk -F: 'NR == FNR { known[$0]; next }
             !($3 in known) { print $1 ":" $2 ": there is no " $3; failed = 1 }
             END { exit failed }' "$WORK/names" - >&2
