#include "series/site.h"

#include <float.h>
#include <math.h>

#include "base/roots.h"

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

/* The action above its least, as a polynomial in the excess of φ² over the peak's. */
typedef struct {
    long double peak2, linear, quadratic, cubic;
} Shape;

static long double action_at(const Shape *shape, long double excess)
{
    return excess * (excess * (shape->quadratic + shape->cubic * excess) + shape->linear);
}

static Shape shape_of(const SiteWeight *site)
{
    const long double a = site->a, quartic = site->lambda / 24, cubic = site->sextic / 720,
                      root = sqrtl(quartic * quartic - 3 * a * cubic),
                      peak2 = quartic > 0 ? -a / (quartic + root) : (root - quartic) / (3 * cubic);
    const Shape outer = {peak2, 0, root, cubic};
    return peak2 > 0 && action_at(&outer, -peak2) > 0 ? outer : (Shape){0, a, quartic, cubic};
}

/* The excess beyond which the weight is negligible. The search comes from outside, since another
 * peak may lie on the way. */
static long double last_excess(const Shape *shape, long double beyond)
{
    const long double shrinking = 0.98L;
    while (action_at(shape, shrinking * beyond) > NEGLIGIBLE_ACTION)
        beyond *= shrinking;
    return beyond;
}

/* The range of φ less the peak's. */
static void find_range(const Shape *shape, long double *low, long double *high)
{
    const long double peak2 = shape->peak2, peak = sqrtl(peak2);
    long double above = shape->quadratic < 0 ? -shape->quadratic / shape->cubic : 0x1p-100L;
    while (action_at(shape, above) < NEGLIGIBLE_ACTION)
        above *= 2;
    above = last_excess(shape, above);
    const long double below = peak2 > 0 && action_at(shape, -peak2) > NEGLIGIBLE_ACTION
                                  ? last_excess(shape, -peak2)
                                  : -peak2;
    *high = above / (sqrtl(peak2 + above) + peak);
    *low = peak2 > 0 ? below / (sqrtl(peak2 + below) + peak) : 0;
}

/* A place less the peak's, and its weight in the rule. */
typedef struct {
    long double offset, weight;
} Node;

/* An odd power of the radius has a kink at 0, which would spoil the trapezoid rule. The nodes then
 * approach 0 exponentially, as ln(1 + exp u) does. */
static Node node_at(int i, long double low, long double high, bool has_kink)
{
    enum { FIRST_U = -25, LAST_U = 75 };
    if (!has_kink)
        return (Node){low + (high - low) * i / NODES, i ? 1 : 0.5};
    const long double u = FIRST_U + (long double)(LAST_U - FIRST_U) * i / NODES;
    return (Node){low + (high - low) * log1pl(expl(u)) / LAST_U, 1 / (1 + expl(-u))};
}

/* Unnormalised, with the nodes placed from the peak so that a narrow one loses no digits. */
static void integrate(const SiteWeight *site, Series variation, bool scaled, int highest,
                      SiteMoments *moments)
{
    const Shape shape = shape_of(site);
    const long double peak = sqrtl(shape.peak2);
    long double low, high;
    find_range(&shape, &low, &high);
    const Series stretch = series_add(series_line(1, 0, variation.order), 1, variation);
    for (int i = 0; i <= NODES; i++) {
        const Node node = node_at(i, low, high, site->other_components % 2);
        const long double t = node.offset, excess = t * (2 * peak + t); /* φ² − peak² */
        const long double action = action_at(&shape, excess);
        const Series exponent =
            scaled ? series_scale(series_multiply(stretch, stretch), -action)
                   : series_add(series_line(-action, 0, variation.order), -excess, variation);
        add_node(moments, highest,
                 series_scale(series_exp(exponent), node.weight * powl((peak + t) / (peak + high),
                                                                       site->other_components)),
                 peak + t);
    }
}

static SiteMoments moments_up_to(const SiteWeight *site, Series variation, int highest)
{
    const Series one = series_line(1, 0, variation.order);
    const bool scaled =
        isinf(site->lambda) ||
        (site->sextic == 0 && site->a < 0 && 6 * site->a * site->a / site->lambda > HIGH_BARRIER);
    SiteMoments moments;
    for (int n = 0; n <= MAX_MOMENT; n++)
        moments.of[n] = (Series){.order = variation.order};
    if (isinf(site->lambda))
        add_node(&moments, highest, one, sqrtl(site->spin_squared * (site->other_components + 1)));
    else
        integrate(site, variation, scaled, highest, &moments);
    for (int n = highest; n >= 0; n -= 2) {
        moments.of[n] = series_divide(moments.of[n], moments.of[0]);
        for (int k = 0; k < n; k += 2) /* from the length to one component */
            moments.of[n] =
                series_scale(moments.of[n], (k + 1.0L) / (k + 1 + site->other_components));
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

SiteWeight site_with_variance(Interaction interaction, double variance)
{
    const double lambda = interaction.lambda;
    SiteWeight weight = {1 / (2.0L * variance), lambda, variance, interaction.sextic,
                         interaction.other_components};
    if (site_is_free(&weight) || isinf(lambda))
        return weight;
    /* 2a⟨φ²⟩ + (λ/6)⟨φ⁴⟩ = 1, with ⟨φ⁴⟩ from N to N + 2 times ⟨φ²⟩², brackets a for the quartic. */
    const double free = (double)weight.a, shift = fabs(lambda) * variance,
                 margin = 1e-12 * (free + shift);
    double low = free - shift / 4 * (1 + interaction.other_components / 3.0) - margin,
           high = free - shift / 12 * (1 + interaction.other_components) + margin;
    while (interaction.sextic != 0 && excess_variance(low, &weight) < 0)
        low -= free + fabs(low);
    while (interaction.sextic != 0 && excess_variance(high, &weight) > 0)
        high += free + fabs(high);
    weight.a = root_between(excess_variance, &weight, low, high);
    return weight;
}

SiteWeight site_of_theory(int dimensions, const Theory *theory)
{
    return (SiteWeight){dimensions + (long double)theory->m2 / 2, theory->lambda, 1, theory->sextic,
                        theory_components(theory) - 1};
}

double site_bare_mass(int dimensions, Interaction interaction, double variance)
{
    return isinf(interaction.lambda)
               ? NAN
               : 2 * (double)(site_with_variance(interaction, variance).a - dimensions);
}
