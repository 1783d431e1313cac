/* 1/Z(k) − 1 is a sum of poles in k̂², beyond the threshold for making further particles. We write
 * it as e/√(1 + 2 x Δ/m²), where Δ is k̂² less its least value. That bends 1.5 times as much as one
 * pole with the same slope; two particles give 1.1 to 1.4, and a pair of kinks 2.3. The excess e is
 * fitted by generalised least squares, in which the doubts about x and about the whole of the bend
 * count as correlated noise. */
#include "analysis/estimates/low_modes.h"

#include <stdlib.h>

#include "analysis/estimates/two_point.h"
#include "analysis/rows/phase.h"
#include "base/memory.h"
#include "stats/linear.h"

#define HIGHEST_INVERSE_G 3.0 /* over U2, so that k̂² is at most 2 m² */
/* In a well, one loop gives x = 0.25, 0.2, 0.15 and 0.1 in one to four dimensions, and an even
 * ensemble has less. Below three dimensions a well has kinks, which raise it to the Ising model's
 * 0.55. */
#define USUAL_FALL 0.1
#define FALL_WITH_KINKS 0.4
#define FALL_DOUBT 0.6 /* relative */
enum { MOST_MODES = 64 };

typedef struct {
    int number;
    double momentum_squared, propagator;
    /* What 1/Z(k) − 1 is for e = 1, and how the two doubts move that. */
    double shape, by_fall, by_bend;
    double weight; /* in the estimate of e */
} Mode;

typedef struct {
    const TwoPoint *correlator;
    double U2, fall;
    double independent; /* the samples of each mode, roughly */
    int count;
    Mode mode[MOST_MODES];
} Modes;

/* What the correlator at a distance, and its mirror image, add to a mode's propagator. */
static double fourier_factor(const TwoPoint *correlator, int mode, int distance)
{
    const bool is_own_image = distance == 0 || 2 * distance == correlator->extent;
    return (is_own_image ? 1 : 2) * cos(2 * M_PI * mode * distance / correlator->extent);
}

static void collect(Modes *modes, const double *mean_correlator)
{
    const TwoPoint *const correlator = modes->correlator;
    for (int number = 2; number <= correlator->extent / 2 && modes->count < MOST_MODES; number++) {
        Mode mode = {number,
                     .momentum_squared = lattice_momentum_squared(number, correlator->extent)};
        for (int distance = 0; distance <= correlator->extent / 2; distance++)
            mode.propagator +=
                fourier_factor(correlator, number, distance) * mean_correlator[distance];
        if (!(mode.propagator * modes->U2 * HIGHEST_INVERSE_G > 1))
            return;
        modes->mode[modes->count++] = mode;
    }
}

static double excess_of(const Modes *modes)
{
    double excess = 0;
    for (const Mode *mode = modes->mode; mode < modes->mode + modes->count; mode++)
        excess += mode->weight * ((1 / mode->propagator - modes->U2) / mode->momentum_squared - 1);
    return excess;
}

static void set_shapes(Modes *modes, double excess)
{
    const double lowest = lattice_momentum_squared(1, modes->correlator->extent),
                 mass_squared = modes->U2 / (1 + fmax(0, excess));
    for (Mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
        const double t = modes->fall * (mode->momentum_squared - lowest) / mass_squared;
        mode->shape = 1 / sqrt(1 + 2 * t);
        mode->by_fall = -FALL_DOUBT * t * pow(mode->shape, 3);
        mode->by_bend = 1.5 * t * t * pow(mode->shape, 5);
    }
}

/* For an excess of about this size. */
static bool set_weights(Modes *modes, double excess)
{
    set_shapes(modes, excess);
    double inverse[MOST_MODES][MOST_MODES], total = 0;
    for (int i = 0; i < modes->count; i++) {
        const Mode *const a = &modes->mode[i];
        for (int j = 0; j < modes->count; j++) {
            const Mode *const b = &modes->mode[j];
            inverse[i][j] = excess * excess * (a->by_fall * b->by_fall + a->by_bend * b->by_bend);
        }
        inverse[i][i] += 1 / (pow(a->propagator * a->momentum_squared, 2) * modes->independent);
    }
    if (!symmetric_invert(inverse[0], modes->count, MOST_MODES, 0))
        return false;
    for (int i = 0; i < modes->count; i++) {
        Mode *const mode = &modes->mode[i];
        mode->weight = 0;
        for (int j = 0; j < modes->count; j++)
            mode->weight += inverse[i][j] * modes->mode[j].shape;
        total += mode->weight * mode->shape;
    }
    for (int i = 0; i < modes->count; i++)
        modes->mode[i].weight /= total;
    return true;
}

/* At the effective momentum U2 drops out of U2 + k̂² (1 + e). What remains is linearised in each
 * row's correlator. */
static LowModes combine(const Modes *modes, const Samples *samples, const double *mean_correlator)
{
    double by_U2 = 0, by_fall = 0, by_bend = 0;
    for (const Mode *mode = modes->mode; mode < modes->mode + modes->count; mode++) {
        by_U2 += mode->weight / mode->momentum_squared;
        by_fall += mode->weight * mode->by_fall;
        by_bend += mode->weight * mode->by_bend;
    }
    const double excess = excess_of(modes);
    const LowModes low = {.inverse_g = allocate(samples->rows, sizeof(double)),
                          .momentum_squared = 1 / by_U2,
                          .bend_error = fabs(excess) * hypot(by_fall, by_bend) / by_U2};
    for (size_t row = 0; row < samples->rows; row++)
        low.inverse_g[row] = modes->U2 + low.momentum_squared * (1 + excess);
    for (int distance = 0; distance <= modes->correlator->extent / 2; distance++) {
        double slope = 0;
        for (const Mode *mode = modes->mode; mode < modes->mode + modes->count; mode++)
            slope -= low.momentum_squared * mode->weight *
                     fourier_factor(modes->correlator, mode->number, distance) /
                     (mode->propagator * mode->propagator * mode->momentum_squared);
        const double *const values = samples->values[modes->correlator->column[distance]];
        for (size_t row = 0; row < samples->rows; row++)
            low.inverse_g[row] += slope * (values[row] - mean_correlator[distance]);
    }
    return low;
}

LowModes low_modes_of(const Samples *samples)
{
    const Lattice *const lattice = &samples->ensemble.theory.lattice;
    const LowModes none = {.momentum_squared = NAN};
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    if (!correlator.column || correlator.extent != lattice_longest_extent(lattice) ||
        samples->ensemble.constrained)
        return none;
    if (theory_components(&samples->ensemble.theory) > 1 &&
        (samples->ensemble.source != 0 || phase_of_rows(samples) == PHASE_BROKEN))
        return none; /* pairs of Goldstone bosons bend the propagator far more */
    SCOPED double *mean = allocate((size_t)correlator.extent / 2 + 1, sizeof *mean);
    for (int distance = 0; distance <= correlator.extent / 2; distance++)
        mean[distance] = spread_of(samples, samples->values[correlator.column[distance]]).mean;
    const Spread phibar = samples_spread(samples, PHIBAR);
    const bool has_kinks = lattice->dimensions <= 2 && fabs(phibar.mean) > phibar.width;
    Modes modes = {.correlator = &correlator,
                   .U2 =
                       1 / (theory_volume(&samples->ensemble.theory) * phibar.width * phibar.width),
                   .fall = has_kinks ? FALL_WITH_KINKS : USUAL_FALL,
                   .independent = (double)samples->rows};
    collect(&modes, mean);
    if (modes.count == 0 || !set_weights(&modes, 0) || !set_weights(&modes, excess_of(&modes)))
        return none;
    return combine(&modes, samples, mean);
}

void low_modes_free(LowModes *modes)
{
    free(modes->inverse_g);
}
