#include "analysis/rows/phase.h"

#include "base/memory.h"
#include "lattice/rivals.h"

/* A short run may have no rows between the wells by chance. So we also ask that the well lie this
 * many of its widths from 0, and that there be enough rows to show it. */
enum { LEAST_SEPARATION = 4, FEWEST_ROWS = 20 };
/* A run may also have a few rows between the wells by chance. Deep in the broken phase, one of them
 * would outweigh the whole variance of the well. */
enum { FEWEST_INNER_ROWS = 5 };
enum { GRID_POINTS = 400, GRID_WIDTHS = 8 };
#define METASTABLE_WEIGHT 0.01
#define FAR_OUTSIDE 35.0 /* V ΔŨ */

const char *phase_name(Phase phase)
{
    static const char *const names[] = {"auto", "symmetric", "broken"};
    return names[phase];
}

/* The rule that decides the phase, from the distribution of |φ̄| at J = 0 and the number of rows
 * behind it. */
static Phase decide(const Occupancy *at, size_t count, double rows)
{
    double total = 0, mean = 0, squares = 0, inner = 0, inner_count = 0;
    for (size_t i = 0; i < count; i++) {
        total += at[i].count;
        mean += at[i].count * at[i].phi;
    }
    mean /= total;
    for (size_t i = 0; i < count; i++) {
        const double square = at[i].count * (at[i].phi - mean) * (at[i].phi - mean);
        squares += square;
        inner += at[i].phi < mean / 2 ? square : 0;
        inner_count += at[i].phi < mean / 2 ? at[i].count : 0;
    }
    const bool is_shallow =
        inner > MAX_INNER_SHARE * squares && inner_count / total * rows > FEWEST_INNER_ROWS - 0.5;
    return mean > LEAST_SEPARATION * sqrt(squares / total) && !is_shallow ? PHASE_BROKEN
                                                                          : PHASE_SYMMETRIC;
}

/* A central well is a phase of its own, and no tail of the outer ones. */
static void leave_out_metastable_centre(const Theory *theory, Occupancy *at, size_t count)
{
    const double ridge = rivals_of(&(Ensemble){.theory = *theory}).wells.ridge;
    double total = 0, central = 0;
    for (size_t i = 0; i < count; i++) {
        total += at[i].count;
        central += at[i].phi < ridge ? at[i].count : 0;
    }
    for (size_t i = 0; i < count && central < METASTABLE_WEIGHT * total; i++)
        at[i].count = at[i].phi < ridge ? 0 : at[i].count;
}

Phase phase_of_distribution(const Ensemble *ensemble, Occupancy *occupancies, size_t count)
{
    double rows = 0, nearest = INFINITY;
    for (Occupancy *at = occupancies; at < occupancies + count; at++) {
        at->phi = fabs(at->phi);
        rows += at->count;
        nearest = at->count > 0 && at->phi < nearest ? at->phi : nearest;
    }
    if (rows < FEWEST_ROWS || ensemble->theory.lattice.dimensions == 1)
        return PHASE_SYMMETRIC;
    /* A source multiplies the weight of |φ̄| by cosh(V J φ̄). */
    const double tilt = theory_volume(&ensemble->theory) * fabs(ensemble->source);
    for (Occupancy *at = occupancies; at < occupancies + count && tilt > 0; at++)
        if (at->count > 0)
            at->count *= exp(-tilt * (at->phi - nearest)) / (1 + exp(-2 * tilt * at->phi));
    leave_out_metastable_centre(&ensemble->theory, occupancies, count);
    return decide(occupancies, count, rows);
}

Phase phase_of_rows(const Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    SCOPED Occupancy *rows = allocate(samples->rows, sizeof *rows);
    for (size_t row = 0; row < samples->rows; row++)
        rows[row] = (Occupancy){phibar[row], samples_weight(samples, row)};
    return phase_of_distribution(&samples->ensemble, rows, samples->rows);
}

static bool has_both_signs(const Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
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

/* Continues the potential as the even quartic with this slope and curvature, or as a parabola if
 * that quartic is unbounded. */
static double inner_slope(Slope first, double phi)
{
    const double cubic = fmax(0, (first.curvature * first.phi - first.slope) / 2),
                 x = phi / first.phi;
    return (first.slope - cubic) * x + cubic * x * x * x;
}

static double slope_at(const Slope *slopes, size_t count, double phi)
{
    if (phi < slopes[0].phi)
        return inner_slope(slopes[0], phi);
    for (const Slope *next = slopes + 1; next < slopes + count; next++)
        if (phi < next->phi)
            return next->slope +
                   (next[-1].slope - next->slope) * (next->phi - phi) / (next->phi - next[-1].phi);
    const Slope last = slopes[count - 1];
    return last.slope + fmax(0, last.curvature) * (phi - last.phi);
}

Phase phase_of_slopes(const Theory *theory, const Slope *slopes, size_t count)
{
    const double volume = theory_volume(theory);
    const Slope last = slopes[count - 1];
    const double beyond =
        fmax(0, -last.slope / last.curvature) + GRID_WIDTHS / sqrt(volume * last.curvature);
    const double step = (last.phi + fmin(last.phi, beyond)) / GRID_POINTS;
    double action[GRID_POINTS] = {0}, least = 0;
    for (int i = 1; i < GRID_POINTS; i++) {
        action[i] = action[i - 1] + volume * step * slope_at(slopes, count, (i - 0.5) * step);
        least = fmin(least, action[i]);
    }
    Occupancy grid[GRID_POINTS];
    for (int i = 0; i < GRID_POINTS; i++)
        grid[i] = (Occupancy){i * step, exp(least - action[i])};
    leave_out_metastable_centre(theory, grid, GRID_POINTS);
    return decide(grid, GRID_POINTS, INFINITY);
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
