#include "series/site.h"

#include <float.h>
#include <math.h>

#include "base/roots.h"
#include "io/command/options.h"
#include "lattice/action.h"

/* The trapezoid rule converges exponentially for so smooth a weight. Unlike GSL's rules it works
 * in long doubles, and on series. */
enum { NODES = 400, NEGLIGIBLE_ACTION = 130, HIGH_BARRIER = 3 };

static void add_node(SiteMoments *moments, int highest, Series weight, long double phi)
{
    for (int n = 0; n <= highest; n += 2)
        for (int k = 0; k <= weight.order; k++) {
            moments->of[n].c[k] += weight.c[k];
            weight.c[k] *= phi * phi;
        }
}

/* Unnormalised, with the nodes placed from the peak so that a narrow one loses no digits. */
static void integrate(const SiteWeight *site, Series variation, bool scaled, int highest,
                      SiteMoments *moments)
{
    const long double a = site->a, quartic = site->lambda / 24,
                      peak2 = a < 0 ? -a / (2 * quartic) : 0, peak = sqrtl(peak2);
    const long double reach =
        a < 0 ? sqrtl(NEGLIGIBLE_ACTION / quartic)
              : 2 * NEGLIGIBLE_ACTION / (a + sqrtl(a * a + 4 * quartic * NEGLIGIBLE_ACTION));
    const long double high = reach / (sqrtl(peak2 + reach) + peak);
    const long double low = reach < peak2 ? -reach / (sqrtl(peak2 - reach) + peak) : -peak;
    const Series stretch = series_add(series_line(1, 0, variation.order), 1, variation);
    for (int i = 0; i <= NODES; i++) {
        const long double t = low + (high - low) * i / NODES,
                          excess = t * (2 * peak + t); /* φ² − peak² */
        const long double action = excess * (quartic * excess + fmaxl(a, 0));
        const Series exponent =
            scaled ? series_scale(series_multiply(stretch, stretch), -action)
                   : series_add(series_line(-action, 0, variation.order), -excess, variation);
        add_node(moments, highest, series_scale(series_exp(exponent), i ? 1 : 0.5), peak + t);
    }
}

static SiteMoments moments_up_to(const SiteWeight *site, Series variation, int highest)
{
    const Series one = series_line(1, 0, variation.order);
    const bool scaled =
        isinf(site->lambda) || (site->a < 0 && 6 * site->a * site->a / site->lambda > HIGH_BARRIER);
    SiteMoments moments;
    for (int n = 0; n <= MAX_MOMENT; n++)
        moments.of[n] = (Series){.order = variation.order};
    if (isinf(site->lambda))
        add_node(&moments, highest, one, sqrtl(site->spin_squared));
    else
        integrate(site, variation, scaled, highest, &moments);
    for (int n = highest; n >= 0; n -= 2) {
        moments.of[n] = series_divide(moments.of[n], moments.of[0]);
        if (scaled)
            moments.of[n] = series_multiply(moments.of[n],
                                            series_power(series_add(one, 1, variation), n / 2.0L));
    }
    return moments;
}

SiteMoments site_moments(const SiteWeight *weight, Series variation)
{
    return moments_up_to(weight, variation, MAX_MOMENT);
}

static double excess_variance(double a, void *context)
{
    SiteWeight weight = *(const SiteWeight *)context;
    weight.a = a;
    const double excess =
        (double)(moments_up_to(&weight, (Series){0}, 2).of[2].c[0] / weight.spin_squared - 1);
    return fabs(excess) < DBL_EPSILON ? 0 : excess;
}

SiteWeight site_with_variance(double lambda, double variance)
{
    SiteWeight weight = {1 / (2.0L * variance), lambda, variance};
    if (lambda == 0 || isinf(lambda))
        return weight;
    /* 2a⟨φ²⟩ + (λ/6)⟨φ⁴⟩ = 1, with ⟨φ⁴⟩ from 1 to 3 times ⟨φ²⟩², brackets a. */
    const double free = (double)weight.a, shift = lambda * variance,
                 margin = 1e-12 * (free + shift);
    weight.a = root_between(excess_variance, &weight, free - shift / 4 - margin,
                            free - shift / 12 + margin);
    return weight;
}

SiteWeight site_of_theory(int dimensions, const Theory *theory)
{
    const SitePotential V = site_potential_of_theory(theory);
    if (V.degree > QUARTIC)
        usage_error("the weight of one site is worked out for a quartic potential only");
    return (SiteWeight){dimensions + (long double)V.coefficient[0][2], V.coefficient[QUARTIC][0],
                        1};
}

double site_bare_mass(int dimensions, double lambda, double variance)
{
    return isinf(lambda) ? NAN : 2 * (double)(site_with_variance(lambda, variance).a - dimensions);
}
