#!/bin/sh
# Usage: test_cluster.sh BUILD
# Runs limn-mpi on this machine alone, and holds its files against those of limn render.
set -eu

PATH=$(cd "$1/bin" && pwd):$PATH
scenes=$(cd "$(dirname "$0")/../../scenes" && pwd)
# shellcheck source=tests/cluster/launch.sh
. "$(dirname "$0")/launch.sh"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

fail() {
    echo "test_cluster.sh: $*" >&2
    exit 1
}

# Usage: same RANKS ARGUMENT...
same() {
    ranks=$1
    shift
    rm -rf alone shared
    mkdir alone shared
    (cd alone && limn render "$@")
    (cd shared && launch -n "$ranks" limn-mpi render "$@") || fail "$ranks ranks failed at $*"
    [ -n "$(ls alone)" ] || fail "no file from $*"
    diff -r alone shared || fail "$ranks ranks differ from limn render $*"
}

# Usage: refused CAUSE MPIRUN_ARGUMENT...
refused() {
    cause=$1
    shift
    before=$(ls -A . out && cat out/*)
    status=0
    said=$(launch "$@" 2>&1) || status=$?
    [ "$status" = 2 ] || fail "status $status from $*: $said"
    [ "$(echo "$said" | grep -c '^limn: ')" = 1 ] || fail "not one message from $*: $said"
    echo "$said" | grep -q "^limn: $cause" || fail "expected '$cause' from $*: $said"
    [ "$(ls -A . out && cat out/*)" = "$before" ] || fail "files changed by $*"
}

chess=$scenes/chess.gltf
turn='--size 64x48 --turntable --frames 7'
# shellcheck disable=SC2086 # lists of words
{
    same 1 "$chess" --size 64x48
    same 4 "$scenes/spheres.json" --engine ray --size 160x120 --background transparent
    same 3 "$chess" --size 160x120 --region 3,5,150,101 --shadows on --occlusion-distance 0.1 -o a.pfm
    same 4 "$chess" $turn
    same 4 "$chess" $turn --engine hybrid --frame-range 2-:3 -o 'f{frame}.jpg'
    same 4 "$chess" $turn --frame-range 1-5 -o a.y4m
    same 3 "$chess" "$scenes/spheres.json" "$scenes/shapes.json" --size 64x48
    same 3 "$chess" "$scenes/spheres.json" $turn

    # A job that was stopped leaves alone what it had made.
    rm shared/chess-0002.png shared/chess-0005.png
    echo kept | tee shared/chess-0003.png >alone/chess-0003.png
    (cd shared && launch -n 3 limn-mpi render "$chess" "$scenes/spheres.json" $turn --skip-existing)
    diff -r alone shared || fail "--skip-existing"

    mkfifo pipe
    cat pipe >piped &
    launch -n 4 limn-mpi render "$chess" $turn -o pipe
    wait $!
    limn render "$chess" $turn -o - | cmp - piped || fail "a pipe gets other frames"

    launch -n 3 limn-mpi render "$chess" $turn --engine ray --samples 1 -o 'shared/{frame}.png' --stats shared.json
    limn render "$chess" $turn --engine ray --samples 1 -o /dev/null --stats alone.json
    [ "$(grep -v '_ms\|threads' shared.json)" = "$(grep -v '_ms\|threads' alone.json)" ] || fail "--stats"
}

# One worker sees other files than the rest, as on a machine where a disk is not mounted.
mkdir out bare untextured
echo old >out/a.png
printf 'mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n' | tee m.obj >untextured/m.obj
printf 'newmtl m\nmap_Kd m.png\n' | tee m.mtl >untextured/m.mtl
cp alone/chess-0000.png m.png
# This would take hours, unless the other worker is stopped within its strip.
set -- limn-mpi render m.obj --engine ray --size 8000x8000 --samples 4096 -o "$folder/out/a.png"
refused 'rank 2: m.obj: .*No such file' -n 2 "$@" : -n 1 -wdir bare "$@"
refused 'rank 2: m.obj: loads with more warnings.*m.png' -n 2 "$@" : -n 1 -wdir untextured "$@"

ln -s /dev/full bare/f1.png
refused 'rank [12]: bare/f1.png: cannot write: No space' -n 3 limn-mpi render m.obj --frames 4 -o 'bare/f{frame}.png'
refused 'bare/f1.png: cannot write: No space' -n 3 limn-mpi render m.obj --size 64x64 -o bare/f1.png
refused 'missing.obj: ' -n 3 limn-mpi render missing.obj
refused '.*--sizes' -n 3 limn-mpi render m.obj --sizes 1x1
refused 'mpirun passes standard output' -n 2 limn-mpi render m.obj -o -
refused 'standard input: every rank reads' -n 2 limn-mpi render -
echo "limn-mpi passed."
