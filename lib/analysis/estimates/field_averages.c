#include "analysis/estimates/field_averages.h"

#include <string.h>

#include "analysis/estimates/overlap.h"
#include "base/memory.h"
#include "lattice/label.h"

/* A quantity that cannot fluctuate, such as U1 at a given source, is exact. */
static Estimate quantity(const Direct *direct, bool constrained, int index)
{
    Estimate estimate = binned_mean(&direct->quantities, index);
    if (constrained ? index == PHIBAR || index == DIRECT_ABS_PHIBAR : index == DIRECT_U1)
        estimate.error = 0;
    else if (direct->improved) /* exact for the free field, but for rounding */
        estimate.error = fmax(estimate.error, 1e-10 * fmax(fabs(estimate.value), 1e-3));
    return estimate;
}

static Estimate with_cut(const FieldAverages *field, int index, Estimate estimate)
{
    return (Estimate){estimate.value, hypot(estimate.error, field->cut_shift[index])};
}

static void take_all_rows(FieldAverages *field, const Direct *all)
{
    field->chi_all = quantity(all, field->constrained, DIRECT_CHI);
    field->chi_abs = quantity(all, field->constrained, DIRECT_CHI_ABS);
    field->xi_all = field->constrained ? (Estimate){NAN, NAN} : quantity(all, false, DIRECT_XI);
}

/* Returns whether the well is empty where it is cut. If not, the identities have a term there. */
static bool measure_cut(FieldAverages *field, const Samples *samples)
{
    bool reaches_zero;
    SCOPED double *mask = wells_narrower_cut(samples, &reaches_zero);
    if (!mask)
        return true;
    CLEANUP(direct_free) Direct wide = direct_estimate(samples, NULL, false);
    CLEANUP(direct_free) Direct narrow = direct_estimate(samples, mask, false);
    for (int i = 0; i < DIRECT_QUANTITIES; i++) /* fmax turns a nan into 0 */
        field->cut_shift[i] = fmax(0, fabs(narrow.quantities.mean[i] - wide.quantities.mean[i]));
    return !reaches_zero;
}

static void explain_wells(Notes *notes, const Samples *samples, const Averaging *averaging,
                          FieldAverages *field)
{
    const Label label = ensemble_label(&samples->ensemble);
    const Well well = field->well;
    const bool one_well = well.tunnelled || well.stuck;
    const bool is_sharp = one_well && phase_of_rows(samples) == PHASE_BROKEN;
    field->is_stuck = well.stuck && averaging->phase != PHASE_BROKEN &&
                      (!is_sharp || averaging->phase == PHASE_SYMMETRIC);
    if (field->is_stuck)
        note_warning(notes,
                     "%s: the chains %s tunnel to the other sign of phibar, so the results are not "
                     "those of the whole theory; cluster-gen samples both wells",
                     label.text, well.side ? "never" : "seldom");
    else if (one_well && !is_sharp && averaging->asked == PHASE_BROKEN)
        note_doubt(notes, DOUBT_CUT,
                   "%s: the results depend on where the well is cut; their errors count that",
                   label.text);
    if (well.tunnelled && samples->ensemble.source == 0)
        note_remark(notes, "%s: %zu rows tunnelled to the other well, and are reflected",
                    label.text, well.tunnelled);
    else if (well.tunnelled)
        note_remark(notes, "%s: %zu rows tunnelled to the other well, and are dropped", label.text,
                    well.tunnelled);
}

static void warn_of_identities(Notes *notes, const Samples *samples, const Direct *direct)
{
    const Label label = ensemble_label(&samples->ensemble);
    Pull worst = 0;
    for (Pull pull = 0; pull < PULLS; pull++)
        if (fabs(direct->pull[pull]) > fabs(direct->pull[worst]) || isnan(direct->pull[worst]))
            worst = pull;
    if (direct->wild.count)
        note_warning(notes,
                     "%s: %zu of %zu rows are wild, far from any that the action gives (%s); they "
                     "count in the means, which are plain, and not in the pulls",
                     label.text, direct->wild.count, samples->rows, direct->wild.names.data);
    const bool is_ward = fabs(direct->ward_pull) > fabs(direct->pull[worst]);
    if (!direct->identities_hold)
        note_warning(notes,
                     "%s: an exact identity fails (%s is %.1f), so the rows do not follow this "
                     "action; using plain estimators",
                     label.text, is_ward ? "pull_ward" : pull_name(worst),
                     is_ward ? direct->ward_pull : direct->pull[worst]);
}

static void explain_nan(Notes *notes, const Samples *samples, const double *value)
{
    const Label label = ensemble_label(&samples->ensemble);
    if (isnan(value[DIRECT_U2]) && samples->rows > 1)
        note_remark(notes, "%s: the derivatives are nan, since %s", label.text,
                    samples->ensemble.constrained
                        ? "they need m2, lambda, and measure's powers of phi"
                        : "phibar is constant");
    else if (isnan(value[G_MIN]))
        note_remark(notes, "%s: Z, xi, m_r, lambda_r and g are nan, since there is no g_min column",
                    label.text);
    else if (isnan(value[DIRECT_M_R]) && samples->rows > 1)
        note_remark(notes, "%s: xi, m_r and g are nan, since %s is negative", label.text,
                    value[DIRECT_U2] > 0 ? "Z" : "U2");
}

static void warn_of_noisy_z(Notes *notes, const Samples *samples, const Direct *direct)
{
    if (z_is_noisy(binned_mean(&direct->quantities, DIRECT_Z)))
        note_doubt(notes, DOUBT_Z,
                   "%s: Z is lost in noise, so its error, and those of xi, m_r, lambda_r and g, "
                   "mean little; run longer, or give fit-ep the rows of measure --clusters "
                   "--correlator",
                   ensemble_label(&samples->ensemble).text);
}

/* Goes from the estimates of all rows to those of one well. */
static void keep_one_well(FieldAverages *field, Samples *samples, bool improve)
{
    field->well = wells_keep_one(samples);
    const bool is_empty_at_cut = measure_cut(field, samples);
    if (!field->well.tunnelled && is_empty_at_cut)
        return;
    const bool held = field->direct.identities_hold;
    const double quartic_pull = field->direct.quartic_pull;
    direct_free(&field->direct);
    field->direct = direct_estimate(samples, NULL, improve && is_empty_at_cut);
    if (!is_empty_at_cut) { /* the identities are then exact only on all the rows */
        field->direct.identities_hold = held;
        field->direct.quartic_pull = quartic_pull;
    }
}

FieldAverages field_averages(Notes *notes, Samples *samples, const Averaging *averaging)
{
    const bool improve = !averaging->plain;
    FieldAverages field = {samples->ensemble.constrained, wells_count(samples),
                           .direct = direct_estimate(samples, NULL, improve)};
    take_all_rows(&field, &field.direct);
    if (averaging->is_reweighted)
        field.well.stuck = false; /* the rows were not sampled at this source */
    else if (field.well.side ? field.well.stuck
                             : averaging->phase == PHASE_BROKEN && !field.constrained)
        keep_one_well(&field, samples, improve);
    field.overlaps_little = overlap_warn(notes, samples, &field.direct);
    explain_wells(notes, samples, averaging, &field);
    if (!field.overlaps_little)
        warn_of_identities(notes, samples, &field.direct);
    explain_nan(notes, samples, field.direct.quantities.mean);
    if (!field.constrained && !field.is_stuck) /* a constraint is one point of a later fit */
        warn_of_noisy_z(notes, samples, &field.direct);
    return field;
}

FieldAverages field_averages_as_given(const Samples *samples, bool one_well)
{
    FieldAverages field = {.constrained = samples->ensemble.constrained};
    const bool is_empty_at_cut = !one_well || measure_cut(&field, samples);
    field.direct = direct_estimate(samples, NULL, is_empty_at_cut);
    return field;
}

Estimate field_averages_quantity(const FieldAverages *field, int index)
{
    return with_cut(field, index, quantity(&field->direct, field->constrained, index));
}

void field_averages_free(FieldAverages *field)
{
    direct_free(&field->direct);
}

Estimate field_averages_refine(const FieldAverages *field, const char *name, Estimate mean)
{
    const Direct *const direct = &field->direct;
    for (int observable = 0; observable < SCALAR_OBSERVABLES; observable++)
        if (!strcmp(name, direct_name(observable)))
            return with_cut(field, observable,
                            direct->improved ? quantity(direct, field->constrained, observable)
                                             : mean);
    if (field->constrained && direct->improved && !strcmp(name, direct_name(DIRECT_G_TANGENTIAL)))
        return quantity(direct, true, DIRECT_G_TANGENTIAL);
    return mean;
}

static void put_correlation(TableWriter *table, int first, int second, double correlation)
{
    CLEANUP(text_free) Text name = {0};
    text_printf(&name, "%s_%s_corr", direct_name(first), direct_name(second));
    table_put_number(table, name.data, correlation);
}

static void put_correlations(TableWriter *table, const Direct *direct, bool constrained)
{
    enum { COUNT = 5 };
    const int combined[COUNT] = {constrained ? DIRECT_U1 : PHIBAR, DIRECT_U2, DIRECT_U3, DIRECT_U4,
                                 G_MIN};
    double correlation[COUNT][COUNT];
    binned_correlations(&direct->quantities, combined, COUNT, correlation[0]);
    for (int i = 0; i < COUNT; i++)
        for (int j = i + 1; j < COUNT; j++)
            put_correlation(table, combined[i], combined[j], correlation[i][j]);
}

void field_averages_put(TableWriter *table, const FieldAverages *field)
{
    const Direct *const direct = &field->direct;
    for (int index = SCALAR_OBSERVABLES; index <= DIRECT_G; index++) {
        if (index == DIRECT_U1)
            table_put_text(table, "potential", field->constrained ? "constraint" : "legendre");
        const Estimate estimate = field_averages_quantity(field, index);
        table_put_estimate(table, direct_name(index), estimate.value, estimate.error);
    }
    table_put_text(table, "estimators", direct->improved ? "improved" : "plain");
    table_put_number(table, "well", field->well.side);
    table_put_count(table, "tunnelled", field->well.tunnelled);
    for (Pull pull = 0; pull < (field->constrained ? PULL_FORCE : PULLS); pull++)
        table_put_rough(table, pull_name(pull), "", direct->pull[pull]);
    put_correlations(table, direct, field->constrained);
}

void field_averages_put_all(TableWriter *table, const FieldAverages *field)
{
    table_put_estimate(table, "chi_all", field->chi_all.value, field->chi_all.error);
    table_put_estimate(table, "xi_all", field->xi_all.value, field->xi_all.error);
    table_put_estimate(table, "chi_abs", field->chi_abs.value, field->chi_abs.error);
    table_put_count(table, "wild", field->direct.wild.count);
    const bool has_sixth = field->direct.has_clusters && !field->well.side;
    const Estimate U6 =
        has_sixth ? quantity(&field->direct, false, DIRECT_U6) : (Estimate){NAN, NAN};
    table_put_estimate(table, "U6", U6.value, U6.error);
}

static void put_tangential_correlations(TableWriter *table, const Direct *direct)
{
    const int combined[] = {DIRECT_U1, DIRECT_U2, DIRECT_U3, DIRECT_U4, G_MIN, DIRECT_G_TANGENTIAL};
    enum { LAST = LENGTH(combined) - 1 };
    double correlation[LAST + 1][LAST + 1];
    binned_correlations(&direct->quantities, combined, LAST + 1, correlation[0]);
    for (int i = 0; i < LAST; i++)
        put_correlation(table, combined[i], DIRECT_G_TANGENTIAL, correlation[i][LAST]);
}

void field_averages_put_transverse(TableWriter *table, const FieldAverages *field)
{
    if (field->constrained) {
        put_tangential_correlations(table, &field->direct);
        return;
    }
    for (int index = DIRECT_CHI_TRANSVERSE; index <= DIRECT_M_GOLDSTONE; index++) {
        const Estimate estimate = field_averages_quantity(field, index);
        table_put_estimate(table, direct_name(index), estimate.value, estimate.error);
    }
    table_put_rough(table, "pull_ward", "", field->direct.ward_pull);
}

void field_averages_put_low_modes(TableWriter *table, const FieldAverages *field)
{
    const Direct *const direct = &field->direct;
    const Estimate noisy = binned_mean(&direct->quantities, DIRECT_G_LOW);
    const double error = hypot(hypot(noisy.error, field->cut_shift[DIRECT_G_LOW]),
                               direct->low_modes.bend_error * noisy.value * noisy.value);
    table_put_estimate(table, direct_name(DIRECT_G_LOW), noisy.value, error);
    table_put_number(table, "k2_low", direct->low_modes.momentum_squared);
    const int combined[] = {PHIBAR, DIRECT_U2, DIRECT_U3, DIRECT_U4, G_MIN, DIRECT_G_LOW};
    enum { LAST = LENGTH(combined) - 1 };
    double correlation[LAST + 1][LAST + 1] = {{0}};
    if (direct->low_modes.inverse_g)
        binned_correlations(&direct->quantities, combined, LAST + 1, correlation[0]);
    for (int i = 0; i < LAST; i++)
        put_correlation(table, combined[i], DIRECT_G_LOW,
                        correlation[i][LAST] * noisy.error / error);
}
