#!/bin/sh
# Makes $BUILD/limn_VERSION_ARCHITECTURE.deb from what is built. Run by `make deb`; it needs no root.
set -eu
umask 022

# dpkg-architecture warns when $CC is a cross compiler, and then follows it.
architecture=$(dpkg-architecture -qDEB_HOST_ARCH 2>/dev/null)
lib=usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH 2>/dev/null)
package=$(realpath "$BUILD")/limn_${VERSION}_$architecture.deb
SOURCE_DATE_EPOCH=$(sh packaging/dist.sh --date)
export SOURCE_DATE_EPOCH

# dpkg-shlibdeps expects the layout of a source package.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/limn
$MAKE -s install-strip DESTDIR="$root" prefix=/usr libdir="/$lib" zshcompdir=/usr/share/zsh/vendor-completions >/dev/null
cd "$root"
rm usr/share/limn/installed.txt # dpkg keeps its own
cp usr/share/doc/limn/LICENSE usr/share/doc/limn/copyright
find usr -path 'usr/share/man/*' -type f -exec gzip -9n {} +

mkdir DEBIAN
find usr -type f | LC_ALL=C sort | xargs -d '\n' md5sum >DEBIAN/md5sums
echo 'activate-noawait ldconfig' >DEBIAN/triggers
for library in "$lib"/*.so; do
    echo "$(basename "$library" .so) $SOVERSION limn (>= $VERSION)"
done >DEBIAN/shlibs
printf 'Source: limn\n\nPackage: limn\nArchitecture: any\n' >../control

# Only what limn and liblimn need is required: the viewer and limn-mpi can do without being able to start.
set -- -dDepends "$root/usr/bin/limn" "$root/$lib/liblimn.so.$SOVERSION"
[ ! -e usr/bin/limn-view ] || set -- "$@" -dRecommends "$root/usr/bin/limn-view" "$root/$lib/liblimn-window.so.$SOVERSION"
[ ! -e usr/bin/limn-mpi ] || set -- "$@" -dSuggests "$root/usr/bin/limn-mpi"
needs=$(cd "$work" && dpkg-shlibdeps -O -xlimn --warnings=0 "$@")

# field NAME PACKAGE...: what dpkg-shlibdeps found for it, and those.
field() {
    name=$1
    shift
    list=$(printf '%s\n' "$(echo "$needs" | sed -n "s/^shlibs:$name=//p")" "$@" | sed '/^$/d' | paste -sd, | sed 's/, */, /g')
    [ -z "$list" ] || echo "$name: $list"
}

# Assimp is loaded on first use, which dpkg-shlibdeps cannot see.
assimp=$([ -z "$ASSIMP_LIBRARY" ] || dpkg-query --search "$ASSIMP_LIBRARY" 2>/dev/null | sed 's/:.*//;q')
{
    echo "Package: limn"
    echo "Version: $VERSION"
    echo "Architecture: $architecture"
    echo "Maintainer: ${DEBFULLNAME:-The limn authors}${DEBEMAIL:+ <$DEBEMAIL>}"
    echo "Installed-Size: $(du -sk --apparent-size usr | cut -f1)"
    field Depends
    field Recommends "$assimp"
    field Suggests "$([ ! -e usr/bin/limn-mpi ] || echo openmpi-bin)" libjansson-dev libdeflate-dev
    cat <<'END'
Section: graphics
Priority: optional
Description: software rasterizer and ray tracer
 limn draws 3D models and scenes with the CPU alone, with the same pixels on
 every machine, and tests images against references. This package holds the
 programs, the C library with its headers, and the manual.
END
} >DEBIAN/control

dpkg-deb --root-owner-group -Zxz -z1 --build . "$work/limn.deb" >/dev/null
mv "$work/limn.deb" "$package"
echo "Wrote $package"
