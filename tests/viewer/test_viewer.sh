#!/bin/sh
# Usage: test_viewer.sh BUILD
# Uses the real window with xdotool, and checks what the X server shows. The pictures stay in BUILD/test-viewer.
set -eu

build=$(realpath "$1")
root=$(realpath "$(dirname "$0")/../..")
PATH=$build/bin:$PATH
rm -rf "$build/test-viewer"
mkdir "$build/test-viewer"
cd "$build/test-viewer"
mkfifo drops
# shellcheck source=tests/viewer/window.sh
. "$root/tests/viewer/window.sh"

# SDL loads libdbus, which leaves memory behind.
echo leak:libdbus >leaks
export LSAN_OPTIONS="suppressions=$PWD/leaks:print_suppressions=0"

# However late a busy machine delivers it, a second click on one spot is a double click.
export SDL_MOUSE_DOUBLE_CLICK_TIME=600000 SDL_MOUSE_DOUBLE_CLICK_RADIUS=2

# From the camera, a unit at z = 0 is 40 pixels of a 320x240 window, whose middle is the origin.
write_scene() {
    cat >scene.new <<END
{"version": 1, "camera": {"position": [0, 0, 6], "fov": 53.130102},
 "cameras": [{"name": "plan", "type": "orthographic", "position": [1, 6, 3], "height": 7}],
 "lights": [{"position": [-1, 1, 3]}, {"type": "ambient"}],
 "materials": {"paint": {"color": "$1"}, "squares": {"color_map": {"type": "checker", "scale": 4}}},
 "objects": [
  {"name": "wall", "type": "box", "from": [-3, -2, -0.2], "to": [3, 2, 0], "material": "squares"},
  {"name": "ball", "type": "sphere", "radius": 0.7, "position": [0, 0, 1], "material": "paint"},
  {"type": "model", "file": "fin.obj"}]}
END
    mv scene.new scene.json
}

open_scene() {
    write_scene '#d04030'
    printf 'v -2.5 -1.5 0.5\nv -1 -1.5 0.5\nv -2 0 0.5\nf 1 2 3\n' >fin.obj
    open_window limn view scene.json --size 320x240 "$@"
    eventually title_has ', ready)'
    xdotool key Tab
    settle_as start
}

# Sets `picked` to the point under a pixel.
pick() {
    ask mousemove --window "$window" "$1" "$2" click 1
    picked=${answer##* at }
}

test_refusals() {
    expect_refusal 'no display' env -u DISPLAY limn view "$root/scenes/spheres.json"
    expect_refusal 'absent.obj: cannot open' limn view absent.obj
    echo '{"version": 1, "objects": 3}' >bad.json
    expect_refusal 'bad.json: objects' limn view bad.json
    mkdir alone
    cp "$build/bin/limn" alone
    expect_refusal 'make viewer' env PATH=/nowhere alone/limn view bad.json
    LC_ALL=C sed 's/libSDL2-2/libNONE-2/' "$build/bin/limn-view" >alone/limn-view
    chmod +x alone/limn-view
    expect_refusal 'install SDL2' alone/limn view bad.json
    rm -r alone
}

test_picking() {
    pick 160 120
    expect_in "$answer" "'ball', material 1 'paint'"
    expect_near "$picked" 0,0,1.7 0.03
    pick 80 160
    expect_in "$answer" 'triangle 0'
    pick 5 5
    expect_in "$answer" 'Picked nothing'
    pick 240 80
    expect_near "$picked" 2,1,0 0.03
    pick 240 80
    change_to pivot start
    expect_near "$(flag target)" "$picked" 0.001
    expect_near "$(flag position)" 0,0,6 0.001
}

test_camera() {
    xdotool key c
    drag 1 100 120 220 120 # half the window's height is a quarter turn
    change_to orbit start
    expect_near "$(flag position)" -5.25,0,0.75 0.01
    xdotool key c
    drag 3 100 100 140 100
    change_to pan start
    expect_near "$(flag position)" -0.875,0,6 0.01

    # The pivot is at z = 0.75, so that is the depth at which the point under the pointer holds still.
    xdotool key c
    point_at 280 120
    xdotool click --repeat 2 --delay 1 4
    change_to zoom start
    expect_near "$(flag position)" 0.638,0,4.724 0.01

    xdotool key c
    settle_as start
    xdotool keydown s
    eventually shows_other_than start.png
    xdotool keyup s
    change_to fly start
    flag position | awk -F, 'END { exit !($1 == 0 && $2 == 0 && $3 > 6) }' || fail "not straight back: $command"

    xdotool key 5 o f r
    drag 1 100 100 130 160
    change_to arcball fly
    expect_in "$command" '--projection orthographic'
    xdotool key r c c
    change_to plan start
    drag 3 100 100 100 110 # the file's orthographic camera, taken over
    drag 3 100 110 100 100
    settle_as plan_freed
    same plan.png plan_freed.png --threshold 0.1 --max-pixels 1% || fail 'the camera jumped'
    xdotool key c c
}

test_engines() {
    settle_as raster
    xdotool key e
    change_to ray raster
    expect_in "$command" '--engine ray'
    xdotool key h
    change_to no_shadows ray
    xdotool key v
    eventually shows raster.png --ignore 160,0,160,240
    eventually shows no_shadows.png --ignore 0,0,160,240
    drag 1 160 30 220 30
    eventually shows raster.png --ignore 220,0,100,240
    eventually shows no_shadows.png --ignore 0,0,220,240
    xdotool key e
}

test_modes() {
    last=raster
    for mode in depth normal id uv mip overdraw cost wireframe hidden-line color; do
        xdotool key m
        change_to "$mode" "$last"
        expect_in "$command" "--pass $mode"
        last=$mode
    done
    xdotool key x t b
    change_to plain color
    xdotool key x t t t b b
}

test_light() {
    drag 1 80 40 240 40 # its handle is hidden, so this orbits
    xdotool key c Tab l
    drag 1 80 40 240 40
    xdotool key Tab l
    change_to light raster
    expect_near "$(flag move-light | cut -d, -f2-)" 1,1,3 0.02
}

test_overlays() {
    point_at 150 110
    xdotool key Tab i g z l
    eventually shows_other_than light.png --ignore 0,200,320,40
    cp window.ppm overlays.ppm
    xdotool key Tab question
    ask key p
    eventually shows_other_than light.png
    xdotool key Escape
    eventually shows light.png
    xdotool key i g z l
}

test_screenshots() {
    echo precious >scene-001.png
    xdotool key k k
    ask key p
    [ "$(cat scene-001.png)" = precious ] || fail 'a file was overwritten'
    same scene-002.png light.png || fail 'the first is not the picture'
    same scene-003.png light.png || fail 'the second is not the picture'
}

has_size() {
    ask key p
    [ "${answer#*--size "$1"}" != "$answer" ]
}

test_resize() {
    xdotool windowsize "$window" 401 263
    eventually has_size 401x263
    settle_as resized
}

# The window must come to show what the last command now draws, which must be new.
expect_reload() {
    before=$command
    eval "$command -o $1.png"
    ! same "$1.png" "$2.png" || fail 'the edit does not show'
    eventually shows "$1.png"
    settle_as "$1"
    [ "$command" = "$before" ] || fail "the view changed to: $command"
}

test_reload() {
    drag 1 200 200 230 215
    xdotool key e
    settle_as before_edit
    write_scene '#3060d0'
    expect_reload edited before_edit
    printf 'v 1 -1 1\nv 2.5 -1 1\nv 2 1 1\nf 1 2 3\n' >fin.obj
    expect_reload edited_model edited
    write_scene 'no colour'
    eventually title_has ', error)'
    eventually shows_other_than edited_model.png
    shows edited_model.png --ignore 0,0,401,60 || fail 'the last good scene is gone'
    cp window.ppm broken.ppm
    expect_in "$(cat err)" 'scene.json: materials'
    write_scene '#30b050'
    expect_reload mended edited_model
}

# Ticks of processor time, and how often any thread has been run.
activity() {
    cut -d' ' -f14,15 "/proc/$viewer/stat"
    cat "/proc/$viewer/task/"*/status | grep ctxt_switches
}

is_idle() {
    earlier=$(activity)
    sleep 1 # the span that is watched
    [ "$(activity)" = "$earlier" ]
}

test_idle() {
    eventually is_idle
}

build_shader() {
    sed "s/PER_UNIT = 4/PER_UNIT = $1/" "$root/examples/shaders/stripes.c" |
        ${CC:-cc} -O1 -ffp-contract=off -shared -fPIC -I"$root/include" -x c - -o stripes.new
    mv stripes.new stripes.so
}

test_shader() {
    build_shader 4
    open_scene --shader stripes.so
    ! same start.png raster.png || fail 'the shader does nothing'
    build_shader 2
    expect_reload rebuilt start
    xdotool key e
    change_to shaded_rays rebuilt
    head -c 1000 stripes.so >stripes.new
    mv stripes.new stripes.so
    eventually title_has ', error)'
    shows shaded_rays.png --ignore 0,0,320,60 || fail 'the last good shader is gone'
    build_shader 7
    expect_reload rebuilt_again shaded_rays
    quit 1
}

test_failure_to_draw() {
    open_window limn view scene.json --size 320x240 --camera absent
    eventually title_has ', error)'
    xdotool key g i g Tab c
    eventually title_has ', ready)'
    settle_as recovered
    expect_in "$(cat err)" absent
    quit 1
}

test_dropping_csg() {
    echo '{"version": 1, "objects": [{"type": "difference", "objects": [{"type": "box", "size": 1.5},
        {"type": "sphere", "radius": 0.95}]}]}' >'cut out.json'
    open_window "$build/tests/limn-view" scene.json --size 320x240 --camera plan
    eventually title_has ', ready)'
    printf 'cut out.json' >drops
    eventually title_has 'cut out.json - limn (ray, ready)'
    xdotool key Tab e
    settle_as csg
    printf bad.json >drops
    eventually title_has 'cut out.json - limn (ray, error)'
    quit 1
}

test_playback() {
    echo '{"version": 1, "objects": [{"type": "box", "animate": [
        {"name": "slide", "keys": [{"time": 0, "position": [0, 0, 0]}, {"time": 4, "position": [4, 0, 0]}]},
        {"name": "grow", "keys": [{"time": 0, "scale": [1, 3, 1]}, {"time": 1, "scale": 1}]}]}]}' >moving.json
    open_window limn view moving.json --size 320x240 --time 0.5
    eventually title_has ', ready)'
    xdotool key Tab
    settle_as paused
    xdotool key Tab
    drag 1 100 232 240 232
    eventually shows_other_than paused.png --ignore 0,180,320,60
    cp window.ppm timeline.ppm
    xdotool key Tab period period period comma comma comma
    change_to scrubbed paused
    [ "$(flag time)" = 3 ] || fail "not three quarters through: $command"
    xdotool key space
    eventually shows_other_than scrubbed.png
    xdotool key space
    settle_as played
    xdotool key n n
    change_to grown scrubbed
    expect_in "$command" '--time 0 --animation 1'
    quit 0
}

test_example() {
    example=$build/examples/textured_cube
    open_window "$example" --size 320x240
    eventually capture
    for _ in 1 2; do # the first may be of the empty window
        cp window.ppm example.ppm
        eventually shows_other_than example.ppm
    done
    xdotool key space
    eventually is_idle
    quit 0
    expect_refusal 'no display' env -u DISPLAY "$example" --live
    env -u DISPLAY "$example" 2>err
    same textured_cube.png "$root/reference_images/examples/textured_cube.png" || fail 'not its picture'
}

run() {
    for step; do
        "test_$step"
        echo "passed   viewer: $step"
    done
}

start_server
run refusals
open_scene
run picking camera engines modes light overlays screenshots resize reload idle
quit 1
run shader failure_to_draw dropping_csg playback example
