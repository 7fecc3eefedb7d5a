#!/bin/sh
# Usage: test_install.sh BUILD VERSION SOVERSION
# Installs limn from the package in BUILD and from a git clone, and uses it. Run by `make test-install`.
# Everything happens in a scratch folder; the system is left as it is.
set -eu

top=$PWD
build=$(realpath "$1")
version=$2 soversion=$3
work=$(realpath "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT
mkdir "$work/home"
cd "$work/home"
# What the make above was told must not reach those below.
unset MAKEFLAGS MFLAGS MAKELEVEL BUILD CFLAGS LDFLAGS DESTDIR PREFIX LD_LIBRARY_PATH PKG_CONFIG_PATH
has_viewer=$HAVE_SDL has_mpi=$MPI_PROGRAM has_assimp=$ASSIMP_LIBRARY
unset HAVE_SDL MPI_PROGRAM ASSIMP_LIBRARY
unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE # in a git hook, these lead to the real repository

fail() {
    echo "test_install.sh: $*" >&2
    exit 1
}

# expect TEXT is|has|lacks PART
expect() {
    case $2:$1 in
    "is:$3" | has:*"$3"*) return 0 ;;
    lacks:*"$3"*) ;;
    lacks:*) return 0 ;;
    esac
    fail "expected something that $2 '$3', but got: $1"
}

quietly() {
    "$@" >"$work/log" 2>&1 || fail "$*: $(cat "$work/log")"
}

# shellcheck source=tests/install/use.sh
. "$top/tests/install/use.sh"

private_dpkg() {
    quietly env PATH="$PATH:/usr/sbin:/sbin" dpkg --root="$work/root" --log="$work/dpkg.log" --force-not-root \
        --force-depends --path-include='*' "$@"
}

check_dependencies() {
    needs=$(dpkg-deb --field "$1" Depends)
    for name in libc6 libjansson libdeflate; do expect "$needs" has $name; done
    for name in sdl mpi assimp; do expect "$needs" lacks $name; done
    dpkg-checkbuilddeps -d "$needs" -c '' -I /dev/null # the private root is empty, so ask this system
    [ -z "$has_viewer" ] || expect "$(dpkg-deb --field "$1" Recommends)" has libsdl2
    [ -z "$has_assimp" ] || expect "$(dpkg-deb --field "$1" Recommends)" has libassimp
    [ -z "$has_mpi" ] || expect "$(dpkg-deb --field "$1" Suggests)" has mpi
}

# The package was made for /usr, so this also shows that an installation can be moved.
test_package() {
    package=$build/limn_${version}_$(dpkg --print-architecture).deb
    check_dependencies "$package"
    mkdir -p "$work/root/var/lib/dpkg"
    private_dpkg --install "$package"
    prefix=$work/root/usr
    libdir=$prefix/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH 2>/dev/null)

    check_render
    for library in limn ${has_viewer:+limn-window}; do check_library "$library"; done
    check_pkg_config "limn${has_viewer:+-window}" --define-variable=prefix="$prefix"
    check_cmake static ${has_viewer:+window}
    check_headers
    check_manual_page limn "$prefix/bin/limn"
    for command in render view info diff check; do check_manual_page limn-$command "$prefix/bin/limn" $command; done
    for program in limn-thumbnailer ${has_mpi:+limn-mpi}; do check_manual_page "$program" "$prefix/bin/$program"; done
    check_links
    check_completion
    check_thumbnailer "$work/root"
    expect "$(find -L "$prefix" -type l)" is '' # no link is broken
    if [ -n "$has_viewer" ]; then
        expect "$(env PATH=/nowhere SDL_VIDEODRIVER=dummy "$prefix/bin/limn" view "$prefix/share/limn/scenes/shapes.json" \
            --size 64x48 --benchmark 1)" has '"fps"'
    else
        echo 'Skipped the installed viewer: SDL2 is not here.'
    fi

    private_dpkg --purge limn
    expect "$(ls "$work/root")" is var
    echo 'The package installs, works and goes.'
}

# The repository is made from the tarball, so that one build tests both, with any changes not yet committed.
make_clone() {
    tarball=limn-$version.tar.gz
    tar -xf "$build/$tarball" -C "$work"
    origin=$work/limn-$version
    date=$(stat -c %Y "$origin/Makefile")
    (
        export GIT_CONFIG_GLOBAL=/dev/null GIT_COMMITTER_DATE="@$date +0000"
        quietly git init "$origin"
        git -C "$origin" add --all --force
        git -C "$origin" -c user.name=test -c user.email=test@example.invalid commit -qm 'The source'
        umask 077
        git clone -q "file://$origin" "$work/clone"
    )
    rm -rf "$origin/.git"
    for source in "$work/clone" "$origin"; do
        quietly make -C "$source" dist
        cmp "$build/$tarball" "$source/build/$tarball" || fail "make dist gives other bytes in $source"
    done
}

# From here on, git fails, the optional libraries' headers are errors, and the compiler denies having Assimp.
hide_the_optional() {
    mkdir -p "$work/bare/SDL2" "$work/bare/assimp"
    for header in SDL2/SDL.h SDL2/SDL_version.h assimp/cimport.h assimp/scene.h mpi.h; do
        echo '#error "not installed"' >"$work/bare/$header"
    done
    cat >"$work/bare/compiler" <<END
#!/bin/sh
case \$* in
-print-file-name=libassimp.so) echo libassimp.so ;;
*-lSDL2* | *-lassimp* | *-lmpi*) exit 1 ;;
*) exec $CC -I"$work/bare" "\$@" ;;
esac
END
    printf '#!/bin/sh\nexit 1\n' | tee "$work/bare/git" "$work/bare/mpicc" >"$work/bare/pkg-config"
    chmod +x "$work/bare/compiler" "$work/bare/git" "$work/bare/mpicc" "$work/bare/pkg-config"
}

# Unoptimised and for one instruction set, to save time.
make_bare() {
    quietly env PATH="$work/bare:$PATH" make -s -C "$work/clone" -j"$(nproc)" CC="$work/bare/compiler" CFLAGS=-O0 \
        ISAS=base CPPFLAGS=-DKERNEL_BASE_ONLY "$@"
}

test_clone() {
    make_clone
    hide_the_optional
    prefix="$work/my prefix"
    libdir=$prefix/lib
    mkdir -p "$prefix/bin" "$prefix/share/man"
    touch "$prefix/share/man/another.1"
    before=$(find "$prefix" | sort)

    make_bare install PREFIX="$prefix"
    make_bare install PREFIX="$prefix" # over itself, as an upgrade does
    expect "$(cd "$prefix/bin" && echo *)" is 'limn limn-thumbnailer'
    expect "$("$prefix/bin/limn" view a.obj 2>&1 || :)" has limn:
    printf 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n' >one.off
    expect "$("$prefix/bin/limn" info one.off 2>&1 || :)" has libassimp-dev

    # Staged, with folders of its own choice, and under a umask that would hide the files from other users.
    set -- DESTDIR="$work/stage" PREFIX=/opt/limn libdir=/opt/limn/lib64 mandir=/opt/man
    (umask 077 && make_bare install "$@")
    expect "$(cd "$work/stage" && echo opt/limn/lib64/*.a opt/man/man1/limn.*)" is 'opt/limn/lib64/liblimn.a opt/man/man1/limn.1'
    expect "$(grep -rlF "$work/stage" "$work/stage" || :)$(find "$work/stage/opt" ! -perm -o=r)" is ''
    make_bare uninstall "$@"
    expect "$(ls -A "$work/stage")" is ''

    mv "$work/clone/build" "$work/moved" # nothing that is installed may need it
    check_render
    check_library limn
    check_pkg_config limn
    check_cmake static
    check_thumbnailer ''
    check_mime_types
    make_bare uninstall PREFIX="$prefix"
    expect "$(find "$prefix" | sort)" is "$before"
    echo 'A clone without SDL2, Assimp and MPI installs, works and goes.'
}

test_package
test_clone
