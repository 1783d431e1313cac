#include "analysis/averages.h"

#include <string.h>

#include "analysis/direct.h"
#include "analysis/pole_mass.h"
#include "base/memory.h"

#define UNLIKELY 1e-5
enum { MIN_INDEPENDENT_ROWS = 50, MIN_TAUS_PER_CHAIN = 10 };

static const char derived_names[] = " n n_eff abs_phibar chi binder xi m_r Z potential U1 U2 U3 U4 "
                                    "lambda_r g estimators well tunnelled m_pole ";

/* Under a constraint φ̄ differs from row to row by rounding only. */
static bool is_fixed(const Samples *samples, int column)
{
    return ensemble_is_constrained(&samples->ensemble) && column == samples_find(samples, "phibar");
}

static void warn_of_doubts(Notes *notes, const Samples *samples, const Binned *columns)
{
    const Label label = ensemble_label(&samples->ensemble);
    const double rows = (double)samples->rows, length = rows / samples->chains.count;
    const char *constant = NULL, *slowest = NULL, *drifting = NULL, *split = NULL;
    double longest_tau = 0;
    for (int column = 0; column < samples->columns; column++) {
        if (is_fixed(samples, column))
            continue;
        const char *const name = samples->names[column];
        const double tau = binned_tau(columns, column);
        constant = columns->variance[column] == 0 ? name : constant;
        slowest = tau > longest_tau ? name : slowest;
        longest_tau = fmax(longest_tau, tau);
        drifting =
            !drifting && binned_stretches_agree(columns, column) < UNLIKELY ? name : drifting;
        split = !split && binned_chains_agree(columns, column) < UNLIKELY ? name : split;
    }
    if (samples->rows == 1)
        note_remark(notes, "%s: errors are nan, since there is a single row", label.text);
    else if (constant)
        note_remark(notes, "%s: the error of '%s' is nan, since the column is constant", label.text,
                    constant);
    const bool short_chains = longest_tau > 0.75 && length < MIN_TAUS_PER_CHAIN * longest_tau;
    if (slowest && (rows < 2 * longest_tau * MIN_INDEPENDENT_ROWS || short_chains))
        note_warning(
            notes,
            "%s: too short to trust the errors: '%s' has tau %.3g, in chains of %.0f rows; run "
            "longer",
            label.text, slowest, longest_tau, length);
    if (drifting)
        note_warning(notes, "%s: '%s' drifts along the run; thermalise longer, or use --skip",
                     label.text, drifting);
    if (split)
        note_warning(notes, "%s: the chains disagree on '%s'; they may be stuck or not thermalised",
                     label.text, split);
}

/* A quantity that cannot fluctuate, such as U1 at a given source, is exact. */
static Estimate quantity(const Direct *direct, const Samples *samples, int index)
{
    Estimate estimate = binned_mean(&direct->quantities, index);
    const bool constrained = ensemble_is_constrained(&samples->ensemble);
    if (constrained ? index == PHIBAR || index == DIRECT_ABS_PHIBAR : index == DIRECT_U1)
        estimate.error = 0;
    else if (direct->improved) /* exact for the free field, but for rounding */
        estimate.error = fmax(estimate.error, 1e-10 * fmax(fabs(estimate.value), 1e-3));
    return estimate;
}

static void put_columns(TableWriter *table, const Samples *samples, const Binned *columns,
                        const Direct *direct)
{
    for (int column = 0; column < samples->columns; column++) {
        const char *const name = samples->names[column];
        Estimate mean = binned_mean(columns, column);
        for (int observable = 0; observable < OBSERVABLES && direct && direct->improved;
             observable++)
            if (!strcmp(name, direct_name(observable)))
                mean = quantity(direct, samples, observable);
        if (is_fixed(samples, column))
            mean = (Estimate){columns->mean[column], 0};
        table_put_estimate(table, name, mean.value, mean.error);
        table_put_rough(table, name, "_tau",
                        is_fixed(samples, column) ? NAN : binned_tau(columns, column));
    }
}

static void put_correlations(TableWriter *table, const Direct *direct, bool constrained)
{
    enum { COUNT = 5 };
    const int combined[COUNT] = {constrained ? DIRECT_U1 : PHIBAR, DIRECT_U2, DIRECT_U3, DIRECT_U4,
                                 G_MIN};
    double correlation[COUNT][COUNT];
    binned_correlations(&direct->quantities, combined, COUNT, correlation[0]);
    for (int i = 0; i < COUNT; i++)
        for (int j = i + 1; j < COUNT; j++) {
            CLEANUP(text_free) Text name = {0};
            text_printf(&name, "%s_%s_corr", direct_name(combined[i]), direct_name(combined[j]));
            table_put_number(table, name.data, correlation[i][j]);
        }
}

static void explain_direct(Notes *notes, const Samples *samples, const Direct *direct)
{
    const Label label = ensemble_label(&samples->ensemble);
    const double *const value = direct->quantities.mean;
    Pull worst = 0;
    for (Pull pull = 0; pull < PULLS; pull++)
        worst = fabs(direct->pull[pull]) > fabs(direct->pull[worst]) || isnan(direct->pull[worst])
                    ? pull
                    : worst;
    if (!direct->identities_hold)
        note_warning(
            notes,
            "%s: an exact identity fails (%s is %.1f), so the rows do not follow this action; "
            "using plain estimators",
            label.text, pull_name(worst), direct->pull[worst]);
    if (isnan(value[DIRECT_U2]) && samples->rows > 1)
        note_remark(notes, "%s: the derivatives are nan, since %s", label.text,
                    ensemble_is_constrained(&samples->ensemble)
                        ? "they need m2, lambda, phi2 and phi3"
                        : "phibar is constant");
    else if (isnan(value[G_MIN]))
        note_remark(notes, "%s: Z, xi, m_r, lambda_r and g are nan, since there is no g_min column",
                    label.text);
    else if (isnan(value[DIRECT_M_R]) && samples->rows > 1)
        note_remark(notes, "%s: xi, m_r and g are nan, since %s is negative", label.text,
                    value[DIRECT_U2] > 0 ? "Z" : "U2");
}

static void put_direct(TableWriter *table, const Samples *samples, const Direct *direct, Well well)
{
    const bool constrained = ensemble_is_constrained(&samples->ensemble);
    for (int index = OBSERVABLES; index < DIRECT_QUANTITIES; index++) {
        if (index == DIRECT_U1)
            table_put_text(table, "potential", constrained ? "constraint" : "legendre");
        const Estimate estimate = quantity(direct, samples, index);
        table_put_estimate(table, direct_name(index), estimate.value, estimate.error);
    }
    table_put_text(table, "estimators", direct->improved ? "improved" : "plain");
    table_put_number(table, "well", well.side);
    table_put_count(table, "tunnelled", well.tunnelled);
    for (Pull pull = 0; pull < (constrained ? PULL_FORCE : PULLS); pull++)
        table_put_rough(table, pull_name(pull), "", direct->pull[pull]);
    put_correlations(table, direct, constrained);
}

void averages_put(TableWriter *table, Samples *samples, const Averaging *averaging)
{
    Notes *const notes = &table->notes;
    const bool has_field =
        samples->ensemble.theory.lattice.dimensions && samples_observable(samples, PHIBAR);
    const Well well = has_field ? wells_keep_one(samples, averaging->phase) : (Well){0};
    samples_avoid_names(samples, has_field ? derived_names : " n ");
    CLEANUP(binned_free) Binned columns = samples_bin(samples, averaging->weights);
    warn_of_doubts(notes, samples, &columns);
    table_put_count(table, "n", samples->rows);
    if (!has_field) {
        put_columns(table, samples, &columns, NULL);
        return;
    }
    /* Integration by parts leaves a term at the cut, unless the well is empty there. */
    const bool improve = !averaging->plain && !averaging->weights && !well.cut_matters;
    CLEANUP(direct_free) Direct direct = direct_estimate(samples, averaging->weights, improve);
    direct.identities_hold = direct.identities_hold || well.cut_matters;
    if (well.cut_matters)
        note_warning(notes,
                     "%s: the barrier is low, so the results depend on the cut at phibar = 0",
                     ensemble_label(&samples->ensemble).text);
    explain_direct(notes, samples, &direct);
    put_columns(table, samples, &columns, &direct);
    put_direct(table, samples, &direct, well);
    pole_mass_put(table, samples, &columns);
}
