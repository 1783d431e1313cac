#include "continuum/loops.h"

#include <gsl/gsl_sf_bessel.h>

#include "base/roots.h"
#include "continuum/matching.h"

enum { ORDER = 8, SEARCH_STEPS = 2000 };

/* With M² = V″: the one-loop term, the tadpole G(0), and the sunset ∫G³. */
typedef struct {
    Series one_loop, tadpole, sunset;
} Diagrams;

static Diagrams diagrams_of(const Continuum *theory, Series M2)
{
    const double scale2 = theory->scale * theory->scale;
    const Series M = series_power(M2, 0.5), one = series_line(1, 0, ORDER);
    if (theory->dimensions == 1)
        return (Diagrams){series_scale(M, 0.5), series_scale(series_power(M2, -0.5), 0.5),
                          series_scale(series_power(M2, -2), 1.0 / 12)};
    const Series logarithm = series_log(series_scale(M2, 1 / scale2));
    if (theory->dimensions == 2) {
        const Series excess = series_add(M2, -scale2, one);
        return (Diagrams){
            series_scale(series_add(excess, -1, series_multiply(M2, logarithm)), 1 / (8 * M_PI)),
            series_scale(logarithm, -1 / (4 * M_PI)),
            series_scale(series_power(M2, -1), plane_integral(3))};
    }
    return (Diagrams){
        series_scale(series_power(M2, 1.5), -1 / (12 * M_PI)), series_scale(M, -1 / (4 * M_PI)),
        series_scale(series_add(logarithm, log(9) - 1, one), -1 / (32 * M_PI * M_PI))};
}

static Series oscillator_free_energy(Series frequency2, double T)
{
    const Series boltzmann = series_exp(series_scale(series_power(frequency2, 0.5), -1 / T));
    return series_scale(series_log(series_add(series_line(1, 0, ORDER), -1, boltzmann)), T);
}

/* What a temperature adds to one loop: an ideal Bose gas. The integral over its momenta is by the
 * trapezoid rule in ln k. */
static Series gas_free_energy(const Continuum *theory, Series M2)
{
    const double T = theory->temperature, M = sqrt((double)M2.c[0]), step = 0.25;
    const int axes = theory->dimensions - 1;
    Series sum = {.order = ORDER};
    if (T == 0)
        return sum;
    if (axes == 0)
        return oscillator_free_energy(M2, T);
    const double least = exp(-24.0 / axes) * fmin(M, sqrt(M * T)),
                 most = sqrt(40 * T * (40 * T + 2 * M));
    for (int node = 0; least * exp(step * node) < most; node++) {
        const double k = least * exp(step * node);
        sum =
            series_add(sum, step * pow(k, axes) / (axes * M_PI),
                       oscillator_free_energy(series_add(M2, k * k, series_line(1, 0, ORDER)), T));
    }
    return sum;
}

/* 2π times the plane's propagator at the distance r. */
static Series plane_line(Series M2, double r)
{
    const double M = sqrt((double)M2.c[0]);
    double K[ORDER + 1], factor = exp(-M * r);
    gsl_sf_bessel_Kn_scaled_array(0, ORDER, M * r, K);
    Series line = {.order = ORDER};
    for (int n = 0; n <= ORDER; n++) {
        line.c[n] = factor * K[n];
        factor *= -r / (2 * M * (n + 1));
    }
    return series_compose(line, M2);
}

/* ∫ H G², for two squared masses. The plane's is by the trapezoid rule in ln r. */
static Series mixed_sunset_of(const Continuum *theory, Series H2, Series G2)
{
    enum { FIRST_NODE = -50, LAST_NODE = 14 };
    const double step = 0.3;
    const Series H = series_power(H2, 0.5), sum = series_add(H, 2, series_power(G2, 0.5));
    if (theory->dimensions == 1)
        return series_scale(series_power(series_multiply(series_multiply(H, G2), sum), -1), 0.25);
    if (theory->dimensions == 3)
        return series_scale(
            series_add(series_line(log(theory->scale) + 0.5, 0, ORDER), -1, series_log(sum)),
            1 / (16 * M_PI * M_PI));
    Series integral = {.order = ORDER};
    for (int node = FIRST_NODE; node <= LAST_NODE; node++) {
        const double r = exp(step * node) / (double)sum.c[0];
        const Series G = plane_line(G2, r);
        integral = series_add(integral, step * r * r / (4 * M_PI * M_PI),
                              series_multiply(plane_line(H2, r), series_multiply(G, G)));
    }
    return integral;
}

/* The terms with lines across the field. `square` is φ², and `M2` and `tadpole` are along it. */
static Series terms_across(const Continuum *theory, int loops, Series square, Series M2,
                           Series tadpole)
{
    const double lambda = theory->lambda, others = theory->other_components;
    const Series G2 = series_add(M2, -lambda / 3, square);
    if (!(G2.c[0] > 0))
        return series_scale(G2, NAN);
    const Diagrams across = diagrams_of(theory, G2);
    Series U = series_add(across.one_loop, 1, gas_free_energy(theory, G2));
    if (loops == 2) {
        U = series_add(
            U, lambda / 12,
            series_multiply(across.tadpole, series_add(tadpole, (others + 2) / 2, across.tadpole)));
        U = series_add(U, -lambda * lambda / 36,
                       series_multiply(square, mixed_sunset_of(theory, M2, G2)));
    }
    return series_scale(U, others);
}

Series loops_potential(const Continuum *centred, int loops, double phi)
{
    const double lambda = centred->lambda;
    const Series field = series_line(phi, 1, ORDER), square = series_multiply(field, field),
                 M2 = series_add(series_line(centred->m2, 0, ORDER), lambda / 2, square);
    Series U = series_add(series_scale(square, centred->m2 / 2), lambda / 24,
                          series_multiply(square, square));
    if (loops == 0)
        return U;
    if (!(M2.c[0] > 0))
        return series_scale(U, NAN);
    const Diagrams diagrams = diagrams_of(centred, M2);
    U = series_add(series_add(U, 1, diagrams.one_loop), 1, gas_free_energy(centred, M2));
    if (centred->other_components > 0)
        U = series_add(U, 1, terms_across(centred, loops, square, M2, diagrams.tadpole));
    if (loops == 1)
        return U;
    U = series_add(U, lambda / 8, series_multiply(diagrams.tadpole, diagrams.tadpole));
    return series_add(U, -lambda * lambda / 12, series_multiply(square, diagrams.sunset));
}

typedef struct {
    const Continuum *theory;
    int loops;
} Search;

static double slope_at(double phi, void *context)
{
    const Search *const search = context;
    return (double)loops_potential(search->theory, search->loops, phi).c[1] -
           fabs(search->theory->source);
}

/* Comes down from far beyond every scale of the field, in equal steps of its logarithm. */
static double find_minimum(Search *search)
{
    const Continuum *const theory = search->theory;
    double outer = 10 * (sqrt(fabs(theory->m2) / theory->lambda) +
                         cbrt(fabs(theory->source) / theory->lambda) +
                         pow(continuum_coupling_mass(theory), field_dimension(theory->dimensions)));
    for (int step = 0; step <= SEARCH_STEPS; step++) {
        const double inner = step < SEARCH_STEPS ? 0.995 * outer : 0,
                     slope = slope_at(inner, search);
        if (!(slope > 0))
            return slope < 0    ? root_between(slope_at, search, inner, outer)
                   : slope == 0 ? inner
                                : NAN;
        outer = inner;
    }
    return NAN;
}

static double field_at_minimum(const Continuum *centred, int loops)
{
    return (centred->source < 0 ? -1 : 1) * find_minimum(&(Search){centred, loops});
}

/* From which f is measured: three dimensions have one only at a temperature. */
static double origin_of_energy(const Continuum *centred, int loops)
{
    if (centred->dimensions < 3)
        return 0;
    if (centred->temperature == 0)
        return NAN;
    Continuum vacuum = *centred;
    vacuum.temperature = 0;
    const double phi = field_at_minimum(&vacuum, loops);
    return (double)loops_potential(&vacuum, loops, phi).c[0] - vacuum.source * phi;
}

Quantities loops_minimum(const Continuum *centred, int loops)
{
    const double phi = field_at_minimum(centred, loops);
    const Series series = loops_potential(centred, loops, phi);
    double U[ORDER + 1];
    for (int n = 0; n <= ORDER; n++)
        U[n] = (double)series_derivative(series, n);
    U[0] -= centred->source * phi + origin_of_energy(centred, loops);
    U[1] = centred->source;
    return quantities_of_potential(centred->dimensions, phi, U, NAN);
}
