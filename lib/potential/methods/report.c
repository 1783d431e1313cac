#include "potential/methods/methods.h"

#include <string.h>

#include "analysis/estimates/effective_mass.h"
#include "analysis/estimates/pole_mass.h"
#include "analysis/estimates/two_point.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/methods/cumulants.h"
#include "potential/methods/explain.h"
#include "potential/solver/barrier.h"
#include "potential/solver/forecast.h"

static void put_labels(const FitJob *job, const char *method, const Problem *problem,
                       const Request *request)
{
    table_put_ensemble(
        job->output, &(Ensemble){problem->theory, .source = job->source != 0 ? job->source : NAN});
    table_put_text(job->output, "method", method);
    table_put_text(job->output, "potential", request->legendre ? "legendre" : "constraint");
    table_put_text(job->output, "phase", problem->phase == PHASE_BROKEN ? "broken" : "symmetric");
}

static bool write_curve(const FitJob *job, const Problem *problem, const Request *request,
                        const Readout *out)
{
    const Estimate *output = out->output;
    for (int i = 0; i < CURVE_POINTS; i++, output += 2) {
        if (isnan(output[1].value))
            continue;
        put_labels(job, job->method, problem, request);
        const double phi = curve_point(curve_range(problem, request), i);
        table_put_number(job->output, "phibar", phi);
        table_put_estimate(job->output, "U", output[0].value - job->source * phi, output[0].error);
        table_put_estimate(job->output, "U1", output[1].value - job->source, output[1].error);
        if (!table_end_row(job->output))
            return false;
    }
    return true;
}

/* It belongs to the Legendre row. */
static void put_pole_mass(const FitJob *job, const Analysis *analysis, const Request *request,
                          const Readout *out)
{
    const Samples *const plain = analysis->without_source;
    CLEANUP(two_point_free) TwoPoint correlator = two_point_find(plain, CORRELATOR_PREFIX);
    if (!correlator.column)
        return;
    PoleMass pole = {{NAN, NAN}, false};
    if (request->legendre && !problem_has_ring(&analysis->problem)) {
        CLEANUP(binned_free) Binned columns = samples_bin(plain);
        const Estimate m_r = isnan(job->at) ? out->output[RESULT_M_R] : (Estimate){NAN, NAN};
        pole = pole_mass(job->notes, plain, &correlator, &columns,
                         analysis->problem.phase != PHASE_BROKEN, m_r);
    }
    pole_mass_put(job->output, pole);
    effective_mass_put_kind(job->output, &correlator);
}

/* `fit` is NULL for results from cumulants. */
static bool write_results(const FitJob *job, const Analysis *analysis, const Request *request,
                          const Fit *fit, const Readout *out, Barrier barrier)
{
    const Problem *const problem = &analysis->problem;
    put_labels(job, fit ? job->method : "direct", problem, request);
    for (Result result = 0; result < results_of(theory_components(&problem->theory)); result++)
        table_put_estimate(job->output, result_name(result), out->output[result].value,
                           out->output[result].error);
    table_put_rough(job->output, "chi2", "", fit && fit->dof > 0 ? fit->chi2 : 0);
    table_put_number(job->output, "dof", fit ? fit->dof : 0);
    table_put_count(job->output, "terms", fit ? (uint64_t)lround(fit->terms) : 0);
    const bool has_cut =
        problem->phase == PHASE_BROKEN && request->legendre && !problem_has_ring(problem);
    table_put_rough(job->output, "cut", "", has_cut ? well_cut(out->minimum, problem->ridge) : 0);
    table_put_estimate(job->output, "barrier", barrier.height.value, barrier.height.error);
    if (!strcmp(job->method, "joint")) /* the one that sees the rows */
        table_put_count(job->output, "unsettled", job->notes->unsettled);
    if (analysis->without_source)
        put_pole_mass(job, analysis, request, out);
    if (job->explain >= 0) {
        table_put_rough(job->output, "tail_share", "", out->tail_share[job->explain]);
        table_put_rough(job->output, "cut_share", "", out->cut_share[job->explain]);
        table_put_rough(job->output, "wanted_low", "", out->wanted.low);
        table_put_rough(job->output, "wanted_high", "", out->wanted.high);
    }
    table_put_estimate(job->output, "top_drop", barrier.top_drop.value, barrier.top_drop.error);
    return table_end_row(job->output);
}

/* The barrier beside a fit to one well takes a fit of its own. */
static Barrier find_barrier(const FitJob *job, const Analysis *analysis, const Fit *fit)
{
    if (analysis->problem.even)
        return barrier_of_fit(&analysis->problem, fit);
    SCOPED Fit *whole = analysis->whole ? fit_problem(analysis->whole, 0) : NULL;
    if (!whole)
        return barrier_unknown();
    if (analysis->ripples.period == 0 && fit_is_bad(analysis->whole, whole))
        note_warning(
            job->notes,
            "%s: the barrier comes from a bad fit, with chi2 = %.1f for %.0f degrees of freedom",
            theory_label(&analysis->problem.theory).text, whole->chi2, whole->dof);
    return barrier_of_fit(analysis->whole, whole);
}

bool method_has_cumulants(const FitJob *job, const Analysis *analysis)
{
    return !job_leaves_well(job) && isnan(job->z.value) && !job->terms &&
           job->potential != ONLY_CONSTRAINT && analysis->without_source &&
           !problem_has_ring(&analysis->problem);
}

static bool report_cumulants(const FitJob *job, const Analysis *analysis)
{
    const Request request = {.legendre = true, .at = NAN};
    Readout out;
    cumulants_readout(analysis->without_source, analysis->problem.phase, &out);
    note_remark(job->notes,
                "%s: no fit follows the constraint potential, so the Legendre row is from the "
                "cumulants of phibar at J = 0",
                theory_label(&analysis->problem.theory).text);
    Analysis anywhere = *analysis; /* cumulants need no rows near their φ̄ */
    anywhere.problem.data.low = 0;
    explain_results(job, &anywhere, &request, &out);
    return write_results(job, analysis, &request, NULL, &out, barrier_unknown());
}

bool method_report_without_fit(const FitJob *job, const Analysis *analysis)
{
    table_add_provenance(job->output, text_string(&job->input->provenance));
    Readout nothing = {0};
    for (Result result = 0; result < RESULTS; result++)
        nothing.output[result] = (Estimate){NAN, NAN};
    return (job->potential == ONLY_LEGENDRE || write_results(job, analysis, &(Request){.at = NAN},
                                                             NULL, &nothing, barrier_unknown())) &&
           report_cumulants(job, analysis);
}

static bool report_potential(const FitJob *job, const Analysis *analysis, const Fit *fit,
                             bool legendre, bool may_be_nan)
{
    const Problem *const problem = &analysis->problem;
    const Label label = theory_label(&problem->theory);
    const bool single_point = problem->data.high == problem->data.low;
    const Request request = {.legendre = legendre,
                             .curve = job->curve,
                             .at = single_point ? problem->data.low : job->at,
                             .z = job->z};
    Readout out;
    const char *const defect = readout(problem, fit, &request, &out);
    if (defect && !may_be_nan)
        return note_failure(job->notes, "%s: %s", label.text, defect);
    if (defect)
        note_remark(job->notes, "%s: the %s potential is nan, since %s", label.text,
                    legendre ? "Legendre" : "constraint", defect);
    if (job->curve)
        return write_curve(job, problem, &request, &out);
    if (!defect)
        explain_results(job, analysis, &request, &out);
    const Barrier barrier = legendre ? barrier_unknown() : find_barrier(job, analysis, fit);
    if (out.output[RESULT_PHI0].value == 0 && isnan(job->at))
        explain_centre(job, problem, out.output[RESULT_U2], barrier.centre);
    if (!write_results(job, analysis, &request, fit, &out, barrier))
        return false;
    return !legendre || !job->forecasts || defect ||
           forecast_write(job->output, problem, fit, &out, (Result)job->explain);
}

bool method_report(const FitJob *job, Analysis analysis)
{
    const Problem *const problem = &analysis.problem;
    if (analysis.whole && job_leaves_well(job))
        analysis.problem = *analysis.whole;
    if (job->wells)
        return method_report_wells(job, &analysis);
    const bool has_cumulants = method_has_cumulants(job, &analysis),
               takes_cumulants = has_cumulants && analysis.ripples.period > 0;
    const bool needs_fit = !takes_cumulants || job->potential != ONLY_LEGENDRE;
    SCOPED Fit *fit = needs_fit ? fit_problem(problem, job->terms) : NULL;
    if (!fit)
        return has_cumulants ? method_report_without_fit(job, &analysis)
                             : explain_failure(job, problem);
    const Doubts of_rows = job->notes->doubts;
    warn_of_fit(job, &analysis, fit);
    if (problem->evidence->inspect)
        problem->evidence->inspect(problem, &fit->model, job->notes);
    table_add_provenance(job->output, text_string(&job->input->provenance));

    const bool constraint = !problem->is_legendre && job->potential != ONLY_LEGENDRE,
               legendre = (problem->is_legendre || problem->data.high > problem->data.low) &&
                          job->potential != ONLY_CONSTRAINT;
    if (!constraint && !legendre)
        return note_failure(job->notes, "%s: these data give only the other potential",
                            theory_label(&problem->theory).text);
    /* A smoothed potential may fall all the way to the last ripple, and so have no minimum. */
    if (constraint && !report_potential(job, &analysis, fit, false, takes_cumulants))
        return false;
    if (legendre && takes_cumulants) {
        job->notes->doubts = of_rows;
        return report_cumulants(job, &analysis);
    }
    return !legendre ||
           report_potential(job, &analysis, fit, true,
                            constraint || (problem_has_ring(problem) && !job_leaves_well(job)));
}
