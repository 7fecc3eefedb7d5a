#!/bin/sh
# Installed beside limn as limn-thumbnailer, which file managers start through limn.thumbnailer.
set -eu

if [ "${1:-}" = --help ]; then
    cat <<'HELP'
Usage: limn-thumbnailer MODEL OUTPUT SIZE
Draw a model for a file manager, as a PNG of SIZE by SIZE pixels.

Examples:
  limn-thumbnailer model.glb thumbnail.png 256

It reads no file outside the folder that the model is in.
HELP
    exit
fi
if [ $# != 3 ]; then
    echo "limn-thumbnailer: needs a model, an output and a size; try 'limn-thumbnailer --help'" >&2
    exit 2
fi

model=$(realpath -m -- "$1")
output=$(printf '%s\n' "$2" | sed 's/{/{{/g') # limn would expand {name}
exec "$(dirname "$(realpath "$0")")/limn" render "$model" --confine "${model%/*}/" \
    --output="$output" --format png --size "$3x$3" --background transparent
