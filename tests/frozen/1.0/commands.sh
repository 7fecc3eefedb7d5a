#!/bin/sh
# A user's script: every flag of 1.0, the JSON keys and the exit statuses. Run in a scratch copy of this folder,
# with limn on the PATH and parts/shader.c built as shader.so.
set -eu

fail() {
    echo "commands.sh: $*" >&2
    exit 1
}

# status N ARGUMENT...: limn ends with N. What it prints is left in the files out and messages.
status() {
    wanted=$1 got=0
    shift
    limn "$@" >out 2>messages || got=$?
    [ $got = "$wanted" ] || fail "limn $*: status $got, not $wanted: $(cat messages)"
}

# holds FILTER: it is true of the JSON in out. keys_include("a b") tests an object.
holds() {
    jq -e "def keys_include(names): (names | split(\" \")) - keys == []; $1" out >/dev/null || fail "not true: $1: $(cat out)"
}

exist() {
    for file; do [ -s "$file" ] || fail "$file was not written"; done
}

status 0 --version
grep -q '^limn [0-9]*\.[0-9]*\.[0-9]*' out || fail "--version printed $(cat out)"
status 0 --help
for command in render info diff check view; do status 0 $command -h; done
status 2
status 2 render --no-such-flag
status 2 render absent.obj
if [ -s out ] || [ ! -s messages ]; then fail 'an error belongs on standard error'; fi

# Every scene and model opens and draws without a warning.
wedge=scenes/models/wedge.obj
mkdir all
status 0 render scenes/*.json -o 'all/{name}.png'
[ ! -s messages ] || fail "$(cat messages)"
status 0 render scenes/*.jsonc scenes/models/*.obj scenes/models/*.stl scenes/models/*.ply scenes/models/*.nff \
    scenes/models/*.gltf --size 32x24 --output 'all/{name}.png'
[ ! -s messages ] || fail "$(cat messages)"
exist all/stage.png all/lenient.png all/sail.png

# limn render
draw() {
    status 0 render --size=32x24 "$@"
}
draw $wedge
exist wedge.png
draw -o - - <scenes/models/facet.stl
mv out piped.png
status 0 diff piped.png all/facet.png
for type in png jpg ppm hdr pfm; do draw $wedge -o "a.$type"; done
for format in png ppm hdr pfm; do
    draw $wedge --format $format -o b.data
    status 0 diff "a.$format" b.data
done
draw $wedge --format jpeg --quality 50 -o b.data
for view in front back left right top bottom iso; do draw $wedge --view $view -o "$view.png"; done
for pass in color depth normal id uv mip overdraw cost wireframe hidden-line; do draw $wedge --pass $pass -o a.pfm; done
draw $wedge --engine raster --samples 2 --up x --lighting studio --tonemap none --filter nearest --culling on --shadows off \
    --ground off --exact-transparency on --stereo anaglyph --eye-separation 0.1 --convergence 3 --background '#102030' \
    --projection perspective --point-size 2 --line-width 1 --threads 1 --confine scenes -o b.png
draw $wedge --engine hybrid --up y --lighting both --tonemap aces --filter bilinear --culling off --shadows on --ground on \
    --exact-transparency off --stereo side-by-side --background transparent --exposure 2 --anisotropy 4 -o b.png
draw $wedge --up z --position 3,2,2 --target 0,0,0 --camera-up 0,0,1 --fov 50 --projection orthographic --tonemap neutral \
    --filter trilinear --stereo off --environment scenes/models/panorama.ppm --clip-plane 0,0,0.5,0,0,1 -o b.png
draw scenes/models/sail.gltf --scene harbour --variant dyed -o dyed.png
status 1 diff all/sail.png dyed.png
draw $wedge --shader ./shader.so -o shaded.png
status 1 diff a.png shaded.png
draw $wedge --region 4,2,8,6 -o part.png

draw scenes/stage.json --engine ray --camera plan --lighting scene --move-light 1,0,5,0 --samples 1 --max-samples 2 \
    --light-samples 1 --max-depth 2 --min-weight 0 --diffuse-bounces 1 --occlusion-distance 1 --time 0.25 --repeat 2 \
    --stats - -o b.png
holds 'keys_include("isa threads triangles load_ms prepare_ms render_ms write_ms rays camera")
    and (.rays | keys_include("eye eye_hits reflected refracted shadow") and .eye >= 32 * 24)
    and (.camera | keys_include("type width height camera_to_world view projection") and .type == "orthographic")'
draw scenes/objects.json --animation bend --frames 2 --fps 4 --stats - -o 'frame{frame:04}.png'
holds '[.frames[].time] == [0, 0.25] and (.frames[0] | has("camera"))'
exist frame0000.png frame0001.png
echo kept >turn1.png
draw $wedge --turntable --frames 6 --frame-range 1-5:2 --skip-existing --strip-height 8 -o 'turn{frame}.png'
[ "$(echo turn*) $(cat turn1.png)" = 'turn1.png turn3.png turn5.png kept' ] || fail "other frames were drawn: $(echo turn*)"
draw $wedge --turntable --frames 2 --fps 30000/1001 --format y4m -o -
[ "$(head -c 9 out)" = YUV4MPEG2 ] || fail 'no video on standard output'

# limn info
status 0 info scenes/stage.json --json
holds 'keys_include("triangles vertices shapes bounds nodes meshes images lights materials cameras animations")
    and .shapes == 2 and [.cameras[].name] == ["main", "plan"] and (.animations[0] | .name == "main" and .duration == 1)'
status 0 info scenes/models/sail.gltf --scene 0 --variant 0 --confine . --json
holds '.triangles == 1 and .vertices == 3 and .bounds.min == [0, 0, 0] and .bounds.max == [1, 1, 0]
    and any(.materials[]; .name == "red" and .type == "metallic_roughness" and .alpha_mode == "opaque")'
status 2 info $wedge --confine manifests

# limn diff, on pictures that limn did not draw
printf 'P2 2 2 255 0 0 0 0\n' >black.pgm
printf 'P2 2 2 255 0 0 0 51\n' >spot.pgm
status 1 diff black.pgm spot.pgm --metric exact --threads 1 --output where.png --json
holds '.verdict == "different" and .passed == false and .metric == "exact" and .compared_pixels == 4 and .differing_pixels == 1
    and (.max_error * 100 | round) == 20 and (.psnr | round) == 20 and (.sizes[1] | [.width, .height]) == [2, 2]
    and (.box | [.x, .y, .width, .height]) == [1, 1, 1, 1]'
exist where.png
cp black.pgm copy.pgm
status 0 diff black.pgm - --json <copy.pgm
holds '.verdict == "same" and .passed and has("psnr") and .psnr == null and .box == null'
for limit in '--threshold 0.3' '--max-pixels 1' '--max-pixels 25%' '--max-flip-mean 0.9 --pixels-per-degree 30'; do
    # shellcheck disable=SC2086 # a list of words
    status 0 diff black.pgm spot.pgm $limit --json
    holds '.verdict == "within limits"'
done
status 0 diff black.pgm spot.pgm --ignore 1,1,1,1
status 0 diff black.pgm spot.pgm --mask spot.pgm
status 1 diff black.pgm spot.pgm --metric pixelmatch --count-antialiasing
status 1 diff black.pgm spot.pgm --metric flip --json
holds '.flip_mean > 0'
status 1 diff a.png part.png --json
holds '.verdict == "different sizes" and (.sizes[1] | [.width, .height]) == [8, 6]'
status 2 diff a.png absent.png
mkdir before after
cp black.pgm before/changed.pgm
cp black.pgm before/gone.pgm
cp spot.pgm after/changed.pgm
status 1 diff before after -o changes --json
holds '[.passed, .same, .within_limits, .different, .unmatched, .errors] == [false, 0, 0, 1, 1, 0]
    and [.files[] | .name, .verdict] == ["changed.pgm", "different", "gone.pgm", "only in A"] and (.files[0] | has("picture"))'

# limn check. The references are made here, since a later release may correct a picture.
status 1 check manifests/least.json --json
holds '.counts.missing == 1 and .cases[0].status == "missing"'
status 0 check manifests/least.json --accept
status 0 check manifests/least.json
exist manifests/references/ball.png
status 0 check manifests/full.json --update --threads 1 --confine . --json
holds '.passed == true and .counts.updated == 8'
exist manifests/floats/models-sail.pfm manifests/expected/wedge.png
cp manifests/expected/wedge.png manifests/expected/wedge-top.png
status 1 check manifests/full.json 'wedge*' --output results --report report --junit junit.xml --json
holds 'keys_include("limn manifest unused cases") and .passed == false
    and (.counts | [.passed, .updated, .failed, .missing, .error]) == [2, 0, 1, 0, 0]
    and (.cases[] | select(.name == "wedge-top") | .status == "failed" and .comparison.differing_pixels > 0
        and keys_include("message warnings input flags limits reference actual diff"))'
exist report/index.html junit.xml results/wedge-top.limn-actual.png results/wedge-top.limn-diff.png
status 2 check manifests/absent.json

# limn view takes its flags; --help stops it before it needs a window.
status 0 view $wedge --benchmark 1 --size 32x24 --engine ray --help
