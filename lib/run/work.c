#include "run/work.h"

#include "sample/kernel/layout.h"
#include "sample/updates/updates.h"

/* In seconds. They were timed with `make bench`, and are right to a factor of about 1.5. */
#define UPDATE_OF_SITE 7e-9
#define MEASURING_OF_SITE 2e-9
#define CLUSTERS_OF_SITE 6e-9
#define PRODUCT_OF_SLICES 0.3e-9
#define ROW 1.5e-6
#define NUMBER_OF_CORRELATOR 0.2e-6
#define START_OF_PIPE 5e-3

/* An update against a plain one. Constrained runs have no clusters to help them. */
#define MULTICANONICAL_FACTOR 2.5
#define GEOMETRIC_FACTOR 9.0
#define LARGE_HMC_FACTOR 4.0
#define GOLDSTONE_FACTOR 0.7 /* times the extent, which the trajectories must follow */
#define LARGE_FACTOR 1.7     /* its chains do not fit the cache, and an update has several rounds */

/* Near a critical point cluster-gen gives an update more rounds, once it has thermalised. */
#define ROUNDS_FACTOR 1.6
#define CRITICAL_COUPLING 1.0 /* as site_anharmonic_curvature; below it they are seldom needed */

enum { THERMALISING_UPDATES = 350 }; /* of each chain */

bool run_kinds_equal(const RunKind *a, const RunKind *b)
{
    return ensemble_equal(&a->ensemble, &b->ensemble) && a->flatten == b->flatten &&
           a->keep == b->keep && a->has_clusters == b->has_clusters &&
           a->has_correlator == b->has_correlator && a->start == b->start;
}

static double update_factor(const RunKind *kind)
{
    if (kind->flatten != FLATTEN_NOTHING)
        return MULTICANONICAL_FACTOR;
    if (!kind->ensemble.constrained)
        return layout_is_large(&kind->ensemble.theory.lattice) ? LARGE_FACTOR : 1;
    const Theory *const theory = &kind->ensemble.theory;
    if (theory_components(theory) > 1 && theory->lattice.dimensions > 1 && theory->m2 < 0)
        return GOLDSTONE_FACTOR * lattice_longest_extent(&theory->lattice);
    if (update_suited_to(&kind->ensemble) == &update_geometric)
        return GEOMETRIC_FACTOR;
    return layout_is_large(&kind->ensemble.theory.lattice) ? LARGE_HMC_FACTOR : 1;
}

/* Multigrid takes a quarter as long as HMC, and a large lattice without it has a quarter of the
 * chains. */
static double thermalising_updates(const Ensemble *ensemble)
{
    const bool is_quick = layout_is_large(&ensemble->theory.lattice) ||
                          (!ensemble->constrained && multigrid_suits_clusters(ensemble));
    return THERMALISING_UPDATES * LANES / (is_quick ? 4.0 : 1);
}

static bool has_more_rounds(const RunKind *kind)
{
    const Ensemble *const ensemble = &kind->ensemble;
    const SitePotential V = site_potential(ensemble);
    return kind->flatten == FLATTEN_NOTHING && !ensemble->constrained && V.components == 1 &&
           ensemble->theory.lattice.dimensions > 1 &&
           site_anharmonic_curvature(&V) > CRITICAL_COUPLING;
}

Price price_of(const RunKind *kind)
{
    const Lattice *const lattice = &kind->ensemble.theory.lattice;
    const double sites = (double)theory_field_length(&kind->ensemble.theory),
                 distances = kind->has_correlator ? lattice_longest_extent(lattice) / 2.0 : 0;
    const double table = ROW + NUMBER_OF_CORRELATOR * distances,
                 measuring =
                     sites * (MEASURING_OF_SITE + (kind->has_clusters ? CLUSTERS_OF_SITE : 0)) +
                     PRODUCT_OF_SLICES * 2 * distances * distances * lattice->dimensions;
    const double update = UPDATE_OF_SITE * sites * update_factor(kind);
    return (Price){.update = update * (has_more_rounds(kind) ? ROUNDS_FACTOR : 1),
                   .row = measuring + table,
                   .analysis = 2 * table / 3,
                   .run = START_OF_PIPE + update * thermalising_updates(&kind->ensemble)};
}

double most_rows_held(const RunKind *kind)
{
    enum { MOST_PLAIN_ROWS = 3000000, PLAIN_COLUMNS = 7 };
    const int extent = lattice_longest_extent(&kind->ensemble.theory.lattice);
    return MOST_PLAIN_ROWS / (1 + (kind->has_correlator ? extent / 2.0 / PLAIN_COLUMNS : 0));
}
