#!/usr/bin/env bash
# install-packages.sh GROUP...: installs the Debian packages of these groups that are missing.
set -euo pipefail

packages_of() {
    case $1 in
    build) echo gcc libc6-dev pkgconf libgsl-dev zlib1g-dev libzip-dev libisal-dev librandom123-dev ;;
    figures) echo gnuplot-nox fonts-dejavu-core ;;
    test) echo bats libcmocka-dev git original-awk procps strace python3-numpy python3-pandas ;;
    lint) echo clang clang-format clang-tidy shellcheck ;;
    slurm) echo slurmctld slurmd slurm-client munge ;;
    cross) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ;;
    *) echo "$1" ;;
    esac
}

wanted=()
for name in "$@"; do
    read -ra packages <<<"$(packages_of "$name")"
    wanted+=("${packages[@]}")
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Install your system's equivalents of: ${wanted[*]}" >&2
    exit 1
fi

missing=()
for package in "${wanted[@]}"; do
    # Another build of gnuplot will do, and would conflict with this one.
    [[ $package == gnuplot-nox ]] && command -v gnuplot >/dev/null && continue
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
