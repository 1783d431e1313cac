/* A row for each well of the constraint potential. */
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/core.h"
#include "potential/methods/explain.h"
#include "potential/solver/landscape.h"

/* A model of one well stands for φ̄ > 0, so a well on the other side is read in the mirror. */
static const char *read_well(const FitJob *job, const Problem *problem, const FitChoice *choice,
                             const Basin *basin, Readout *out)
{
    const double side = basin->phi < 0 ? -1 : 1;
    const Request request = {
        .at = fabs(basin->phi), job->z, .seeks_well = true, side * job->source};
    const char *const defect = readout(problem, choice, &request, out);
    for (Result result = 0; result < RESULTS; result++)
        if (column_meaning(result_name(result)).info->is_odd)
            out->output[result].value = side * out->output[result].value + 0.0;
    return defect;
}

/* Quietly false if no polynomial follows the well's own data. */
static bool read_core(const FitJob *job, const Problem *whole, const Basin *basin, Readout *out)
{
    CLEANUP(profiles_free) Profiles kept = {0};
    CLEANUP(fit_choice_free) FitChoice choice = {0};
    Problem core;
    return core_problem(whole->profiles, basin->core, &kept, &core) &&
           fit_choose(&core, 0, &choice) && !fit_is_bad(&core, choice.chosen) &&
           !read_well(job, &core, &choice, basin, out);
}

void method_sharpen_centre(const FitJob *job, const Problem *problem, const FitChoice *choice,
                           Readout *out)
{
    const Landscape landscape = landscape_of(problem, choice, 0);
    Readout own;
    for (const Basin *basin = landscape.basin; basin < landscape.basin + landscape.count; basin++)
        if (basin->phi == 0 && read_core(job, problem, basin, &own))
            *out = own;
}

static bool write_well(const FitJob *job, const Problem *problem, const FitChoice *choice,
                       const Basin *basin)
{
    Readout out;
    if (!(problem->family.knots && read_core(job, problem, basin, &out)) &&
        read_well(job, problem, choice, basin, &out))
        out.output[RESULT_PHI0] = (Estimate){basin->phi, NAN};
    if (isnan(out.output[RESULT_Z].value))
        note_remark(
            job->notes,
            "%s: Z, m_r, lambda_r and g of a well are nan, since no polynomial with g_min fits it",
            theory_label(&problem->theory).text);
    TableWriter *const table = job->output;
    table_put_ensemble(table, &(Ensemble){problem->theory, .source = job->source});
    table_put_text(table, "method", job->method);
    table_put_text(table, "potential", "constraint");
    for (Result result = 0; result < RESULTS; result++)
        table_put_estimate(table, result_name(result), out.output[result].value,
                           out.output[result].error);
    table_put_estimate(table, "U", basin->U.value, basin->U.error);
    table_put_estimate(table, "weight", basin->weight.value, basin->weight.error);
    table_put_estimate(table, "barrier", basin->barrier.value, basin->barrier.error);
    table_put_rough(table, "chi2", "", choice->chosen->dof > 0 ? choice->chosen->chi2 : 0);
    table_put_number(table, "dof", choice->chosen->dof);
    table_put_count(table, "unsettled", job->notes->unsettled);
    return table_end_row(table);
}

static void explain_landscape(const FitJob *job, const Problem *problem, const Landscape *landscape)
{
    const Label label = theory_label(&problem->theory);
    if (!isnan(landscape->falls_at))
        note_warning(job->notes,
                     "%s: the potential still falls where the data end, at phibar = %.3g, so a "
                     "well may be missing, and the weights wrong; extend the data, or run "
                     "--multicanonical at this source",
                     label.text, landscape->falls_at);
    else if (landscape->count == 1 && job->source != 0 && problem->family.even)
        note_remark(
            job->notes,
            "%s: at this source there is only one well, and so no false vacuum and no barrier",
            ensemble_label(&(Ensemble){problem->theory, .source = job->source}).text);
    /* A multicanonical run that has learnt its bias covers every well. */
    job->notes->unsettled += problem->is_dense && !isnan(landscape->falls_at);
    if (!problem->family.even)
        note_remark(job->notes,
                    "%s: the data do not reach phibar = 0, so a barrier across it is nan; run "
                    "--multicanonical",
                    label.text);
}

/* Leaves the problem that was fitted in the analysis. On a few sites the force is so quiet that a
 * spline may fail where a polynomial does not. */
static bool fit_whole(const FitJob *job, Analysis *analysis, FitChoice *choice)
{
    const Problem own = analysis->problem;
    if (analysis->whole && !(job->terms && analysis->whole->family.knots))
        analysis->problem = *analysis->whole;
    const bool fits = fit_choose(&analysis->problem, job->terms, choice);
    FitChoice polynomial;
    if (!analysis->problem.family.knots ||
        (fits && !fit_is_bad(&analysis->problem, choice->chosen)) || !own.family.even ||
        !method_try_polynomial(&own, &polynomial))
        return fits;
    fit_choice_free(choice);
    *choice = polynomial;
    analysis->problem = own;
    return true;
}

bool method_report_wells(const FitJob *job, Analysis analysis)
{
    const Problem *const problem = &analysis.problem;
    CLEANUP(fit_choice_free) FitChoice choice = {0};
    if (!fit_whole(job, &analysis, &choice))
        return explain_failure(job, problem);
    warn_of_fit(job, &analysis, &choice);
    table_add_provenance(job->output, text_string(&job->input->provenance));
    const Landscape landscape = landscape_of(problem, &choice, job->source);
    if (landscape.count == 0)
        return note_failure(job->notes,
                            "%s: the potential has no minimum within the data; extend them",
                            theory_label(&problem->theory).text);
    explain_landscape(job, problem, &landscape);
    for (int i = 0; i < landscape.count; i++)
        if (!write_well(job, problem, &choice, &landscape.basin[i]))
            return false;
    return true;
}
