#!/bin/sh
# Shows that the scripts in tools/ pass what is right and refuse what is wrong. Run from the top folder.
set -eu

tools=$PWD/tools
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
passed=0 failed=0

# expect pass|fail TEXT COMMAND...: the command ends that way, and prints TEXT.
expect() {
    wanted=$1 text=$2
    shift 2
    if output=$("$@" 2>&1); then outcome=pass; else outcome=fail; fi
    case $outcome:$output in
    "$wanted":*"$text"*) passed=$((passed + 1)) ;;
    *)
        printf '%s: expected %s with "%s", got %s with: %s\n' "$*" "$wanted" "$text" "$outcome" "$output" >&2
        failed=$((failed + 1))
        ;;
    esac
}

# Checks a tree of one file with one include.
rooms() {
    rm -rf tree
    mkdir -p "tree/${1%/*}"
    printf '// A comment.\n#include %s\n' "$2" >"tree/$1"
    sh "$tools/check_rooms.sh" tree
}

expect pass '' rooms src/raster/a.c '"base/pool.h"'
expect pass '' rooms src/raster/a.c '<limn/raster.h>'
expect pass '' rooms src/base/a.c '<sys/stat.h>'
expect pass '' rooms src/cli/a.c '<limn/limn.h>'
expect pass '' rooms src/viewer/a.c '"cli/options.h"'
expect fail 'src/raster/a.c:2: raster must not include scene/scene.h' rooms src/raster/a.c '"scene/scene.h"'
expect fail 'render is above' rooms src/formats/gltf/a.h '<render/frame.h>'
expect fail 'scene is above' rooms src/texture/a.c '<limn/material.h>'
expect fail 'programs is above' rooms src/render/a.c '<limn/limn.h>'
expect fail 'image is above' rooms include/limn/maths.h '<limn/image.h>'
expect fail 'a public header must not' rooms include/limn/image.h '"base/memory.h"'
expect fail 'a program must not' rooms src/cli/a.c '"base/memory.h"'
expect fail 'a program must not' rooms examples/a.c '"base/memory.h"'
expect fail 'without ..' rooms src/base/a.c '"../scene/scene.h"'
expect fail 'attic is not a room' rooms src/attic/a.c '<stdio.h>'

# Checks a library, of the kind that its name says, made from one line of C.
exports() {
    case $1 in
    *.so) kind=-shared ;;
    *) kind=-c ;;
    esac
    echo "$2" | ${CC:-cc} -fPIC "$kind" -x c - -o "$1" && sh "$tools/check_exports.sh" symbols "$1"
}

echo limn_one >symbols
for library in a.so a.o; do
    expect pass '' exports $library 'int limn_one = 1; static int two;'
    expect fail 'exports two' exports $library 'int limn_one = 1; int two(void) { return 2; }'
    expect fail 'exports no limn_ name' exports $library 'static int two;'
    expect fail 'exports the new name limn_two' exports $library 'int limn_one = 1, limn_two = 2;'
    expect fail 'no longer exports limn_one' exports $library 'int limn_two = 2;'
done

# layout check|record SOVERSION EDIT: of a small header, after that edit by sed.
layout() {
    sed "$3" >a.h <<END
typedef int limn_id;
typedef enum limn_kind { LIMN_ONE, LIMN_TWO } limn_kind;
enum { LIMN_MOST = 1000000 };
typedef struct limn_thing { char flag; float x, y; int (*call)(limn_id); char name[6]; } limn_thing;
END
    sh "$tools/check_layout.sh" "$1" layout "$2" a.h
}

expect fail 'is out of date' layout check 1 ''
expect pass '' layout record 1 ''
expect pass '' layout check 1 's/char name/const &/'
expect fail 'found no limn_ type' layout record 1 's/limn_/other_/g; s/LIMN_/OTHER_/g'
for mode in check record; do
    expect fail 'now  limn_thing: 40 bytes' layout $mode 1 's/name.6.;/& double more;/'
    expect fail 'now  limn_thing.padding: at 1, char' layout $mode 1 's/flag/&, padding/'
done
expect fail 'now  limn_thing.x: at 8, float' layout check 1 's/x, y/y, x/'
expect fail 'now  limn_thing.x: at 4, int' layout check 1 's/float/int/'
expect fail 'now  limn_thing.name: at 24, [7]char' layout check 1 's/6/7/'
expect fail 'now  limn_thing.call: at 16, *(limn_id, float) -> int' layout check 1 's/(limn_id/&, float/'
expect fail 'now  limn_id: float' layout check 1 's/typedef int/typedef float/'
expect fail 'now  LIMN_TWO: 2' layout check 1 's/LIMN_TWO/LIMN_NEW, &/'
expect fail 'was  LIMN_MOST: 1000000' layout check 1 '/LIMN_MOST/d'
addition='s/LIMN_TWO/&, LIMN_NEW/; 1s/$/ struct limn_new { int a; };/'
expect fail 'is out of date' layout check 1 "$addition"
expect pass '' layout record 1 "$addition"
expect pass '' layout check 1 "$addition"
expect fail 'is out of date' layout check 2 's/6/7/'
expect pass '' layout record 2 's/6/7/'
expect pass '' layout check 2 's/6/7/'
expect fail 'has fallen from 2 to 1' layout record 1 's/6/7/'

# A pretend machine with no compiler, whose apt-get works only after an update, and installs `widget`.
mkdir bin
for command in sh env chmod; do ln -s "$(command -v $command)" bin/; done
pretend() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}
packages() {
    PATH=$work/bin CC=cc sh "$tools/packages.sh" "$@"
}

pretend id 'echo 1000'
expect pass '' packages install dash:sh
expect pass '' packages install "files:$tools/lint.mk"
expect fail '/absent (Debian package files)' packages install "files:$tools/absent"
expect fail 'absent.h (Debian package libabsent-dev)' packages install libabsent-dev:absent.h
expect fail "this system's package manager" packages install widgets:widget
pretend apt-get 'case $* in
    *update) : >updated ;;
    *install*widgets) [ -f updated ] && : >bin/widget && chmod +x bin/widget ;;
    esac'
expect fail 'There is no sudo' packages install widgets:widget
pretend sudo ': >elevated; "$@"'
expect fail 'sudo apt-get install widgets' packages check dash:sh widgets:widget
expect fail '' test -e elevated
expect pass 'Installing the missing packages with sudo apt-get: widgets' packages install widgets:widget
expect pass '' test -e elevated
expect pass '' packages check widgets:widget
expect fail 'Their packages are installed' packages install gadgets:gadget

echo "tools: $passed passed, $failed failed"
[ $failed = 0 ]
