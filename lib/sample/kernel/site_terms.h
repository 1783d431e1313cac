/* The potential at a site, as a polynomial in one component of the field, in every lane. */
#pragma once

#include "base/vector.h"
#include "lattice/action.h"

/* The coefficients of φ², φ⁴, ... from `even[0]` on. Given those of V, this makes them those of
 * V(φ² + rest). */
INLINE void shift_even_terms(int degree, Vec rest, Vec even[MAX_SITE_POWER / 2])
{
#pragma GCC unroll 4
    for (int pass = 0; pass < degree / 2; pass++) { /* Horner's scheme, repeated */
        const int lowest = pass ? pass - 1 : 0;
#pragma GCC unroll 4
        for (int k = degree / 2 - 2; k >= lowest; k--)
            even[k] = multiply_add(rest, even[k + 1], even[k]);
    }
}

/* Turns the coefficients of a polynomial in φ, from c[1] on, into those in φ − psi. */
INLINE void shift_terms(int degree, Vec psi, Vec c[MAX_SITE_POWER + 1])
{
#pragma GCC unroll 8
    for (int pass = 0; pass < degree; pass++) {
        const int lowest = pass ? pass : 1;
#pragma GCC unroll 8
        for (int k = degree - 1; k >= lowest; k--)
            c[k] = multiply_add(psi, c[k + 1], c[k]);
    }
}

/* The coefficients of V at a site, from c[1] on. `rest` is NULL for one component. */
INLINE void site_terms(int degree, const double *of_v, const double *rest,
                       Vec c[MAX_SITE_POWER + 1])
{
    Vec even[MAX_SITE_POWER / 2];
#pragma GCC unroll 4
    for (int k = 0; k < degree / 2; k++)
        even[k] = splat(of_v[2 * k + 2]);
    if (rest)
        shift_even_terms(degree, load(rest), even);
#pragma GCC unroll 8
    for (int k = 1; k <= degree; k++)
        c[k] = k % 2 ? (Vec){0} : even[k / 2 - 1];
}

/* As site_difference_quotient, with its offset in `even[0]`. */
INLINE Vec difference_quotient(int degree, const Vec even[MAX_SITE_POWER / 2], Vec old2, Vec new2,
                               Vec sum_of_both)
{
    Vec geometric = sum_of_both, old_power = old2;
    Vec quotient = multiply_add(even[1], geometric, even[0]);
    for (int i = 2; i < MAX_SITE_POWER / 2 && 2 * i < degree; i++) {
        old_power *= old2;
        geometric = multiply_add(geometric, new2, old_power);
        quotient = multiply_add(even[i], geometric, quotient);
    }
    return quotient;
}
