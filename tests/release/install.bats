#!/usr/bin/env bats
# shellcheck disable=SC2154 # run sets stderr_lines
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# A copy of GSL under another name, which only its own pkg-config file can find.
make_private_prefix() {
    local libraries
    libraries=$(pkg-config --variable=libdir gsl)
    mkdir -p private/{include,lib/pkgconfig}
    cp -r "$(pkg-config --variable=includedir gsl)/gsl" private/include
    cp -L "$libraries/libgsl.so" private/lib/libowngsl.so
    cp -P "$libraries"/libgsl.so.* private/lib
    printf 'Name: GSL\nDescription: private\nVersion: 2.7\nCflags: -I%s/include\nLibs: -L%s/lib -lowngsl -lgslcblas\n' \
        "$PWD/private" "$PWD/private" >private/lib/pkgconfig/gsl.pc
}

@test "built from the tarball on a private GSL, without ISA-L or Linux's calls, the tools are the same, and install" {
    make_private_prefix
    make -C "$ROOT" dist BUILD="$PWD" >make.log
    tar -xzf phi4-tools-*.tar.gz
    PKG_CONFIG_PATH=$PWD/private/lib/pkgconfig make -C phi4-tools-*/ -j2 install CFLAGS=-Og CPPFLAGS=-DPHI4_POSIX_ONLY \
        ISAL=no DESTDIR="$PWD/stage" PREFIX=/opt/phi4 >make.log
    rm -r phi4-tools-*/
    local bin=stage/opt/phi4/bin
    [[ $(ldd $bin/average) == *"$PWD/private/lib/libgsl"* && $(ldd $bin/hmc-gen) != *isal* ]]
    $bin/hmc-gen "${SMALL[@]}" -n 100 --seed 1 | cmp - <(hmc-gen "${SMALL[@]}" -n 100 --seed 1)
    [[ $($bin/hmc-gen "${SMALL[@]}" -n 1 | cfg-info | cell seed) != "$($bin/hmc-gen "${SMALL[@]}" -n 1 | cfg-info | cell seed)" ]]
    mkdir empty
    (cd empty && PATH=/usr/bin:/bin ../$bin/phi4-figures -j2 STATS=quick fig1a table1 >make.log)
    [[ -s empty/build/figures/fig1a.pdf && -s empty/build/tables/table1.tex && -s $bin/../share/man/man1/fit-ep.1 ]]
    [[ -s $bin/../share/bash-completion/completions/fit-ep ]]
    grep -q calibrate $bin/../share/man/man1/phi4-figures.1
    make -C "$ROOT" uninstall DESTDIR="$PWD/stage" prefix=/opt/phi4 >make.log
    [[ -z $(find stage -type f) ]]
}

@test "libraries are found by flags too, and a missing or old one gets one plain line" {
    make_private_prefix
    PKG_CONFIG=false LDFLAGS=-L$PWD/private/lib "$ROOT/pipelines/find-libraries.sh" found
    grep -q -- "-lgsl .*-rpath,$PWD/private/lib" found/libs
    sed -i -E 's/(GSL_MINOR_VERSION) [0-9]+/\1 4/' private/include/gsl/gsl_version.h
    mkdir broken && echo '#error' >broken/zlib.h
    for case in "private/include:GSL 2.5 or later, and found only an older" 'broken:zlib'; do
        run -2 --separate-stderr make -s -j2 -C "$ROOT" BUILD="$PWD/build" CPPFLAGS="-I$PWD/${case%%:*}"
        [[ ${stderr_lines[0]} == "phi4-tools needs ${case#*:}"* && ${stderr_lines[1]} == make* && ${#stderr_lines[@]} == 2 ]]
    done
}

@test "a cross-compiled install runs none of the tools that it has built" {
    printf '#!/bin/sh\necho other-linux-gnu\n' >cross-cc
    chmod +x cross-cc
    make -n -C "$ROOT" BUILD="$PWD/build" CC="$PWD/cross-cc" CC_FOR_BUILD=cc install >plan
    grep -q 'install -m 755' plan
    run ! grep -e --help= plan
}

@test "make figures builds every tool" {
    make -n -C "$ROOT" BUILD="$PWD/build" figures >plan
    for tool in "$ROOT"/tools/*.c; do
        grep -q -- "-o $PWD/build/bin/$(basename "$tool" .c)\$" plan
    done
}

@test "an old Make gets one plain line" {
    refuses 2 'needs GNU Make 4.2' make -s -C "$ROOT" MAKE_VERSION=3.81
}
