#!/usr/bin/env bash
# find-libraries.sh FOLDER: writes there the flags that compile and link against our libraries, as
# `cflags` and `libs`. CC, CPPFLAGS, LDFLAGS and ISAL come from the environment.
set -euo pipefail
folder=$1
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cflags='' libs=''

# builds 'HEADER' 'STATEMENTS' 'CFLAGS' 'LIBS'
builds() {
    printf '#include <stddef.h>\n#include <%s>\nint main(void) {\n%b\nreturn 0; }\n' "$1" "$2" >"$scratch/probe.c"
    # shellcheck disable=SC2086 # each is a list of words
    ${CC:-cc} ${CPPFLAGS:-} $3 "$scratch/probe.c" ${LDFLAGS:-} $4 -lm -o "$scratch/probe" 2>/dev/null
}

# finds PACKAGE 'PLAIN LIBS' HEADER 'STATEMENTS': adds the first flags that work, of those from
# pkg-config, from the library's own PACKAGE-config, and the plain ones.
finds() {
    local source own_cflags own_libs
    for source in "${PKG_CONFIG:-pkg-config} $1" "$1-config" ''; do
        own_cflags='' own_libs=$2
        if [[ -n $source ]]; then
            own_cflags=$($source --cflags 2>/dev/null) || continue
            own_libs=$($source --libs 2>/dev/null) || continue
        fi
        # Named outright, the system's own folders would come before a private copy of another library.
        own_cflags=$(sed -E 's,-I/usr/include( |$),,g' <<<"$own_cflags")
        own_libs=$(sed -E 's,-L/usr/lib(64|/[^/ ]*-linux-[^/ ]*)?( |$),,g' <<<"$own_libs")
        if builds "$3" "$4" "$own_cflags" "$own_libs"; then
            cflags+=" $own_cflags" libs+=" $own_libs"
            return
        fi
    done
    return 1
}

missing() {
    echo "phi4-tools needs $1. Run make deps, or point PKG_CONFIG_PATH, or CPPFLAGS and LDFLAGS, to a copy (docs/install.md)." >&2
    exit 1
}

builds stdio.h '' '' '' || missing "a C compiler that works, and ${CC:-cc} does not"
gsl=(gsl '-lgsl -lgslcblas' gsl/gsl_version.h)
if ! finds "${gsl[@]}" '#if 100 * GSL_MAJOR_VERSION + GSL_MINOR_VERSION < 205 || !defined GSL_MAJOR_VERSION\n#error\n#endif\nreturn !gsl_version;'; then
    finds "${gsl[@]}" 'return !GSL_VERSION;' && missing 'GSL 2.5 or later, and found only an older one'
    missing 'GSL, 2.5 or later, and found none'
fi
finds zlib -lz zlib.h 'return !zlibVersion();' || missing 'zlib, and found none'
finds Random123 '' Random123/philox.h '' || missing 'the headers of Random123, and found none'
if [[ ${ISAL:-yes} != no ]] && finds libisal -lisal isa-l/crc.h 'return crc32_gzip_refl(0, NULL, 0);'; then
    cflags+=' -DPHI4_ISAL'
fi

# The tools then find private libraries without LD_LIBRARY_PATH.
for word in ${LDFLAGS:-} $libs; do
    [[ $word != -L/* ]] || libs+=" -Wl,-rpath,${word#-L}"
done
mkdir -p "$folder"
echo "$cflags" >"$folder/cflags"
echo "$libs" >"$folder/libs"
