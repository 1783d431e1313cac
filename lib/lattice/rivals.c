#include "lattice/rivals.h"

/* A well matters unless it lies higher by this many times the shift that fluctuations bring to the
 * difference, and then by enough to leave it a weight of exp(−NEGLIGIBLE_ACTION). */
#define DOUBTFUL_SHIFTS 3.0
#define NEGLIGIBLE_ACTION 10.0
#define MANY_KINKS 3.0

static double height_of_outer(const SitePotential *V, SiteWells wells)
{
    return site_depth(V, wells.outer) - site_depth(V, wells.inner);
}

static Rivals alone(SiteWells wells)
{
    return (Rivals){wells, !isnan(wells.inner), !isnan(wells.outer), !isnan(wells.outer), false};
}

static double expected_kinks(const Lattice *chain, const SitePotential *V, SiteWells wells)
{
    enum { STEPS = 20 };
    const double step = (wells.outer - wells.inner) / STEPS,
                 level = fmax(site_depth(V, wells.inner), site_depth(V, wells.outer));
    double action = 0;
    for (int i = 0; i < STEPS; i++)
        action += step * sqrt(fmax(0, 2 * (site_depth(V, wells.inner + (i + 0.5) * step) - level)));
    return (chain->sites ? (double)chain->sites : INFINITY) *
           sqrt(site_derivative(V, 2, wells.inner)) * exp(-action);
}

/* The potential is smoothed with the least variance that a site can have, which is that in the
 * stiffer well with its neighbours held fixed. So no well is lost that survives in truth. */
Rivals rivals_of(const Ensemble *ensemble)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    const SiteWells classical = site_wells(&V);
    if (isnan(classical.ridge))
        return alone(classical);
    const double stiffest =
        fmax(site_derivative(&V, 2, classical.inner), site_derivative(&V, 2, classical.outer));
    const SitePotential smooth = site_smoothed(&V, 1 / (2 * lattice->dimensions + stiffest));
    const SiteWells wells = site_wells(&smooth);
    if (isnan(wells.ridge))
        return alone(wells);
    const double height = height_of_outer(&smooth, wells),
                 margin = DOUBTFUL_SHIFTS * fabs(height - height_of_outer(&V, classical)) +
                          (lattice->sites ? NEGLIGIBLE_ACTION / (double)lattice->sites : 0);
    return (Rivals){wells, height > -margin, height < margin, height < 0,
                    lattice->dimensions == 1 &&
                        expected_kinks(lattice, &smooth, wells) > MANY_KINKS};
}

bool rivals_are_close(const Ensemble *ensemble)
{
    const Rivals rivals = rivals_of(ensemble);
    return rivals.inner_matters && rivals.outer_matters && !rivals.are_mixed;
}

bool rivals_are_possible(const Theory *theory)
{
    return theory->lambda < 0;
}

bool rivals_may_tip(const Ensemble *ensemble)
{
    return rivals_are_possible(&ensemble->theory) && rivals_of(ensemble).outer_matters;
}

double rivals_vacuum(const Ensemble *ensemble)
{
    const Rivals rivals = rivals_of(ensemble);
    const double size = rivals.outer_is_likelier ? rivals.wells.outer : rivals.wells.inner;
    return ensemble->source < 0 ? -size : size;
}

double rivals_outer_edge(const Ensemble *ensemble)
{
    const SiteWells wells = rivals_of(ensemble).wells;
    return isnan(wells.ridge) ? 0 : (wells.ridge + wells.outer) / 2;
}

Spread rivals_outer_well(const Ensemble *ensemble)
{
    const SitePotential V = site_potential(ensemble);
    const double outer = site_wells(&V).outer;
    return (Spread){outer,
                    1 / sqrt(theory_volume(&ensemble->theory) * site_derivative(&V, 2, outer))};
}

double rivals_missed(const Ensemble *ensemble, Range sizes)
{
    const Rivals rivals = rivals_of(ensemble);
    const SiteWells wells = rivals.wells;
    if (rivals.are_mixed)
        return NAN;
    if (rivals.outer_matters && sizes.high < (wells.ridge + wells.outer) / 2)
        return wells.outer;
    return rivals.inner_matters && sizes.low > (wells.inner + wells.ridge) / 2 ? wells.inner : NAN;
}
