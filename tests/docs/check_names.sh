#!/bin/sh
# Usage: check_names.sh HELP PAGE...
# What the pages name in their prose must exist: C names, source files and limn's flags.
set -eu

help=$1
shift
cat "$SOURCE"/include/limn/*.h "$SOURCE"/include/limn/*/*.h | grep -oiE 'limn_[a-z0-9_]+' >"$WORK/names"
(cd "$SOURCE" && grep -rhoE 'LIMN_[A-Z_]+|"limn_[a-z]+"' src bench tests/*/*.c tests/*.mk) | tr -d '"' >>"$WORK/names"
(cd "$SOURCE" && find src include examples tests bench -name '*.[ch]') | sed -e ':part' -e p -e 's,^[^/]*/,,' -e 't part' >>"$WORK/names"
grep -oE -- '--[a-z-]+' "$help" >>"$WORK/names"
# Those that are not limn's own.
printf '%s\n' --live --check --no-install-recommends --define-variable LIMN_REPOSITORY LIMN_COMMIT >>"$WORK/names"

# shellcheck disable=SC2016 # the backquotes are Markdown's
grep -HnoE '`(--[a-z][a-z-]*|(limn|LIMN)_[A-Za-z0-9_]*[A-Za-z0-9]\b|[a-z_0-9./]+\.[ch]`)' "$@" | tr -d '`' |
    awk -F: 'NR == FNR { known[$0]; next }
             !($3 in known) { print $1 ":" $2 ": there is no " $3; failed = 1 }
             END { exit failed }' "$WORK/names" - >&2
