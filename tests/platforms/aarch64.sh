#!/usr/bin/env bash
# aarch64.sh BUILD: cross-compiles, runs the unit tests under qemu, and compares streams with those
# of the native build. The ARM libraries are unpacked into BUILD; the system's packages stay as they are.
set -euo pipefail
native=$(realpath "$1")
build=$native/aarch64
root=$build/root
libraries=$root/usr/lib/aarch64-linux-gnu
pipelines/install-packages.sh cross

if [[ ! -d $root ]]; then
    mkdir -p "$build/apt/lists/partial" "$build/apt/cache"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
        -o Dir::State::Lists="$build/apt/lists" -o Dir::Cache="$build/apt/cache" -o Dir::State::status=/dev/null)
    "${apt[@]}" update
    (cd "$build/apt" && "${apt[@]}" download libgsl-dev libisal-dev libisal2 zlib1g-dev zlib1g libzip-dev libzip4 libbz2-1.0 libssl3 libcmocka-dev libcmocka0 librandom123-dev)
    for package in "$build"/apt/*.deb; do
        dpkg-deb -x "$package" "$root.part"
    done
    mv "$root.part" "$root"
fi

make -s BUILD="$build" CC=aarch64-linux-gnu-gcc CC_FOR_BUILD=cc AR=aarch64-linux-gnu-ar CPPFLAGS="-isystem $root/usr/include" \
    CFLAGS='-O2 -Werror' LDFLAGS="-L$libraries -Wl,-rpath-link,$libraries:$root/lib/aarch64-linux-gnu" test-programs
export PHI4_EMULATOR="qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$libraries:$root/lib/aarch64-linux-gnu"
PHI4_NATIVE=$native tests/run "$build" tests/unit tests/platforms
