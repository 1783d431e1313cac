#include "analysis/estimates/averages.h"

#include "analysis/checks/diagnostics.h"
#include "analysis/checks/model_weights.h"
#include "analysis/estimates/effective_mass.h"
#include "analysis/estimates/field_averages.h"
#include "analysis/estimates/overlap.h"
#include "analysis/estimates/pole_mass.h"
#include "analysis/estimates/two_point.h"
#include "analysis/rows/stage.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "lattice/one_component.h"
#include "stats/weights.h"

static bool has_field(const Samples *samples)
{
    return samples->ensemble.theory.lattice.dimensions && samples_observable(samples, PHIBAR) &&
           samples_sizes(samples);
}

static void explain_constants(Notes *notes, const Samples *samples, const Binned *columns)
{
    const Label label = ensemble_label(&samples->ensemble);
    const char *constant = NULL;
    for (int column = 0; column < samples->columns; column++)
        if (columns->spread[column] == 0 && !samples_is_fixed(samples, column))
            constant = samples->names[column];
    if (samples->rows == 1)
        note_remark(notes, "%s: errors are nan, since there is a single row", label.text);
    else if (constant)
        note_remark(notes, "%s: the error of '%s' is nan, since the column is constant", label.text,
                    constant);
}

static void put_columns(TableWriter *table, const Samples *samples, const Binned *columns,
                        const FieldAverages *field)
{
    for (int column = 0; column < samples->columns; column++) {
        const char *const name = samples->names[column];
        const bool fixed = samples_is_fixed(samples, column);
        Estimate mean = fixed ? (Estimate){columns->mean[column], 0} : binned_mean(columns, column);
        if (field && !fixed)
            mean = field_averages_refine(field, name, mean);
        table_put_estimate(table, name, mean.value, mean.error);
        table_put_rough(table, name, "_tau", fixed ? NAN : binned_tau(columns, column));
        stage_mark_mean(table, samples, column);
    }
}

/* The transverse correlator has a symmetry of its own, under which the lightest state is odd. */
static void put_goldstone_pole(TableWriter *table, const Samples *samples, const Binned *columns)
{
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, TRANSVERSE_PREFIX);
    if (!correlator.column)
        return;
    correlator.phibar = -1;
    CLEANUP(notes_discard) Notes unused = {0};
    const PoleMass pole =
        pole_mass(&unused, samples, &correlator, columns, true, (Estimate){NAN, NAN});
    if (pole.is_bound)
        note_doubt(&table->notes, DOUBT_M_POLE,
                   "%s: m_goldstone_pole is only an upper bound; take a longer axis",
                   ensemble_label(&samples->ensemble).text);
    table_put_estimate(table, "m_goldstone_pole", pole.mass.value, pole.mass.error);
    table_put_count(table, "m_goldstone_pole_is_bound", pole.is_bound);
}

/* `unsettled` is the notes' count before this ensemble. */
static void put_derived(TableWriter *table, const Samples *samples, const Binned *columns,
                        const FieldAverages *field, bool without_masses, size_t unsettled)
{
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(samples, CORRELATOR_PREFIX);
    const bool has_modes = correlator.column && !samples->ensemble.constrained,
               has_masses = has_modes && !without_masses;
    field_averages_put(table, field);
    if (has_masses) {
        const bool is_even = field->well.side == 0 && samples->ensemble.source == 0;
        const Estimate m_r = binned_mean(&field->direct.quantities, DIRECT_M_R);
        effective_mass_put(table, samples, &correlator, columns);
        pole_mass_put(table, pole_mass(&table->notes, samples, &correlator, columns, is_even, m_r));
    }
    field_averages_put_all(table, field);
    table_put_count(table, "unsettled", table->notes.unsettled - unsettled);
    table_put_parameter(table, "first_seed", samples->keys->seed);
    if (has_masses)
        effective_mass_put_kind(table, &correlator);
    if (has_modes)
        field_averages_put_low_modes(table, field);
    if (theory_components(&samples->ensemble.theory) > 1) {
        field_averages_put_transverse(table, field);
        if (has_masses)
            put_goldstone_pole(table, samples, columns);
    }
}

/* Either column without the other is what cutting a table leaves. */
static void check_radius(Notes *notes, const Samples *samples)
{
    const bool is_vector = theory_components(&samples->ensemble.theory) > 1,
               has_radius = samples_find(samples, "radius") >= 0;
    const Label label = ensemble_label(&samples->ensemble);
    if (samples_find(samples, "phibar") < 0)
        return;
    if (is_vector && !has_radius)
        note_warning(notes, "%s: chi and the other results of the field need the column 'radius'",
                     label.text);
    if (has_radius && !is_vector)
        note_warning(notes,
                     "%s: there is a column 'radius' but none 'components', so the field is taken "
                     "to have one component",
                     label.text);
}

/* Must come before any row is dropped. */
static void put_escaped(TableWriter *table, const Samples *samples)
{
    const size_t escaped = wells_count_escaped(samples);
    if (escaped)
        note_warning(&table->notes,
                     "%s: %zu of %zu rows have left the false vacuum, so the results are not its",
                     ensemble_label(&samples->ensemble).text, escaped, samples->rows);
    table_put_count(table, "escaped", escaped);
}

Well averages_put(TableWriter *table, Samples *samples, const Averaging *averaging)
{
    const size_t unsettled = table->notes.unsettled;
    check_radius(&table->notes, samples);
    const bool of_field = has_field(samples),
               has_model = !averaging->is_reweighted && model_weights_apply(samples);
    const ModelWeights model =
        has_model ? model_weights(&table->notes, samples) : (ModelWeights){0};
    if (of_field && samples->seeks_false_vacuum)
        put_escaped(table, samples);
    CLEANUP(field_averages_free) FieldAverages field = {0};
    if (of_field)
        field = field_averages(&table->notes, samples, averaging);
    else
        field.overlaps_little = overlap_warn(&table->notes, samples, NULL);
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    explain_constants(&table->notes, samples, &columns);
    /* A fault that has been named would show again here, as a slow run or a heavy tail. */
    if (!field.is_stuck && field.overlaps_little)
        diagnostics_warn_unweighted(&table->notes, samples, false);
    else if (!field.is_stuck)
        diagnostics_warn(&table->notes, samples, &columns, !field.direct.wild.count);
    table_put_count(table, "n", samples->rows);
    if (averaging->with_ess || has_model)
        table_put_rough(table, "ess", "",
                        has_model ? model.ess
                                  : weights_effective_fraction(samples->weight, samples->rows));
    if (has_model)
        table_put_estimate(table, "log_z", model.log_z.value, model.log_z.error);
    /* The means come before what is derived from them, but must keep clear of its names. */
    const RowPlace place = row_end(&table->row);
    if (of_field)
        put_derived(table, samples, &columns, &field, averaging->without_masses, unsettled);
    samples_avoid_names(samples, &table->row);
    CLEANUP(row_free) TableRow derived = row_split(&table->row, place);
    put_columns(table, samples, &columns, of_field ? &field : NULL);
    row_append(&table->row, &derived);
    return field.well;
}

static bool write_two_point(TableWriter *table, Samples *samples, const Averaging *averaging,
                            AverageRows rows)
{
    if (has_field(samples)) { /* for its wells and its warnings */
        FieldAverages field = field_averages(&table->notes, samples, averaging);
        field_averages_free(&field);
    }
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    diagnostics_warn_unweighted(&table->notes, samples, true);
    return (rows == ROWS_OF_DISTANCES ? correlator_write : propagator_write)(table, samples,
                                                                             &columns);
}

bool averages_write(TableWriter *table, SampleSet *set, Averaging averaging, AverageRows rows)
{
    const Phase asked = averaging.asked;
    /* Keeping to one well changes the rows, so every phase is settled first. */
    SCOPED Phase *phases = allocate(set->count, sizeof *phases);
    for (size_t i = 0; i < set->count; i++) {
        const Theory *const theory = &set->items[i].ensemble.theory;
        const char *const defect = components_defect(theory_components(theory), NEEDS_ONE_WELL);
        if (asked == PHASE_BROKEN && defect)
            return fail("%s: %s: %s", theory_label(theory).text,
                        averaging.seeks_false_vacuum ? "--false-vacuum" : "--phase broken", defect);
        if (averaging.seeks_false_vacuum && !(fabs(set->items[i].ensemble.source) > 0))
            return fail("%s: a false vacuum needs a source", theory_label(theory).text);
        set->items[i].seeks_false_vacuum = averaging.seeks_false_vacuum;
        averaging.with_ess = averaging.with_ess || set->items[i].is_weighted;
        const bool as_before = i > 0 && samples_share_theory(&set->items[i], &set->items[i - 1]);
        phases[i] = asked != PHASE_AUTO ? asked
                    : as_before         ? phases[i - 1]
                                        : phase_of_theory(&set->items[i], set->items, set->count);
    }
    size_t one_well = 0, whole = 0;
    for (size_t i = 0; i < set->count; i++) {
        Samples *const samples = &set->items[i];
        averaging.phase = phases[i];
        table->notes.doubts = 0;
        table_pass_on(table, &samples->labels, ROLES_BEYOND_ENSEMBLE);
        if (rows != ROWS_OF_ENSEMBLES) {
            if (!write_two_point(table, samples, &averaging, rows))
                return false;
            continue;
        }
        table_put_ensemble(table, &samples->ensemble);
        const Well well = averages_put(table, samples, &averaging);
        one_well += well.tunnelled > 0 || (well.side && well.stuck);
        whole += has_field(samples) && !samples->ensemble.constrained && !well.side;
        if (!table_end_row(table))
            return false;
    }
    if (one_well && whole)
        note_warning(&table->notes,
                     "%zu rows describe one well and %zu both, so chi, xi and what follows from "
                     "them change meaning; chi_all, xi_all and chi_abs mean the same in every row",
                     one_well, whole);
    return true;
}
