#!/usr/bin/env bash
# find-libraries.sh FOLDER: writes there the flags that compile and link against our libraries, as
# `cflags`, `libs` and `zip-libs`. CC, CPPFLAGS, LDFLAGS, PKG_CONFIG and ISAL come from the environment.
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

# finds PACKAGE 'PLAIN LIBS' HEADER 'STATEMENTS': adds pkg-config's flags, if a program builds with them.
# A package that it does not know is linked by its plain name, from wherever CPPFLAGS and LDFLAGS say.
finds() {
    local own_cflags own_libs
    own_cflags=$(${PKG_CONFIG:-pkg-config} --cflags "$1" 2>/dev/null) || own_cflags=''
    own_libs=$(${PKG_CONFIG:-pkg-config} --libs "$1" 2>/dev/null) || own_libs=$2
    builds "$3" "$4" "$own_cflags" "$own_libs" && cflags+=" $own_cflags" libs+=" $own_libs"
}

missing() {
    echo "phi4-tools needs $1. Run make deps, or point PKG_CONFIG_PATH, or CPPFLAGS and LDFLAGS, to a copy (docs/install.md)." >&2
    exit 1
}

# The tools then find private libraries without LD_LIBRARY_PATH.
take_libs() {
    for word in ${LDFLAGS:-} $libs; do
        [[ $word != -L/* ]] || libs+=" -Wl,-rpath,${word#-L}"
    done
    echo "$libs" >"$1"
    libs=''
}

mkdir -p "$folder"
builds stdio.h '' '' '' || missing "a C compiler that works, and ${CC:-cc} does not"

# Only cfg-convert links this one, since it loads a cryptographic library, which slows each start.
finds libzip -lzip zip.h 'zip_discard(NULL);' || missing 'libzip, and found none'
take_libs "$folder/zip-libs"

gsl=(gsl '-lgsl -lgslcblas' gsl/gsl_version.h)
if ! finds "${gsl[@]}" '#if 100 * GSL_MAJOR_VERSION + GSL_MINOR_VERSION < 205 || !defined GSL_MAJOR_VERSION\n#error\n#endif\nreturn !gsl_version;'; then
    finds "${gsl[@]}" 'return !GSL_VERSION;' && missing 'GSL 2.5 or later, and found only an older one'
    missing 'GSL, 2.5 or later, and found none'
fi
finds zlib -lz zlib.h 'return crc32_z(0, NULL, 0);' || missing 'zlib, 1.2.9 or later, and found none'
finds Random123 '' Random123/philox.h '' || missing 'the headers of Random123, and found none'
if ! builds iconv.h 'return !iconv_open("", "");' '' ''; then
    finds iconv -liconv iconv.h 'return !iconv_open("", "");' || missing 'iconv, and found none'
fi
if [[ ${ISAL:-yes} != no ]] && finds libisal -lisal isa-l/crc.h 'return crc32_gzip_refl(0, NULL, 0);'; then
    cflags+=' -DPHI4_ISAL'
fi
echo "$cflags" >"$folder/cflags"
take_libs "$folder/libs"
