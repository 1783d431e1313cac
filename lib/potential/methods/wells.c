/* A row for each well of the constraint potential. */
#include "base/memory.h"
#include "lattice/label.h"
#include "lattice/radial.h"
#include "potential/methods/explain.h"
#include "potential/solver/barrier.h"

#define CORE_RISE 10.0 /* of V Ũ, up to which a well's derivatives take their data */

typedef struct {
    const FitJob *job;
    const Analysis *analysis;
    const Fit *fit;
    /* In r; and on both sides of 0, with the source. */
    const Landscape *radial, *tilted;
    Basins basins;
} Survey;

/* A model stands for φ̄ > 0, so a well on the other side is read in the mirror. */
static bool read_well(const FitJob *job, const Problem *problem, const Fit *fit, double phi,
                      Readout *out)
{
    const double side = phi < 0 ? -1 : 1;
    const Request request = {
        .at = fabs(phi), .seeks_well = true, .source = side * job->source, .z = job->z};
    const bool is_found = !readout(problem, fit, &request, out);
    for (Result result = 0; result < RESULTS; result++)
        if (column_meaning(result_name(result)).info->is_odd)
            out->output[result].value = side * out->output[result].value + 0.0;
    return is_found;
}

/* The prior of the whole potential must allow for its sharpest bends, which would leave the
 * derivatives at a well rough. So they take a fit of their own, to the nodes about the well. */
static bool read_core(const Survey *survey, int bottom, Readout *out)
{
    const Stretch stretch = landscape_about(survey->tilted, bottom, CORE_RISE);
    const Range core = range_of_sizes(
        (Range){survey->tilted->phi[stretch.first], survey->tilted->phi[stretch.last]});
    CLEANUP(profiles_free) Profiles profiles = profiles_within(survey->analysis->dense, core);
    if (profiles.count == 0)
        return false;
    Problem problem = profiles_problem(&profiles, PHASE_SYMMETRIC, core.low == 0);
    problem.most_terms = (int)fmin(problem.most_terms, survey->analysis->problem.most_terms);
    SCOPED Fit *fit = fit_problem(&problem, 0);
    return fit && read_well(survey->job, &problem, fit, survey->tilted->phi[bottom], out);
}

/* Ũ − J φ̄, with Ũ counted from its least. */
static Estimate depth_of(const Survey *survey, int bottom)
{
    const Landscape *const radial = survey->radial;
    const double phi = survey->tilted->phi[bottom],
                 volume = theory_volume(&survey->analysis->problem.theory);
    int point = 0;
    while (radial->phi[point] < fabs(phi))
        point++;
    const Estimate rise = landscape_rise(radial, landscape_lowest(radial), point);
    return (Estimate){rise.value / volume - survey->job->source * phi, rise.error / volume};
}

/* Several components have a ring where one has two wells. A source tilts it, and leaves one
 * minimum. */
static bool is_well(const Survey *survey, const Basin *basin)
{
    const double side = survey->job->source < 0 ? -1 : 1;
    return !basin->is_open && (theory_components(&survey->analysis->problem.theory) == 1 ||
                               side * survey->tilted->phi[basin->bottom] >= 0);
}

/* Of several components, that of all directions at the basin's radii. */
static Estimate weight_of(const Survey *survey, Stretch stretch)
{
    const Theory *const theory = &survey->analysis->problem.theory;
    const int components = theory_components(theory);
    if (components == 1)
        return landscape_weight(survey->tilted, stretch);
    Landscape shells = *survey->radial;
    SCOPED double *action = shells.action = allocate((size_t)shells.count, sizeof *action);
    const Range radii = range_of_sizes(
        (Range){survey->tilted->phi[stretch.first], survey->tilted->phi[stretch.last]});
    Stretch own = {shells.count - 1, 0};
    for (int i = 0; i < shells.count; i++) {
        const double r = shells.phi[i];
        action[i] = survey->radial->action[i] - radial_log_measure(components, r) -
                    radial_log_source(components, theory_volume(theory) * survey->job->source * r);
        if (r >= radii.low && r <= radii.high)
            own = (Stretch){(int)fmin(own.first, i), i};
    }
    return landscape_weight(&shells, own);
}

static bool write_well(const Survey *survey, int index)
{
    const FitJob *const job = survey->job;
    const Problem *const problem = &survey->analysis->problem;
    const Basin *const basin = &survey->basins.basin[index];
    const double phi = survey->tilted->phi[basin->bottom];
    Readout out;
    const bool has_core =
        survey->analysis->dense && !job->terms && read_core(survey, basin->bottom, &out);
    if (!has_core && !read_well(job, problem, survey->fit, phi, &out))
        out.output[RESULT_PHI0] = (Estimate){phi, NAN};
    if (isnan(out.output[RESULT_Z].value))
        note_remark(
            job->notes,
            "%s: Z, m_r, lambda_r and g of a well are nan, since no fit with g_min finds it",
            theory_label(&problem->theory).text);
    const Estimate U = depth_of(survey, basin->bottom), weight = weight_of(survey, basin->stretch);
    const Barrier barrier = barrier_of_basin(survey->tilted, &survey->basins, index);
    TableWriter *const table = job->output;
    table_put_ensemble(table, &(Ensemble){problem->theory, .source = job->source});
    table_put_text(table, "method", job->method);
    table_put_text(table, "potential", "constraint");
    for (Result result = 0; result < results_of(theory_components(&problem->theory)); result++)
        table_put_estimate(table, result_name(result), out.output[result].value,
                           out.output[result].error);
    table_put_estimate(table, "U", U.value, U.error);
    table_put_estimate(table, "weight", weight.value, weight.error);
    table_put_estimate(table, "barrier", barrier.height.value, barrier.height.error);
    table_put_rough(table, "chi2", "", survey->fit->dof > 0 ? survey->fit->chi2 : 0);
    table_put_number(table, "dof", survey->fit->dof);
    table_put_count(table, "unsettled", job->notes->unsettled);
    table_put_estimate(table, "top_drop", barrier.top_drop.value, barrier.top_drop.error);
    return table_end_row(table);
}

/* Returns how many of the basins are wells. */
static int explain_basins(const Survey *survey)
{
    const FitJob *const job = survey->job;
    const Problem *const problem = &survey->analysis->problem;
    const Label label = theory_label(&problem->theory);
    int wells = 0;
    double falls_at = NAN;
    for (int i = 0; i < survey->basins.count; i++) {
        const Basin *const basin = &survey->basins.basin[i];
        wells += is_well(survey, basin);
        if (basin->is_open)
            falls_at = survey->tilted->phi[basin->bottom];
    }
    if (wells == 0)
        return 0;
    if (!isnan(falls_at))
        note_warning(job->notes,
                     "%s: the potential still falls where the data end, at phibar = %.3g, so a "
                     "well may be missing, and the weights wrong; extend the data, or run "
                     "--multicanonical at this source",
                     label.text, falls_at);
    else if (wells == 1 && job->source != 0 && problem->even)
        note_remark(
            job->notes,
            "%s: at this source there is only one well, and so no false vacuum and no barrier",
            ensemble_label(&(Ensemble){problem->theory, .source = job->source}).text);
    /* A multicanonical run that has learnt its bias covers every well. */
    job->notes->unsettled += survey->analysis->dense && !isnan(falls_at);
    if (!problem->even)
        note_remark(job->notes,
                    "%s: the data do not reach phibar = 0, so a barrier across it is nan; run "
                    "--multicanonical",
                    label.text);
    return wells;
}

bool method_report_wells(const FitJob *job, const Analysis *analysis)
{
    const Problem *const problem = &analysis->problem;
    SCOPED Fit *fit = fit_problem(problem, job->terms);
    if (!fit)
        return explain_failure(job, problem);
    warn_of_fit(job, analysis, fit);
    table_add_provenance(job->output, text_string(&job->input->provenance));
    CLEANUP(landscape_free) Landscape radial = fit_landscape(problem, fit);
    CLEANUP(landscape_free)
    Landscape tilted = landscape_tilted(&radial, theory_volume(&problem->theory) * job->source);
    Survey survey = {.job = job,
                     .analysis = analysis,
                     .fit = fit,
                     .radial = &radial,
                     .tilted = &tilted,
                     .basins = landscape_basins(&tilted)};
    if (survey.basins.count == 1 && job->source == 0) /* one well has no other place */
        survey.basins.basin->bottom = tilted.count / 2;
    if (explain_basins(&survey) == 0)
        return note_failure(job->notes,
                            "%s: the potential has no minimum within the data; extend them",
                            theory_label(&problem->theory).text);
    for (int i = 0; i < survey.basins.count; i++)
        if (is_well(&survey, &survey.basins.basin[i]) && !write_well(&survey, i))
            return false;
    return true;
}
