#include "analysis/rows/samples_check.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/memory.h"
#include "lattice/label.h"

enum { WIDE = 10 };

/* A column that takes few distinct values can repeat a stretch of this length by chance. One with
 * this many distinct values cannot. */
enum { STRETCH = 32, DISTINCT_VALUES = 24, MOST_FINGERPRINTS = 1024 };

/* Tells a measured column from a parameter. The first has many values that occur only once, while a
 * scan has no ensemble of a single row. */
bool check_grouping(const SampleSet *set, const char *columns)
{
    size_t single = 0;
    for (size_t i = 0; i < set->count; i++)
        single += set->items[i].rows == 1;
    return !*columns || single < 3 || 10 * single < set->count ||
           fail("%s names a parameter, and splits the rows into ensembles of which many have one "
                "row; if it is a measurement, give --data %s",
                columns, columns);
}

bool check_orientation(const Samples *samples)
{
    if (samples->rows == 1 && samples->columns >= WIDE)
        return fail("all %d numbers are on one line, and so one row; put each on a line of its "
                    "own, as with tr ' ' '\\n'",
                    samples->columns);
    if ((size_t)samples->columns >= WIDE * samples->rows)
        warning("%zu rows have %d columns; if each line is a series, transpose the table",
                samples->rows, samples->columns);
    return true;
}

typedef struct {
    uint64_t hash;
    size_t row;
} Fingerprint;

static uint64_t hash_row(const Samples *samples, size_t row)
{
    uint64_t hash = 0;
    for (int column = 0; column < samples->columns; column++)
        hash = hash_add(hash, samples->values[column][row]);
    return hash;
}

static bool is_varied(const uint64_t stretch[STRETCH])
{
    int distinct = 0;
    for (int i = 0; i < STRETCH; i++) {
        int first = 0;
        while (stretch[first] != stretch[i])
            first++;
        distinct += first == i;
    }
    return distinct >= DISTINCT_VALUES;
}

static int compare_fingerprints(const void *first, const void *second)
{
    const Fingerprint *const a = first, *const b = second;
    return a->hash != b->hash ? (a->hash > b->hash) - (a->hash < b->hash)
                              : (a->row > b->row) - (a->row < b->row);
}

/* Karp and Rabin's rolling hash of the last STRETCH changes. A long table keeps only the small
 * hashes, which are the same ones in both copies. To be freed. */
static Fingerprint *take_fingerprints(const Samples *samples, size_t *count)
{
    const uint64_t largest = UINT64_MAX / (1 + 2 * samples->rows / MOST_FINGERPRINTS);
    Fingerprint *const prints = allocate(MOST_FINGERPRINTS, sizeof *prints);
    uint64_t stretch[STRETCH] = {0}, rolling = 0, oldest_weight = 1, previous = 0;
    for (int i = 0; i < STRETCH; i++)
        oldest_weight *= HASH_MULTIPLIER;
    for (size_t row = 0, changes = 0; row < samples->rows && *count < MOST_FINGERPRINTS; row++) {
        const uint64_t hash = hash_row(samples, row);
        if (hash == previous)
            continue;
        rolling = (rolling + hash - oldest_weight * stretch[changes % STRETCH]) * HASH_MULTIPLIER;
        previous = stretch[changes++ % STRETCH] = hash;
        if (rolling <= largest && is_varied(stretch))
            prints[(*count)++] = (Fingerprint){rolling, row};
    }
    return prints;
}

bool check_repeats(const Samples *samples)
{
    size_t count = 0;
    SCOPED Fingerprint *prints = take_fingerprints(samples, &count);
    qsort(prints, count, sizeof *prints, compare_fingerprints);
    for (size_t i = 1; i < count; i++)
        if (prints[i].hash == prints[i - 1].hash)
            return fail("%s: the rows up to %s repeat those up to %s; " REPEAT_ADVICE,
                        ensemble_label(&samples->ensemble).text,
                        samples_row_label(samples, prints[i].row).text,
                        samples_row_label(samples, prints[i - 1].row).text);
    return true;
}

typedef struct {
    const Samples *samples;
    const double *phibar, *cluster_square;
} Squares;

static double excess_of_square(const void *context, size_t row, double *feature)
{
    const Squares *const squares = context;
    *feature = squares->phibar[row] * squares->phibar[row] - squares->cluster_square[row];
    return squares->samples->weight[row];
}

void check_cluster_estimators(Samples *samples, bool has_users_weights, Notes *notes)
{
    const int column = samples_find(samples, cluster_estimator_name(CLUSTER_PHIBAR2));
    const double *const phibar = samples_observable(samples, PHIBAR);
    if (!samples->is_weighted || column < 0 || !phibar)
        return;
    const Label label = ensemble_label(&samples->ensemble);
    if (has_users_weights) {
        note_remark(notes,
                    "%s: the cluster estimators are replaced by plain values, since these weights "
                    "may depend on the signs of the field",
                    label.text);
        samples_make_estimators_plain(samples);
        return;
    }
    const Squares squares = {samples, phibar, samples->values[column]};
    CLEANUP(binned_free)
    Binned binned = binned_create(&samples->chains, 1, excess_of_square, &squares);
    const Estimate excess = binned_mean(&binned, 0);
    const double rounding = 1e-12 * spread_of(samples, squares.cluster_square).mean;
    if (fabs(excess.value) > fmax(rounding, IDENTITY_TOLERANCE * excess.error)) {
        note_warning(notes,
                     "%s: the cluster estimators do not hold under these weights, and are replaced "
                     "by plain values",
                     label.text);
        samples_make_estimators_plain(samples);
    }
}
