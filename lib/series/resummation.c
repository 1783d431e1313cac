#include "series/resummation.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "series/pade.h"

enum { LAST_ITERATION = 8 };

static const char no_consensus[] =
    "too few approximants are free of nearby poles; try another --order";

/* The series in t = K/unit, where the unit puts the critical point between t = 1 and 2. */
typedef struct {
    double unit;
    PadeFamily coupling; /* t g */
    /* t/ξ² has a simple zero for a free field, and its root has one in the Ising limit. */
    PadeFamily mass_squared, mass;
} Approximants;

static Approximants approximate(const SiteWeight *weight, int order)
{
    const Susceptibilities in_K = hopping_series_of(weight, order);
    const double unit = 1 / (4 * (double)in_K.chi.c[0]);
    const Series K = series_line(0, unit, order);
    const Series chi = series_compose(in_K.chi, K), chi4 = series_compose(in_K.chi4, K);
    const Series mu2 = series_over_x(series_compose(in_K.mu2, K));
    const Series mass_squared = series_divide(series_scale(chi, 4), mu2);
    return (Approximants){
        unit, pade_family(series_divide(series_scale(chi4, -4), series_multiply(chi, mu2))),
        pade_family(mass_squared), pade_family(series_power(mass_squared, 0.5))};
}

static Estimate sharper(Estimate a, Estimate b)
{
    return isnan(b.value) || a.error < b.error ? a : b;
}

static Estimate scaled(Estimate estimate, double factor)
{
    return (Estimate){estimate.value * factor, estimate.error * fabs(factor)};
}

/* The K at which the correlation length is xi. */
static Estimate hopping_for(const Approximants *a, double xi)
{
    const double limit = fmin(2.5, 40 * xi * xi);
    return scaled(sharper(pade_crossing(&a->mass, 1 / xi, 0.5, limit),
                          pade_crossing(&a->mass_squared, 1 / (xi * xi), 1, limit)),
                  a->unit);
}

static Estimate coupling_at(const Approximants *a, double K)
{
    return scaled(pade_value(&a->coupling, K / a->unit), a->unit / K);
}

const char *resum_at_mass(double lambda, double m2, int order, Resummed *result)
{
    const char *const beyond =
        "this is at or beyond the critical line, where the series diverge; raise m2";
    if (lambda == 0 && m2 <= 0)
        return beyond;
    const SiteWeight weight = site_of_theory(2, m2, lambda);
    const Approximants a = approximate(&weight, order);
    const double t = 1 / a.unit;
    const Estimate critical = hopping_for(&a, INFINITY);
    if (t > 2 || critical.value - critical.error <= 1)
        return beyond;
    const Estimate mass = scaled(pade_value(&a.mass, t), 1 / sqrt(t)),
                   squared = scaled(pade_value(&a.mass_squared, t), 1 / t);
    const Estimate best =
        sharper(mass, (Estimate){sqrt(squared.value), squared.error / (2 * sqrt(squared.value))});
    *result = (Resummed){
        {m2, 0}, {1 / best.value, best.error / (best.value * best.value)}, coupling_at(&a, 1)};
    return best.value <= 0                               ? beyond
           : isnan(best.value) || isnan(result->g.value) ? no_consensus
                                                         : NULL;
}

/* Only the product of K and the site's variance matters much. So scaling the variance by the K that
 * gives xi soon brings that K to 1, first at a low order, which costs little. */
const char *resum_at_length(double lambda, double xi, int order, Resummed *result)
{
    double variance = 1 / (3 + 1 / (xi * xi)), slope = 1, last_log_K = NAN, last_step = NAN;
    for (int iteration = 0; iteration <= LAST_ITERATION; iteration++) {
        const bool rough = iteration < 4 && !isinf(lambda) && order > 8;
        const SiteWeight weight = site_with_variance(lambda, variance);
        const Approximants a = approximate(&weight, rough ? 8 : order);
        const Estimate K = hopping_for(&a, xi);
        if (isnan(K.value))
            return no_consensus;
        if (iteration == 1)
            slope = fmin(1, fmax(0.2, (last_log_K - log(K.value)) / last_step));
        last_log_K = log(K.value);
        last_step = last_log_K / slope;
        variance *= exp(last_step);
        /* The median can jump as approximants come and go; what is left then counts as error. */
        if (rough ||
            (!isinf(lambda) && iteration < LAST_ITERATION && fabs(last_log_K) > 1e-9 + K.error / 2))
            continue;
        const double m2 = site_bare_mass(2, lambda, variance);
        *result = (Resummed){
            {m2,
             fabs(site_bare_mass(2, lambda, variance * (1 + hypot(K.error, last_log_K) / slope)) -
                  m2)},
            {xi, 0},
            coupling_at(&a, K.value)};
        result->g.error = hypot(result->g.error, result->g.value * K.error / K.value);
        return isnan(result->g.value) ? no_consensus : NULL;
    }
    return no_consensus;
}
