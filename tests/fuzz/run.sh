#!/bin/sh
# Usage: run.sh FOLDER SECONDS TARGET...
# Runs each of the programs in FOLDER/bin, and fails if one finds something. FOLDER/samples holds the files
# that the unit tests write, as PROCESS-NUMBER-NAME. FOLDER/corpus keeps what was learnt for the next run.
set -eu

root=$(pwd)
folder=$(CDPATH='' cd "$1" && pwd)
seconds=$2
shift 2

# The string literals in some source files, as a dictionary.
words() {
    grep -rho --include='*.[ch]' '"[-A-Za-z0-9_{}]\{1,40\}"' "$@" | sort -u
    printf '"%s"\n' nan inf e38 e-38 e-45 e308 e999 -1 255 65536 2147483647 4294967295 18446744073709551616
}

# Copies the files with a text in them, or every file if it is ''.
seed() {
    text=$1
    shift
    grep -lse "$text" "$@" | while read -r file; do cp "$file" "$seeds"; done
}

# Joins each sample that ends in $1 to the last before it that ends in $2, and the other way round.
seed_pairs() {
    first=/dev/null second=/dev/null
    for file in "$folder"/samples/*; do
        case $file in
        *"$1") first=$file ;;
        *"$2") second=$file ;;
        *) continue ;;
        esac
        { cat "$first" && printf '\n--8<--\n' && cat "$second"; } >"$seeds/${file##*/}"
    done
}

# Sets `sources`, and fills the folder of seeds.
gather() {
    samples=$folder/samples
    sources=src/formats/$1
    case $1 in
    scene) seed '' scenes/*.json && seed '"version": *1' "$samples"/*.json ;;
    gltf) seed '' "$samples"/*.glb && seed_pairs .gltf .bin ;;
    obj) seed_pairs .obj .mtl ;;
    collada) seed '' "$samples"/*.dae "$samples"/*.zae && sources=src/formats/assimp ;;
    image) seed '' "$samples"/*.png "$samples"/*.p?m "$samples"/*.image && sources=src/image ;;
    manifest) seed '"cases"' reference_images/manifest.json "$samples"/*.json && sources=src/cli ;;
    font) seed '' "$samples"/*.ttf && sources=src/canvas/font_check.c ;;
    *) seed '' "$samples"/*."$1" ;;
    esac
}

# The only files that a target may read: one small picture under the name of each in scenes/, and the models
# and pictures of the tests.
fill_scratch() {
    for file in "$folder"/samples/*; do
        case $file in
        *.png | *.obj | *.mtl | *.gltf | *.bin) name=${file##*/} && cp "$file" "$scratch/${name#*-*-}" ;;
        esac
    done
    mkdir -p "$scratch/lake"
    for file in scenes/*.png scenes/*.jpg scenes/lake/*; do
        echo 'P2 4 4 9  0 1 2 3  4 5 6 7  8 9 0 1  2 3 4 5' >"$scratch/${file#scenes/}"
    done
    cp scenes/chess.* "$scratch"
    words "$sources" >"$scratch/words.dict"
}

failed=
for target; do
    seeds=$folder/seeds/$target scratch=$folder/scratch/$target
    rm -rf "$seeds" "$scratch"
    mkdir -p "$seeds" "$scratch" "$folder/corpus/$target" "$folder/findings"
    gather "$target"
    fill_scratch
    echo "Fuzzing $target for $seconds seconds; the log is $folder/$target.log"
    cd "$scratch"
    if UBSAN_OPTIONS=print_stacktrace=1 "$folder/bin/$target" -max_total_time="$seconds" -max_len=8192 \
        -timeout=60 -malloc_limit_mb=256 -dict=words.dict -entropic_scale_per_exec_time=1 -print_final_stats=1 \
        -artifact_prefix="$folder/findings/$target-" "$folder/corpus/$target" "$seeds" 2>"$folder/$target.log"; then
        grep -a '^#[0-9]*.DONE' "$folder/$target.log"
    else
        tail -n 60 "$folder/$target.log"
        failed="$failed $target"
    fi
    cd "$root"
done
[ -z "$failed" ] || { echo "Findings in$failed: see $folder/findings" && exit 1; }
