/* A campaign as the engine sees it: what its fit says, and the runs that follow from that. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/signals.h"
#include "drive/auto/campaign.h"

/* On a ring the Legendre row has no derivatives. */
static bool aims_at_constraint(const Campaign *campaign)
{
    const Design *const design = &campaign->design;
    if (design->kind == DESIGN_DIRECT)
        return design->first->ensemble.constrained;
    return campaign->aim.wants_wells || !strcmp(campaign->aim.column, "barrier") ||
           (design->phase == PHASE_BROKEN && theory_components(&design->theory) > 1);
}

/* Somebody else's fit is asked for no more than it must know. The error of a high derivative falls
 * as far sources narrow the prior, which a forecast holds fixed. */
static bool has_forecast(const Campaign *campaign)
{
    if (campaign->design.kind == DESIGN_SOURCES && campaign->design.first_count > 2 &&
        aims_high(&campaign->aim))
        return false;
    return !campaign->engine->stages.fit_ep && campaign->design.kind != DESIGN_DIRECT &&
           !aims_at_constraint(campaign) && strcmp(campaign->aim.column, "m_pole") != 0;
}

/* What the runs of one kind amount to, or with NULL, all of them. */
typedef struct {
    double rows, updates, work;
    bool is_unsettled;
} Total;

static Total total_of(const Campaign *campaign, const RunKind *kind)
{
    const Journal *const journal = &campaign->journal;
    Total total = {0};
    for (size_t i = 0; i < journal->count; i++) {
        const Run *const run = &journal->runs[i];
        if (!campaign_uses(campaign, run) || (kind && !run_kinds_equal(&run->plan.kind, kind)))
            continue;
        total.rows += (double)run->plan.rows;
        total.updates += (double)(run->plan.rows * run->plan.every);
        total.work += run->work + (kind ? 0 : price_of(&run->plan.kind).run);
        total.is_unsettled = total.is_unsettled || run->is_unsettled;
    }
    return total;
}

static double work_of_update(const Campaign *campaign, const RunKind *kind)
{
    return engine_work_of_update(campaign->engine, kind, campaign->design.tau);
}

static bool is_at_last_ensemble(const Design *design, TableReader *table)
{
    const Ensemble *const last = &design->first[design->first_count - 1].ensemble;
    const Parameter varied = last->constrained ? PARAMETER_CONSTRAINT : PARAMETER_SOURCE;
    double value = 0;
    return table_number(table, table_find(table, parameter_info(varied)->name), &value) &&
           fabs(value) >= 0.99 * fabs(ensemble_get(last, varied));
}

/* Of several wells the roughest counts. One that has no such result, or a 0 by symmetry, does not.
 * Of a direct design's rows, that of the last ensemble counts. */
static bool read_result(Campaign *campaign, TableReader *table)
{
    Assessment *const assessment = &campaign->assessment;
    Estimate result = {NAN, NAN};
    double unsettled = 0, cut_share = 0;
    if (!table_estimate(table, campaign->aim.column, &result) ||
        !table_number(table, table_find(table, "unsettled"), &unsettled) ||
        !table_number(table, table_find(table, "cut_share"), &cut_share))
        return false;
    assessment->is_unsettled = assessment->is_unsettled || unsettled > 0;
    const Design *const design = &campaign->design;
    if (design->kind == DESIGN_DIRECT && !is_at_last_ensemble(design, table))
        return true;
    const double worst = assessment->result.error / fabs(assessment->result.value);
    if (campaign->aim.wants_wells && !isnan(worst) && !(result.error / fabs(result.value) > worst))
        return true;
    assessment->result = result;
    assessment->floor = fmax(0, cut_share * result.error);
    campaign->allocation.present_error = result.error;
    return true;
}

/* Sets *is_new if the allocation had no such stratum yet. */
static int find_stratum(Campaign *campaign, const RunKind *kind, bool *is_new)
{
    int stratum = 0;
    while (stratum < campaign->stratum_count && !run_kinds_equal(&campaign->strata[stratum], kind))
        stratum++;
    *is_new = stratum == campaign->stratum_count;
    if (*is_new) {
        campaign->strata = grow(campaign->strata, (size_t)stratum, sizeof *kind);
        campaign->strata[campaign->stratum_count++] = *kind;
    }
    return stratum;
}

/* The forecast is in rows like those that the fit has, each of which may stand for several updates.
 */
static bool read_step(Campaign *campaign, TableReader *table)
{
    Ensemble ensemble;
    double is_weighted = 0, rows = 0, error = NAN;
    if (!table_ensemble(table, &ensemble) ||
        !table_finite(table, table_find(table, "weighted"), &is_weighted) ||
        !table_finite(table, table_find(table, "more_rows"), &rows) ||
        !table_number(table, table_find(table, "error_after"), &error))
        return false;
    const RunKind kind = design_run_at(&campaign->design, &ensemble, is_weighted > 0);
    const Total own = total_of(campaign, &kind),
                like = own.rows > 0 ? own : total_of(campaign, NULL);
    bool is_new;
    const int stratum = find_stratum(campaign, &kind, &is_new);
    double updates = rows * fmax(1, like.updates / like.rows);
    if (is_new)
        updates = fmax(updates, design_fewest_updates(&campaign->design, &kind));
    allocation_add(&campaign->allocation, stratum, updates * work_of_update(campaign, &kind),
                   is_new ? price_of(&kind).run : 0, error);
    return true;
}

static bool read_fit(Campaign *campaign)
{
    const char *const potential = aims_at_constraint(campaign) ? "constraint" : "legendre";
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&campaign->fit.output), "the fit's output");
    bool ok = true;
    while (ok && table_next(&table)) {
        if (table_find(&table, "more_rows") >= 0)
            ok = read_step(campaign, &table);
        else if (!table_require(&table, "potential", "the fit must write fit-ep's rows"))
            ok = false;
        else if (!strcmp(table_cell(&table, table_find(&table, "potential")), potential))
            ok = read_result(campaign, &table);
    }
    return ok && !table_failed(&table);
}

/* Of a round that goes evenly to the design's first runs. */
static Entry even_entry(const Campaign *campaign)
{
    const Design *const design = &campaign->design;
    Entry entry = {0};
    for (const RunKind *kind = design->first; kind < design->first + design->first_count; kind++) {
        entry.overhead += price_of(kind).run;
        entry.least += design_fewest_updates(design, kind) * work_of_update(campaign, kind);
    }
    return entry;
}

/* A round of more work would skip configurations that are already independent, since it must keep
 * to the rows that one fit can hold. Keeping every second one costs next to nothing. */
static double longest_round(const Campaign *campaign)
{
    const Design *const design = &campaign->design;
    if (design->kind != DESIGN_SOURCES && design->kind != DESIGN_PLAIN)
        return 0;
    return most_rows_held(&design->plain) * fmax(2, ceil(2 * design->tau)) *
           work_of_update(campaign, &design->plain);
}

static bool fit_and_read(Campaign *campaign)
{
    const Total total = total_of(campaign, NULL);
    if (total.work == 0)
        return fail("stopped by a signal before there was a result");
    CLEANUP(text_free) Text options = {0};
    if (campaign->aim.wants_wells)
        text_printf(&options, " --wells");
    if (campaign->aim.wants_legendre && campaign->design.kind != DESIGN_DIRECT)
        text_printf(&options, " --potential legendre");
    if (has_forecast(campaign))
        text_printf(&options, " --explain %s --forecast", campaign->aim.column);
    campaign->assessment = (Assessment){.result = {NAN, NAN},
                                        .work = total.work,
                                        .longest_round = longest_round(campaign),
                                        .is_unsettled = total.is_unsettled};
    allocation_free(&campaign->allocation);
    campaign->allocation = allocation_start(total.work, NAN);
    free(campaign->strata);
    campaign->strata = NULL;
    campaign->stratum_count = 0;
    if (!campaign_fit(campaign, text_string(&options), &campaign->fit) ||
        (pipe_succeeded(&campaign->fit) && !read_fit(campaign)))
        return false;
    const Entry even = even_entry(campaign);
    campaign->assessment.shortest_round = campaign->allocation.count > 0
                                              ? campaign->allocation.steps->work
                                              : even.overhead + even.least;
    campaign->fitted_runs = campaign->journal.count;
    return true;
}

static bool assess(void *context, Assessment *assessment)
{
    Campaign *const campaign = context;
    const bool is_fitted =
        campaign->fit.stages > 0 && campaign->fitted_runs == campaign->journal.count;
    if (!is_fitted && !fit_and_read(campaign))
        return false;
    *assessment = campaign->assessment;
    return true;
}

/* If the noise fell as the root of the work. */
static double work_by_root_law(const Campaign *campaign, double error)
{
    const Assessment *const now = &campaign->assessment;
    const double present_variance = pow(now->result.error, 2) - pow(now->floor, 2),
                 wanted_variance = fmax(0, pow(error, 2) - pow(now->floor, 2));
    return now->work * (present_variance / wanted_variance - 1) + even_entry(campaign).overhead;
}

/* The fit's forecast holds the prior fixed, and so expects less than the root law where the prior
 * matters. In truth the prior narrows as the data come in. */
static double work_for(const void *context, double error)
{
    const Campaign *const campaign = context;
    if (campaign->assessment.result.error <= error)
        return 0;
    const double by_root_law = work_by_root_law(campaign, error);
    if (campaign->allocation.count == 0)
        return by_root_law;
    return fmin(by_root_law, allocation_work_for(&campaign->allocation, error));
}

static void order_updates(Campaign *campaign, const RunKind *kind, double updates, bool replaces)
{
    const Total has = total_of(campaign, kind);
    const Demand demand = {.kind = *kind,
                           .updates = fmax(updates, design_fewest_updates(&campaign->design, kind)),
                           .tau = campaign->design.tau,
                           .replaces = replaces || (has.is_unsettled && updates > 2 * has.updates)};
    engine_order(campaign->engine, &campaign->journal, &demand);
}

static bool extend(void *context, const Round *round)
{
    Campaign *const campaign = context;
    const Design *const design = &campaign->design;
    SCOPED double *shares =
        allocation_shares(&campaign->allocation, campaign->stratum_count, round->work);
    for (int i = 0; i < campaign->stratum_count; i++)
        if (shares[i] > 0)
            order_updates(campaign, &campaign->strata[i],
                          shares[i] / work_of_update(campaign, &campaign->strata[i]), false);
    const double each = (round->work - even_entry(campaign).overhead) / design->first_count;
    for (int i = 0; i < design->first_count && campaign->stratum_count == 0; i++)
        order_updates(campaign, &design->first[i],
                      each / work_of_update(campaign, &design->first[i]), false);
    return true;
}

static bool is_first_of_its_kind(const Campaign *campaign, const Run *run)
{
    for (const Run *other = campaign->journal.runs; other < run; other++)
        if (campaign_uses(campaign, other) && run_kinds_equal(&other->plan.kind, &run->plan.kind))
            return false;
    return campaign_uses(campaign, run) && !run->is_list;
}

/* A row of `average` says whether its own run was too short. A fit of rows says only that some
 * were, and we then take it for the shortest. */
static void settle(void *context, double most_work)
{
    Campaign *const campaign = context;
    const Run *const runs = campaign->journal.runs, *const end = runs + campaign->journal.count;
    const bool is_known = total_of(campaign, NULL).is_unsettled;
    double fewest = INFINITY;
    for (const Run *run = runs; run < end; run++)
        if (is_first_of_its_kind(campaign, run))
            fewest = fmin(fewest, total_of(campaign, &run->plan.kind).updates);
    for (const Run *run = runs; run < end; run++) {
        if (!is_first_of_its_kind(campaign, run))
            continue;
        const RunKind *const kind = &run->plan.kind;
        const Total has = total_of(campaign, kind);
        const double updates = CAUTIOUS_GROWTH * has.updates,
                     work = updates * work_of_update(campaign, kind) + price_of(kind).run;
        if ((is_known ? has.is_unsettled : has.updates < CAUTIOUS_GROWTH * fewest) &&
            work < most_work) {
            order_updates(campaign, kind, updates, true);
            most_work -= work;
        }
    }
}

static Text describe_runs(const void *context)
{
    Text text = {0};
    text_printf(&text, "the design '%s'", design_name(((const Campaign *)context)->design.kind));
    return text;
}

Study campaign_study(Campaign *campaign)
{
    return (Study){.context = campaign,
                   .column = campaign->aim.column,
                   .describe_runs = describe_runs,
                   .floor_advice = "it comes from where the shallow well is cut; take a larger "
                                   "lattice, or --phase symmetric",
                   .assess = assess,
                   .work_for = work_for,
                   .extend = extend,
                   .settle = settle};
}
