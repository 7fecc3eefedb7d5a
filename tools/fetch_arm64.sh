#!/bin/sh
# Usage: fetch_arm64.sh FOLDER PACKAGE...
# Unpacks the arm64 builds of Debian packages in FOLDER. apt works on a private state, with the machine's
# own sources and keys, so this needs no root and adds no architecture to the machine.
set -eu

rm -rf "$1"
mkdir -p "$1/apt/lists/partial"
cd "$1/apt"
shift
: >status

apt_get() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Acquire::Languages=none \
        -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State="$PWD" -o Dir::State::status="$PWD/status" -o Dir::Cache="$PWD" "$@"
}

echo "Fetching for arm64: $*" >&2
apt_get update || true # one broken source must not stop us
apt_get download "$@"
for package in *.deb; do
    dpkg-deb --extract "$package" ..
done
cd ..
rm -rf apt
