#!/bin/sh
# Usage: packages.sh check|install NEED...
# A need is DEBIAN_PACKAGE:HEADER.h, DEBIAN_PACKAGE:COMMAND or DEBIAN_PACKAGE:/FILE. It is met when that is
# there, however it came, so other systems and hand-built libraries work too.
set -eu

mode=$1
shift
compiler=${CC:-cc}

have() {
    command -v "$1" >/dev/null 2>&1
}

is_met() {
    case $1 in
    *.h)
        if have "${compiler%% *}"; then
            # shellcheck disable=SC2086 # the compiler may come with flags
            echo "#include <$1>" | $compiler -E -x c - >/dev/null 2>&1
        else
            [ -f "/usr/include/$1" ]
        fi
        ;;
    /*) [ -e "$1" ] ;;
    *) have "$1" ;;
    esac
}

# Sets `packages` to the missing packages, and `details` to a line for each.
find_missing() {
    packages='' details=''
    for need; do
        if ! is_met "${need#*:}"; then
            packages="$packages ${need%%:*}"
            details="$details
    ${need#*:} (Debian package ${need%%:*})"
        fi
    done
}

give_up() {
    printf 'The build needs these, which are missing:%s\n%s\n' "$details" "$1" >&2
    exit 1
}

apt_get() {
    $become_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120 "$@"
}

apt_install() {
    # shellcheck disable=SC2086 # a list of words
    apt_get install -y --no-install-recommends "$@" $packages
}

find_missing "$@"
[ -n "$packages" ] || exit 0
have apt-get || give_up "Install them with this system's package manager, then run make again."
[ "$mode" = install ] ||
    give_up "\`make demo\` and \`make test\` install what they need. Or run: sudo apt-get install$packages"

become_root=
if [ "$(id -u)" != 0 ]; then
    have sudo || give_up "There is no sudo here. As root, run: apt-get install$packages"
    become_root=sudo
fi

echo "Installing the missing packages with ${become_root:+sudo }apt-get:$packages" >&2
# The rehearsal spares a new machine, which has no package lists, a screen of errors.
if ! { apt_install --simulate >/dev/null 2>&1 && apt_install; }; then
    echo "The package lists are absent or old: running apt-get update." >&2
    apt_get update || true # one broken source must not stop us
    apt_install || give_up "apt-get could not install them."
fi
find_missing "$@"
[ -z "$packages" ] || give_up "Their packages are installed, so check CC, CPPFLAGS and PATH."
