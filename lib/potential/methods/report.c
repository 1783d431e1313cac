#include "potential/methods/methods.h"

#include <string.h>

#include "analysis/estimates/effective_mass.h"
#include "analysis/estimates/pole_mass.h"
#include "analysis/estimates/two_point.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "potential/methods/cumulants.h"
#include "potential/methods/explain.h"
#include "potential/solver/landscape.h"

/* Of the fit's error of Z, below which that from the correlator is taken. The margin keeps the
 * choice from favouring errors that are small by chance. */
#define SHARPER_Z 0.7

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
        const double phi = curve_point(problem->domain, i);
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
    if (request->legendre) {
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
                          const Fit *fit, const Readout *out, Estimate barrier)
{
    const Problem *const problem = &analysis->problem;
    put_labels(job, fit ? job->method : "direct", problem, request);
    for (Result result = 0; result < RESULTS; result++)
        table_put_estimate(job->output, result_name(result), out->output[result].value,
                           out->output[result].error);
    table_put_rough(job->output, "chi2", "", fit && fit->dof > 0 ? fit->chi2 : 0);
    table_put_number(job->output, "dof", fit ? fit->dof : 0);
    table_put_count(job->output, "terms", fit ? (uint64_t)fit->model.terms : 0);
    const bool has_cut = problem->phase == PHASE_BROKEN && request->legendre;
    table_put_rough(job->output, "cut", "",
                    has_cut ? laplace_cut(&problem->theory, out->minimum) : 0);
    table_put_estimate(job->output, "barrier", barrier.value, barrier.error);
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
    return table_end_row(job->output);
}

/* With a central well the top of the barrier is not at 0. */
static Estimate barrier_of_deepest(const Problem *problem, const FitChoice *choice)
{
    const Estimate from_zero = readout_barrier(problem, choice);
    if (isnan(from_zero.value) || rivals_outer_edge(&(Ensemble){.theory = problem->theory}) == 0)
        return from_zero;
    const Landscape landscape = landscape_of(problem, choice, 0);
    const Basin *deepest = landscape.basin;
    for (const Basin *basin = deepest; basin < landscape.basin + landscape.count; basin++)
        deepest = basin->U.value < deepest->U.value ? basin : deepest;
    return landscape.count > 1 ? deepest->barrier : from_zero;
}

/* The barrier beside a fit to one well takes a fit of its own. */
static Estimate find_barrier(const FitJob *job, const Analysis *analysis, const FitChoice *choice)
{
    const Problem *const problem = &analysis->problem;
    if (problem->family.even || !analysis->whole)
        return barrier_of_deepest(problem, choice);
    CLEANUP(fit_choice_free) FitChoice whole;
    if (!fit_choose(analysis->whole, 0, &whole))
        return (Estimate){NAN, NAN};
    if (!analysis->ripples.period && fit_is_bad(analysis->whole, whole.chosen))
        note_warning(
            job->notes,
            "%s: the barrier comes from a bad fit, with chi2 = %.1f for %.0f degrees of freedom",
            theory_label(&problem->theory).text, whole.chosen->chi2, whole.chosen->dof);
    return barrier_of_deepest(analysis->whole, &whole);
}

static bool can_fall_back(const FitJob *job, const Analysis *analysis)
{
    return analysis->without_source && analysis->problem.phase != PHASE_BROKEN && !job->curve &&
           isnan(job->at) && isnan(job->z.value) && !job->terms &&
           job->potential != ONLY_CONSTRAINT;
}

/* `is_alone` says that no constraint row has been written, which then gets one of nan. */
static bool report_cumulants(const FitJob *job, const Analysis *analysis, bool is_alone)
{
    const Request request = {.legendre = true, .at = NAN};
    const Readout out = cumulants_readout(analysis->without_source), none = readout_of_nothing();
    const Estimate no_barrier = {NAN, NAN};
    is_alone = is_alone && job->potential == BOTH_POTENTIALS;
    note_remark(job->notes,
                "%s: no fit follows the constraint potential%s, so the Legendre row is from the "
                "cumulants of phibar at J = 0",
                theory_label(&analysis->problem.theory).text, is_alone ? ", whose row is nan" : "");
    table_add_provenance(job->output, text_string(&job->input->provenance));
    explain_results(job, analysis, &request, &out);
    return (!is_alone || write_results(job, analysis, &(Request){0}, NULL, &none, no_barrier)) &&
           write_results(job, analysis, &request, NULL, &out, no_barrier);
}

/* A run at J = 0 gives the Legendre row a Z where the fit has none, or its correlator a sharper
 * one. */
static void measure_z(const Analysis *analysis, const FitChoice *choice, Request request,
                      Readout *out)
{
    const Samples *const plain = analysis->without_source;
    const Estimate fitted = out->output[RESULT_Z];
    if (!plain || !request.legendre || request.curve || !isnan(request.at) ||
        !isnan(request.z.value) ||
        (!isnan(fitted.value) && samples_find(plain, CORRELATOR_PREFIX "0") < 0))
        return;
    request.z = two_point_z(plain, out->output[RESULT_U2]);
    if (isnan(fitted.value) ||
        request.z.error / fabs(request.z.value) < SHARPER_Z * fitted.error / fabs(fitted.value))
        readout(&analysis->problem, choice, &request, out);
}

static bool report_potential(const FitJob *job, const Analysis *analysis, const FitChoice *choice,
                             bool legendre, bool may_be_nan)
{
    const Problem *const problem = &analysis->problem;
    const Label label = theory_label(&problem->theory);
    const bool single_point = problem->data.high == problem->data.low;
    const Request request = {legendre, job->curve,     single_point ? problem->data.low : job->at,
                             job->z,   job->terms > 0, .systematics = analysis->systematics};
    Readout out;
    const char *const defect = readout(problem, choice, &request, &out);
    if (legendre && can_fall_back(job, analysis) &&
        (defect || analysis->ripples.period || fit_is_bad(problem, choice->chosen)))
        return report_cumulants(job, analysis, false);
    if (defect && !may_be_nan)
        return note_failure(job->notes, "%s: %s", label.text, defect);
    if (defect)
        note_remark(job->notes, "%s: the Legendre potential is nan, since %s", label.text, defect);
    if (job->curve)
        return write_curve(job, problem, &request, &out);
    if (!defect) {
        if (problem->family.knots && !legendre && problem->phase != PHASE_BROKEN && isnan(job->at))
            method_sharpen_centre(job, problem, choice, &out);
        measure_z(analysis, choice, request, &out);
        explain_results(job, analysis, &request, &out);
    }
    const Estimate barrier = legendre ? (Estimate){NAN, NAN} : find_barrier(job, analysis, choice);
    if (!legendre && out.output[RESULT_PHI0].value == 0 && isnan(job->at))
        explain_centre(job, problem, out.output[RESULT_U2], readout_barrier(problem, choice));
    return write_results(job, analysis, &request, choice->chosen, &out, barrier);
}

static bool report_choice(const FitJob *job, const Analysis *analysis, const FitChoice *choice)
{
    const Problem *const problem = &analysis->problem;
    /* With other ensembles a bad fit may be their fault, which deserves its warning. */
    if (analysis->is_one_plain_run && can_fall_back(job, analysis) &&
        (analysis->ripples.period || !choice->converged || fit_is_bad(problem, choice->chosen)))
        return report_cumulants(job, analysis, true);
    warn_of_fit(job, analysis, choice);
    if (problem->evidence->inspect)
        problem->evidence->inspect(problem, &choice->chosen->model, job->notes);
    table_add_provenance(job->output, text_string(&job->input->provenance));

    const bool constraint = !problem->is_legendre && job->potential != ONLY_LEGENDRE,
               legendre = (problem->is_legendre || problem->data.high > problem->data.low) &&
                          job->potential != ONLY_CONSTRAINT;
    if (!constraint && !legendre)
        return note_failure(job->notes, "%s: these data give only the other potential",
                            theory_label(&problem->theory).text);
    return (!constraint || report_potential(job, analysis, choice, false, false)) &&
           (!legendre || report_potential(job, analysis, choice, true, constraint));
}

/* A polynomial of few terms gives sharper derivatives than a spline does, so it is tried first. */
bool method_try_polynomial(const Problem *problem, FitChoice *choice)
{
    Problem brief = *problem;
    brief.max_terms = (int)fmin(problem->max_terms, problem->family.even ? 16 : 24);
    if (fit_choose(&brief, 0, choice) && choice->converged &&
        choice->chosen->model.terms < brief.max_terms && !fit_is_bad(problem, choice->chosen))
        return true;
    fit_choice_free(choice);
    *choice = (FitChoice){0};
    return false;
}

/* Across three wells a polynomial can pass its χ², and still be far off at the centre. */
static bool prefers_spline(const Analysis *analysis)
{
    CLEANUP(fit_choice_free) FitChoice spline = {0};
    return analysis->problem.family.even &&
           rivals_outer_edge(&(Ensemble){.theory = analysis->problem.theory}) > 0 &&
           fit_choose(analysis->whole, 0, &spline) && !fit_is_bad(analysis->whole, spline.chosen);
}

bool method_report(const FitJob *job, Analysis analysis)
{
    if (job->wells)
        return method_report_wells(job, analysis);
    if (job->explain >= 0)
        analysis.problem.wanted_terms = (int)fmax(
            analysis.problem.wanted_terms,
            model_terms_for(&analysis.problem.family, result_derivative((Result)job->explain)));
    CLEANUP(fit_choice_free) FitChoice choice = {0};
    if (analysis.whole && analysis.whole->family.knots && !job->terms) {
        const bool leaves_well = !analysis.problem.family.even && job_leaves_well(job);
        if (leaves_well || prefers_spline(&analysis) ||
            !method_try_polynomial(&analysis.problem, &choice))
            analysis = (Analysis){*analysis.whole, .without_source = analysis.without_source,
                                  .ripples = analysis.ripples};
    }
    if (!choice.chosen && !fit_choose(&analysis.problem, job->terms, &choice))
        return can_fall_back(job, &analysis) ? report_cumulants(job, &analysis, true)
                                             : explain_failure(job, &analysis.problem);
    return report_choice(job, &analysis, &choice);
}
