#!/bin/sh
# Read by test_install.sh: what a user does with an installation. Each check runs outside the source, and finds
# the installation by $prefix and $libdir.
# shellcheck disable=SC2154

same_picture() {
    "$prefix/bin/limn" diff "$1" "$2" >verdict || fail "$2: $(cat verdict)"
}

# The pixels are those of the build in the source tree, whatever flags this one had.
check_render() {
    "$build/bin/limn" render "$top/scenes/spheres.json" --size 64x48 -o expected.png
    "$prefix/bin/limn" render "$prefix/share/limn/scenes/spheres.json" --size 64x48 -o scene.png
    same_picture expected.png scene.png
    for schema in scene manifest; do cmp "$top/schema/$schema.schema.json" "$prefix/share/limn/schema/$schema.schema.json"; done
}

check_library() {
    file=$libdir/lib$1.so
    expect "$(realpath "$file")" is "$file.$soversion.${version#*.}"
    expect "$(readelf -d "$file")" has "soname: [lib$1.so.$soversion]"
    sh "$top/tools/check_exports.sh" "$top/tests/frozen/lib$1.symbols" "$file" "$libdir/lib$1.a"
}

check_triangle() {
    rm -f triangle.png
    "$@" triangle.png
    same_picture "$top/reference_images/examples/first_triangle.png" triangle.png
}

# check_pkg_config PACKAGE [OPTION]...
check_pkg_config() {
    cp "$prefix/share/doc/limn/examples/first_triangle.c" .
    export PKG_CONFIG_LIBDIR="$libdir/pkgconfig"
    expect "$(pkg-config --modversion "$@")" is "$version"
    expect "$(pkg-config --cflags "$@")" has -ffp-contract=off
    eval "$CC first_triangle.c $(pkg-config --cflags --libs "$@") -o shared" # eval, since a path may have spaces
    expect "$(readelf -d shared)" has "[liblimn.so.$soversion]"
    check_triangle env LD_LIBRARY_PATH="$libdir" ./shared
    shift
    # The linker warns that dlopen, which loads Assimp, needs the C library at run time.
    eval "quietly $CC -static first_triangle.c $(pkg-config --static --cflags --libs "$@" limn) -o static"
    check_triangle ./static
    unset PKG_CONFIG_LIBDIR
}

# check_cmake PART...
check_cmake() {
    rm -rf project
    mkdir project
    cp "$top/tests/install/CMakeLists.txt" "$prefix/share/doc/limn/examples/first_triangle.c" project
    quietly cmake -S project -B project/build -DCMAKE_PREFIX_PATH="$prefix" -DPARTS="$(echo "$*" | tr ' ' ';')" \
        -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
    quietly cmake --build project/build
    expect "$(cat project/build/CMakeCache.txt)" has "limn_DIR:PATH=$libdir/cmake/limn"
    expect "$(grep -c -e -ffp-contract=off project/build/compile_commands.json)" is $(($# + 1))
    for part in '' "$@"; do check_triangle "project/build/triangle${part:+-$part}"; done
}

check_headers() {
    mkdir alone
    (cd "$prefix/include" && find limn -name '*.h') | while read -r header; do
        echo "#include <$header>" >"alone/$(echo "$header" | tr / _).c"
    done
    expect "$(find alone -type f | wc -l)" is "$(find "$top/include" -name '*.h' | wc -l)"
    for compiler in 'gcc -std=c11' 'clang -std=c11' 'g++ -std=c++11 -x c++' 'clang++ -std=c++11 -x c++'; do
        set -- -I"$prefix/include" -fsyntax-only -Wall -Wextra -Wpedantic -Wshadow -Wundef -Werror
        $compiler "$@" alone/*.c
        [ "$(uname -m)" = x86_64 ] || continue
        for width in -mavx2 -mavx512f; do $compiler "$@" $width alone/limn_lanes.h.c; done
    done
}

# check_manual_page NAME COMMAND...: the page is well formed, and has each option that the command's help has.
check_manual_page() {
    page=$(find "$prefix/share/man/man1" -name "$1.1*")
    shift
    mandoc -T lint -W warning "${page:?}"
    text=$(mandoc -T ascii -O width=300 "$page" | sed 's/.\x08//g')
    for option in $("$@" --help | grep -o -e ' --[a-z-]*'); do expect "$text" has "$option"; done
}

check_links() {
    for page in "$prefix/share/doc/limn/README.md" "$prefix"/share/doc/limn/docs/*.md; do
        grep -o '\]([^):#][^):#]*[)#]' "$page" | sed 's/^..//; s/.$//' | while IFS= read -r target; do
            [ -e "${page%/*}/$target" ] || fail "$page links to $target, which is not installed"
        done
    done
}

# Each prints what the shell offers for the last word of the line.
offers_bash() {
    # shellcheck disable=SC2016 # for bash to expand
    bash -c '. "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _limn; echo "${COMPREPLY[*]}"' \
        "$prefix/share/bash-completion/completions/limn" "$1"
}

offers_fish() {
    # shellcheck disable=SC2016 # for fish to expand
    HOME=$PWD fish --no-config -c 'source $argv[1]; complete -C $argv[2]' "$prefix/share/fish/vendor_completions.d/limn.fish" "$1"
}

offers_zsh() {
    HOME=$PWD timeout 60 zsh -f "$top/tests/install/complete.zsh" "$(dirname "$(find "$prefix/share/zsh" -name _limn)")" "$1"
}

check_completion() {
    for shell in bash zsh fish; do
        expect "$(offers_$shell 'limn ren')" has render
        expect "$(offers_$shell 'limn render --aniso')" has --anisotropy
        expect "$(offers_$shell 'limn render --engine hy')" has hybrid
        expect "$(offers_$shell 'limn diff --max-p')" has --max-pixels
        expect "$(offers_$shell 'limn info --max-p')" lacks --max-pixels
    done
}

# thumbnail MODEL OUTPUT: as a file manager reads the entry, where an absolute path lies below $1.
thumbnail() {
    # shellcheck disable=SC2016 # for eval to expand
    eval "\"\$1\"$(sed -n 's/%i/"$2"/; s/%o/"$3"/; s/%s/32/; s/^Exec=//p' "$prefix/share/thumbnailers/limn.thumbnailer")"
}

# check_thumbnailer ROOT
check_thumbnailer() {
    rm -rf 'my models'
    mkdir 'my models'
    models=$PWD/my\ models
    cp "$top"/tests/frozen/1.0/scenes/models/* "$models"
    cp "$models/tile.ppm" outside.ppm
    draw() { "$prefix/bin/limn" render "$models/wedge.obj" --size 32x32 --background transparent -o "$1" 2>/dev/null; }
    draw textured.png
    for output in bare 'a {name}.X1b2'; do
        thumbnail "$1" "$models/wedge.obj" "$output"
        same_picture textured.png "$output"
    done

    rm "$models/tile.ppm"
    draw plain.png
    ln -s ../outside.ppm "$models/link.ppm"
    for texture in ../outside.ppm "$PWD/outside.ppm" link.ppm; do
        printf 'newmtl tiled\nKd 1 1 1\nmap_Kd %s\n' "$texture" >"$models/wedge.mtl"
        draw unconfined.png
        same_picture textured.png unconfined.png
        thumbnail "$1" "$models/wedge.obj" confined 2>/dev/null
        same_picture plain.png confined
    done
    expect "$("$prefix/bin/limn" diff plain.png textured.png || :)" has different

    echo nonsense >"$models/bad.glb"
    if thumbnail "$1" "$models/bad.glb" none 2>/dev/null || [ -e none ]; then fail 'a damaged model got a thumbnail'; fi
}

# Each type that the thumbnailer takes is known, to the system or through limn's own list.
check_mime_types() {
    known=$(cat /usr/share/mime/types "$prefix/share/mime/types")
    for type in $(sed -n 's/^MimeType=//p' "$prefix/share/thumbnailers/limn.thumbnailer" | tr ';' ' '); do
        expect "$known" has "$type"
    done
    expect "$(cat "$prefix/share/mime/globs2")" has 'model/x-ply:*.ply'
}
