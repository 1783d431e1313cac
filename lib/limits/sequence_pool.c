#include <string.h>

#include "base/memory.h"
#include "limits/sequences.h"
#include "stats/linear.h"

/* The rows of a sequence at one place. */
typedef struct {
    const Sequence *sequence;
    SequenceRow **rows;
    size_t count;
    const char *abscissa; /* its name */
    Notes *notes;
} Repeats;

static bool check_labels(const Repeats *repeats)
{
    CLEANUP(labels_free) RowLabels merged = {0};
    for (size_t i = 0; i < repeats->count; i++)
        labels_merge(&merged, &repeats->rows[i]->labels);
    for (const LabelCell *cell = merged.cells; cell < merged.cells + merged.count; cell++)
        if (cell->is_disputed && (cell->role & ROLES_OF_LABELS))
            return note_failure(
                repeats->notes,
                "%s: two rows have the %s %g, and differ in '%s'; keep one, or name "
                "the column that tells sequences apart with --by",
                sequence_label(repeats->sequence).text, repeats->abscissa,
                repeats->rows[0]->abscissa.value, cell->name);
    return true;
}

/* They are in the order of their first column, so a copy follows its original. */
static bool check_distinct(const Repeats *repeats)
{
    for (size_t i = 1; i < repeats->count; i++) {
        const Estimate a = repeats->rows[i - 1]->values[0], b = repeats->rows[i]->values[0];
        if (a.value == b.value && a.error == b.error && a.error > 0)
            return note_failure(repeats->notes,
                                "%s: the row with the %s %g is given more than once; keep one, or "
                                "name a column that tells sequences apart with --by",
                                sequence_label(repeats->sequence).text, repeats->abscissa,
                                repeats->rows[0]->abscissa.value);
    }
    return true;
}

/* An exact value outweighs all the others. */
static Estimate weighted_mean(const Repeats *repeats, int column)
{
    double weight = 0, sum = 0;
    for (size_t i = 0; i < repeats->count; i++) {
        const Estimate own = repeats->rows[i]->values[column];
        if (own.error == 0 && !isnan(own.value))
            return own;
        if (!isnan(own.value + own.error)) {
            weight += pow(own.error, -2);
            sum += own.value * pow(own.error, -2);
        }
    }
    return weight > 0 ? (Estimate){sum / weight, 1 / sqrt(weight)} : (Estimate){NAN, NAN};
}

static bool pool_column(const Repeats *repeats, int column, const char *name)
{
    const Estimate mean = weighted_mean(repeats, column);
    double chi2 = 0, dof = -1;
    for (size_t i = 0; i < repeats->count; i++) {
        const Estimate own = repeats->rows[i]->values[column];
        if (isnan(own.value + own.error))
            continue;
        chi2 += own.value == mean.value ? 0 : pow((own.value - mean.value) / own.error, 2);
        dof++;
    }
    repeats->rows[0]->values[column] = mean;
    if (dof > 0 && (isinf(chi2) || chi2_probability(chi2, dof) < BAD_FIT_PROBABILITY))
        return note_failure(repeats->notes,
                            "%s: the rows with the %s %g disagree in '%s'; name the column that "
                            "changes with --against, or one that tells sequences apart with --by",
                            sequence_label(repeats->sequence).text, repeats->abscissa,
                            repeats->rows[0]->abscissa.value, name);
    return true;
}

static bool pool_repeats(const Repeats *repeats, const SequenceOptions *options)
{
    bool ok = true;
    for (int column = 0; column < options->column_count && ok; column++)
        ok = pool_column(repeats, column, options->columns[column].name);
    for (size_t i = 1; i < repeats->count; i++)
        repeats->rows[0]->has_bound = repeats->rows[0]->has_bound || repeats->rows[i]->has_bound;
    return ok;
}

bool sequence_pool(Sequence *sequence, const SequenceOptions *options, Notes *notes)
{
    SequenceRow **const rows = sequence->rows;
    size_t kept = 0;
    for (size_t first = 0, end = 1; first < sequence->count; first = end++) {
        while (end < sequence->count && rows[end]->abscissa.value == rows[first]->abscissa.value)
            end++;
        const Repeats repeats = {.sequence = sequence,
                                 .rows = rows + first,
                                 .count = end - first,
                                 .abscissa = options->against ? options->against : "extent",
                                 .notes = notes};
        if (repeats.count > 1 && !(check_labels(&repeats) && check_distinct(&repeats)))
            return false;
        /* Measured abscissas are equal only by rounding, so their rows stay apart. */
        const bool is_pooled = options->is_scan || !(rows[first]->abscissa.error > 0);
        if (repeats.count > 1 && is_pooled && !pool_repeats(&repeats, options))
            return false;
        for (size_t i = first; i < (is_pooled ? first + 1 : end); i++)
            rows[kept++] = rows[i];
    }
    sequence->count = kept;
    return true;
}
