#!/bin/sh
# Usage: install.sh install|install-strip|uninstall
# Run by make, which sets the variables (tools/install.mk). It writes nothing into the source or build folders.
# An installation keeps a record of the files and folders that it made, and uninstalling removes just those.
# shellcheck disable=SC2154
set -eu
umask 022
goal=$1
PATH=$PATH:/usr/sbin:/sbin

# Installed files name these folders, so they must be absolute. Not every shell expands the ~ in PREFIX=~/.local.
for name in prefix bindir libdir includedir datadir mandir docdir pkgconfigdir cmakedir bashcompdir zshcompdir \
    fishcompdir; do
    eval "path=\${$name:-/}"
    case $path in \~ | \~/*) path=$HOME${path#?} ;; esac
    eval "$name=\$(realpath --canonicalize-missing --no-symlinks -- \"\$path\")"
done
case $DESTDIR in \~ | \~/*) DESTDIR=$HOME${DESTDIR#?} ;; esac
record=$DESTDIR$datadir/limn/installed.txt

have() {
    command -v "$1" >/dev/null 2>&1
}

# A staged installation leaves the system's caches to the package manager.
refresh_caches() {
    [ -z "$DESTDIR" ] || return 0
    if [ -d "$datadir/mime/packages" ] && have update-mime-database; then
        XDG_DATA_DIRS=$datadir update-mime-database "$datadir/mime"
    fi
    if [ -w /etc/ld.so.cache ] && loader_searches "$libdir"; then ldconfig; fi
}

loader_searches() {
    ldconfig -N -X -v 2>/dev/null | sed -n 's|^\(/[^:]*\):.*|\1|p' | xargs -r realpath | grep -qxF "$(realpath -m "$1")"
}

uninstall() {
    if [ ! -f "$record" ]; then
        echo "Nothing to remove: there is no $record. Give the PREFIX and DESTDIR that make install had." >&2
        return
    fi
    made=$(LC_ALL=C sort -r "$record") # what a folder holds comes before it
    printf '%s\n' "$made" | grep -v '/$' | while IFS= read -r file; do rm -f "$DESTDIR$file"; done
    rm "$record"
    # Without any package of types, the rest of a MIME database is only what refresh_caches wrote.
    if printf '%s\n' "$made" | grep -qxF "$datadir/mime/" && rmdir "$DESTDIR$datadir/mime/packages" 2>/dev/null; then
        rm -r "$DESTDIR$datadir/mime"
    fi
    printf '%s\n' "$made" | grep '/$' | while IFS= read -r folder; do rmdir "$DESTDIR$folder" 2>/dev/null || :; done
    refresh_caches
    echo "Removed limn from $DESTDIR$prefix"
}

note() {
    printf '%s\n' "$1" >>"$scratch/made"
}

make_folder() {
    [ -n "$1" ] && [ ! -d "$DESTDIR$1" ] || return 0
    make_folder "${1%/*}"
    mkdir "$DESTDIR$1"
    note "$1/"
}

# put MODE FILE DESTINATION
put() {
    make_folder "${3%/*}"
    install -T -m "$1" "$2" "$DESTDIR$3"
    note "$3"
}

# put_binary MODE FILE DESTINATION
put_binary() {
    put "$@"
    [ "$goal" != install-strip ] || $STRIP --strip-unneeded "$DESTDIR$3"
}

# put_output DESTINATION COMMAND...
put_output() {
    destination=$1
    shift
    "$@" >"$scratch/output"
    put 644 "$scratch/output" "$destination"
}

# put_tree FOLDER PATH...: the files at and below each path, under the same names.
put_tree() {
    top=$1
    shift
    find "$@" -type f ! -name '.*' ! -name '*.mk' | while IFS= read -r file; do put 644 "$file" "$top/${file#include/}"; done
}

# The way from one installed folder to another place, so that the installation can be moved.
way() {
    realpath --canonicalize-missing --relative-to="$DESTDIR$1" "$DESTDIR$2"
}

# put_link TARGET DESTINATION
put_link() {
    make_folder "${2%/*}"
    ln -sfn "$1" "$DESTDIR$2"
    note "$2"
}

# fill TEMPLATE NAME=VALUE...: prints packaging/TEMPLATE.in with each @NAME@ replaced.
fill() {
    template=packaging/$1.in
    shift
    # shellcheck disable=SC2016 # the dollar is awk's
    env "$@" awk '{
        for (rest = $0; match(rest, /@[A-Z_]+@/); rest = substr(rest, RSTART + RLENGTH))
            printf "%s%s", substr(rest, 1, RSTART - 1), ENVIRON[substr(rest, RSTART + 1, RLENGTH - 2)]
        print rest
    }' "$template"
}

# A path as a pkg-config file spells it.
pc_path() {
    case $1 in "$prefix"/*) set -- "\${prefix}${1#"$prefix"}" ;; esac
    printf '%s\n' "$1" | sed 's/[ "#'\'']/\\&/g'
}

install_library() {
    soname=lib$1.so.$SOVERSION
    put_binary 644 "$BUILD/lib/lib$1.a" "$libdir/lib$1.a"
    put_binary 644 "$BUILD/lib/$soname" "$libdir/$soname.${VERSION#*.}"
    put_link "$soname.${VERSION#*.}" "$libdir/$soname"
    put_link "$soname" "$libdir/lib$1.so"
    put_output "$pkgconfigdir/$1.pc" fill "$1.pc" PREFIX="$(pc_path "$prefix")" LIBDIR="$(pc_path "$libdir")" \
        INCLUDEDIR="$(pc_path "$includedir")"
}

install_libraries() {
    put_tree "$includedir" include/limn
    for library in limn ${HAVE_SDL:+limn-window}; do install_library "$library"; done
    put_output "$cmakedir/limn-config.cmake" fill limn-config.cmake TO_LIBDIR="$(way "$cmakedir" "$libdir")" \
        TO_INCLUDEDIR="$(way "$cmakedir" "$includedir")"
    put_output "$cmakedir/limn-config-version.cmake" fill limn-config-version.cmake
}

install_programs() {
    for program in "$BUILD/bin/limn" ${HAVE_SDL:+"$BUILD/bin/limn-view"} ${MPI_PROGRAM:+"$MPI_PROGRAM"}; do
        put_binary 755 "$program" "$bindir/${program##*/}"
    done
}

install_thumbnailer() {
    program=$bindir/limn-thumbnailer
    put 755 packaging/thumbnailer.sh "$program"
    case $program in *[!A-Za-z0-9_./-]*) word=\"$program\" ;; *) word=$program ;; esac
    put_output "$datadir/thumbnailers/limn.thumbnailer" fill limn.thumbnailer PROGRAM="$program" WORD="$word" \
        ASSIMP_TYPES="${ASSIMP_LIBRARY:+model/3mf;model/vnd.collada+xml;model/x-fbx;model/x-off;image/x-3ds;}"
    put 644 packaging/mime.xml "$datadir/mime/packages/limn.xml"
}

# from_help FORMAT NAME...
from_help() {
    format=$PWD/packaging/help/$1.awk parser=$PWD/packaging/help/parse.awk
    shift
    date=$(date -u -d "@${SOURCE_DATE_EPOCH:-$(stat -c %Y "$BUILD/bin/limn")}" +%F)
    (cd "$scratch/help" &&
        awk -v version="$VERSION" -v date="$date" -v docdir="$docdir" -v pages="$(echo *)" -f "$parser" -f "$format" "$@")
}

# Manual pages and completion are made from what the programs say, so they cannot fall behind.
install_help() {
    mkdir "$scratch/help"
    if ! $EMULATOR "$BUILD/bin/limn" --help >"$scratch/help/limn"; then
        echo "Left out the manual pages and completion, since limn does not run here. Set EMULATOR to get them." >&2
        return
    fi
    commands=$(sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' "$scratch/help/limn")
    set -- limn
    for command in $commands; do
        $EMULATOR "$BUILD/bin/limn" "$command" --help >"$scratch/help/limn-$command"
        set -- "$@" "limn-$command"
    done
    put_output "$bashcompdir/limn" from_help bash "$@"
    put_output "$zshcompdir/_limn" from_help zsh "$@"
    put_output "$fishcompdir/limn.fish" from_help fish "$@"

    [ -z "$MPI_PROGRAM" ] || $EMULATOR "$MPI_PROGRAM" --help >"$scratch/help/limn-mpi"
    sh packaging/thumbnailer.sh --help >"$scratch/help/limn-thumbnailer"
    for page in "$scratch"/help/*; do put_output "$mandir/man1/${page##*/}.1" from_help man "${page##*/}"; done
}

# The manual keeps the shape of the source tree, which its links expect. Links into src and tests become plain text.
install_documents() {
    put_tree "$datadir/limn" schema scenes
    put_tree "$docdir" README.md LICENSE docs/*/ examples reference_images/examples
    for page in docs/*.md; do
        put_output "$docdir/$page" sed -E 's,\[([^]]*)\]\(\.\./(src|tests)/[^)]*\),\1,g' "$page"
    done
    for name in schema scenes; do
        [ "$docdir" = "$datadir/limn" ] || put_link "$(way "$docdir" "$datadir/limn/$name")" "$docdir/$name"
    done
    put_link "$(way "$docdir/include" "$includedir/limn")" "$docdir/include/limn"
}

# Also after a failure, and added to that of an earlier installation.
keep_record() {
    if [ -s "$scratch/made" ] && [ -w "${record%/*}" ]; then
        [ ! -f "$record" ] || cat "$record" >>"$scratch/made"
        LC_ALL=C sort -u "$scratch/made" >"$record"
    fi
    rm -r "$scratch"
}

if [ "$goal" = uninstall ]; then
    uninstall
    exit
fi
scratch=$(mktemp -d)
trap keep_record EXIT
trap 'exit 2' HUP INT TERM
[ -z "$DESTDIR" ] || mkdir -p "$DESTDIR"
make_folder "$datadir/limn"
install_programs
install_libraries
install_thumbnailer
install_help
install_documents
refresh_caches
echo "Installed limn $VERSION in $DESTDIR$prefix"
