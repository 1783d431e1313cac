#include "potential/methods/explain.h"

#include "analysis/checks/diagnostics.h"
#include "lattice/label.h"

#define DROPLET_SKEWNESS 0.075
#define MOSTLY_TAILS 0.7 /* of the error, and so half of the variance */
#define CLEARLY 4.0      /* in errors */

/* Whether φ̄ is clearly more skewed than in a quartic double well, where U3 = 3 U2/φ0. The rare
 * fields of that tail then carry U4, and a run that met none of them cannot know what it missed. */
static bool has_droplets(const Problem *problem, const Estimate *result)
{
    const double U2 = result[RESULT_U2].value,
                 excess = result[RESULT_U3].value - 3 * U2 / result[RESULT_PHI0].value;
    return excess > 1.5 * result[RESULT_U3].error &&
           excess > DROPLET_SKEWNESS * sqrt(theory_volume(&problem->theory) * U2 * U2 * U2);
}

void explain_results(const FitJob *job, const Analysis *analysis, const Request *request,
                     const Readout *out)
{
    const Problem *const problem = &analysis->problem;
    const Label label = theory_label(&problem->theory);
    const char *const name = request->legendre ? "Legendre" : "constraint";
    const Estimate *const result = out->output;
    const double phi = problem->even ? fabs(result[RESULT_PHI0].value) : result[RESULT_PHI0].value;
    const double margin = 0.02 * (problem->data.high - problem->data.low);
    const bool is_vector = theory_components(&problem->theory) > 1;
    const bool is_inside =
        phi < problem->data.low - (problem->even ? problem->data.high / 3 : margin) &&
        !(is_vector && request->legendre && !problem->is_legendre);
    if (phi > problem->data.high + margin || is_inside)
        note_warning(
            job->notes,
            "%s: the %s row is extrapolated to phibar = %.4g from data between %.4g and %.4g",
            label.text, name, phi, problem->data.low, problem->data.high);
    if (out->tail_share[RESULT_U4] > MOSTLY_TAILS)
        note_warning(
            job->notes,
            "%s: the Legendre row rests on extrapolating beyond the data, which counts in its "
            "errors; ensembles that cover phibar from %.3g to %.3g would shrink them",
            label.text, out->wanted.low, out->wanted.high);
    else if (request->legendre && problem->phase == PHASE_BROKEN && analysis->sources_only &&
             !is_vector && isnan(request->at) && has_droplets(problem, result))
        note_warning(
            job->notes,
            "%s: the well has a long inner tail, which sources seldom reach, so U2 to U4 "
            "may be high by more than their errors; use constraints, down to phibar = %.2g",
            label.text, phi / 2);
    if (request->legendre && result[RESULT_U2].value < -CLEARLY * result[RESULT_U2].error)
        note_warning(job->notes,
                     "%s: the Legendre potential must be convex, and the fit is not, so it swings "
                     "between the ensembles; give a finer list",
                     label.text);
    if (out->cut_share[RESULT_U4] > 0.5)
        note_doubt(job->notes, DOUBT_CUT,
                   "%s: the Legendre row depends on where the well is cut, at phibar = %.3g; its "
                   "errors count that",
                   label.text, well_cut(out->minimum, problem->ridge));
    if (out->has_noisy_z && (request->legendre || job->potential == ONLY_CONSTRAINT))
        note_doubt(job->notes, DOUBT_Z,
                   "%s: Z is lost in noise, so the errors of m_r, lambda_r and g are widened to "
                   "reach Z = 1; give the joint fit a run at J = 0 with measure --clusters or "
                   "--correlator",
                   label.text);
    if (isnan(result[RESULT_Z].value))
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

void explain_centre(const FitJob *job, const Problem *problem, Estimate U2, Estimate barrier)
{
    if (U2.value > CLEARLY * U2.error && barrier.value > fmax(1, CLEARLY * barrier.error))
        note_doubt(job->notes, DOUBT_WELLS,
                   "%s: the constraint row is of the central well, which is not the deepest; "
                   "--wells gives them all",
                   theory_label(&problem->theory).text);
}

void warn_of_fit(const FitJob *job, const Analysis *analysis, const Fit *fit)
{
    const Problem *const problem = &analysis->problem;
    const Label label = theory_label(&problem->theory);
    diagnostics_warn_of_rival(job->notes, &(Ensemble){problem->theory, .source = job->source},
                              analysis->whole ? analysis->whole->data : problem->data);
    if (analysis->ripples.period)
        note_warning(
            job->notes,
            "%s: the constraint potential ripples as single sites turn over, by %.2g in V U "
            "every %.2g in phibar; no fit follows that, so its row is of the smoothed potential",
            label.text, analysis->ripples.height, analysis->ripples.period);
    else if (fit_is_bad(problem, fit))
        note_warning(job->notes, "%s: a bad fit, with chi2 = %.1f for %.0f degrees of freedom",
                     label.text, fit->chi2, fit->dof);
    if (problem->phase == PHASE_BROKEN && job->phase == PHASE_AUTO &&
        problem->theory.lattice.dimensions == 1 && !problem_has_ring(problem))
        note_warning(job->notes,
                     "%s: the data keep to one well, though one dimension has no phases; "
                     "cluster-gen samples both",
                     label.text);
    if (problem->data.high > problem->data.low && fit->terms > problem->values - 0.5)
        note_warning(job->notes,
                     "%s: the data allow no more than %d terms, so the error of truncation is "
                     "rough; add ensembles",
                     label.text, problem->values);
}

bool explain_failure(const FitJob *job, const Problem *problem)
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
