#include "potential/evidence/rows.h"

#include <gsl/gsl_statistics_double.h>

#include "analysis/checks/diagnostics.h"
#include "analysis/checks/wild_rows.h"
#include "analysis/estimates/overlap.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/clusters.h"
#include "potential/evidence/flattening.h"
#include "potential/evidence/ripples.h"
#include "potential/evidence/signals.h"
#include "stats/blocks.h"
#include "stats/linear.h"

enum { NODES = 96, MARGIN_NODES = 4, MIN_ROWS = 200, CLUSTER_REACH = 10 /* in τ */ };
enum { FEATURE_U = SIGNALS, FEATURE_U2, FEATURES };
_Static_assert((int)SIGNALS <= (int)MAX_SIGNALS, "a cell holds every signal");

#define ROWS_TO_SEE_TAILS 3e5 /* independent ones */
#define WEIGHT_RIDGE 1e-4

static double row_features(const void *context, size_t row, double *features)
{
    const Trends *const trends = context;
    double x[OBSERVABLES], trend[SIGNAL_INVERSE_G];
    measurements_row(&trends->measurements, row, x);
    signals_detrended(trends, x, features, trend);
    features[FEATURE_U] = x[PHIBAR] - trends->phibar.mean;
    features[FEATURE_U2] = features[FEATURE_U] * features[FEATURE_U];
    return measurements_weight(&trends->measurements, row);
}

/* Ũ⁗ contains the fourth power of the force's noise, whose tails are so long that a short run
 * misses them, and finds too small a variance about a wrong mean. So the variance that this power
 * has for a Gaussian is added to the signal's, many times over until a run can see the tails. */
static double unseen_variance(const Binned *binned, double volume, double tau)
{
    const double gaussian = 24 * pow(volume, 6) * pow(binned->spread[SIGNAL_FIRST], 8);
    return gaussian * ROWS_TO_SEE_TAILS * 2 * tau / (double)binned->rows;
}

/* Weights each signal by its real noise, correlations included. */
static bool set_weights(const Binned *binned, double tau, Profile *profile)
{
    SCOPED double *covariances = held_out_covariances(binned, SIGNALS, profile->blocks, 2 * tau);
    const double volume = theory_volume(&profile->ensemble.theory);
    const double unseen[SIGNALS] = {[SIGNAL_FOURTH] = unseen_variance(binned, volume, tau)};
    const double *entry = covariances;
    for (int block = 0; block <= profile->blocks; block++) {
        Weighting *const signals = &profile->signals[block];
        *signals = (Weighting){
            SIGNALS, {AT_U1, AT_U2, AT_U3, AT_U4, AT_INVERSE_G, AT_ZERO, AT_ZERO}, {{0}}};
        for (int i = 0; i < SIGNALS; i++)
            for (int j = 0; j < SIGNALS; j++)
                signals->weight[i][j] = *entry++ + (i == j ? unseen[i] + LEAST_VARIANCE : 0);
        if (!symmetric_invert(signals->weight[0], SIGNALS, MAX_SIGNALS, WEIGHT_RIDGE))
            return false;
    }
    return true;
}

/* Shares a row between four nodes with the weights of cubic interpolation. A sum of any smooth
 * function over the nodes then equals its sum over the rows, so there is no binning error. */
static void deposit(const Trends *trends, const double *x, double own_weight, int block,
                    Profile *profile)
{
    Cell row = {1, .g_min = x[G_MIN]};
    double trend[SIGNAL_INVERSE_G];
    signals_detrended(trends, x, row.sum, trend);
    for (int signal = SIGNAL_SECOND; signal < SIGNAL_INVERSE_G; signal++)
        row.sum[signal] += trend[signal];
    row.sum[SIGNAL_INVERSE_G] = signals_g_numerator(trends, x);

    const bool single = profile->nodes == 1;
    const double place =
        single ? 1
               : (x[PHIBAR] - profile->node[0].phi) / (profile->node[1].phi - profile->node[0].phi);
    const double t = place - floor(place);
    const double share[4] = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
                             -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6};
    for (int i = 0; i < (single ? 1 : 4); i++) {
        Cell *const cell = profile_cell(profile, block, (int)place - 1 + i);
        const double weight = own_weight * (single ? 1 : share[i]);
        cell->count += weight;
        cell->g_min += weight * row.g_min;
        for (int signal = 0; signal < SIGNALS; signal++)
            cell->sum[signal] += weight * row.sum[signal];
    }
}

/* The force's trend is put back at the nodes. Deposited with the rows, it would leave an error of
 * interpolation, which shows where the force has next to no noise. */
static void total_blocks(const Trends *trends, Profile *profile)
{
    for (int n = 0; n < profile->nodes; n++) {
        Cell *const whole = profile_cell(profile, 0, n);
        const double scale = signals_g_scale(trends, profile->node[n].phi),
                     force = trend_at(&trends->force, profile->node[n].phi);
        for (int block = 1; block <= profile->blocks; block++) {
            Cell *const cell = profile_cell(profile, block, n);
            cell->sum[SIGNAL_FIRST] += force * cell->count;
            cell->sum[SIGNAL_INVERSE_G] *= scale;
            whole->g_min += cell->g_min *= scale;
            whole->count += cell->count;
            for (int signal = 0; signal < SIGNALS; signal++)
                whole->sum[signal] += cell->sum[signal];
        }
    }
}

static bool check_identities(Notes *notes, const Binned *binned, const Label *label)
{
    for (int signal = SIGNAL_VIRIAL; signal <= SIGNAL_G_IDENTITY; signal++) {
        const Estimate mean = binned_mean(binned, signal);
        if (fabs(mean.value) > 1.2 * IDENTITY_TOLERANCE * mean.error)
            return note_failure(
                notes,
                "%s: an exact identity fails by %.0f standard errors, so the rows disagree with "
                "their action; see the pulls of average",
                label->text, fabs(mean.value / mean.error));
    }
    return true;
}

static Range range_of(const Samples *samples)
{
    Range range = {samples->ensemble.constraint, samples->ensemble.constraint};
    if (!samples->ensemble.constrained)
        gsl_stats_minmax(&range.low, &range.high, samples_observable(samples, PHIBAR), 1,
                         samples->rows);
    return range;
}

bool rows_check(Notes *notes, const Samples *samples)
{
    const Range range = range_of(samples);
    if (samples->rows < MIN_ROWS ||
        (!samples->ensemble.constrained && !(range.high - range.low > 1e-9 * fabs(range.high))))
        return note_failure(
            notes,
            "%s: at least %d rows are needed, with phibar free to vary or a constraint column",
            ensemble_label(&samples->ensemble).text, MIN_ROWS);
    Samples as_sampled = *samples;
    as_sampled.weight = NULL;
    /* The fit weights each signal by its variance, which a wild row would own. A small weight is
     * no excuse, since the fit flattens the weights, unless they are those of a model. */
    CLEANUP(wild_rows_free)
    WildRows wild =
        wild_rows_find(samples_find(samples, "log_q") < 0 ? &as_sampled : samples, NULL);
    if (wild.count)
        return note_failure(
            notes,
            "%s: %zu of %zu rows are wild, far from any that the action gives (%s); "
            "mend the sampler",
            ensemble_label(&samples->ensemble).text, wild.count, samples->rows, wild.names.data);
    const RunFaults faults =
        diagnostics_warn_unweighted(notes, samples, !overlap_warn(notes, samples, NULL));
    if (samples->is_weighted && !samples->ensemble.constrained && !faults.too_short &&
        !faults.unmixed)
        diagnostics_warn_of_round_trips(notes, samples);
    return true;
}

static int count_blocks(const Binned *binned, bool constrained)
{
    const int slow[] = {SIGNAL_FIRST, SIGNAL_SECOND, FEATURE_U, FEATURE_U2};
    double length = 0;
    for (int i = 0; i < LENGTH(slow); i++)
        if (!constrained || slow[i] < SIGNALS)
            length = fmax(length, blocks_length(binned, slow[i]));
    return blocks_suitable(binned->rows, length);
}

/* Of φ̄, and of φ̄², which is the slower where a chain jumps between the signs. */
static double field_tau(const Binned *binned)
{
    return fmax(0.5, fmax(binned_tau(binned, FEATURE_U), binned_tau(binned, FEATURE_U2)));
}

static void fill_profile(const Trends *trends, size_t rows, Range range, Profile *profile)
{
    const double step = (range.high - range.low) / (profile->nodes - 1 - 2 * MARGIN_NODES);
    for (int n = 0; n < profile->nodes; n++)
        profile->node[n].phi = range.low + step * (n - MARGIN_NODES);
    for (size_t row = 0; row < rows; row++) {
        double x[OBSERVABLES];
        const double weight = measurements_weight(&trends->measurements, row);
        measurements_row(&trends->measurements, row, x);
        if (weight > 0)
            deposit(trends, x, weight, block_of_row(row, rows, profile->blocks), profile);
    }
    total_blocks(trends, profile);
}

static bool make_profile(Notes *notes, const Samples *samples, Range range, int nodes,
                         Profile *profile)
{
    const Label label = ensemble_label(&samples->ensemble);
    const bool constrained = samples->ensemble.constrained;
    const Trends trends = signals_find_trends(samples, range.low, range.high);
    CLEANUP(binned_free)
    Binned binned = binned_create(&samples->chains, FEATURES, row_features, &trends);
    const double phibar_tau = constrained ? 0.5 : field_tau(&binned);
    const double tau = fmax(
        phibar_tau, fmax(binned_tau(&binned, SIGNAL_FIRST), binned_tau(&binned, SIGNAL_SECOND)));
    *profile = (Profile){samples->ensemble,
                         nodes,
                         count_blocks(&binned, constrained),
                         .likelihood_weight = 1 / (2 * phibar_tau),
                         .is_weighted = samples->is_weighted,
                         ripples_of(samples).period};
    if (!check_identities(notes, &binned, &label))
        return false;
    profile_allocate(profile);
    if (!set_weights(&binned, tau, profile))
        return note_failure(notes, "%s: the rows are degenerate", label.text);
    fill_profile(&trends, samples->rows, range, profile);
    if (trends.measurements.has_clusters && !samples->is_weighted)
        clusters_sum(samples, &trends.measurements, CLUSTER_REACH * tau, profile);
    return true;
}

bool profile_from_rows(Notes *notes, const Samples *samples, bool one_well, Profile *profile)
{
    if (!samples->is_weighted || samples->ensemble.constrained)
        return make_profile(notes, samples, range_of(samples),
                            samples->ensemble.constrained ? 1 : NODES, profile);
    const Flattening flattening = flattening_find(samples, one_well);
    SCOPED double *weights = flattening_weights(&flattening, samples);
    Samples flat = *samples;
    flat.weight = weights;
    if (!make_profile(notes, &flat, flattening.range, flattening.nodes, profile))
        return false;
    for (Node *node = profile->node; node < profile->node + profile->nodes; node++)
        node->log_bias = flattening_at(&flattening, node->phi);
    return true;
}
