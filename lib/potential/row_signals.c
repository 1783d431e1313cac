#include "potential/row_signals.h"

#include "analysis/identities.h"
#include "base/memory.h"
#include "potential/pilot.h"
#include "stats/linear.h"

enum {
    NODES = 96,
    MARGIN_NODES = 4,
    MIN_ROWS = 200,
    TAUS_PER_BLOCK = 40,
    MOST_BLOCKS = 100,
    FEWEST_BLOCKS = 10
};
enum {
    SIGNAL_WAVE = 4,
    SIGNAL_VIRIAL,
    SIGNAL_G_IDENTITY,
    FEATURE_U = MAX_SIGNALS,
    FEATURE_U2,
    FEATURES
};

/* Trends in φ̄. Their own errors enter the signals only at second order. */
typedef struct {
    Measurements measurements;
    Estimate phibar;
    Pilot force, curvature, inverse_g;
    double identity_share; /* how much of the g_min identity cancels noise: 1 at weak coupling */
    double least_inverse_g;
    double overfit; /* restores the variance that fitting the trends took away */
} Trends;

/* The mean of this, over that of g_min, is 1/g_min. */
static double wave_numerator(const Trends *trends, const double *x)
{
    return 1 + trends->identity_share * identity_g_min(&trends->measurements, x);
}

static double wave_scale(const Trends *trends, double phi)
{
    return fmax(trends->least_inverse_g, pilot_value(&trends->inverse_g, phi));
}

/* The signals less their trends. The first four are the cumulant formulas of CEP II, with A and B
 * taken from their trends, which makes each the plain mean of a function of one row. */
static void residuals(const Trends *trends, const double *x, double *r, double *trend)
{
    const Theory *const theory = &trends->measurements.ensemble.theory;
    const double V = trends->measurements.volume, phi = x[PHIBAR];
    trend[0] = pilot_value(&trends->force, phi);
    trend[1] = pilot_value(&trends->curvature, phi);
    trend[2] = theory->lambda * phi;
    trend[3] = theory->lambda;
    const double a = theory_mean_force(theory, phi, x[PHI3]) - trend[0],
                 Vaa = trends->overfit * V * a * a;
    const double b = theory_mean_curvature(theory, x[PHI2]) - trend[1],
                 scale = wave_scale(trends, phi);
    r[0] = a;
    r[1] = b - Vaa;
    r[2] = V * a * (Vaa - 3 * b);
    r[3] = V * (6 * Vaa * b - 3 * trends->overfit * b * b - Vaa * Vaa);
    r[SIGNAL_WAVE] = scale * (wave_numerator(trends, x) - scale * x[G_MIN]);
    r[SIGNAL_VIRIAL] = identity_virial(&trends->measurements, x);
    r[SIGNAL_G_IDENTITY] = identity_g_min(&trends->measurements, x);
}

static Trends find_trends(const Samples *samples, double low, double high)
{
    const Pilot blank = pilot_start(low, high, (double)samples->rows);
    Trends trends = {measurements_of(samples),
                     spread_of(samples_observable(samples, PHIBAR), samples->rows), blank, blank,
                     .inverse_g = blank};
    const Theory *const theory = &samples->ensemble.theory;
    const double g_min = spread_of(samples_observable(samples, G_MIN), samples->rows).value;
    double x[OBSERVABLES], overlap = 0, squares = 0;
    for (size_t row = 0; row < samples->rows; row++) {
        measurements_row(&trends.measurements, row, x);
        pilot_add(&trends.force, x[PHIBAR], 1, theory_mean_force(theory, x[PHIBAR], x[PHI3]));
        const double identity = identity_g_min(&trends.measurements, x);
        overlap += identity * (x[G_MIN] / g_min - 1);
        squares += identity * identity;
    }
    pilot_solve(&trends.force);
    trends.identity_share = overlap / squares;
    trends.least_inverse_g = 0.2 / g_min;
    trends.overfit = 1 / (1 - (blank.degree + 1.0) / (double)samples->rows);
    for (size_t row = 0; row < samples->rows; row++) {
        measurements_row(&trends.measurements, row, x);
        const double a =
            theory_mean_force(theory, x[PHIBAR], x[PHI3]) - pilot_value(&trends.force, x[PHIBAR]);
        pilot_add(&trends.curvature, x[PHIBAR], 1,
                  theory_mean_curvature(theory, x[PHI2]) - trends.measurements.volume * a * a);
        pilot_add(&trends.inverse_g, x[PHIBAR], x[G_MIN], wave_numerator(&trends, x));
    }
    pilot_solve(&trends.curvature);
    pilot_solve(&trends.inverse_g);
    return trends;
}

static double row_features(const void *context, size_t row, double *features)
{
    const Trends *const trends = context;
    double x[OBSERVABLES], trend[SIGNAL_WAVE];
    measurements_row(&trends->measurements, row, x);
    residuals(trends, x, features, trend);
    features[FEATURE_U] = x[PHIBAR] - trends->phibar.value;
    features[FEATURE_U2] = features[FEATURE_U] * features[FEATURE_U];
    return 1;
}

/* Weights each signal by its real noise, autocorrelation and correlations included. */
static bool set_weights(const Binned *binned, Profile *profile)
{
    Signals *const signals = &profile->signals;
    *signals = (Signals){MAX_SIGNALS, {1, 2, 3, 4, AT_INVERSE_G, -1, -1}, {{0}}};
    const int all[MAX_SIGNALS] = {0, 1, 2, 3, 4, 5, 6};
    double noise[MAX_SIGNALS];
    binned_correlations(binned, all, MAX_SIGNALS, signals->weight[0]);
    for (int i = 0; i < MAX_SIGNALS; i++)
        noise[i] = fmax(1e-8, binned_mean(binned, i).error * sqrt((double)binned->rows));
    for (int i = 0; i < MAX_SIGNALS; i++)
        for (int j = 0; j < MAX_SIGNALS; j++) {
            const double correlation = signals->weight[i][j];
            signals->weight[i][j] =
                noise[i] * noise[j] * (isnan(correlation) ? i == j : correlation);
        }
    return symmetric_invert(signals->weight[0], MAX_SIGNALS, MAX_SIGNALS, 1e-4);
}

/* Shares a row between four nodes with the weights of cubic interpolation. A sum of any smooth
 * function over the nodes then equals its sum over the rows, so there is no binning error. */
static void deposit(const Trends *trends, const double *x, int block, Profile *profile)
{
    Cell row = {1, .g_min = x[G_MIN]};
    double trend[SIGNAL_WAVE];
    residuals(trends, x, row.sum, trend);
    for (int signal = 0; signal < SIGNAL_WAVE; signal++)
        row.sum[signal] += trend[signal];
    row.sum[SIGNAL_WAVE] = wave_numerator(trends, x);

    const bool single = profile->nodes == 1;
    const double place =
        single ? 1
               : (x[PHIBAR] - profile->node[0].phi) / (profile->node[1].phi - profile->node[0].phi);
    const double t = place - floor(place);
    const double share[4] = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
                             -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6};
    for (int i = 0; i < (single ? 1 : 4); i++) {
        Cell *const cell = profile_cell(profile, block, (int)place - 1 + i);
        const double weight = single ? 1 : share[i];
        cell->count += weight;
        cell->g_min += weight * row.g_min;
        for (int signal = 0; signal < MAX_SIGNALS; signal++)
            cell->sum[signal] += weight * row.sum[signal];
    }
}

static void total_blocks(const Trends *trends, Profile *profile)
{
    for (int n = 0; n < profile->nodes; n++) {
        Cell *const whole = profile_cell(profile, 0, n);
        const double scale = wave_scale(trends, profile->node[n].phi);
        for (int block = 1; block <= profile->blocks; block++) {
            Cell *const cell = profile_cell(profile, block, n);
            cell->sum[SIGNAL_WAVE] *= scale;
            whole->g_min += cell->g_min *= scale;
            whole->count += cell->count;
            for (int signal = 0; signal < MAX_SIGNALS; signal++)
                whole->sum[signal] += cell->sum[signal];
        }
    }
}

static bool check_identities(const Binned *binned, const Label *label)
{
    for (int signal = SIGNAL_VIRIAL; signal <= SIGNAL_G_IDENTITY; signal++) {
        const Estimate mean = binned_mean(binned, signal);
        if (fabs(mean.value) > 1.2 * IDENTITY_TOLERANCE * mean.error)
            return fail(
                "%s: an exact identity fails by %.0f standard errors, so the rows disagree with "
                "their action; see the pulls of average",
                label->text, fabs(mean.value / mean.error));
    }
    return true;
}

bool profile_from_rows(const Samples *samples, Profile *profile)
{
    const Label label = ensemble_label(&samples->ensemble);
    const double *const phibar = samples_observable(samples, PHIBAR), rows = (double)samples->rows;
    const bool constrained = ensemble_is_constrained(&samples->ensemble);
    double low = samples->ensemble.constraint, high = low;
    for (size_t row = 0; row < samples->rows && !constrained; row++) {
        low = fmin(low, phibar[row]);
        high = fmax(high, phibar[row]);
    }
    if (samples->rows < MIN_ROWS || (!constrained && !(high - low > 1e-9 * fabs(high))))
        return fail(
            "%s: at least %d rows are needed, with phibar free to vary or a constraint column",
            label.text, MIN_ROWS);
    const Trends trends = find_trends(samples, low, high);
    CLEANUP(binned_free)
    Binned binned = binned_create(&samples->chains, FEATURES, row_features, &trends);
    const double field_tau =
        constrained
            ? 0.5
            : fmax(0.5, fmax(binned_tau(&binned, FEATURE_U), binned_tau(&binned, FEATURE_U2)));
    const double tau = fmax(field_tau, fmax(binned_tau(&binned, 0), binned_tau(&binned, 1)));
    *profile = (Profile){samples->ensemble, constrained ? 1 : NODES,
                         (int)fmin(MOST_BLOCKS, fmax(FEWEST_BLOCKS, rows / (TAUS_PER_BLOCK * tau))),
                         .likelihood_weight = 1 / (2 * field_tau)};
    if (rows / profile->blocks < 10 * tau)
        warning("%s: too short to trust the errors, with tau %.3g; run longer", label.text, tau);
    if (!check_identities(&binned, &label))
        return false;
    if (!set_weights(&binned, profile))
        return fail("%s: the rows are degenerate", label.text);

    profile_allocate(profile);
    for (int n = 0; n < profile->nodes; n++)
        profile->node[n].phi =
            low + (high - low) * (n - MARGIN_NODES) / (NODES - 1 - 2 * MARGIN_NODES);
    for (size_t row = 0; row < samples->rows; row++) {
        double x[OBSERVABLES];
        measurements_row(&trends.measurements, row, x);
        deposit(&trends, x, 1 + (int)(row * (size_t)profile->blocks / samples->rows), profile);
    }
    total_blocks(&trends, profile);
    return true;
}
