#include "series/resummation.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "series/approximants.h"

enum { FAMILIES = 3 };
#define BELOW_MEAN_FIELD 0.98
/* ων in three dimensions; it serves for crossover in the others. */
#define CONFLUENT_EXPONENT 0.52
#define DISAGREEMENT 1.5

/* The series in t = 2d⟨φ²⟩K, for which mean-field theory is critical at 1, and the true theory
 * between 1 and 2. Each is divided by its first term. The ratios are much less singular than χ. */
typedef struct {
    double variance, kurtosis;                  /* κ₂ and −κ₄/κ₂² of one site */
    Series chi, xi2_over_chi, inverse_coupling; /* χ, ξ²/tχ and 1/(t^(d/2) g) */
    int components;
} Ratios;

static Series normalised(Series a)
{
    return series_scale(a, 1 / a.c[0]);
}

static Ratios ratios_of(Expansion expansion, const SiteWeight *weight)
{
    const int d = expansion.dimensions;
    const Susceptibilities in_K = hopping_series_of(d, weight, expansion.order);
    const long double variance = in_K.chi.c[0];
    const Series K = series_line(0, 1 / (2 * d * variance), expansion.order);
    const Series chi = normalised(series_compose(in_K.chi, K)), chi2 = series_multiply(chi, chi),
                 mu2 = normalised(series_over_x(series_compose(in_K.mu2, K))),
                 chi4 = normalised(series_compose(in_K.chi4, K));
    return (Ratios){
        (double)variance,
        (double)(-in_K.chi4.c[0] / (variance * variance)),
        chi,
        series_divide(mu2, chi2),
        series_multiply(series_divide(chi2, chi4), series_power(series_divide(mu2, chi), d / 2.0L)),
        weight->other_components + 1};
}

/* The sharper families weigh more, and their disagreement counts as error. One can be sharp by
 * accident, where a coefficient changes sign, so none weighs over twice as much as the middle one.
 */
static Estimate blend(const Estimate *estimates, int count)
{
    double errors[FAMILIES], weights = 0, sum = 0, spread = 0;
    for (int i = 0; i < count; i++)
        errors[i] = isnan(estimates[i].error) ? INFINITY : estimates[i].error;
    gsl_sort(errors, 1, (size_t)count);
    const double middle = errors[isfinite(errors[(count - 1) / 2]) ? (count - 1) / 2 : 0];
    for (int i = 0; i < count; i++)
        if (isfinite(estimates[i].error)) {
            weights += 1 / (estimates[i].error + middle);
            sum += estimates[i].value / (estimates[i].error + middle);
        }
    for (int i = 0; i < count; i++)
        if (isfinite(estimates[i].error))
            spread +=
                hypot(estimates[i].error, DISAGREEMENT * (estimates[i].value - sum / weights)) /
                (estimates[i].error + middle);
    return (Estimate){sum / weights, spread / weights};
}

/* In three dimensions: Kos et al., arXiv:1603.04436, for one component; Hasenbusch's values, as in
 * arXiv:2112.03783, for more; and a line in 1/(N + 8) between those. */
static double exponent_of_chi(int dimensions, int components)
{
    static const struct {
        double components, gamma;
    } known[] = {{1, 1.237075}, {2, 1.3178}, {3, 1.3964},  {4, 1.4692},
                 {5, 1.534},    {10, 1.739}, {INFINITY, 2}};
    if (dimensions != 3)
        return dimensions == 2 ? 1.75 : 1;
    int i = 0;
    while (known[i + 1].components <= components)
        i++;
    const double here = 1 / (known[i].components + 8), next = 1 / (known[i + 1].components + 8);
    return known[i].gamma +
           (known[i + 1].gamma - known[i].gamma) * (1.0 / (components + 8) - here) / (next - here);
}

/* Free approximants see the effective exponent of χ, and ones biased with its limit γ see too
 * large a one. Corrections to scaling mislead them in opposite directions. */
static Estimate critical_t(const Ratios *ratios, int dimensions)
{
    if (dimensions <= (ratios->components > 1 ? 2 : 1)) /* χ has no power law */
        return (Estimate){NAN, NAN};
    const Family unbiased = family_differential(ratios->chi),
                 biased = family_pade(series_power(
                     ratios->chi, 1 / exponent_of_chi(dimensions, ratios->components)));
    const Estimate a = family_singularity(&unbiased, BELOW_MEAN_FIELD),
                   b = family_singularity(&biased, BELOW_MEAN_FIELD);
    return blend((Estimate[]){a, b}, 2);
}

Estimate resum_critical_hopping(Expansion expansion, const SiteWeight *weight)
{
    const Ratios ratios = ratios_of(expansion, weight);
    const Estimate t =
        site_is_free(weight) ? (Estimate){1, 0} : critical_t(&ratios, expansion.dimensions);
    const double unit = 1 / (2 * expansion.dimensions * ratios.variance);
    return (Estimate){t.value * unit, t.error * unit};
}

static Estimate reciprocal(Family (*family_of)(Series), Series f, double t)
{
    const Family family = family_of(f);
    return family_reciprocal(&family, t);
}

/* The third family is Roskies's (Phys. Rev. B 24, 5305): in z = 1 − (1 − t/critical)^θ the leading
 * correction to scaling is regular. */
static Estimate ratio_reciprocal(Series f, double t, double critical)
{
    Estimate by[FAMILIES] = {reciprocal(family_differential, f, t), reciprocal(family_pade, f, t)};
    if (isnan(critical))
        return blend(by, FAMILIES - 1);
    const Series t_of_z =
        series_scale(series_power(series_line(1, -1, f.order), 1 / CONFLUENT_EXPONENT), -critical);
    by[2] = reciprocal(family_pade, series_compose(f, t_of_z),
                       1 - pow(fmax(0, 1 - t / critical), CONFLUENT_EXPONENT));
    return blend(by, FAMILIES);
}

/* factor · Π terms[i]^powers[i], with the errors as if independent. */
static Estimate product(double factor, const Estimate terms[3], const double powers[3])
{
    double relative = 0;
    for (int i = 0; i < 3; i++) {
        factor *= pow(terms[i].value, powers[i]);
        relative = powers[i] == 0 ? relative
                                  : hypot(relative, powers[i] * terms[i].error / terms[i].value);
    }
    return (Estimate){factor, fabs(factor) * relative};
}

Resummed resum(Expansion expansion, const SiteWeight *weight)
{
    if (site_is_free(weight)) { /* χ₄ has no series to normalise, and χ's is geometric */
        const Estimate m2 = {2 * (double)(weight->a - expansion.dimensions), 0};
        return (Resummed){m2, m2, {0, 0}, {0, 0}};
    }
    const Ratios ratios = ratios_of(expansion, weight);
    const double half_d = expansion.dimensions / 2.0, variance = ratios.variance,
                 t = 2 * expansion.dimensions * variance,
                 critical = critical_t(&ratios, expansion.dimensions).value;
    const Estimate terms[] = {reciprocal(family_differential, ratios.chi, t),
                              ratio_reciprocal(ratios.xi2_over_chi, t, critical),
                              ratio_reciprocal(ratios.inverse_coupling, t, critical)};
    return (Resummed){product(1 / variance, terms, (double[]){1, 0, 0}),
                      product(1 / variance, terms, (double[]){1, 1, 0}),
                      product(ratios.kurtosis / pow(variance, half_d), terms, (double[]){0, 0, 1}),
                      product(ratios.kurtosis / (variance * variance), terms,
                              (double[]){2 - half_d, -half_d, 1})};
}

static Estimate coupling_at_singularity(const Ratios *ratios, int dimensions, double t)
{
    const Estimate term = ratio_reciprocal(ratios->inverse_coupling, t, t);
    const double factor = ratios->kurtosis / pow(t / (2 * dimensions), dimensions / 2.0);
    return (Estimate){factor * term.value, factor * term.error};
}

Estimate resum_critical_coupling(Expansion expansion, const SiteWeight *weight)
{
    const Ratios ratios = ratios_of(expansion, weight);
    const Estimate t = critical_t(&ratios, expansion.dimensions);
    const Estimate g = coupling_at_singularity(&ratios, expansion.dimensions, t.value),
                   moved =
                       coupling_at_singularity(&ratios, expansion.dimensions, t.value + t.error);
    return estimate_widened(g, moved.value);
}
