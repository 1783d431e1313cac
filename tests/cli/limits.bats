#!/usr/bin/env bats
# The small tools for limits, on tables whose answers are known exactly.
# shellcheck disable=SC2154 # run sets stderr
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

CROSS=(find-crossing --ratio 0.90505)

# scan EXTENT LAMBDA CROSSING M2...: ln(xi/0.90505 N) = u + u^2/4, and binder = 0.61 + 0.1 u - 0.15 u^2.
scan() {
    printf '%s\n' "${@:4}" | awk -v N="$1" -v lambda="$2" -v crossing="$3" -v OFS='\t' -v OFMT=%.10g '
        NR == 1 { print "size", "m2", "lambda", "xi", "xi_err", "binder", "binder_err" }
        { u = -10 * N / 32 * ($1 - crossing); xi = 0.90505 * N * exp(u + u * u / 4)
          print N "x" N, $1, lambda, xi, xi / 1000, 0.61 + 0.1 * u - 0.15 * u * u, 0.0005 }'
}

@test "a coarse scan gives the crossing, or an error that covers its curvature" {
    scan 32 6 -1.27 -1.345 -1.295 -1.245 -1.195 | "${CROSS[@]}" >four.tsv
    agrees four.tsv lambda=6 m2 -1.27 0 0.00011
    agrees four.tsv '' binder 0.61 0 0.0006
    scan 32 6 -1.27 -1.295 -1.245 -1.195 | "${CROSS[@]}" >three.tsv
    agrees three.tsv '' m2 -1.27 0 0.002
    agrees three.tsv '' binder 0.61 0 0.015
    scan 32 6 -1.27 -1.295 -1.245 | "${CROSS[@]}" >two.tsv
    agrees two.tsv '' m2 -1.27 0 0.004
}

@test "the error of a crossing is that of the nearer row, in either order" {
    local rows=('32x32 -1.271 29.25340 0.58507' '32x32 -1.261 26.52256 0.00265')
    printf '%s\n' 'size m2 xi xi_err' "${rows[0]}" "${rows[1]}" | "${CROSS[@]}" >a.tsv
    printf '%s\n' 'size m2 xi xi_err' "${rows[1]}" "${rows[0]}" | "${CROSS[@]}" | cmp - a.tsv
    holds "abs($(cell m2_err <a.tsv) - 0.0018) < 0.0001"
}

@test "scans may be interleaved, or come in batches, but two couplings are two scans" {
    for m2 in -1.28 -1.272 -1.268 -1.26; do scan 16 6 -1.27 $m2 && scan 32 6 -1.27 $m2; done | "${CROSS[@]}" >a.tsv
    agrees a.tsv size=16x16 m2 -1.27 0 0.0003
    agrees a.tsv size=32x32 m2 -1.27 0 0.0002
    scan 32 6 -1.27 -1.269 -1.25 -1.2 -1.34 -1.29 -1.271 | "${CROSS[@]}" >b.tsv
    agrees b.tsv '' m2 -1.27 0 0.0002
    refuses 1 'does not cross*1 more' "${CROSS[@]}" <(scan 32 6 -1.27 -1.24 -1.25 -1.26 && scan 32 5.8 -1.235 -1.24 -1.25 -1.26)
}

@test "noise may take a scan across the value several times, but a real return is refused" {
    printf 'size m2 y y_err\n8 1 0.5 0.1\n8 2 1.05 0.1\n8 3 0.95 0.1\n8 4 1.5 0.1\n' >noisy.txt
    find-crossing --column y --ratio 1 noisy.txt >a.tsv
    agrees a.tsv '' m2 2.5 0 0.6
    refuses 1 'crosses 1 more than once' find-crossing --column y --ratio 1 <(sed 's/0\.1$/0.001/' noisy.txt)
}

@test "any column may cross, under anybody's names, also at a negative value" {
    awk 'BEGIN { print "# L beta U dU"
        for (L = 16; L <= 32; L *= 2) for (i = -3; i <= 3; i += 2) print L, 0.44 + i / 1000, 0.61 + L * i / 2000, 0.001 }' >scan.txt
    find-crossing --column U --error dU --ratio 0.61 --against beta --sizes L,L scan.txt >a.tsv
    agrees a.tsv size=16x16 beta 0.44 0 0.00013
    agrees a.tsv size=32x32 beta 0.44 0 0.00007
    find-crossing --column 'U - 1' --error dU --ratio -0.39 --against beta --sizes L,L scan.txt >b.tsv
    agrees b.tsv size=32x32 beta 0.44 0 0.00007
    refuses 1 "no column 'U_err'; --error" find-crossing --column U --ratio 0.61 --against beta --sizes L,L scan.txt
}

@test "a scan in kappa crosses at the same place, converted or not, and a crossing can be converted" {
    cluster-gen --size 8x8 --convention kappa --lambda 1 --kappa 0.3 -n 5000 --seed 1 -q | measure |
        reweight --convention kappa --kappa 0.28:0.32:0.01 >scan.tsv
    find-crossing --against kappa --ratio 0.36 scan.tsv >a.tsv
    convert-table --convention kappa scan.tsv | find-crossing --against kappa --ratio 0.36 >b.tsv
    holds "abs($(cell kappa 'lambda=1 convention=kappa' <a.tsv) - $(cell kappa lambda=1 <b.tsv)) < 1e-9"
    find-crossing --ratio 0.36 scan.tsv | convert-table --convention kappa >c.tsv
    holds "abs($(cell kappa <c.tsv) - $(cell kappa <a.tsv)) < $(cell kappa_err <a.tsv) / 4 && abs($(cell lambda <c.tsv) - 1) < 1e-3"
    [[ $(scan 32 6 -1.27 -1.28 -1.26 | "${CROSS[@]}" | convert-table --convention quarter | cell lambda) == 1 ]]
}

@test "extrapolate keeps two scales, and two cubic couplings, apart" {
    for label in scale cubic; do
        printf 'm2 lambda %s spacing U2 U2_err\n1 2 1 0.5 1.25 0.01\n1 2 1 0.25 1.0625 0.01\n1 2 1.1 0.4 2.16 0.01\n1 2 1.1 0.2 2.04 0.01\n' $label |
            extrapolate --column U2 --against spacing --power 2 >a.tsv
        holds "abs($(cell U2 "$label=1" <a.tsv) - 1) < 1e-9 && abs($(cell U2 "$label=1.1" <a.tsv) - 2) < 1e-9"
    done
}

@test "extrapolate says which way it went, unless that was given" {
    printf 'lambda ratio d\n6 10.8 0.04\n4 10.9 0.04\n3 10.95 0.04\n2 11 0.04\n' >a.txt
    run -0 --separate-stderr extrapolate --column ratio --error d --against lambda --power 1 a.txt
    [[ $stderr == *"'lambda' goes to infinity"* && $(cell towards <<<"$output") == infinity ]]
    run -0 --separate-stderr extrapolate --column ratio --error d --against lambda --power 1 --towards zero a.txt -o a.tsv
    [[ -z $stderr ]]
    holds "abs($(cell ratio towards=zero <a.tsv) - 11.1) < 1e-9"
}

@test "extrapolate pools repeated points, unless they disagree or are copies" {
    local fit=(extrapolate --column y --against spacing --power 2)
    printf 'spacing y y_err\n0.1 1.012 0.01\n0.1 1.008 0.01\n0.2 1.04 0.01\n0.3 1.09 0.01\n' >a.txt
    "${fit[@]}" a.txt >a.tsv
    holds "abs($(cell y <a.tsv) - 1) < 1e-9 && $(cell y_err <a.tsv) < 0.008"
    refuses 1 disagree "${fit[@]}" <(sed 's/1.008/1.2/' a.txt)
    refuses 1 'more than once' "${fit[@]}" a.txt a.txt
    refuses 1 "differ in 'size'" "${fit[@]}" <(awk '{ print $0, NR == 1 ? "size" : 4 * NR }' a.txt)
}

@test "extrapolate counts the error of its abscissa" {
    printf 'xi xi_err y y_err\n2.04 0.04 1.25 0.001\n2.77 0.06 1.125 0.001\n4.08 0.08 1.0625 0.001\n5.55 0.11 1.03125 0.001\n' |
        extrapolate --column y --against 1/xi --power 2 >a.tsv
    agrees a.tsv '' y 1 0 0.0035
    holds "abs($(cell chi2 <a.tsv) - 2.8) < 0.2"
}

@test "the limit of upper bounds is marked as one, and a column may be called mass" {
    printf 'size m_pole m_pole_err m_pole_is_bound mass mass_err\n4 2 0.1 0 3 0.1\n8 1.5 0.1 1 2.5 0.1\n16 1.25 0.1 0 2.25 0.1\n' >a.txt
    [[ $(extrapolate --column m_pole --power 1 a.txt | cell m_pole_is_bound) == 1 ]]
    holds "abs($(extrapolate --column mass --power 1 a.txt | cell mass mass_form=power) - 2) < 1e-9"
}

@test "interface-tension takes only wells that coexist" {
    local names='size m2 lambda sextic source potential phi0 weight barrier barrier_err'
    printf '%s\n' "$names" '12x12 -1.5 6 0 0.02 constraint '{'-0.9 0.005 5.9','0.94 0.995 11.2'}' 0.06' >tilted.txt
    refuses 1 'do not coexist' interface-tension tilted.txt
    refuses 1 'do not coexist' interface-tension <(sed 2d tilted.txt)
    printf '%s\n' "$names" '16x16 0.91 -4 10 0 constraint '{'-2.16 0.4985 17.7','0 0.003 12','2.16 0.4985 17.7'}' 0.05' >off.txt
    refuses 1 'do not coexist' interface-tension off.txt
    sed 's/0.4985/0.3333/; s/0.003/0.3333/; s/17.7/14.4/' off.txt >balanced.txt
    holds "abs($(interface-tension balanced.txt | cell tension) - 0.45) < 1e-9"
    [[ $(sed 2,3d balanced.txt | interface-tension 2>&1) == *'warning'*'central well'* ]]
}

@test "a tension, and the difference of two wells, go into physical units" {
    printf 'size m2 lambda spacing scale barrier barrier_err\n8x8x8 -1 1 0.5 1 %s 0.128\n' "$(calculate '128 * 0.3 - log(8) / 2')" |
        interface-tension | physical-units >a.tsv
    holds "abs($(cell tension scheme=msbar <a.tsv) - 1.2) < 1e-4 && abs($(cell tension_err <a.tsv) - 0.004) < 1e-9"
    printf 'size m2 lambda source phi0 U U_err weight\n8x8 -1 2 0.01 -1 0.03 0.001 0.2\n8x8 -1 2 0.01 1 0.01 0.001 0.8\n' |
        physical-units --spacing 0.5 --scale 1 --cubic 0.7 >b.tsv
    holds "abs($(cell U weight=0.2 <b.tsv) - $(cell U weight=0.8 <b.tsv) - 0.08) < 1e-9"
}

@test "with a cubic term, a tilted curve is the plain curve less the continuum's source term" {
    hmc-gen "${SMALL[@]}" -n 3000 --seed 1 | measure >rows.tsv
    local units=(physical-units --spacing 0.5 --scale 1 --cubic 0.7)
    fit-ep --method joint --curve --potential constraint rows.tsv | "${units[@]}" | pick '' 'phibar U U1' >plain.tsv
    fit-ep --method joint --curve --potential constraint --source 0.1 rows.tsv | "${units[@]}" | pick '' 'source U U1' >tilted.tsv
    paste plain.tsv tilted.tsv | awk 'NR == 2 { first = $2 - $4 * $1 - $5 }
        NR > 1 { bad += ($2 - $4 * $1 - $5 - first) ^ 2 + ($3 - $4 - $6) ^ 2 > 1e-12 } END { exit bad || NR < 20 }'
}

@test "a column of the user's that looks like a label is named, and --by then tells the rows apart" {
    awk 'BEGIN { print "spacing Nf run y y_err"
                 for (i = 1; i <= 8; i++) print 0.05 * i, i % 2, i, 1 + 0.04 * (i % 2) + 2 * (0.05 * i) ^ 2, 0.01 }' >a.txt
    extrapolate --column y --against spacing --power 2 a.txt 2>messages >/dev/null
    [[ $(grep -c 'taken together' messages) == 1 ]]
    grep -q 'give --by Nf' messages
    extrapolate --column y --against spacing --power 2 --by Nf a.txt 2>messages >b.tsv
    [[ ! -s messages ]]
    holds "abs($(cell y Nf=1 <b.tsv) - 1.04) < 1e-9"
}

@test "the errors of an abscissa may have any name, and keep rows apart that share its value" {
    printf '%s\n' 'spacing da y dy' '0.4 0.02 1.32 0.001' '0.3 0.02 1.17 0.001' '0.3 0.02 1.19 0.001' \
        '0.2 0.02 1.08 0.001' '0.1 0.02 1.02 0.001' >a.txt
    extrapolate --column y --error dy --against spacing --against-error da --power 2 a.txt >a.tsv
    agrees a.tsv '' y 1 0 0.02
    sed 1s/da/spacing_err/ a.txt | extrapolate --column y --error dy --against spacing --power 2 >b.tsv
    [[ $(cell y_err <a.tsv) == "$(cell y_err <b.tsv)" ]]
}

@test "a choice of columns keeps the mark of a bound, and warns if it drops that of the user's columns" {
    printf '%s\n' 'spacing m_pole m_pole_err m_pole_is_bound' 0.{1,2,3}' 1 0.01 1' >a.txt
    [[ $(extrapolate --column m_pole --against spacing --power 2 --show m_pole a.txt | cell m_pole_is_bound) == 1 ]]
    printf 'size m2 lambda f\n4x4 1 1 7.5\n' >theories.txt
    lpt2loop --theories theories.txt --columns m2,f 2>&1 >/dev/null | grep -q 'leaves out as_given'
    [[ -z $(lpt2loop --theories theories.txt --columns m2,f,as_given 2>&1 >/dev/null) ]]
}
