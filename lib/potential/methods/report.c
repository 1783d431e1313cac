#include "potential/methods/methods.h"

#include <string.h>

#include "base/memory.h"
#include "lattice/label.h"
#include "potential/methods/cumulants.h"

#define BAD_FIT_PROBABILITY 1e-4
#define DROPLET_SKEWNESS 0.075

static void put_labels(const FitJob *job, const char *method, const Problem *problem,
                       const Request *request)
{
    table_put_theory(job->output, &problem->theory);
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
        table_put_number(job->output, "phibar", curve_point(problem->domain, i));
        table_put_estimate(job->output, "U", output[0].value, output[0].error);
        table_put_estimate(job->output, "U1", output[1].value, output[1].error);
        if (!table_end_row(job->output))
            return false;
    }
    return true;
}

/* `fit` is NULL for results from cumulants. */
static bool write_results(const FitJob *job, const Problem *problem, const Request *request,
                          const Fit *fit, const Readout *out, Estimate barrier)
{
    put_labels(job, fit ? job->method : "direct", problem, request);
    for (Result result = 0; result < RESULTS; result++)
        table_put_estimate(job->output, result_name(result), out->output[result].value,
                           out->output[result].error);
    table_put_rough(job->output, "chi2", "", fit && fit->dof > 0 ? fit->chi2 : 0);
    table_put_number(job->output, "dof", fit ? fit->dof : 0);
    table_put_count(job->output, "terms", fit ? (uint64_t)fit->model.terms : 0);
    const bool has_cut = problem->phase == PHASE_BROKEN && request->legendre;
    table_put_rough(job->output, "cut", "", has_cut ? WELL_CUT * out->minimum : 0);
    table_put_estimate(job->output, "barrier", request->legendre ? NAN : barrier.value,
                       request->legendre ? NAN : barrier.error);
    if (!strcmp(job->method, "joint")) /* the one that sees the rows */
        table_put_count(job->output, "unsettled", job->notes->unsettled);
    if (job->explain >= 0) {
        table_put_rough(job->output, "tail_share", "", out->tail_share[job->explain]);
        table_put_rough(job->output, "cut_share", "", out->cut_share[job->explain]);
        table_put_rough(job->output, "wanted_low", "", out->wanted.low);
        table_put_rough(job->output, "wanted_high", "", out->wanted.high);
    }
    return table_end_row(job->output);
}

/* Whether φ̄ is clearly more skewed than in a quartic double well, where U3 = 3 U2/φ0. The rare
 * fields of that tail then carry U4, and a run that met none of them cannot know what it missed. */
static bool has_droplets(const Problem *problem, const Estimate *result)
{
    const double U2 = result[RESULT_U2].value,
                 excess = result[RESULT_U3].value - 3 * U2 / result[RESULT_PHI0].value;
    return excess > 1.5 * result[RESULT_U3].error &&
           excess > DROPLET_SKEWNESS * sqrt(theory_volume(&problem->theory) * U2 * U2 * U2);
}

static void explain_results(const FitJob *job, const Analysis *analysis, const Request *request,
                            const Readout *out)
{
    const Problem *const problem = &analysis->problem;
    const Label label = theory_label(&problem->theory);
    const char *const name = request->legendre ? "Legendre" : "constraint";
    const Estimate *const result = out->output;
    const double phi =
        problem->family.even ? fabs(result[RESULT_PHI0].value) : result[RESULT_PHI0].value;
    const double margin = 0.02 * (problem->data.high - problem->data.low);
    if (phi > problem->data.high + margin ||
        phi < problem->data.low - (problem->family.even ? problem->data.high / 3 : margin))
        note_warning(
            job->notes,
            "%s: the %s row is extrapolated to phibar = %.4g from data between %.4g and %.4g",
            label.text, name, phi, problem->data.low, problem->data.high);
    if (out->tail_share[RESULT_U4] > 0.5)
        note_warning(
            job->notes,
            "%s: the Legendre row rests on extrapolating beyond the data, which counts in its "
            "errors; ensembles that cover phibar from %.3g to %.3g would shrink them",
            label.text, out->wanted.low, out->wanted.high);
    else if (request->legendre && problem->phase == PHASE_BROKEN && analysis->sources_only &&
             isnan(request->at) && has_droplets(problem, result))
        note_warning(
            job->notes,
            "%s: the well has a long inner tail, which sources seldom reach, so U2 to U4 "
            "may be high by more than their errors; use constraints, down to phibar = %.2g",
            label.text, phi / 2);
    if (out->cut_share[RESULT_U4] > 0.5)
        note_warning(job->notes,
                     "%s: the Legendre row depends on where the well is cut, at phibar = %.3g; its "
                     "errors count that",
                     label.text, WELL_CUT * out->minimum);
    if (out->has_noisy_z && (request->legendre || job->potential == ONLY_CONSTRAINT))
        note_warning(job->notes,
                     "%s: Z is lost in noise, so the errors of m_r, lambda_r and g are widened to "
                     "reach Z = 1; run longer, or take fewer correlation lengths",
                     label.text);
    if (isnan(result[RESULT_Z].value) && problem->family.knots)
        note_remark(
            job->notes,
            "%s: Z, m_r, lambda_r and g of the %s potential are nan, since only a spline fits",
            label.text, name);
    else if (isnan(result[RESULT_Z].value))
        note_remark(job->notes,
                    "%s: Z, m_r, lambda_r and g are nan, since there is no g_min with its size and "
                    "error; give --z",
                    label.text);
    else if (isnan(result[RESULT_M_R].value))
        note_remark(job->notes, "%s: m_r and g of the %s potential are nan, since %s is negative",
                    label.text, name, result[RESULT_U2].value > 0 ? "Z" : "U2");
    else if (isnan(result[RESULT_G].value))
        note_remark(job->notes, "%s: g is nan, since no size column gives the dimension",
                    label.text);
}

static void warn_of_fit(const FitJob *job, const Analysis *analysis, const FitChoice *choice)
{
    const Problem *const problem = &analysis->problem;
    const Fit *const fit = choice->chosen;
    const Label label = theory_label(&problem->theory);
    if (!analysis->is_rippled && fit_probability(problem, fit) < BAD_FIT_PROBABILITY)
        note_warning(job->notes, "%s: a bad fit, with chi2 = %.1f for %.0f degrees of freedom",
                     label.text, fit->chi2, fit->dof);
    if (problem->phase == PHASE_BROKEN && job->phase == PHASE_AUTO &&
        problem->theory.lattice.dimensions == 1)
        note_warning(job->notes,
                     "%s: the data keep to one well, though one dimension has no phases; "
                     "cluster-gen samples both",
                     label.text);
    if (problem->data.high > problem->data.low && (!choice->neighbour || !choice->converged))
        note_warning(
            job->notes,
            "%s: the data allow no more than %d terms, so the error of truncation is %s; add "
            "ensembles",
            label.text, fit->model.terms, choice->neighbour ? "rough" : "not counted");
}

static bool explain_failure(const FitJob *job, const Problem *problem)
{
    const Label label = theory_label(&problem->theory);
    const int fewest = fit_fewest_terms(problem);
    if (job->terms && job->terms < fewest)
        return note_failure(job->notes,
                            "%s: in one well all powers count, so U4 needs --terms %d or more",
                            label.text, fewest);
    return note_failure(
        job->notes, "%s: the data do not determine a fit; give %smore ensembles, or longer ones",
        label.text, job->terms > fewest ? "fewer --terms, or " : "");
}

/* The barrier beside a fit to one well takes a fit of its own. */
static Estimate find_barrier(const FitJob *job, const Analysis *analysis, const FitChoice *choice)
{
    const Problem *const problem = &analysis->problem;
    if (problem->family.even || !analysis->whole)
        return readout_barrier(problem, choice);
    CLEANUP(fit_choice_free) FitChoice whole;
    if (!fit_choose(analysis->whole, 0, &whole))
        return (Estimate){NAN, NAN};
    if (!analysis->is_rippled &&
        fit_probability(analysis->whole, whole.chosen) < BAD_FIT_PROBABILITY)
        note_warning(
            job->notes,
            "%s: the barrier comes from a bad fit, with chi2 = %.1f for %.0f degrees of freedom",
            theory_label(&problem->theory).text, whole.chosen->chi2, whole.chosen->dof);
    return readout_barrier(analysis->whole, &whole);
}

static bool can_fall_back(const FitJob *job, const Analysis *analysis)
{
    return analysis->without_source && !job->curve && isnan(job->at) && isnan(job->z) &&
           !job->terms && job->potential != ONLY_CONSTRAINT;
}

static bool report_cumulants(const FitJob *job, const Analysis *analysis, const char *reason)
{
    const Request request = {.legendre = true, .at = NAN};
    const Readout out = cumulants_readout(analysis->without_source);
    note_remark(job->notes, "%s: %s, so the Legendre row is from the cumulants of phibar at J = 0",
                theory_label(&analysis->problem.theory).text, reason);
    table_add_provenance(job->output, text_string(&job->input->provenance));
    explain_results(job, analysis, &request, &out);
    return write_results(job, &analysis->problem, &request, NULL, &out, (Estimate){NAN, NAN});
}

static bool report_choice(const FitJob *job, const Analysis *analysis, const FitChoice *choice)
{
    const Problem *const problem = &analysis->problem;
    const Label label = theory_label(&problem->theory);
    warn_of_fit(job, analysis, choice);
    if (problem->evidence->inspect)
        problem->evidence->inspect(problem, &choice->chosen->model, job->notes);
    table_add_provenance(job->output, text_string(&job->input->provenance));

    const Estimate barrier =
        job->curve ? (Estimate){NAN, NAN} : find_barrier(job, analysis, choice);
    const bool single_point = problem->data.high == problem->data.low;
    const int potentials = problem->is_legendre || single_point ? 1 : 2;
    if (potentials == 1 &&
        job->potential == (problem->is_legendre ? ONLY_CONSTRAINT : ONLY_LEGENDRE))
        return note_failure(job->notes, "%s: these data give only the other potential", label.text);
    for (int i = 0; i < potentials; i++) {
        const Request request = {problem->is_legendre || i == 1,
                                 job->curve,
                                 single_point ? problem->data.low : job->at,
                                 job->z,
                                 job->terms > 0,
                                 analysis->systematics};
        if (job->potential == (request.legendre ? ONLY_CONSTRAINT : ONLY_LEGENDRE))
            continue;
        Readout out;
        const char *const defect = readout(problem, choice, &request, &out);
        if (request.legendre && can_fall_back(job, analysis) &&
            (defect || analysis->is_rippled ||
             fit_probability(problem, choice->chosen) < BAD_FIT_PROBABILITY))
            return report_cumulants(job, analysis, "the fit does not follow the potential");
        if (defect && (i == 0 || job->potential == ONLY_LEGENDRE))
            return note_failure(job->notes, "%s: %s", label.text, defect);
        if (defect)
            note_remark(job->notes, "%s: the Legendre potential is nan, since %s", label.text,
                        defect);
        else if (!job->curve)
            explain_results(job, analysis, &request, &out);
        if (!(job->curve ? write_curve(job, problem, &request, &out)
                         : write_results(job, problem, &request, choice->chosen, &out, barrier)))
            return false;
    }
    return true;
}

/* A polynomial of few terms gives sharper derivatives than a spline does, so it is tried first. */
static bool try_polynomial(const Problem *problem, FitChoice *choice)
{
    Problem brief = *problem;
    brief.max_terms = (int)fmin(problem->max_terms, problem->family.even ? 16 : 24);
    if (fit_choose(&brief, 0, choice) && choice->converged &&
        choice->chosen->model.terms < brief.max_terms &&
        fit_probability(problem, choice->chosen) >= BAD_FIT_PROBABILITY)
        return true;
    fit_choice_free(choice);
    *choice = (FitChoice){0};
    return false;
}

bool method_report(const FitJob *job, Analysis analysis)
{
    if (job->explain >= 0)
        analysis.problem.wanted_terms = (int)fmax(
            analysis.problem.wanted_terms,
            model_terms_for(&analysis.problem.family, result_derivative((Result)job->explain)));
    CLEANUP(fit_choice_free) FitChoice choice = {0};
    if (analysis.whole && analysis.whole->family.knots && !job->terms) {
        const bool leaves_well = !analysis.problem.family.even && (job->curve || !isnan(job->at));
        if (leaves_well || !try_polynomial(&analysis.problem, &choice))
            analysis = (Analysis){*analysis.whole, .without_source = analysis.without_source,
                                  .is_rippled = analysis.is_rippled};
    }
    if (!choice.chosen && !fit_choose(&analysis.problem, job->terms, &choice))
        return can_fall_back(job, &analysis)
                   ? report_cumulants(job, &analysis, "the data do not determine a fit")
                   : explain_failure(job, &analysis.problem);
    return report_choice(job, &analysis, &choice);
}
