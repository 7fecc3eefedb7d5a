#!/bin/sh
# Usage: check_rooms.sh [ROOT]
# Checks that each room includes only rooms below it, that public headers include only public headers, and
# that programs use the library through include/limn alone.
set -eu
cd "${1:-.}"

# From the bottom up. The programs share the top floor, and with it each other's headers.
rooms='base image compare texture geometry canvas trace raster scene shading formats render window programs'
programs='cli viewer cluster'
# A public header belongs to the room of its own name, or to the one given here.
headers='maths:base lanes:base image_writer:image shape:geometry curve:geometry form:scene shader:raster animation:scene material:scene settings:scene limn:programs'

# shellcheck disable=SC2016 # the dollars are awk's
check='
function complain(message) {
    print FILENAME ":" FNR ": " message
    failed = 1
}
function room_of_header(name) {
    sub(/\.h$/, "", name)
    return (name in alias) ? alias[name] : name
}
function room_of_folder(name) {
    return index(" " programs " ", " " name " ") ? "programs" : name
}
BEGIN {
    for (i = split(rooms, list, " "); i > 0; i--) floor[list[i]] = i
    for (i = split(headers, list, "[ :]"); i > 0; i -= 2) alias[list[i - 1]] = list[i]
}
FNR == 1 {
    split(FILENAME, path, "/")
    public = path[1] == "include"
    room = public ? room_of_header(path[3]) : path[1] == "examples" ? "programs" : room_of_folder(path[2])
    if (!(room in floor)) complain(room " is not a room; give it a place in tools/check_rooms.sh")
}
(room in floor) && /^[ \t]*#[ \t]*include/ {
    split($0, quoted, /["<>]/)
    name = quoted[2]
    split(name, path, "/")
    internal = path[1] != "limn"
    used = internal ? room_of_folder(path[1]) : room_of_header(path[2])
    if (name ~ /\.\.\//) complain("name " name " from src/, without ..")
    else if (!(used in floor)) next
    else if (public && internal) complain("a public header must not include the internal " name)
    else if (room == "programs" && internal && used != room) complain("a program must not include the internal " name)
    else if (floor[used] > floor[room]) complain(room " must not include " name ", since " used " is above it")
}
END { exit failed }
'

find . \( -path './src/*' -o -path './include/*' -o -path './examples/*' \) -name '*.[ch]' | cut -c3- | sort |
    xargs awk -v rooms="$rooms" -v programs="$programs" -v headers="$headers" "$check" >&2
