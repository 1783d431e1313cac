#include "judge/comparison.h"

#include <gsl/gsl_cdf.h>
#include <stdio.h>
#include <string.h>

#include "analysis/estimates/direct.h"
#include "base/memory.h"
#include "stats/weights.h"

/* The chance that exact samples fail any observable; and at most the same for any momentum. Each is
 * shared equally among its tests (Bonferroni). tests/studies/judge.bats counts the failures. */
#define FALSE_FAILURES 0.0015

/* However few the samples and however many the tests, no larger difference is let through. */
#define MAX_TOLERANCE 6.0

enum { MODES_AT_ONCE = 64, SIGMAS_OF_BOUND = 2 };

static const int compared[] = {PHIBAR, DIRECT_ABS_PHIBAR, PHI2,           PHI4,         ACTION,
                               G_MIN,  DIRECT_CHI,        DIRECT_CHI_ABS, DIRECT_BINDER};
enum { FIRST_PULL = LENGTH(compared), FIRST_PATTERN = FIRST_PULL + PULLS };

typedef struct {
    const Samples *samples;
    Measurements measurements;
    int patterns;
    Spread phibar; /* of the reference, for the identities */
    const double *sizes;
    double mean, size, m2, m4; /* the samples' own means of φ̄, r, r² and r⁴ */
} Context;

/* χ and the Binder cumulant are linearised, so that each is the mean of a value of each row. */
static double row_features(const void *opaque, size_t row, double *f)
{
    const Context *const c = opaque;
    double x[OBSERVABLES];
    measurements_row(&c->measurements, row, x);
    const double V = c->measurements.volume, phi = x[PHIBAR], r = fabs(c->sizes[row]),
                 square = r * r;
    const double binder =
        1 - (square * square - 2 * c->m4 * (square / c->m2 - 1)) / (3 * c->m2 * c->m2);
    const double observables[FIRST_PULL] = {phi,
                                            r,
                                            x[PHI2],
                                            x[PHI4],
                                            x[ACTION],
                                            x[G_MIN],
                                            V * pow(phi - c->mean, 2),
                                            V * pow(r - c->size, 2),
                                            binder};
    memcpy(f, observables, sizeof observables);
    const Reduced reduced = measurements_reduce(&c->measurements, x);
    f[FIRST_PULL + PULL_VIRIAL] = reduced.virial;
    f[FIRST_PULL + PULL_G_MIN] = reduced.g_identity;
    identities_of_force(&c->measurements, &reduced, c->phibar, PULLS - PULL_FORCE,
                        f + FIRST_PULL + PULL_FORCE);
    for (int i = 0; i < c->patterns; i++)
        f[FIRST_PATTERN + i] =
            c->samples->values[(int)observables_of(c->measurements.potential.components) + i][row];
    return c->samples->weight[row];
}

static Binned bin_features(const Samples *samples, int patterns, Spread phibar)
{
    Context c = {samples, measurements_of(samples), patterns, .phibar = phibar,
                 .sizes = samples_sizes(samples)};
    for (size_t row = 0; row < samples->rows; row++) {
        const double phi = c.measurements.column[PHIBAR][row],
                     share = samples->weight[row] / (double)samples->rows;
        c.mean += share * phi;
        c.size += share * fabs(c.sizes[row]);
        c.m2 += share * pow(c.sizes[row], 2);
        c.m4 += share * pow(c.sizes[row], 4);
    }
    return binned_create(&samples->chains, FIRST_PATTERN + patterns, row_features, &c);
}

/* `dof` is that of the error, which in a short run is itself rough. */
static Test make_test(const char *name, Estimate value, Estimate reference, double dof,
                      double tests)
{
    const double difference = value.value - reference.value,
                 error = hypot(value.error, reference.error);
    Test test = {
        .value = value,
        reference,
        difference / error,
        fmin(MAX_TOLERANCE, gsl_cdf_tdist_Qinv(FALSE_FAILURES / (2 * tests), fmax(1, dof))),
        fabs(difference) + SIGMAS_OF_BOUND * error};
    snprintf(test.name.text, sizeof test.name.text, "%s", name);
    return test;
}

/* The samples on trial, and the same features of the reference. */
typedef struct {
    const Binned *samples, *reference;
    double effective; /* the rows that the samples' weights are worth */
    double tests;
} Trial;

/* Samples that miss the tail of a skewed observable have a low mean and too small an error at once.
 * So, as in a score test, their scatter counts as no less than the reference's, and their rows as
 * no better than independent. */
static Test test_feature(const Trial *trial, int feature, const char *name, Estimate reference)
{
    Estimate mean = binned_mean(trial->samples, feature);
    const double own = trial->samples->spread[feature],
                 spread = fmax(own, trial->reference->spread[feature]);
    const double independent = fmin(trial->effective, pow(own / mean.error, 2));
    mean.error = spread / sqrt(independent);
    return make_test(name, mean, reference, independent / 2, trial->tests);
}

static void compare_observables(const Samples *samples, const Samples *reference,
                                Comparison *comparison)
{
    Pattern pattern[MAX_PATTERNS];
    const int patterns = patterns_list(&samples->ensemble.theory.lattice, pattern);
    const Spread phibar = samples_spread(reference, PHIBAR);
    const Estimate zero = {0, 0};
    CLEANUP(binned_free) Binned theirs = bin_features(samples, patterns, phibar);
    CLEANUP(binned_free) Binned ours = bin_features(reference, patterns, phibar);
    /* The identities may serve as control variates only where they are known to hold. */
    CLEANUP(direct_free) Direct improved = direct_estimate(reference, NULL, true);
    const Trial trial = {&theirs, &ours, weights_effective_rows(samples->weight, samples->rows),
                         theirs.features};
    Test *const test = comparison->test;
    for (int i = 0; i < FIRST_PULL; i++)
        test[i] = test_feature(&trial, i, direct_name(compared[i]),
                               binned_mean(&improved.quantities, compared[i]));
    for (int i = FIRST_PULL; i < FIRST_PATTERN; i++) { /* a pull is in units of its error */
        test[i] = test_feature(&trial, i, pull_name((Pull)(i - FIRST_PULL)), zero);
        test[i].bound /= test[i].value.error;
        test[i].value = (Estimate){test[i].sigmas, 1};
    }
    for (int i = FIRST_PATTERN; i < theirs.features; i++) {
        const Pattern *const which = &pattern[i - FIRST_PATTERN];
        test[i] =
            test_feature(&trial, i, which->name, which->vanishes ? zero : binned_mean(&ours, i));
    }
    comparison->count = theirs.features;
}

/* Of the modes, and of the directions, only the worst has its test in the list. */
static bool compare_spooled(Draws *samples, Draws *reference, bool of_modes, Comparison *comparison)
{
    const size_t modes = comparison->modes = samples->spectrum.modes, start = of_modes ? 0 : modes,
                 end = of_modes ? modes : modes + samples->directions;
    const Samples *const rows = samples->distinct.items;
    const double effective = weights_effective_rows(rows->weight, rows->rows);
    Test *const worst = &comparison->test[comparison->count++];
    for (size_t first = start; first < end; first += MODES_AT_ONCE) {
        const int count = end - first < MODES_AT_ONCE ? (int)(end - first) : MODES_AT_ONCE;
        CLEANUP(binned_free) Binned theirs = {0};
        CLEANUP(binned_free) Binned ours = {0};
        if (!draws_bin_modes(samples, first, count, &theirs) ||
            !draws_bin_modes(reference, first, count, &ours))
            return false;
        const Trial trial = {&theirs, &ours, effective,
                             (double)(modes + samples->directions) + comparison->count};
        for (int i = 0; i < count; i++) {
            const size_t index = first + (size_t)i;
            const Label name = of_modes ? spectrum_mode_name(&samples->spectrum, index)
                                        : directions_name(theory_components(&rows->ensemble.theory),
                                                          index - modes);
            const Test test = test_feature(&trial, i, name.text, binned_mean(&ours, i));
            *worst = index == start || test_excess(&test) > test_excess(worst) ? test : *worst;
            if (of_modes)
                comparison->propagator_bound =
                    fmax(comparison->propagator_bound, test.bound / test.reference.value);
        }
    }
    return true;
}

bool comparison_make(Draws *samples, Draws *reference, Comparison *comparison)
{
    *comparison = (Comparison){0};
    compare_observables(samples->distinct.items, reference->distinct.items, comparison);
    return (!samples->directions || compare_spooled(samples, reference, false, comparison)) &&
           compare_spooled(samples, reference, true, comparison);
}

void comparison_add(Comparison *comparison, const char *name, Estimate value, Estimate reference)
{
    comparison->test[comparison->count] = make_test(name, value, reference, 1e6, comparison->count);
    comparison->count++;
}

const Test *comparison_find(const Comparison *comparison, const char *name)
{
    for (const Test *test = comparison->test; test < comparison->test + comparison->count; test++)
        if (!strcmp(test->name.text, name))
            return test;
    return NULL;
}

double test_excess(const Test *test)
{
    return isnan(test->sigmas) ? INFINITY : fabs(test->sigmas) / test->tolerance;
}
