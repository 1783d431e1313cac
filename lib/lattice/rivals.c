#include "lattice/rivals.h"

/* A well matters unless it lies higher by this many times the shift that fluctuations bring to the
 * difference, and then by enough to leave it a weight of exp(−NEGLIGIBLE_ACTION). */
#define DOUBTFUL_SHIFTS 3.0
#define NEGLIGIBLE_ACTION 10.0

static double height_of_outer(const SitePotential *V, SiteWells wells)
{
    return site_depth(V, wells.outer) - site_depth(V, wells.inner);
}

/* The potential is smoothed with the least variance that a site can have, which is that in the
 * stiffer well with its neighbours held fixed. So no well is lost that survives in truth. */
Rivals rivals_of(const Ensemble *ensemble)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    const SiteWells classical = site_wells(&V);
    if (isnan(classical.ridge))
        return (Rivals){classical, !isnan(classical.inner), !isnan(classical.outer),
                        !isnan(classical.outer)};
    const double stiffest =
        fmax(site_derivative(&V, 2, classical.inner), site_derivative(&V, 2, classical.outer));
    const SitePotential smooth = site_smoothed(&V, 1 / (2 * lattice->dimensions + stiffest));
    const SiteWells wells = site_wells(&smooth);
    if (isnan(wells.ridge))
        return (Rivals){wells, !isnan(wells.inner), !isnan(wells.outer), !isnan(wells.outer)};
    const double height = height_of_outer(&smooth, wells),
                 margin = DOUBTFUL_SHIFTS * fabs(height - height_of_outer(&V, classical)) +
                          (lattice->sites ? NEGLIGIBLE_ACTION / (double)lattice->sites : 0);
    return (Rivals){wells, height > -margin, height < margin, height < 0};
}

bool rivals_are_close(const Ensemble *ensemble)
{
    const Rivals rivals = rivals_of(ensemble);
    return rivals.inner_matters && rivals.outer_matters;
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
    if (rivals.outer_matters && sizes.high < (wells.ridge + wells.outer) / 2)
        return wells.outer;
    return rivals.inner_matters && sizes.low > (wells.inner + wells.ridge) / 2 ? wells.inner : NAN;
}
