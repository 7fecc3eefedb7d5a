#!/bin/sh
# Usage: check_page.sh PAGE
# Checks a page's links, and tries its fenced blocks in order, in a fresh copy of the stand-in files. test_docs.sh
# sets the environment. A comment on the line above a block, which readers do not see, changes how it is tried:
#
#   <!-- before: COMMAND -->            runs this first
#   <!-- file: NAME -->                 saves the block under that name, for the blocks after it
#   <!-- from: PATH -->                 it is a quotation, and must be in that source file
#   <!-- without: COMMAND, REASON -->   the block runs, but that command in it does nothing
#   <!-- skip: REASON -->               only its syntax is checked
set -eu

page=$1
tests=$SOURCE/tests/docs
scratch=$WORK/pages/$(basename "$page" .md)
rm -rf "$scratch"
mkdir -p "$scratch/blocks"
cp -RP "$WORK/stand-ins" "$scratch/home"

fail() {
    echo "$1"
    exit 1
}

run_sh() {
    bash -e -o pipefail "$1"
}

# Lines that start with "$ " are commands, and the others are all that they print. An error is a result here.
run_console() {
    sed -n 's/^\$ //p' "$1" >"$1.sh"
    bash "$1.sh" >"$1.printed" 2>&1 || true
    sed '/^\$ /d' "$1" | diff - "$1.printed"
}

# shellcheck disable=SC2086 # a list of words
run_c() {
    cp "$1" block.c
    program=block.c
    if ! grep -q '^int main' block.c; then
        program=statements.c
        cp "$tests/statements.c.in" $program
    fi
    cc -std=c11 -Wall -Wextra -Wshadow -Werror -ffp-contract=off -Iinclude $program \
        build/lib/liblimn-window.a build/lib/liblimn.a -lSDL2 $LIBS -pthread -o block
    ./block
}

run_json() {
    cp "$1" block.json
    if grep -q '"cases"' block.json; then
        jsonschema -i block.json "$SOURCE/schema/manifest.schema.json"
        limn check block.json --update
    else
        jsonschema -i block.json "$SOURCE/schema/scene.schema.json"
        limn render block.json
    fi
}

check_syntax() {
    case $language in
    sh) bash -n "$1" ;;
    json) jq . "$1" ;;
    yaml) yq . "$1" ;;
    *) fail "there is no check of syntax for '$language'" ;;
    esac
}

# Line breaks and indentation may differ.
check_quotation() {
    case $(tr -d ' \n' <"$SOURCE/$2") in
    *"$(tr -d ' \n' <"$1")"*) ;;
    *) fail "this is not in $2" ;;
    esac
}

# It takes its input, so that a pipe into it does not break.
leave_out() {
    grep -qw -- "$1" "$block.block" || fail "the block has no $1"
    mkdir "$block.bin"
    printf '#!/bin/sh\ncat >/dev/null\n' >"$block.bin/$1"
    chmod +x "$block.bin/$1"
    PATH=$block.bin:$PATH
}

try_block() {
    cd "$scratch/home"
    export HOME="$PWD" PATH="$tests/bin:$PATH"
    [ ! -f "$block.before" ] || run_sh "$block.before"
    [ ! -f "$block.file" ] || cp "$block.block" "$(cat "$block.file")"
    [ ! -f "$block.without" ] || leave_out "$(cut -d, -f1 "$block.without")"
    if [ -f "$block.skip" ]; then
        check_syntax "$block.block"
    elif [ -f "$block.from" ]; then
        check_quotation "$block.block" "$(cat "$block.from")"
    else
        case $language in
        sh) run_sh "$block.block" ;;
        console) run_console "$block.block" ;;
        c) run_c "$block.block" ;;
        json) run_json "$block.block" ;;
        *) fail "there is no way to run a block in the language '$language'" ;;
        esac
    fi
}

status=0
awk -f "$tests/links.awk" "$page" || status=1
awk -v to="$scratch/blocks" -f "$tests/blocks.awk" "$page" >"$scratch/list" || exit 1

while read -r line language; do
    block=$scratch/blocks/$line
    # Not as the condition of an `if`, where -e would have no effect inside.
    set +e
    (
        set -e
        try_block
    ) </dev/null >"$block.log" 2>&1
    outcome=$?
    set -e
    if [ $outcome != 0 ] || grep -aq '^limn: warning' "$block.log"; then
        echo "$page:$line: the block fails, or draws a warning, in $scratch/home:" >&2
        tail -n 20 "$block.log" >&2
        status=1
    elif [ -f "$block.skip" ]; then
        echo "skipped $page:$line: $(cat "$block.skip")"
    elif [ -f "$block.without" ]; then
        echo "skipped part of $page:$line: $(cat "$block.without")"
    else
        echo "passed $page:$line"
    fi
done <"$scratch/list"
exit $status
