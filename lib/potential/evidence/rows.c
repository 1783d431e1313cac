#include "potential/evidence/rows.h"

#include <gsl/gsl_statistics_double.h>

#include "analysis/checks/diagnostics.h"
#include "analysis/checks/wild_rows.h"
#include "analysis/estimates/overlap.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "lattice/radial.h"
#include "potential/evidence/flattening.h"
#include "potential/evidence/means.h"
#include "potential/evidence/ripples.h"
#include "potential/evidence/signals.h"
#include "stats/blocks.h"
#include "stats/linear.h"

enum { MARGIN_NODES = 4, MIN_ROWS = 200, MEANS_REACH = 10 /* in τ */ };
enum { FEATURE_U = SIGNALS, FEATURE_U2, FEATURES };
_Static_assert((int)SIGNALS <= (int)MAX_SIGNALS, "a cell holds every signal");

#define ROWS_TO_SEE_TAILS 3e5 /* independent ones */
#define NO_SHARE 1e-6         /* stands for a negative one, whose node is cleared */
#define WEIGHT_RIDGE 1e-4

static double row_features(const void *context, size_t row, double *features)
{
    const Trends *const trends = context;
    const Reduced reduced = measurements_radial_row(&trends->measurements, row);
    double trend[SIGNAL_INVERSE_G];
    signals_detrended(trends, &reduced, features, trend);
    features[FEATURE_U] = reduced.phibar - trends->radius.mean;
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
    const int count = signals_of(theory_components(&profile->ensemble.theory));
    SCOPED double *covariances = held_out_covariances(binned, count, profile->blocks, 2 * tau);
    const double volume = theory_volume(&profile->ensemble.theory);
    const double unseen[SIGNALS] = {[SIGNAL_FOURTH] = unseen_variance(binned, volume, tau)};
    const double *entry = covariances;
    for (int block = 0; block <= profile->blocks; block++) {
        Weighting *const signals = &profile->signals[block];
        signals->count = count;
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++)
                signals->weight[i][j] = *entry++ + (i == j ? unseen[i] + LEAST_VARIANCE : 0);
        if (!symmetric_invert(signals->weight[0], count, MAX_SIGNALS, WEIGHT_RIDGE))
            return false;
    }
    return true;
}

static void add_to_cell(Cell *cell, double weight, const Cell *other)
{
    cell->count += weight * other->count;
    cell->g_min += weight * other->g_min;
    cell->g_across += weight * other->g_across;
    for (int signal = 0; signal < SIGNALS; signal++)
        cell->sum[signal] += weight * other->sum[signal];
}

/* The weights of cubic interpolation, at a place that is counted in nodes. Returns the first of the
 * four. */
static int share_out(double place, double share[4])
{
    const int second = place < 1 ? 1 : (int)place;
    const double t = place - second;
    share[0] = -t * (t - 1) * (t - 2) / 6;
    share[1] = (t + 1) * (t - 1) * (t - 2) / 2;
    share[2] = -(t + 1) * t * (t - 2) / 2;
    share[3] = (t + 1) * t * (t - 1) / 6;
    return second - 1;
}

/* Shares a row between four nodes with those weights. A sum of any smooth
 * function over the nodes then equals its sum over the rows, so there is no binning error. */
static void deposit(const Trends *trends, const Reduced *row, double weight, int block,
                    Profile *profile)
{
    Cell own = {1, .g_min = row->g_min, .g_across = row->g_across};
    double trend[SIGNAL_INVERSE_G];
    signals_detrended(trends, row, own.sum, trend);
    for (int signal = SIGNAL_SECOND; signal < SIGNAL_INVERSE_G; signal++)
        own.sum[signal] += trend[signal];
    own.sum[SIGNAL_INVERSE_G] = signals_g_numerator(trends, row);
    own.sum[SIGNAL_ACROSS] = signals_across_numerator(trends, row);
    if (profile->nodes == 1) {
        add_to_cell(profile_cell(profile, block, 0), weight, &own);
        return;
    }
    const Node *const node = profile->node;
    const double place = (row->phibar - node[0].phi) / (node[1].phi - node[0].phi);
    double share[4];
    const int first = share_out(place, share);
    for (int i = 0; i < 4; i++)
        add_to_cell(profile_cell(profile, block, first + i), weight * share[i], &own);
}

/* The force's trend is put back at the nodes. Deposited with the rows, it would leave an error of
 * interpolation, which shows where the force has next to no noise. */
static void total_blocks(const Trends *trends, Profile *profile)
{
    for (int n = 0; n < profile->nodes; n++) {
        Cell *const whole = profile_cell(profile, 0, n);
        const double force = trend_at(&trends->force, profile->node[n].phi);
        for (int block = 1; block <= profile->blocks; block++) {
            Cell *const cell = profile_cell(profile, block, n);
            cell->sum[SIGNAL_FIRST] += force * cell->count;
            add_to_cell(whole, 1, cell);
        }
    }
}

/* Beside a lone row interpolation leaves a negative count, on which a fit would run away. */
static void clear_negative_nodes(Profile *profile)
{
    for (int n = 0; n < profile->nodes; n++) {
        const bool is_negative = profile_cell(profile, 0, n)->count < 0;
        for (int block = 0; block <= profile->blocks && is_negative; block++)
            *profile_cell(profile, block, n) = (Cell){0};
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

bool rows_check(Notes *notes, const Samples *samples)
{
    Range range;
    gsl_stats_minmax(&range.low, &range.high, samples_observable(samples, PHIBAR), 1,
                     samples->rows);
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

/* Of r and of its scatter. */
static double field_tau(const Binned *binned)
{
    return fmax(0.5, fmax(binned_tau(binned, FEATURE_U), binned_tau(binned, FEATURE_U2)));
}

/* A sign of φ̄ counts only as far as the rows went, since a run may have missed the other well. */
static double node_log_factor(const Ensemble *ensemble, const Flattening *flattening, Range sampled,
                              double r)
{
    if (theory_components(&ensemble->theory) > 1)
        return flattening_at(flattening, r) +
               radial_log_source(theory_components(&ensemble->theory),
                                 theory_volume(&ensemble->theory) * ensemble->source * r);
    const double along = flattening_at(flattening, r), against = flattening_at(flattening, -r),
                 tilt = theory_volume(&ensemble->theory) * ensemble->source * r;
    if (-r < sampled.low)
        return along + radial_log_factor(tilt, true);
    if (r > sampled.high)
        return against + radial_log_factor(-tilt, true);
    return (along + against) / 2 + radial_log_factor(tilt + (along - against) / 2, false);
}

/* What one of the first nodes gets of the measure r^(N−1), in steps from r = 0, by Simpson's rule.
 */
static double first_share(int components, int node)
{
    enum { PARTS_OF_STEP = 16 };
    double sum = 0, share[4];
    for (int part = 0; part < PARTS_OF_STEP * (node + 2); part++)
        for (int i = 0; i < 3; i++) {
            const double place = (part + i / 2.0) / PARTS_OF_STEP;
            const int own = node - share_out(place, share);
            sum += own >= 0 && own < 4 ? (i == 1 ? 4 : 1) * share[own] * pow(place, components - 1)
                                       : 0;
        }
    return fmax(NO_SHARE, sum / (6 * PARTS_OF_STEP));
}

static void place_nodes(const Flattening *flattening, Profile *profile)
{
    const int components = theory_components(&profile->ensemble.theory);
    const Range sizes = range_of_sizes(flattening->range);
    const double margin =
        MARGIN_NODES * (sizes.high - sizes.low) / (profile->nodes - 1 - 2 * MARGIN_NODES);
    const double first = fmax(0, sizes.low - margin),
                 step = (sizes.high + margin - first) / (profile->nodes - 1);
    const Range sampled = {flattening->range.low < 0 ? flattening->range.low - margin : INFINITY,
                           flattening->range.high + margin};
    for (int n = 0; n < profile->nodes; n++) {
        Node *const node = &profile->node[n];
        node->phi = first + n * step;
        node->log_factor = node_log_factor(&profile->ensemble, flattening, sampled, node->phi);
        node->log_factor += first == 0 && n < 4 ? log(first_share(components, n))
                                                : radial_log_measure(components, node->phi / step);
    }
}

static void fill_profile(const Trends *trends, size_t rows, Profile *profile)
{
    for (size_t row = 0; row < rows; row++) {
        const double weight = measurements_weight(&trends->measurements, row);
        const Reduced reduced = measurements_radial_row(&trends->measurements, row);
        if (weight > 0)
            deposit(trends, &reduced, weight, block_of_row(row, rows, profile->blocks), profile);
    }
    total_blocks(trends, profile);
    clear_negative_nodes(profile);
}

/* Only the distribution of φ̄ can be smoothed over ripples. Ũ's derivatives are mostly theirs. */
static void allow_for_ripples(const Samples *samples, Profile *profile)
{
    if (samples->ensemble.constrained || ripples_of(samples).period == 0)
        return;
    for (Quantity derivative = AT_U1; derivative <= AT_U4; derivative++)
        profile_leave_out(profile, derivative);
}

/* `flattening` is NULL under a constraint. */
static bool make_profile(Notes *notes, const Samples *samples, const Flattening *flattening,
                         bool one_well, Profile *profile)
{
    const Ensemble *const ensemble = &samples->ensemble;
    const Label label = ensemble_label(ensemble);
    const Trends trends = signals_find_trends(
        samples, flattening ? range_of_sizes(flattening->range)
                            : (Range){ensemble->constraint, ensemble->constraint});
    CLEANUP(binned_free)
    Binned binned = binned_create(&samples->chains, FEATURES, row_features, &trends);
    const double radius_tau = flattening ? field_tau(&binned) : 0.5;
    const double tau = fmax(
        radius_tau, fmax(binned_tau(&binned, SIGNAL_FIRST), binned_tau(&binned, SIGNAL_SECOND)));
    *profile = (Profile){.ensemble = *ensemble,
                         .nodes = flattening ? flattening->nodes : 1,
                         .blocks = count_blocks(&binned, ensemble->constrained),
                         .quantity = {AT_U1, AT_U2, AT_U3, AT_U4, AT_INVERSE_G, AT_ZERO, AT_ZERO,
                                      AT_INVERSE_G_ACROSS},
                         .likelihood_weight = 1 / (2 * radius_tau),
                         .is_weighted = samples->is_weighted};
    if (!check_identities(notes, &binned, &label))
        return false;
    profile_allocate(profile);
    if (!set_weights(&binned, tau, profile))
        return note_failure(notes, "%s: the rows are degenerate", label.text);
    allow_for_ripples(samples, profile);
    if (flattening)
        place_nodes(flattening, profile);
    else
        profile->node->phi = ensemble->constraint;
    fill_profile(&trends, samples->rows, profile);
    if (!samples->is_weighted)
        means_sum(samples, one_well, MEANS_REACH * tau, profile);
    return true;
}

bool profile_from_rows(Notes *notes, const Samples *samples, bool one_well, Profile *profile)
{
    if (samples->ensemble.constrained)
        return make_profile(notes, samples, NULL, one_well, profile);
    const Flattening flattening = flattening_find(samples, one_well);
    SCOPED double *weights = samples->is_weighted ? flattening_weights(&flattening, samples) : NULL;
    Samples flat = *samples;
    flat.weight = weights;
    return make_profile(notes, &flat, &flattening, one_well, profile);
}
