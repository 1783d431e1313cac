/* A place on a trajectory is κ, or else the site's variance, which unlike m² exists at λ = ∞. */
#include "series/trajectory.h"

#include <math.h>
#include <stddef.h>

#include "base/memory.h"
#include "base/roots.h"
#include "lattice/convention.h"

enum { MAX_STRIDES = 30 };
#define STRIDE 1.3
#define CLOSE_ENOUGH 1e-4 /* of the error, for a root */

static const char beyond[] =
    "this is at or beyond the critical line, where the series diverge; go to a larger mass";
static const char out_of_reach[] = "the correlation length is beyond the reach of the series";

Theory trajectory_theory(const Trajectory *trajectory, double mass)
{
    Theory theory = convention_theory(trajectory->by_kappa ? CONVENTION_KAPPA : CONVENTION_STANDARD,
                                      (Lattice){.dimensions = trajectory->expansion.dimensions},
                                      mass, trajectory->interaction.lambda);
    theory.sextic = trajectory->interaction.sextic;
    theory.components = trajectory->interaction.other_components + 1;
    return theory;
}

static bool is_free(const Trajectory *trajectory)
{
    return trajectory->interaction.lambda == 0 && trajectory->interaction.sextic == 0;
}

static SiteWeight weight_of_mass(const Trajectory *trajectory, double mass)
{
    const int d = trajectory->expansion.dimensions;
    const Theory theory = trajectory_theory(trajectory, mass);
    return site_of_theory(d, &theory);
}

static SiteWeight weight_at(const Trajectory *trajectory, double place)
{
    if (!trajectory->by_kappa)
        return site_with_variance(trajectory->interaction, place);
    return isinf(trajectory->interaction.lambda)
               ? site_with_variance(trajectory->interaction,
                                    2 * place / (trajectory->interaction.other_components + 1))
               : weight_of_mass(trajectory, place);
}

static Estimate mass_at(const Trajectory *trajectory, Estimate place)
{
    if (trajectory->by_kappa || isnan(place.value))
        return place;
    const int d = trajectory->expansion.dimensions;
    const double m2 = site_bare_mass(d, trajectory->interaction, place.value);
    return (Estimate){m2,
                      m2 - site_bare_mass(d, trajectory->interaction, place.value + place.error)};
}

static double rounded_to_zero(double difference, double error)
{
    return isfinite(error) && fabs(difference) <= CLOSE_ENOUGH * error ? 0 : difference;
}

static Estimate critical_hopping_at(const Trajectory *trajectory, double place)
{
    const SiteWeight weight = weight_at(trajectory, place);
    return resum_critical_hopping(trajectory->expansion, &weight);
}

static double hopping_to_spare(double place, void *trajectory)
{
    const Estimate K = critical_hopping_at(trajectory, place);
    return rounded_to_zero(K.value - 1, K.error);
}

static Estimate critical_place(Trajectory trajectory)
{
    const double mean_field = 1.0 / (2 * trajectory.expansion.dimensions);
    const Estimate first = critical_hopping_at(&trajectory, mean_field);
    /* At a fixed coupling of that convention, κ is only a scale of K. */
    if (trajectory.by_kappa || isnan(first.value) || is_free(&trajectory) ||
        isinf(trajectory.interaction.lambda))
        return (Estimate){mean_field * first.value, mean_field * first.error};
    const double place =
        root_between(hopping_to_spare, &trajectory, mean_field / 2, 2 * mean_field);
    const Estimate K = isnan(place) ? first : critical_hopping_at(&trajectory, place);
    return (Estimate){place, place * K.error};
}

static Resummed resum_at(const Trajectory *trajectory, double place)
{
    const SiteWeight weight = weight_at(trajectory, place);
    return resum(trajectory->expansion, &weight);
}

const char *trajectory_at_mass(const Trajectory *trajectory, double mass, TrajectoryPoint *point)
{
    const SiteWeight weight = weight_of_mass(trajectory, mass);
    const Estimate critical = resum_critical_hopping(trajectory->expansion, &weight);
    if (critical.value <= 1)
        return beyond;
    const Resummed sum = resum(trajectory->expansion, &weight);
    const double xi = 1 / sqrt(sum.mass_squared.value);
    *point =
        (TrajectoryPoint){{mass, 0}, {xi, xi * xi * xi * sum.mass_squared.error / 2}, sum.g, sum.U2,
                          sum.U4,    mass_at(trajectory, critical_place(*trajectory))};
    return isfinite(xi) && isfinite(sum.g.value) ? NULL : out_of_reach;
}

/* g at ξ = ∞ is the same for every λ > 0, so take it from the coupling of the kappa convention at
 * which the leading correction to scaling vanishes (Hasenbusch, hep-lat/9902026 and
 * arXiv:2112.03783). From five components on it is least at infinity. In four dimensions it is 0
 * (Aizenman and Duminil-Copin, arXiv:1912.07973), though it falls only as 1/ln ξ. */
static Estimate universal_coupling(Expansion expansion, int other_components)
{
    static const double best[] = {1.1, 2.15, 5.2, 18.4};
    if (expansion.dimensions == 4)
        return (Estimate){0, 0};
    const Trajectory improved = {expansion,
                                 {expansion.dimensions == 3 && other_components < LENGTH(best)
                                      ? best[other_components]
                                      : INFINITY,
                                  .other_components = other_components},
                                 true};
    const SiteWeight weight = weight_at(&improved, 1);
    return resum_critical_coupling(expansion, &weight);
}

typedef struct {
    const Trajectory *trajectory;
    double mass_squared;
} Target;

static double excess_mass(double place, void *context)
{
    const Target *const target = context;
    const Estimate found = resum_at(target->trajectory, place).mass_squared;
    return rounded_to_zero(fmax(found.value, 0) - target->mass_squared, found.error);
}

/* Where 1/ξ² has this value, or the critical place if that comes first. */
static double place_of(Target target, double critical)
{
    /* No theory has a longer ξ than the free one of the same variance, which is at most 2κ. */
    double low = 0.99 / (2 * target.trajectory->expansion.dimensions + target.mass_squared) /
                 (target.trajectory->by_kappa ? 2 : 1);
    for (int stride = 0; stride < MAX_STRIDES; stride++) {
        const double high = fmin(STRIDE * low, critical);
        if (excess_mass(high, &target) <= 0)
            return root_between(excess_mass, &target, low, high);
        if (high == critical)
            return critical;
        low = high;
    }
    return NAN;
}

const char *trajectory_at_length(const Trajectory *trajectory, double xi, TrajectoryPoint *point)
{
    const Estimate critical = critical_place(*trajectory);
    const Estimate critical_mass = mass_at(trajectory, critical);
    if (isinf(xi)) {
        *point = (TrajectoryPoint){critical_mass, {xi, 0}, .critical_mass = critical_mass};
        if (isnan(critical.value))
            return "no critical point was found; one dimension has none, and in two a field with "
                   "several components has none with power laws";
        if (!is_free(trajectory))
            point->g =
                universal_coupling(trajectory->expansion, trajectory->interaction.other_components);
        return NULL;
    }
    const double target = 1 / (xi * xi),
                 place = place_of((Target){trajectory, target}, critical.value);
    if (isnan(place))
        return out_of_reach;
    const Resummed sum = resum_at(trajectory, place);
    const double heavier = fmax(target, sum.mass_squared.value) + sum.mass_squared.error;
    double nearby =
        isfinite(heavier) ? place_of((Target){trajectory, heavier}, critical.value) : NAN;
    nearby =
        fmin(nearby, isnan(nearby) || place == critical.value ? place - critical.error : place);
    if (isnan(nearby))
        return out_of_reach;
    const Resummed other = resum_at(trajectory, nearby);
    *point = (TrajectoryPoint){mass_at(trajectory, (Estimate){place, place - nearby}),
                               {xi, 0},
                               estimate_widened(sum.g, other.g.value),
                               estimate_widened(sum.U2, other.U2.value),
                               estimate_widened(sum.U4, other.U4.value),
                               critical_mass};
    return NULL;
}
