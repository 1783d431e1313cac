#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# install_from FOLDER [MAKE ARGUMENTS]: installs, and deletes the source.
install_from() {
    make -C "$1" -j2 CFLAGS=-O1 install "${@:2}" >make.log
    rm -rf "$1"
}

@test "installed from the tarball, the tools run and make the paper's figures in an empty folder" {
    make -C "$ROOT" dist BUILD="$PWD" >make.log
    tar -xzf phi4-tools-*.tar.gz
    install_from phi4-tools-*/ PREFIX="$PWD/prefix"
    mkdir empty && cd empty
    PATH=/usr/bin:/bin ../prefix/bin/phi4-figures -j2 STATS=quick fig1 table1 >make.log
    [[ -s build/figures/fig1b.pdf && -s build/tables/table1.tex && -s ../prefix/share/man/man1/fit-ep.1 ]]
}

@test "installed from a clone, under DESTDIR, the tools run, and uninstall leaves no file" {
    git -C "$ROOT" rev-parse --verify -q HEAD >/dev/null || skip 'this is no git repository'
    git clone -q "file://$ROOT" clone
    install_from clone DESTDIR="$PWD/stage" PREFIX=/opt/phi4
    PATH=/usr/bin:/bin stage/opt/phi4/bin/phi4-figures STATS=quick fig2 >make.log
    [[ -s build/figures/fig2.png ]]
    make -C "$ROOT" uninstall DESTDIR="$PWD/stage" PREFIX=/opt/phi4 >make.log
    [[ -z $(find stage -type f) ]]
}
