#!/bin/sh
# Usage: test_docs.sh BUILD [PAGE...]
# Tries the manual, and the examples in each --help; check_page.sh says how. Run from the top folder, with COMPILER and
# LIBS set. The programs in bin/ come first on the PATH of what is tried.
set -eu

SOURCE=$PWD BUILT=$(cd "$1" && pwd)
export SOURCE BUILT WORK="$BUILT/test-docs" PLAIN_PATH="$PATH" SDL_VIDEODRIVER=dummy
export SDL_NO_SIGNAL_HANDLERS=0 # SIGTERM then closes a window
export DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled: # SDL would look for the desktop's services
shift
rm -rf "$WORK"
mkdir -p "$WORK/stand-ins"
(cd "$WORK/stand-ins" && sh "$SOURCE/tests/docs/stand_ins.sh")
status=0

# Each example becomes a block of a page.
commands=$("$BUILT/bin/limn" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
for command in '' $commands; do
    "$BUILT/bin/limn" ${command:+"$command"} --help
done >"$WORK/help.txt"
"$BUILT/bin/limn-mpi" --help >>"$WORK/help.txt"
# shellcheck disable=SC2016 # the backquotes are Markdown's
awk '/^[^ ]/ || NF == 0 { part = $0; next }
     part == "Examples:" && /ffmpeg/ { print "<!-- without: ffmpeg, which is large and not ours -->" }
     part == "Examples:" { print "```sh\n" $0 "\n```" }
     part == "A manifest:" { print (/^  [{]/ ? "```json\n" : "") $0 (/\][}]$/ ? "\n```" : "") }' \
    "$WORK/help.txt" >"$WORK/help.md"

# expect_in PAGE NAME...
expect_in() {
    page=$1
    shift
    for name; do
        grep -qF -- "$name" "$page" || { echo "$page: says nothing of $name" >&2 && status=1; }
    done
}

# shellcheck disable=SC2046 # lists of words
if [ $# = 0 ]; then
    sh tests/docs/planted_faults.sh || status=1
    expect_in README.md docs/*.md
    expect_in docs/api.md $(cd include/limn && echo ./*.h | sed 's,\./,,g')
    cat docs/*.md >"$WORK/the manual"
    expect_in "$WORK/the manual" $(grep -oE -- '^  (-., |    )--[a-z-]+' "$WORK/help.txt" | cut -c7-)
    set -- README.md docs/*.md "${WORK#"$SOURCE"/}/help.md"
fi

sh tests/docs/check_names.sh "$WORK/help.txt" "$@" || status=1
for page; do
    sh tests/docs/check_page.sh "$page" || status=1
done >"$WORK/results"
grep '^skipped' "$WORK/results" || true
echo "$(grep -c '^passed' "$WORK/results") blocks passed, and $(grep -c '^skipped' "$WORK/results") were skipped in whole or part."
[ $status = 0 ] || echo 'The manual has faults; see above.' >&2
exit $status
