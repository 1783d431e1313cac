#include "analysis/rows/phase.h"

#include "base/memory.h"
#include "lattice/radial.h"

/* A short run may have no rows between the wells by chance. So we also ask that the well lie this
 * many of its widths from 0, and that there be enough rows to show it. */
enum { LEAST_SEPARATION = 4, FEWEST_ROWS = 20 };
/* A run may also have a few rows between the wells by chance. Deep in the broken phase, one of them
 * would outweigh the whole variance of the well. */
enum { FEWEST_INNER_ROWS = 5 };
#define WELL_CUT 0.25 /* of the way from 0 to the well */
#define METASTABLE_WEIGHT 0.01
#define FAR_OUTSIDE 35.0 /* V ΔŨ */

const char *phase_name(Phase phase)
{
    static const char *const names[] = {"auto", "symmetric", "broken"};
    return names[phase];
}

static int central_ridge(const Landscape *landscape)
{
    const Basins basins = landscape_basins(landscape);
    if (basins.count != 2)
        return 0;
    const Basin inner = basins.basin[0], outer = basins.basin[1];
    const int ridge = inner.stretch.last;
    /* Less than a factor of e in weight is a wiggle on the flat top of a barrier. */
    const bool holds_field = landscape->action[ridge] - landscape->action[inner.bottom] > 1;
    return holds_field && landscape->phi[inner.bottom] < landscape->phi[outer.bottom] / 2 ? ridge
                                                                                          : 0;
}

double central_ridge_place(const Landscape *landscape)
{
    const int ridge = central_ridge(landscape);
    return ridge > 0 ? landscape->phi[ridge] : 0;
}

Stretch outer_stretch(const Landscape *landscape)
{
    return (Stretch){central_ridge(landscape), landscape->count - 1};
}

double well_cut(double well, double ridge)
{
    return fmax(WELL_CUT * well, ridge);
}

/* A central well of little weight is a phase of its own, and no tail of the outer one. */
static Stretch without_metastable_centre(const Landscape *landscape)
{
    const Stretch outer = outer_stretch(landscape);
    if (landscape_weight(landscape, outer).value > 1 - METASTABLE_WEIGHT)
        return outer;
    return landscape_whole(landscape);
}

static Phase phase_of_landscape(const Landscape *landscape)
{
    const Stretch all = without_metastable_centre(landscape);
    const double mean = landscape_spread(landscape, all).mean,
                 least = landscape->action[landscape_lowest(landscape)];
    double total = 0, squares = 0, inner_total = 0, inner_squares = 0;
    for (int i = all.first; i <= all.last; i++) {
        const double weight = exp(least - landscape->action[i]),
                     square = weight * pow(landscape->phi[i] - mean, 2);
        total += weight;
        squares += square;
        if (landscape->phi[i] < mean / 2) {
            inner_total += weight;
            inner_squares += square;
        }
    }
    const bool is_apart = mean > LEAST_SEPARATION * sqrt(squares / total),
               is_shallow = inner_squares > MAX_INNER_SHARE * squares &&
                            inner_total / total * landscape->rows > FEWEST_INNER_ROWS - 0.5;
    return is_apart && !is_shallow ? PHASE_BROKEN : PHASE_SYMMETRIC;
}

/* At a critical point the square of a ring's radius is up to 7 N of its squared widths. A broken
 * phase has over this many, times N + 1. */
#define RING_SEPARATION 8.0

/* Several components order only in three and four dimensions. The even quartic through the first
 * rising slope places their ring. */
static Phase phase_of_ring(const Theory *theory, const Slope *slopes, size_t count)
{
    const Slope *at = slopes;
    while (at + 1 < slopes + count && !(at->slope > 0 && at->phi > 0))
        at++;
    const double cubic = (at->curvature * at->phi - at->slope) / 2, linear = at->slope - cubic,
                 squared_widths = 2 * theory_volume(theory) * at->phi * linear * linear / cubic;
    const bool has_ring = theory->lattice.dimensions > 2 && cubic > 0 && linear < 0;
    return has_ring && squared_widths > RING_SEPARATION * (theory_components(theory) + 1)
               ? PHASE_BROKEN
               : PHASE_SYMMETRIC;
}

/* From the first two derivatives of the density's logarithm, at its peak. */
Slope slope_of_radius(const Ensemble *ensemble, Spread radius)
{
    const int components = theory_components(&ensemble->theory);
    const double volume = theory_volume(&ensemble->theory), r = radius.mean, h = r / 100;
    double factor[3];
    for (int i = 0; i < LENGTH(factor); i++)
        factor[i] = radial_log_measure(components, r + (i - 1) * h) +
                    radial_log_source(components, volume * ensemble->source * (r + (i - 1) * h));
    return (Slope){
        r, (factor[2] - factor[0]) / (2 * h * volume),
        (1 / (radius.width * radius.width) + (factor[2] - 2 * factor[1] + factor[0]) / (h * h)) /
            volume};
}

Phase phase_of_radius(const Ensemble *ensemble, Spread radius)
{
    const Slope slope = slope_of_radius(ensemble, radius);
    return phase_of_ring(&ensemble->theory, &slope, 1);
}

Phase phase_of_slopes(const Theory *theory, const Slope *slopes, size_t count)
{
    if (theory_components(theory) > 1)
        return phase_of_ring(theory, slopes, count);
    CLEANUP(landscape_free) Landscape landscape = landscape_of_slopes(theory, slopes, count);
    return phase_of_landscape(&landscape);
}

Phase phase_of_tunnelling(const Theory *theory, const Landscape *landscape)
{
    if (landscape->rows < FEWEST_ROWS - 0.5 || theory->lattice.dimensions == 1)
        return PHASE_SYMMETRIC;
    return phase_of_landscape(landscape);
}

Phase phase_of_rows(const Samples *samples)
{
    if (theory_components(&samples->ensemble.theory) > 1)
        return phase_of_radius(&samples->ensemble, samples_spread(samples, RADIUS));
    CLEANUP(landscape_free) Landscape landscape = landscape_of_rows(samples, samples->weight);
    return phase_of_tunnelling(&samples->ensemble.theory, &landscape);
}

static bool has_both_signs(const Samples *samples)
{
    const double *const phibar = samples_sizes(samples);
    for (size_t row = 1; row < samples->rows && phibar; row++)
        if ((phibar[row] > 0) != (phibar[0] > 0))
            return !samples->ensemble.constrained;
    return false;
}

Phase phase_of_theory(const Samples *member, const Samples *ensembles, size_t count)
{
    const Samples *weakest = NULL;
    for (const Samples *samples = ensembles; samples < ensembles + count; samples++)
        if (samples_share_theory(samples, member) &&
            (!weakest || fabs(samples->ensemble.source) < fabs(weakest->ensemble.source)) &&
            has_both_signs(samples))
            weakest = samples;
    return weakest ? phase_of_rows(weakest) : PHASE_AUTO;
}

size_t slopes_outside_well(const Slope *slopes, size_t count, double volume)
{
    SCOPED double *action = allocate(count, sizeof *action);
    size_t lowest = 0, outside = 0;
    for (size_t i = 1; i < count; i++) {
        const Slope a = slopes[i - 1], b = slopes[i];
        action[i] = action[i - 1] + volume * (b.phi - a.phi) * (a.slope + b.slope) / 2;
        lowest = action[i] < action[lowest] ? i : lowest;
    }
    while (outside + 3 < lowest && action[outside + 1] - action[lowest] > FAR_OUTSIDE)
        outside++;
    return outside;
}
