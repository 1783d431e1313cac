#include "analysis/checks/diagnostics.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "stats/diagnosis.h"

/* Independent rows make a round trip in about 20 rows. Trips that take twice as long show that the
 * rows are a Markov chain, for which their count matters. */
enum { FEWEST_ROUND_TRIPS = 30, SLOW_TRIP_ROWS = 40 };
enum { FEWEST_FLIPS = 100 };
#define LEAST_TILT 0.5 /* V J φ̄, at which the mirror image of a well has e times its weight */

typedef struct {
    const char *column; /* NULL if none has the fault */
    double size;
} Worst;

static void keep_worst(Worst *worst, bool has_fault, const char *column, double size)
{
    if (has_fault && (!worst->column || size > worst->size))
        *worst = (Worst){column, size};
}

/* A sweep number or a clock, beside the measurements, is no series to judge. */
static bool is_counter(const Samples *samples, int column)
{
    const size_t rows = samples->rows < 1000 ? samples->rows : 1000;
    size_t rises = 0;
    for (size_t row = 1; row < rows; row++)
        rises += samples->values[column][row] > samples->values[column][row - 1];
    return samples->columns > 1 && rows > 20 && rises > rows - rows / 10;
}

/* Their tails are long by nature, and the results owe little to them. */
static bool is_high_moment(const char *name)
{
    for (Observable observable = 0; observable < OBSERVABLES; observable++)
        if (!strcmp(name, observable_name(observable)))
            return !observable_is_needed(observable, QUARTIC);
    return !strncmp(name, CLUSTER_PREFIX, strlen(CLUSTER_PREFIX));
}

/* Where the sites are spins and nearly always agree, the rare ones that turn over carry g_min, and
 * nothing in a run that met none of them shows that. Returns how many to expect, or infinity if
 * they do not matter. */
static double count_rare_flips(const Samples *samples, const Binned *columns)
{
    const int phi2 = samples_find(samples, observable_name(PHI2)),
              g_min = samples_find(samples, observable_name(G_MIN));
    const Ensemble *const ensemble = &samples->ensemble;
    const SitePotential V = site_potential(ensemble);
    const int dimensions = ensemble->theory.lattice.dimensions;
    if (phi2 < 0 || g_min < 0 || ensemble->constrained || V.components > 1 ||
        !theory_is_known(&ensemble->theory) || !(site_barrier(&V, dimensions) > 0))
        return INFINITY;
    const double square = columns->mean[phi2],
                 chance = exp(-4 * dimensions * square - 2 * fabs(V.source) * sqrt(square)),
                 flips = chance * theory_volume(&ensemble->theory) * (double)samples->rows;
    const Estimate g = binned_mean(columns, g_min); /* whose error one flip can make large */
    const bool matters = 4 * square * chance > fmin(g.error, g.value / FEWEST_FLIPS);
    return flips < FEWEST_FLIPS && matters ? flips : INFINITY;
}

bool diagnostics_warn_of_rival(Notes *notes, const Ensemble *ensemble, Range sizes)
{
    const double rival = ensemble->theory.lattice.dimensions ? rivals_missed(ensemble, sizes) : NAN;
    if (!isnan(rival))
        note_warning(notes,
                     "%s: the data never reach the well near |phibar| = %.2g, which could be the "
                     "true vacuum, so the results may be of a metastable one; cluster-gen "
                     "--multicanonical weighs them all",
                     ensemble_label(ensemble).text, rival);
    return !isnan(rival);
}

static bool warn_of_missed_well(Notes *notes, const Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    const Ensemble *const ensemble = &samples->ensemble;
    if (!phibar || !samples_sizes(samples) || ensemble->constrained || samples->seeks_false_vacuum)
        return false;
    double most_aligned = -INFINITY; /* with the source */
    for (size_t row = 0; row < samples->rows; row++)
        most_aligned = fmax(most_aligned, ensemble->source * phibar[row]);
    if (!(most_aligned * theory_volume(&ensemble->theory) < -LEAST_TILT))
        return diagnostics_warn_of_rival(notes, ensemble, wells_reach(samples));
    note_warning(notes,
                 "%s: phibar stays opposite to the source, so the results are of the false vacuum; "
                 "cluster-gen, or --multicanonical, reaches the true one",
                 ensemble_label(ensemble).text);
    return true;
}

RunFaults diagnostics_warn(Notes *notes, const Samples *samples, const Binned *columns,
                           bool of_tails)
{
    Worst slow = {0}, drifting = {0}, split = {0}, heavy = {0};
    for (int column = 0; column < samples->columns; column++) {
        if (!(columns->spread[column] > 0) || samples_is_fixed(samples, column) ||
            is_counter(samples, column))
            continue;
        const char *const name = samples->names[column];
        const Diagnosis found = diagnose(columns, column);
        keep_worst(&slow, found.too_short, name, found.tau);
        keep_worst(&drifting, found.drifts, name, found.mixing.times.r_hat);
        keep_worst(&split, found.chains_disagree, name, found.mixing.chains.r_hat);
        keep_worst(&heavy, found.tail.is_heavy && of_tails && !is_high_moment(name), name,
                   found.tail.index);
    }
    const Label label = ensemble_label(&samples->ensemble);
    if (slow.column)
        note_warning(notes,
                     "%s: too short to trust the errors: '%s' has tau %.3g, in chains of %.0f "
                     "rows; run longer",
                     label.text, slow.column, slow.size,
                     (double)samples->rows / samples->chains.count);
    if (drifting.column)
        note_warning(notes,
                     "%s: '%s' drifts or sticks along the run (the R-hat of its batch means is "
                     "%.2f); run longer, or leave "
                     "out more of its start",
                     label.text, drifting.column, drifting.size);
    else if (split.column)
        note_warning(notes,
                     "%s: the chains disagree on '%s' (the R-hat of its batch means is %.2f); they "
                     "may be stuck or not "
                     "thermalised",
                     label.text, split.column, split.size);
    if (heavy.column)
        note_warning(notes,
                     "%s: '%s' has a heavy tail (Pareto index %.2f), so its mean and error rest on "
                     "a few rows, and may be far off",
                     label.text, heavy.column, heavy.size);
    const double flips = count_rare_flips(samples, columns);
    if (isfinite(flips))
        note_doubt(notes, DOUBT_Z,
                   "%s: only about %.2g sites turned over in this run, too few for g_min and Z, "
                   "which rest on them; run longer",
                   label.text, flips);
    const bool misses_well = warn_of_missed_well(notes, samples);
    notes->unsettled +=
        misses_well || slow.column || drifting.column || split.column || isfinite(flips);
    return (RunFaults){slow.column, drifting.column || split.column || misses_well};
}

RunFaults diagnostics_warn_unweighted(Notes *notes, const Samples *samples, bool of_tails)
{
    Samples as_sampled = *samples;
    as_sampled.weight = NULL;
    CLEANUP(binned_free) Binned columns = samples_bin(&as_sampled);
    return diagnostics_warn(notes, &as_sampled, &columns, of_tails);
}

/* A round trip takes |φ̄| from its lowest tenth of values to its highest, and back. It must also
 * pass the weighted mean, which lies beyond those if the chains seldom reach the well. */
static double count_round_trips(const Samples *samples)
{
    const double *const phibar = samples_sizes(samples);
    const size_t rows = samples->rows;
    SCOPED double *sizes = allocate(rows, sizeof *sizes);
    for (size_t row = 0; row < rows; row++)
        sizes[row] = fabs(phibar[row]);
    const double well = wells_magnitude(samples).mean,
                 inner = fmin(well, gsl_stats_select(sizes, 1, rows, rows / 10)),
                 outer = fmax(well, gsl_stats_select(sizes, 1, rows, rows - 1 - rows / 10));
    size_t crossings = 0, row = 0;
    for (int chain = 0; chain < samples->chains.count; chain++)
        for (int end = 0; row < samples->chains.ends[chain]; row++) {
            const int now = (fabs(phibar[row]) >= outer) - (fabs(phibar[row]) <= inner);
            crossings += now * end < 0;
            end = now ? now : end;
        }
    return (double)crossings / 2;
}

void diagnostics_warn_of_round_trips(Notes *notes, const Samples *samples)
{
    const double trips = count_round_trips(samples);
    if (trips >= FEWEST_ROUND_TRIPS || (double)samples->rows < SLOW_TRIP_ROWS * trips)
        return;
    notes->unsettled++;
    note_warning(
        notes,
        "%s: too few round trips (%.0f) over the range of the mean field to trust the weights of "
        "the wells and the barrier; run longer",
        ensemble_label(&samples->ensemble).text, trips);
}
