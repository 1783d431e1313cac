#include "analysis/rows/samples.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "lattice/label.h"
#include "stats/weights.h"

void sample_set_free(SampleSet *set)
{
    for (Samples *samples = set->items; set->count > 0; samples++, set->count--) {
        for (int column = 0; column < samples->columns; column++) {
            free(samples->names[column]);
            free(samples->values[column]);
        }
        free(samples->names);
        free(samples->values);
        free((void *)samples->chains.ends);
        free(samples->keys);
        free(samples->traj);
        free(samples->log_weight);
        free(samples->weight);
        labels_free(&samples->labels);
    }
    free(set->items);
}

int samples_find(const Samples *samples, const char *name)
{
    int other_case = -1;
    for (int column = samples->columns - 1; column >= 0; column--) {
        if (!strcmp(samples->names[column], name))
            return column;
        if (!strcasecmp(samples->names[column], name))
            other_case = column;
    }
    return other_case;
}

bool samples_share_theory(const Samples *a, const Samples *b)
{
    return theory_equal(&a->ensemble.theory, &b->ensemble.theory) &&
           labels_compare(&a->labels, &b->labels, ROLE_CHOSEN) == 0;
}

bool samples_is_fixed(const Samples *samples, int column)
{
    return samples->ensemble.constrained && (column == samples_find(samples, "phibar") ||
                                             samples->values[column] == samples_sizes(samples));
}

Label samples_row_label(const Samples *samples, size_t row)
{
    int chain = 0;
    while (samples->chains.ends[chain] <= row)
        chain++;
    const ChainKey key = samples->keys[chain], first = samples->keys[0],
                   last = samples->keys[samples->chains.count - 1];
    Label label = {""};
    label_add(&label, "file", " ", last.file > 1 ? key.file : NAN);
    label_add(&label, "seed", " ", first.seed != last.seed ? key.seed : NAN);
    label_add(&label, "chain", " ", key.file == 0 && samples->chains.count > 1 ? key.chain : NAN);
    label_add(&label, key.file == 0 ? "traj" : "line", " ", samples->traj[row]);
    return label;
}

double *samples_observable(const Samples *samples, Observable observable)
{
    const int column = samples_find(samples, observable_name(observable));
    return column < 0 ? NULL : samples->values[column];
}

const double *samples_sizes(const Samples *samples)
{
    return samples_observable(samples,
                              observable_of_size(theory_components(&samples->ensemble.theory)));
}

Spread samples_spread(const Samples *samples, Observable observable)
{
    const double *const values = samples_observable(samples, observable);
    return values ? spread_of(samples, values) : (Spread){NAN, NAN};
}

bool samples_have(const Samples *samples, const Observable *needed, int count)
{
    for (int i = 0; i < count; i++)
        if (!samples_observable(samples, needed[i]))
            return false;
    return theory_is_known(&samples->ensemble.theory);
}

void samples_keep(Samples *samples, const bool *keep)
{
    size_t *const ends = (size_t *)samples->chains.ends, kept = 0, row = 0;
    int chains = 0;
    for (int chain = 0; chain < samples->chains.count; chain++) {
        for (; row < ends[chain]; kept += keep[row++]) {
            samples->traj[kept] = samples->traj[row];
            if (samples->is_weighted)
                samples->log_weight[kept] = samples->log_weight[row];
            for (int column = 0; column < samples->columns; column++)
                samples->values[column][kept] = samples->values[column][row];
        }
        samples->keys[chains] = samples->keys[chain];
        if (kept > (chains ? ends[chains - 1] : 0))
            ends[chains++] = kept;
    }
    samples->rows = kept;
    samples->chains.count = chains;
    if (samples->is_weighted)
        weights_from_logarithms(samples->log_weight, kept, samples->weight);
}

static bool is_column(const Samples *samples, const char *name, size_t length)
{
    for (int column = 0; column < samples->columns; column++)
        if (!strncmp(samples->names[column], name, length) && !samples->names[column][length])
            return true;
    return false;
}

static bool is_written(const Samples *samples, const TableRow *row, const char *name)
{
    const char *const suffix = strrchr(name, '_');
    const bool is_companion = suffix && (!strcmp(suffix, "_err") || !strcmp(suffix, "_tau"));
    SCOPED char *stem = copy_part(name, is_companion ? (size_t)(suffix - name) : strlen(name));
    return row_reserves(row, name) || row_has(row, stem) ||
           (is_companion && is_column(samples, stem, strlen(stem)));
}

void samples_avoid_names(Samples *samples, const TableRow *row)
{
    for (int column = 0; column < samples->columns; column++) {
        if (!is_written(samples, row, samples->names[column]))
            continue;
        Text name = {0};
        text_printf(&name, "%s_mean", samples->names[column]);
        while (is_column(samples, name.data, name.length))
            text_printf(&name, "_mean");
        free(samples->names[column]);
        samples->names[column] = name.data;
        column = -1; /* its own X_err may now clash with an earlier column */
    }
}

const ColumnInfo *samples_column_info(const Samples *samples, int column)
{
    const ColumnMeaning meaning = column_meaning_in_any_case(samples->names[column]);
    if (column_role(meaning) != ROLE_OBSERVABLE)
        return NULL;
    return meaning.info->is_of_vector && theory_components(&samples->ensemble.theory) == 1
               ? NULL
               : meaning.info;
}

void samples_make_estimators_plain(Samples *samples)
{
    const double *const phibar = samples_observable(samples, PHIBAR);
    const double *const g_min = samples_observable(samples, G_MIN);
    for (ClusterEstimator estimator = 0; estimator < CLUSTER_ESTIMATORS; estimator++) {
        const int column = samples_find(samples, cluster_estimator_name(estimator));
        for (size_t row = 0; row < samples->rows && column >= 0; row++)
            samples->values[column][row] = cluster_estimator_plain(
                estimator, phibar ? phibar[row] : NAN, g_min ? g_min[row] : NAN);
    }
}

static double column_features(const void *context, size_t row, double *features)
{
    const Samples *const samples = context;
    for (int column = 0; column < samples->columns; column++)
        features[column] = samples->values[column][row];
    return samples_weight(samples, row);
}

Binned samples_bin(const Samples *samples)
{
    return binned_create(&samples->chains, samples->columns, column_features, samples);
}

Spread spread_of(const Samples *samples, const double *values)
{
    double sum = 0, squares = 0;
    for (size_t row = 0; row < samples->rows; row++) {
        const double x = values[row] - values[0], weight = samples_weight(samples, row);
        sum += weight * x;
        squares += weight * x * x;
    }
    const double count = (double)samples->rows, mean = sum / count;
    return (Spread){values[0] + mean, sqrt(fmax(0, squares / count - mean * mean))};
}
