#include "continuum/matching.h"

#include "base/roots.h"

/* The cubic lattice's integrals (Laine and Rajantie, hep-lat/9705003; Moore, hep-lat/9709053). */
#define SIGMA 3.175911535625
#define XI 0.152859325
#define ZETA 0.0884801
#define C4 0.56375 /* Arnold and Moore, cond-mat/0103227 */

#define HEAVIEST_PLANE_MASS 4.0

const char *matching_prepare(Matching *matching, int dimensions, double spacing, double mass)
{
    const double product = dimensions == 2 ? spacing * mass : NAN;
    if (product < LIGHTEST_PLANE_MASS || product > HEAVIEST_PLANE_MASS)
        return "the spacing times the mass of --match-at, or of --scale in its place, must be from "
               "0.002 to 4; take a mass near the particle's";
    if (dimensions == 2 && product != matching->spacing * matching->mass)
        matching->sums = plane_sums(product);
    *matching = (Matching){dimensions, spacing, dimensions == 2 ? mass : NAN, matching->sums};
    return NULL;
}

double matching_unit(const Matching *matching, double dimension)
{
    return pow(matching->spacing, -dimension);
}

double field_dimension(int dimensions)
{
    return dimensions / 2.0 - 1;
}

/* The scale at which the formulas below take m². */
static double working_scale(const Matching *matching)
{
    return matching->dimensions == 2 ? matching->mass : 1 / matching->spacing;
}

/* With the continuum's couplings in units of the spacing, λ₀ = λ (1 + c λ). */
static double vertex_correction(const Matching *matching, int other_components)
{
    return (other_components + 9) / 9.0 *
           (matching->dimensions == 2   ? 1.5 * matching->sums.excess[2]
            : matching->dimensions == 3 ? 3 * XI / (8 * M_PI)
                                        : 0);
}

/* Likewise, m₀² = slope m² + offset. */
typedef struct {
    double slope, offset;
} MassLine;

static MassLine mass_line(const Matching *matching, double lambda, int other_components)
{
    const double factor = mass_factor(other_components);
    if (matching->dimensions == 1)
        return (MassLine){1, 0};
    if (matching->dimensions == 3) {
        const double slope = 1 + factor * XI * lambda / (8 * M_PI);
        return (MassLine){slope,
                          factor * slope *
                              (pow(lambda / M_PI, 2) * (log(6) + ZETA - 3 * SIGMA * XI) / 96 -
                               SIGMA * lambda / (8 * M_PI))};
    }
    const PlaneSums *const sums = &matching->sums;
    const double bubble = factor * lambda * sums->excess[2] / 2,
                 bare_lambda =
                     lambda * (1 + vertex_correction(matching, other_components) * lambda);
    return (MassLine){1 + bubble, factor * lambda * lambda * sums->excess[3] / 6 -
                                      bubble * pow(matching->spacing * matching->mass, 2) -
                                      factor * bare_lambda * sums->tadpole / 2};
}

Ensemble matching_bare(const Matching *matching, const Continuum *centred, Lattice lattice)
{
    const int d = matching->dimensions, others = centred->other_components;
    const double m2 = continuum_at_scale(centred, working_scale(matching)).m2 /
                      matching_unit(matching, 2),
                 lambda = centred->lambda / matching_unit(matching, 4 - d);
    const MassLine line = mass_line(matching, lambda, others);
    return (Ensemble){{lattice, line.slope * m2 + line.offset,
                       .lambda = lambda * (1 + vertex_correction(matching, others) * lambda),
                       .components = others ? others + 1 : 0},
                      .source = centred->source / matching_unit(matching, d - field_dimension(d))};
}

Continuum matching_inverse(const Matching *matching, const Ensemble *bare, double scale)
{
    const int d = matching->dimensions, others = theory_components(&bare->theory) - 1;
    const double lambda =
        2 * bare->theory.lambda /
        (1 + sqrt(1 + 4 * vertex_correction(matching, others) * bare->theory.lambda));
    const MassLine line = mass_line(matching, lambda, others);
    const Continuum theory = {
        .dimensions = d,
        .m2 = (bare->theory.m2 - line.offset) / line.slope * matching_unit(matching, 2),
        .lambda = lambda * matching_unit(matching, 4 - d),
        .source = bare->source * matching_unit(matching, d - field_dimension(d)),
        .scale = d > 1 ? working_scale(matching) : NAN,
        .other_components = others};
    return continuum_at_scale(&theory, scale);
}

double matching_energy(const Matching *matching, const Continuum *centred)
{
    const double components = centred->other_components + 1,
                 factor = mass_factor(centred->other_components);
    if (matching->dimensions != 2)
        return matching->dimensions == 1 ? components * log(2 * M_PI) / 2 / matching->spacing : NAN;
    const PlaneSums *const sums = &matching->sums;
    const double unit = matching_unit(matching, 2), mass2 = pow(matching->mass, 2) / unit,
                 lambda = centred->lambda / unit,
                 excess = continuum_at_scale(centred, matching->mass).m2 / unit - mass2,
                 G = sums->tadpole;
    const Theory bare = matching_bare(matching, centred, (Lattice){0}).theory;
    return components * unit *
               (-sums->free_energy - factor * bare.lambda * G * G / 8 - (bare.m2 - mass2) * G / 2 +
                excess * excess * sums->excess[2] / 4 +
                factor * lambda * lambda * sums->excess[4] / 48) +
           continuum_energy_change(centred, matching->mass);
}

Estimate matching_condensate(const Matching *matching, const Continuum *centred, Estimate phi2)
{
    if (matching->dimensions != 3)
        return (Estimate){NAN, NAN};
    const double a = matching->spacing, lambda = a * centred->lambda,
                 N = centred->other_components + 1,
                 slope = mass_line(matching, lambda, centred->other_components).slope;
    const double value = slope * (phi2.value - N * SIGMA / (4 * M_PI)) +
                         N * XI * a * a * centred->m2 / (4 * M_PI) -
                         N * (N + 2) * lambda * lambda * (C4 + XI * log(a * centred->scale)) /
                             (18 * pow(4 * M_PI, 3));
    return (Estimate){value / a, slope * phi2.error / a};
}

typedef struct {
    Matching *matching;
    const Ensemble *bare;
} ScaleSearch;

static double mass_excess(double log_mass, void *context)
{
    const ScaleSearch *const search = context;
    const double spacing = search->matching->spacing, mass = exp(log_mass) / spacing;
    return matching_prepare(search->matching, 2, spacing, mass)
               ? NAN
               : matching_inverse(search->matching, search->bare, mass).m2 - mass * mass;
}

double matching_natural_scale(Matching *matching, const Ensemble *bare)
{
    if (matching->dimensions != 2)
        return matching->dimensions == 3 ? matching_inverse(matching, bare, 1).lambda / 3 : NAN;
    /* Light masses are dear, so the bracket comes down in steps. */
    ScaleSearch search = {matching, bare};
    double low = log(HEAVIEST_PLANE_MASS) - 0.01;
    while (mass_excess(low, &search) < 0)
        low -= M_LN2;
    const double root = root_between(mass_excess, &search, low, low + M_LN2);
    return isnan(root) || isnan(mass_excess(root, &search)) ? NAN : matching->mass;
}
