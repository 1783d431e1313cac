#include "limits/crossings.h"

#include <stdlib.h>

#include "base/memory.h"
#include "io/tables/groups.h"
#include "limits/finite_size.h"
#include "stats/interpolation.h"

enum { SCANNED, BINDER, COLUMNS };

/* Noise may take a scan back and forth across the value, but by no more than this many errors. */
#define WITHIN_NOISE 4.0

/* The rows of a sequence that have a value. */
typedef struct {
    const SequenceRow **rows;
    double *x;
    Estimate *y; /* less the target; or the logarithm of their ratio, in which ξ is nearly linear */
    size_t count;
    bool is_logarithmic;
} Scan;

static void scan_free(Scan *scan)
{
    free(scan->rows);
    free(scan->x);
    free(scan->y);
}

static Scan scan_of(const Sequence *sequence, double target)
{
    Scan scan = {.rows = allocate(sequence->count, sizeof(SequenceRow *)),
                 .x = allocate(sequence->count, sizeof(double)),
                 .y = allocate(sequence->count, sizeof(Estimate)),
                 .is_logarithmic = target > 0};
    for (size_t i = 0; i < sequence->count; i++) {
        const double value = sequence->rows[i]->values[SCANNED].value;
        if (!isnan(value))
            scan.rows[scan.count++] = sequence->rows[i];
        if (value <= 0)
            scan.is_logarithmic = false;
    }
    for (size_t i = 0; i < scan.count; i++) {
        const Estimate y = scan.rows[i]->values[SCANNED];
        scan.x[i] = scan.rows[i]->abscissa.value;
        scan.y[i] = scan.is_logarithmic ? (Estimate){log(y.value / target), y.error / y.value}
                                        : (Estimate){y.value - target, y.error};
    }
    return scan;
}

/* Finds the rows on either side of the crossing. Fails, quietly, unless there is just one; `right`
 * is then 0 if there is none. */
static bool find_bracket(const Scan *scan, size_t *left, size_t *right)
{
    *right = 0;
    for (size_t i = 1; i < scan->count; i++) {
        if ((scan->y[i - 1].value > 0) == (scan->y[i].value > 0))
            continue;
        if (*right == 0)
            *left = i - 1;
        *right = i;
    }
    if (*right == 0)
        return false;
    bool is_single = (scan->y[*left].value > 0) != (scan->y[*right].value > 0);
    for (size_t i = *left + 1; i < *right; i++)
        is_single = is_single && fabs(scan->y[i].value) < WITHIN_NOISE * scan->y[i].error;
    return is_single;
}

/* Two rows show no curvature. The shift on interpolating the column itself, and not its logarithm,
 * stands in for it. */
static double error_of_interpolation(const Scan *scan, const Zero *zero)
{
    if (zero->rival.count != zero->stencil.count || !scan->is_logarithmic)
        return zero->rival.place - zero->stencil.place;
    const size_t *const node = zero->stencil.node;
    return scan->y[node[0]].value * scan->y[node[1]].value / (2 * zero->slope);
}

static Crossing crossing_of(const Scan *scan, const Zero *zero, double target)
{
    SCOPED Estimate *binder = allocate(scan->count, sizeof *binder);
    for (size_t i = 0; i < scan->count; i++)
        binder[i] = scan->rows[i]->values[BINDER];
    return (Crossing){
        .lattice = scan->rows[0]->lattice,
        .mass = {zero->stencil.place, hypot(zero->noise, error_of_interpolation(scan, zero))},
        .binder = interpolation_at(zero, binder),
        .slope = (scan->is_logarithmic ? 1 : target) / zero->slope};
}

/* Any other coupling that changes along the scan is a result too, such as m² in a scan of κ. */
static void put_changing_couplings(TableWriter *output, const Sequence *sequence, const Scan *scan,
                                   const Zero *zero, double error)
{
    const RowLabels *const labels = &sequence->labels;
    SCOPED Estimate *values = allocate(scan->count, sizeof *values);
    for (const LabelCell *cell = labels->cells; cell < labels->cells + labels->count; cell++) {
        if (!cell->is_disputed || !cell->info || row_has(&output->row, cell->name) ||
            !(cell->info->role & ROLES_OF_COUPLINGS))
            continue;
        for (size_t i = 0; i < scan->count; i++)
            values[i].value = labels_number(&scan->rows[i]->labels, cell->name);
        const size_t left = zero->stencil.node[0], right = zero->stencil.node[1];
        const double slope =
            (values[right].value - values[left].value) / (scan->x[right] - scan->x[left]);
        table_put_estimate(output, cell->name, interpolation_at(zero, values).value,
                           fabs(slope) * error);
    }
}

typedef struct {
    const CrossingJob *job;
    SequenceOptions options;
    bool scans_given_column;
    TableWriter *output;
} Task;

static void put_crossing(const Task *task, const RowLabels *labels, const Crossing *crossing)
{
    TableWriter *const output = task->output;
    table_put_labels(output, labels, ROLE_SIZE);
    table_put_estimate(output, task->job->against, crossing->mass.value, crossing->mass.error);
    if (task->scans_given_column)
        table_mark_as_given(output, task->job->against);
    table_put_number(output, "slope", crossing->slope);
    table_put_estimate(output, "binder", crossing->binder.value, crossing->binder.error);
    table_pass_on(output, labels, ROLES_OF_LABELS | ROLE_RESULT);
}

static bool find_crossing(const Task *task, Sequence *sequence, Crossing *crossing)
{
    const CrossingJob *const job = task->job;
    Notes *const notes = &task->output->notes;
    if (!sequence_pool(sequence, &task->options, notes))
        return false;
    CLEANUP(scan_free) Scan scan = scan_of(sequence, job->target);
    size_t left = 0, right;
    const bool is_single = find_bracket(&scan, &left, &right);
    if (right == 0)
        return note_failure(notes, "%s: %s does not cross %g; move or widen the scan",
                            sequence_label(sequence).text, task->options.columns->name,
                            job->target);
    if (!is_single)
        return note_failure(notes,
                            "%s: %s crosses %g more than once; narrow the scan, tell several scans "
                            "apart with --by, or for xi average with --phase symmetric",
                            sequence_label(sequence).text, task->options.columns->name,
                            job->target);
    const Zero zero = interpolation_zero(scan.x, scan.y, scan.count, left, right);
    *crossing = crossing_of(&scan, &zero, job->target);
    if (job->predicted_extent)
        return true;
    put_crossing(task, &sequence->labels, crossing);
    put_changing_couplings(task->output, sequence, &scan, &zero, crossing->mass.error);
    return table_end_row(task->output);
}

/* A theory's sizes come in rising order. */
static bool write_prediction(const Task *task, const Group *theory, const Crossing *crossings)
{
    if (theory->count < 2)
        return note_failure(&task->output->notes, "--predict needs the scans of two sizes");
    const size_t *const last = &theory->members[theory->count - 1];
    const Crossing predicted = crossing_predict(&crossings[last[-1]], &crossings[last[0]],
                                                task->job->nu, task->job->predicted_extent);
    put_crossing(task, &theory->labels, &predicted);
    return table_end_row(task->output);
}

static const char *default_column(TableReader *input)
{
    return table_peek(input) && table_is_physical(input) ? "xi/length" : "xi/N";
}

bool crossings_write(TableReader *input, const CrossingJob *job, TableWriter *output)
{
    SequenceColumn columns[COLUMNS] = {job->column, {.name = "binder", .is_optional = true}};
    if (!job->column.name)
        columns[SCANNED].name = default_column(input);
    Task task = {.job = job,
                 .options = {.columns = columns,
                             .column_count = COLUMNS,
                             .against = job->against,
                             .is_scan = true},
                 .output = output};
    CLEANUP(sequences_free) Sequences scans = {0};
    if (table_failed(input) || !sequences_read(input, &task.options, &scans))
        return false;
    task.scans_given_column = scans.is_given[COLUMNS];
    table_add_provenance(output, text_string(&input->provenance));
    sequences_form(&scans, &task.options, &output->notes);

    SCOPED Crossing *crossings = allocate(scans.count, sizeof *crossings);
    CLEANUP(groups_free) Groups theories = {.roles = ROLES_OF_LABELS & ~(ROLE_SIZE | ROLE_LENGTH)};
    bool ok = true;
    for (size_t i = 0; i < scans.count && ok; i++) {
        const bool is_found = find_crossing(&task, &scans.items[i], &crossings[i]);
        if (is_found && job->predicted_extent)
            groups_add(&theories, &scans.items[i].labels, i);
        ok = table_goes_on(output, is_found);
    }
    for (size_t i = 0; i < theories.count && ok; i++)
        ok = table_goes_on(output, write_prediction(&task, &theories.items[i], crossings));
    return ok;
}
