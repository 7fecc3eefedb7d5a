#!/bin/sh
# Usage: test_report.sh LIMN FOLDER
# Makes a report in FOLDER, and uses it in headless Chromium with real mouse and key events. It leaves a
# screenshot of each view there. The browser is driven over a pair of pipes, in the DevTools protocol: each
# message is JSON followed by a NUL.
set -eu

limn=$(realpath "$1")
scenes=$(realpath "$(dirname "$0")/../../scenes")
mkdir -p "$2"
cd "$2"
rm -rf work
mkdir work

fail() {
    echo "test_report.sh: $1" >&2
    exit 1
}

make_report() {
    cp "$scenes/spheres.json" "$scenes/cornell.json" work
    cat >work/images.json <<'END'
{"version": 1, "defaults": {"flags": "--size 160x90"}, "cases": [
  {"input": "cornell.json", "name": "unchanged", "flags": "--engine raster"},
  {"input": "spheres.json", "name": "shadows", "flags": "--shadows on"},
  {"input": "spheres.json", "name": "</script><img src=x onerror=window.broken=1><b>&amp;\"'<!--",
   "reference": "references/markup.png", "flags": "--engine raster --region 0,0,16,9 --background 102030"},
  {"input": "cornell.json", "name": "new", "flags": "--engine raster"},
  {"input": "<i>absent.obj", "name": "broken"}]}
END
    "$limn" check work/images.json --update unchanged shadows '<*' >update.log 2>&1 ||
        fail "$(cat update.log)"
    mv work/references/unchanged.png work/references/forgotten.png
    cp work/references/forgotten.png work/references/unchanged.png
    sed -i 's/--shadows on/--shadows off/; s/102030/10203f/' work/images.json
    status=0
    "$limn" check work/images.json --report work/report >/dev/null 2>&1 || status=$?
    [ "$status" = 2 ] || fail "limn check gave status $status, not 2"
    # Away from every other file of the run.
    mv work/report/index.html index.html
}

start_browser() {
    mkfifo work/commands work/messages work/lines
    set -- --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1200,1500
    # Chromium refuses to start as root with its sandbox on.
    [ "$(id -u)" != 0 ] || set -- "$@" --no-sandbox
    timeout 120 "${CHROMIUM:-chromium}" "$@" --user-data-dir="$PWD/work/profile" --remote-debugging-pipe \
        3<work/commands 4>work/messages >browser.log 2>&1 &
    browser=$!
    trap 'kill "$browser" 2>/dev/null; wait' EXIT
    stdbuf -oL tr '\0' '\n' <work/messages >work/lines &
    exec 3>work/commands 4<work/lines
}

# Usage: send METHOD PARAMETERS. Sets `answer`.
id=0 session=''
send() {
    id=$((id + 1))
    printf '{"id":%d,%s"method":"%s","params":{%s}}\0' "$id" "$session" "$1" "$2" >&3
    while IFS= read -r answer <&4; do
        case $answer in
        "{\"id\":$id,\"error\""* | *'"method":"Runtime.exceptionThrown"'*) fail "$1: $answer" ;;
        "{\"id\":$id,"*) return ;;
        esac
    done
    fail "the browser ended during $1; see $PWD/browser.log"
}

# A string member of the answer.
member() {
    printf '%s\n' "$answer" | sed -n "s/.*\"$1\":\"\([^\"]*\)\".*/\1/p"
}

# Sets `value` to that of a JavaScript expression, in which all(SELECTOR) lists elements.
evaluate() {
    expression=$(printf '%s' "$1" | tr '\n' ' ' | sed 's/[\\"]/\\&/g')
    send Runtime.evaluate "\"expression\":\"(all => String($expression))(s => [...document.querySelectorAll(s)])\""
    value=$(member value)
}

# Usage: expect WHAT EXPRESSION VALUE. Waits, since the page decodes its pictures in the background.
expect() {
    for _ in $(seq 200); do
        evaluate "$2"
        if [ "$value" = "$3" ]; then
            echo "ok: $1"
            return
        fi
        sleep 0.05
    done
    fail "$1: expected '$3', but got $answer"
}

# Usage: mouse EVENT BUTTONS SELECTOR X Y, where X and Y are shares of the element's box.
mouse() {
    evaluate "(e => (e.scrollIntoView({block: 'nearest'}), (b => [b.x + $4 * b.width, b.y + $5 * b.height])
        (e.getBoundingClientRect())))(all('$3')[0])"
    button=left
    [ "$1 $2" != 'mouseMoved 0' ] || button=none
    send Input.dispatchMouseEvent \
        "\"type\":\"$1\",\"buttons\":$2,\"button\":\"$button\",\"clickCount\":1,\"x\":${value%,*},\"y\":${value#*,}"
}

click() {
    mouse mousePressed 1 "$@"
    mouse mouseReleased 0 "$@"
}

screenshot() {
    send Page.captureScreenshot ''
    member data | base64 -d >"$1"
}

open_report() {
    url=file://$(printf '%s' "$PWD" | od -An -v -tx1 | tr -d '\n' | sed 's/ 2f/\//g; s/ /%/g')/index.html
    send Target.createTarget '"url":"about:blank"'
    send Target.attachToTarget "\"targetId\":\"$(member targetId)\",\"flatten\":true"
    session="\"sessionId\":\"$(member sessionId)\","
    send Runtime.enable ''
    send Page.navigate "\"url\":\"$url\""
}

make_report
start_browser
open_report
first='.case:nth-child(1)' second='.case:nth-child(2)'

expect 'failures come first' "all('.badge').map(e => e.textContent)" failed,failed,missing,error,passed
expect 'a name full of markup shows as text' \
    "all('.name')[1].innerText === '</script><img src=x onerror=window.broken=1><b>&amp;\"\\'<!--'" true
expect 'so does a message' "all('.error .message')[0].innerText.includes('<i>absent.obj')" true
expect 'neither became an element' "[all('b, i, img[onerror]').length, window.broken]" 0,
expect 'unused references are listed' "all('#unused li').map(e => e.innerText)" work/references/forgotten.png
expect 'expected, actual and diff are shown' \
    "all('$first .side img').map(e => e.alt + e.naturalWidth)" Expected160,Actual160,Diff160
expect 'the zoom starts on a change' "all('$first .zoom .differs').length > 0" true
screenshot side.png

expect 'a small picture is there too' "all('$second .zoom .value').length" 12
mouse mouseMoved 0 "$second .side .frame" 0.22 0.28
expect 'the zoom follows the pointer' "all('$second .zoom figcaption')[0].firstChild.data" 'Expected at 3, 2'
expect 'it shows the stored values' "all('$second .value').map(e => e.innerText.slice(1).trim())" \
    16,32,48,255,16,32,63,255,0,0,+15,0
expect 'and the pixel itself' "all('$second canvas')[1].getContext('2d').getImageData(66, 66, 1, 1).data" 16,32,63,255
click "$second .side .frame" 0.22 0.28
send Input.dispatchKeyEvent '"type":"keyDown","key":"ArrowRight"'
mouse mouseMoved 0 "$second .side .frame" 0.9 0.9
expect 'a click holds it, and a key moves it' "all('$second .zoom figcaption')[0].firstChild.data" 'Expected at 4, 2'

# Which picture is on top at 10, 30, 60 and 90 percent of the width.
on_top="(b => [0.1, 0.3, 0.6, 0.9].map(x => document.elementFromPoint(b.x + x * b.width, b.y + 20).alt[0]))
    (all('$first .stack .frame')[0].getBoundingClientRect())"
click "$first button[data-mode=slider]" 0.5 0.5
expect 'the slider starts in the middle' "$on_top" E,E,A,A
mouse mousePressed 1 "$first .stack .frame" 0.5 0.5
mouse mouseMoved 1 "$first .stack .frame" 0.2 0.5
mouse mouseReleased 0 "$first .stack .frame" 0.2 0.5
expect 'dragging the picture moves it' "$on_top" E,A,A,A
click "$first input" 0.7 0.5
expect 'so does its control' "$on_top" E,E,E,A
screenshot slider.png

click "$first button[data-mode=blink]" 0.5 0.5
expect 'blink hides the actual picture' "getComputedStyle(all('$first .layer.actual')[0]).opacity" 0
expect 'and shows it again' "getComputedStyle(all('$first .layer.actual')[0]).opacity" 1

click '#search' 0.5 0.5
send Input.insertText '"text":"SHAD"'
expect 'the filter narrows the list' "all('.case:not([hidden]) .name').map(e => e.innerText)" shadows
expect 'nothing else was loaded' "performance.getEntriesByType('resource').length" 0
