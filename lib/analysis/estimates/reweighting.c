#include "analysis/estimates/reweighting.h"

#include <string.h>

#include "analysis/checks/identities.h"
#include "analysis/estimates/averages.h"
#include "base/memory.h"
#include "io/tables/carried.h"
#include "lattice/convention.h"
#include "lattice/label.h"
#include "stats/weights.h"

/* Below these the result rests on a few rows in a tail, and its error is unreliable too. */
#define MIN_OVERLAP 0.05
enum { MIN_EFFECTIVE_ROWS = 100 };

/* Reweighting in the kappa convention holds that convention's field fixed. The standard field then
 * grows by this factor. */
static double field_ratio(const Samples *samples, const Ensemble *target)
{
    const Convention convention = target->theory.convention;
    return convention_field_scale(convention, &target->theory) /
           convention_field_scale(convention, &samples->ensemble.theory);
}

/* A change of the source or of the hopping term weighs a row by the signs of its field. */
static bool weights_see_signs(const Samples *samples, const Ensemble *target, double ratio)
{
    return ratio != 1 || target->source != samples->ensemble.source;
}

/* The columns, to be freed, with each of measure's as it is for a field `ratio` times as large.
 * Those that may change lie in `copies`. */
static double **rescale_columns(const Samples *samples, double ratio, bool see_signs,
                                double *copies)
{
    double **const columns = allocate((size_t)samples->columns, sizeof *columns);
    for (int column = 0; column < samples->columns; column++) {
        const ColumnInfo *const info = samples_column_info(samples, column);
        columns[column] = samples->values[column];
        if (!info || !(ratio != 1 || info->offset == OFFSET_ACTION ||
                       (see_signs && info->weights == WEIGHTS_BLIND_TO_SIGNS)))
            continue;
        const double factor = pow(ratio, info->field);
        const double offset =
            info->offset == OFFSET_LOG_DENSITY
                ? -(double)theory_field_length(&samples->ensemble.theory) * log(ratio)
                : 0;
        columns[column] = copies + (size_t)column * samples->rows;
        for (size_t row = 0; row < samples->rows; row++)
            columns[column][row] = factor * samples->values[column][row] + offset;
    }
    return columns;
}

/* A source singles out the first component, and measure has averaged some columns over all. Given
 * the mean field, g_min and its cross terms along any axis follow from those along and across it.
 */
static void single_out_first_axis(Samples *moved, double *copies)
{
    const double *const phibar = samples_observable(moved, PHIBAR), *const radius =
                                                                        samples_sizes(moved);
    for (int odd = 0; odd < ODD_POWERS; odd++) {
        const int column = samples_find(moved, observable_name((Observable)(G_MIN + odd)));
        const double *const radial = samples_observable(moved, (Observable)(G_MIN_RADIAL + odd));
        const double *const tangential =
            samples_observable(moved, (Observable)(G_MIN_TANGENTIAL + odd));
        if (column < 0)
            continue;
        double *const along = moved->values[column] = copies + (size_t)column * moved->rows;
        for (size_t row = 0; row < moved->rows; row++) {
            const double share = pow(phibar[row] / radius[row], 2);
            along[row] =
                radial && tangential ? share * radial[row] + (1 - share) * tangential[row] : NAN;
        }
    }
}

/* The correlators have no such columns beside them. `names` has room for those that stay. */
static void drop_isotropic_columns(Notes *notes, Samples *moved, char **names)
{
    int kept = 0;
    for (int column = 0; column < moved->columns; column++) {
        const ColumnInfo *const info = samples_column_info(moved, column);
        names[kept] = moved->names[column];
        moved->values[kept] = moved->values[column];
        kept += !info || !info->is_isotropic;
    }
    if (kept < moved->columns)
        note_remark(notes,
                    "%s: the correlator and the propagator are left out, since at J = 0 they were "
                    "averaged over all directions",
                    ensemble_label(&moved->ensemble).text);
    moved->names = names;
    moved->columns = kept;
}

static double site_terms(const Measurements *measurements, size_t row)
{
    double x[OBSERVABLES];
    measurements_row(measurements, row, x);
    return observed_site_action(&measurements->potential, x);
}

/* Gives the moved rows their action. Returns the change of S/V on each, to be freed. */
static double *change_action(const Samples *samples, const Samples *moved, double ratio)
{
    const Measurements before = measurements_of(samples), after = measurements_of(moved);
    double *const change = allocate(samples->rows, sizeof *change);
    double *const action = samples_observable(moved, ACTION);
    for (size_t row = 0; row < samples->rows; row++) {
        const double old = site_terms(&before, row), gradient = before.column[ACTION][row] - old;
        action[row] += change[row] = (ratio * ratio - 1) * gradient + site_terms(&after, row) - old;
    }
    return change;
}

/* Turns changes of S/V into logarithms of weights, on top of any that the rows have. With the
 * Jacobian their mean is the ratio of the partition functions. */
static void make_log_weights(const Samples *samples, double ratio, double *values)
{
    for (size_t row = 0; row < samples->rows; row++)
        values[row] = (samples->log_weight ? samples->log_weight[row] : 0) +
                      theory_volume(&samples->ensemble.theory) *
                          (theory_components(&samples->ensemble.theory) * log(ratio) - values[row]);
}

/* Beside weights, a model's density says that the rows were drawn from that model. */
static bool survives_weights(const Samples *samples, int column)
{
    const ColumnInfo *const info = samples_column_info(samples, column);
    return samples->is_weighted || !info || info->weights != WEIGHTS_OF_MODEL;
}

static bool write_rows(TableWriter *table, const Samples *moved, const double *log_weights)
{
    bool ok = true;
    size_t row = 0;
    SCOPED bool *is_written = allocate((size_t)moved->columns, sizeof *is_written);
    for (int column = 0; column < moved->columns; column++)
        is_written[column] = survives_weights(moved, column);
    for (int chain = 0; chain < moved->chains.count && ok; chain++) {
        table_forget_cells(table);
        table_put_ensemble(table, &moved->ensemble);
        table_put_parameter(table, "seed", moved->keys[chain].seed);
        table_put_parameter(table, "chain",
                            moved->keys[chain].file ? chain : moved->keys[chain].chain);
        table_keep_cells(table);
        for (; row < moved->chains.ends[chain] && ok; row++) {
            table_put_parameter(table, "traj", moved->traj[row]);
            for (int column = 0; column < moved->columns; column++)
                if (is_written[column])
                    table_put_number(table, moved->names[column], moved->values[column][row]);
            table_put_number(table, "log_weight", log_weights[row]);
            ok = table_end_row(table);
        }
    }
    return ok;
}

/* The rows end with the target's own columns. Those of the ensemble join them, or in rows of
 * configurations travel in a comment, as they came. */
static void carry(TableWriter *table, const Samples *samples, const ReweightingTarget *target)
{
    CLEANUP(labels_free) RowLabels labels = {0};
    labels_merge(&labels, &samples->labels);
    labels_remove(&labels, "m2_err"); /* of a tuned mass, which the target has left */
    labels_remove(&labels, "kappa_err");
    for (RowCell cell = {0}; target->carried && row_next(target->carried, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        labels_remove(&labels, name);
    }
    if (target->as_rows) {
        CLEANUP(row_free) TableRow travelling = labels_row(&labels, ROLES_CARRIED | ROLE_GIVEN);
        CLEANUP(text_free) Text note = {0};
        if (travelling.names.length)
            carried_write_note(&target->ensemble, &travelling, &note);
        table_add_provenance(table, text_string(&note));
        labels_keep(&labels, ROLE_CHOSEN);
    }
    table_pass_on(table, &labels, ROLES_BEYOND_ENSEMBLE);
    if (target->carried)
        row_append(&table->carried, target->carried);
}

bool reweighting_write(TableWriter *table, Samples *samples, const ReweightingTarget *wanted)
{
    const Ensemble *const target = &wanted->ensemble;
    const Label label = ensemble_label(target);
    static const Observable needed[] = {PHIBAR, PHI2, PHI4, ACTION};
    if (!samples_have(samples, needed, LENGTH(needed)) || !samples_sizes(samples))
        return note_failure(&table->notes,
                            "%s: reweighting needs the theory, phibar, phi2, phi4 and action, and "
                            "with several components radius",
                            ensemble_label(&samples->ensemble).text);
    if (fmax(site_potential(target).degree, site_potential(&samples->ensemble).degree) > QUARTIC &&
        !samples_observable(samples, PHI6))
        return note_failure(
            &table->notes,
            "%s: reweighting with a sixth power needs phi6; use measure --sixth-power", label.text);
    if (ensemble_defect(target))
        return note_failure(&table->notes, "%s: %s", label.text, ensemble_defect(target));
    const double ratio = field_ratio(samples, target);
    SCOPED double *copies = allocate((size_t)samples->columns * samples->rows, sizeof *copies);
    const bool see_signs = weights_see_signs(samples, target, ratio);
    SCOPED double **columns = rescale_columns(samples, ratio, see_signs, copies);
    Samples moved = *samples;
    moved.ensemble = *target;
    moved.values = columns;
    SCOPED char **names = allocate((size_t)samples->columns, sizeof *names);
    if (ensemble_is_isotropic(&samples->ensemble) && !ensemble_is_isotropic(target)) {
        single_out_first_axis(&moved, copies);
        drop_isotropic_columns(&table->notes, &moved, names);
    }
    if (see_signs)
        samples_make_estimators_plain(&moved);
    SCOPED double *log_weights = change_action(samples, &moved, ratio);
    make_log_weights(samples, ratio, log_weights);
    SCOPED double *weights = allocate(samples->rows, sizeof *weights);
    weights_from_logarithms(log_weights, samples->rows, weights);
    const double effective = weights_effective_rows(weights, samples->rows);
    if (!(effective >= fmax(MIN_OVERLAP * weights_effective_rows(samples->weight, samples->rows),
                            MIN_EFFECTIVE_ROWS)))
        return note_failure(
            &table->notes,
            "%s: too little overlap, with weights worth %.0f of %zu rows; generate an ensemble "
            "nearer to it",
            label.text, effective, samples->rows);

    carry(table, samples, wanted);
    if (wanted->as_rows)
        return write_rows(table, &moved, log_weights);
    moved.weight = weights;
    table_put_ensemble(table, target);
    table_put_rough(table, "n_eff", "", effective);
    averages_put(table, &moved,
                 &(Averaging){.plain = true,
                              .asked = PHASE_SYMMETRIC,
                              .phase = PHASE_SYMMETRIC,
                              .is_reweighted = true,
                              .with_ess = samples->is_weighted});
    return table_end_row(table);
}
