#!/bin/sh
# Shows that the checks of a page refuse each kind of fault.
# shellcheck disable=SC2016 # the backquotes are Markdown's
set -eu
cd "$WORK"

# refused TEXT PAGE: checking a page of that content fails, and prints TEXT.
refused() {
    printf '# A page\n%b\n' "$2" >planted.md
    if output=$({ sh "$SOURCE/tests/docs/check_page.sh" planted.md &&
        sh "$SOURCE/tests/docs/check_names.sh" "$WORK/help.txt" planted.md; } 2>&1); then
        output="it passed"
    fi
    case $output in
    *"$1"*) count=$((count + 1)) ;;
    *) printf 'Expected "%s" of the page\n%b\nbut: %s\n' "$1" "$2" "$output" >&2 && exit 1 ;;
    esac
}

count=0
refused 'unknown option' '```sh\nlimn render part.obj --colour\ntrue\n```'
refused 'expected WxH' '```sh\nlimn render part.obj --size 800 -o - | cat\n```'
refused 'draws a warning' '```sh\nlimn render part.obj --max-depth 3\n```'
refused 'needs seconds' '```sh\nbuild/examples/walk --live --time x\n```'
refused 'does not make that goal' '```sh\nmake tests\n```'
refused '> limn 1.' '```console\n$ limn --version\nlimn 0\n```'
refused 'unused' '```c\nint unused;\n```'
refused 'absent.png' '```c\nlimn_image_load(context, "absent.png", &error);\n```'
refused 'is not in' '<!-- from: examples/first_triangle.c -->\n```c\n.vertex_count = 4,\n```'
refused 'spere' '```json\n{"version": 1, "objects": [{"type": "spere"}]}\n```'
refused 'absent.obj' '```json\n{"version": 1, "cases": [{"input": "absent.obj"}]}\n```'
refused "language 'python'" '```python\npass\n```'
refused "language ''" '  ```\n  true\n  ```'
refused 'syntax error' '<!-- skip: a reason -->\n```sh\nif true\n```'
refused 'block fails' '<!-- skip: a reason -->\n```yaml\na: [\n```'
refused 'absent.obj' '<!-- without: ffmpeg, a reason -->\n```sh\nlimn render absent.obj -o - | ffmpeg\n```'
refused 'unknown mark' '<!-- skip -->\n```sh\ntrue\n```'
refused 'not right above' '<!-- skip: a reason -->\n\n```sh\ntrue\n```'
refused 'has no end' '```sh\ntrue'
refused 'no such file' '[a](#a-page) ![b](absent.png)'
refused 'no such heading' '[a](planted.md#another)'
refused 'there is no limn_draw' '`limn_render` and `limn_draw`'
refused 'there is no --colour' '`--colour N`'
refused 'there is no raster/bvh.c' '`raster/bvh.c`'
echo "$count planted faults were found."
