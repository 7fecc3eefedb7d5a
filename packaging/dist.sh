#!/bin/sh
# Usage: dist.sh FOLDER/NAME.tar.gz | --date
# Packs the source as it stands: the files that git tracks or, without a repository, all but those built.
# The bytes depend only on those files, on which are executable, and on the date, which --date prints.
set -eu

in_repository() {
    [ -e .git ] && git rev-parse --verify HEAD >/dev/null
}

if [ -n "${SOURCE_DATE_EPOCH:-}" ]; then
    date=$SOURCE_DATE_EPOCH
elif in_repository; then
    date=$(git log -1 --no-show-signature --format=%ct)
else
    date=$(stat -c %Y Makefile) # as the tarball gave it
fi
if [ "$1" = --date ]; then
    echo "$date"
    exit
fi

tarball=$1
folder=$(dirname "$tarball")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$folder"

if in_repository; then
    git ls-files -z
else
    find . \( -path ./.git -o -path ./build -o -samefile "$folder" \) -prune -o ! -type d -printf '%P\0'
fi >"$work/files"
LC_ALL=C sort -z -o "$work/files" "$work/files"
tar --create --file "$work/source.tar" --format=gnu --owner=0 --group=0 --numeric-owner --mode=u+w,go=rX --hard-dereference \
    --mtime="@$date" --transform="s|^|$(basename "$tarball" .tar.gz)/|S" --null --files-from "$work/files"
gzip -n "$work/source.tar"
mv "$work/source.tar.gz" "$tarball"
echo "Wrote $tarball"
