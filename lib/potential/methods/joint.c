/* One constraint potential from any mix of ensembles of a theory. */
#include <stdlib.h>

#include "analysis/checks/identities.h"
#include "analysis/rows/wells.h"
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/rows.h"
#include "potential/methods/methods.h"

/* The widest gap between ensembles that the potential is trusted to cross, in units of
 * √(g_min/V), the least that φ̄ would fluctuate by. */
#define WIDEST_GAP 8.0
enum { FEWEST_SMOOTH_TERMS = 8 };

typedef struct {
    Slope slope;
    Samples *samples;
} Placed;

static Slope slope_of(const Samples *samples)
{
    const Ensemble *const ensemble = &samples->ensemble;
    const Theory *const theory = &ensemble->theory;
    if (ensemble->constrained) /* 1/g_min is far quieter than Ũ″, and Z is near 1 */
        return (Slope){ensemble->constraint, samples_mean_reduced(samples).A,
                       1 / samples_spread(samples, G_MIN).mean -
                           lattice_min_momentum_squared(&theory->lattice)};
    const Spread size = wells_magnitude(samples);
    if (theory_components(theory) > 1)
        return slope_of_radius(ensemble, size);
    return (Slope){size.mean, ensemble->source,
                   1 / (theory_volume(theory) * size.width * size.width)};
}

static int compare_members(const void *first, const void *second)
{
    const double a = ((const Placed *)first)->slope.phi, b = ((const Placed *)second)->slope.phi;
    return (a > b) - (a < b);
}

/* Mirrors the members to φ̄ ≥ 0, and sorts them. Returns their slopes, to be freed. */
static Slope *arrange_members(Placed *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Samples *const samples = members[i].samples;
        if (samples_spread(samples, PHIBAR).mean < 0 &&
            !(samples->ensemble.constrained && samples->ensemble.constraint == 0))
            wells_reflect(samples);
        members[i].slope = slope_of(samples);
    }
    qsort(members, count, sizeof *members, compare_members);
    Slope *const slopes = allocate(count, sizeof *slopes);
    for (size_t i = 0; i < count; i++)
        slopes[i] = members[i].slope;
    return slopes;
}

static double width_of(const Placed *member)
{
    return sqrt(samples_spread(member->samples, G_MIN).mean /
                theory_volume(&member->samples->ensemble.theory));
}

/* The first range of φ̄ that is too wide to have no data; nan if there is none. */
static Range find_gap(const Problem *problem, const Placed *members)
{
    const Profiles *const profiles = problem->profiles;
    SCOPED Range *reach = allocate(profiles->count, sizeof *reach);
    for (size_t i = 0; i < profiles->count; i++)
        reach[i] = profile_reach(&profiles->items[i]);
    for (size_t i = 0; i < profiles->count; i++) {
        /* The measure keeps several components away from 0, and gives that hole no weight. */
        const bool must_reach_zero = problem->even && theory_components(&problem->theory) == 1;
        double covered = must_reach_zero ? -problem->data.low : problem->data.low;
        for (size_t j = 0; j < profiles->count; j++)
            covered = reach[j].low < reach[i].low ? fmax(covered, reach[j].high) : covered;
        if (reach[i].low - covered >
            WIDEST_GAP * fmax(width_of(&members[i]), i ? width_of(&members[i - 1]) : 0))
            return (Range){covered, reach[i].low};
    }
    return (Range){NAN, NAN};
}

static bool check_gaps(const FitJob *job, const Problem *problem, const Placed *members)
{
    const Label label = theory_label(&problem->theory);
    if (problem->data.low == problem->data.high)
        return note_failure(job->notes,
                            "%s: one value of phibar determines no potential; use " CEP2_PIPE,
                            label.text);
    const Range gap = find_gap(problem, members);
    return isnan(gap.low) ||
           note_failure(job->notes,
                        "%s: no ensemble reaches between phibar = %.3g and %.3g, which leaves the "
                        "potential undetermined there; add one%s",
                        label.text, gap.low, gap.high,
                        gap.low < 0 && job->phase == PHASE_AUTO
                            ? ", or fit one well with --phase broken"
                            : "");
}

static bool add_profiles(const FitJob *job, const Placed *members, size_t count, bool one_well,
                         Profiles *profiles)
{
    for (size_t i = 0; i < count; i++) {
        if (one_well)
            wells_keep_one(members[i].samples);
        if (!profile_from_rows(job->notes, members[i].samples, one_well, profiles_add(profiles)))
            return false;
    }
    return true;
}

static bool any_reaches_zero(const Placed *members, size_t count)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double *const phibar = samples_sizes(members[i].samples);
        for (size_t row = 0; row < members[i].samples->rows; row++)
            nearest = fabs(phibar[row]) < nearest ? fabs(phibar[row]) : nearest;
    }
    return reaches_zero((Range){nearest, members[count - 1].slope.phi});
}

/* An unconstrained run may have been in both wells. Otherwise their slopes must show the ridge. */
static double find_ridge(const Placed *members, const Slope *slopes, size_t count)
{
    for (const Placed *member = members; member < members + count; member++) {
        if (member->samples->ensemble.constrained)
            continue;
        CLEANUP(landscape_free)
        Landscape own = landscape_of_rows(member->samples, member->samples->weight);
        if (central_ridge_place(&own) > 0)
            return central_ridge_place(&own);
    }
    CLEANUP(landscape_free)
    Landscape landscape = landscape_of_slopes(&members->samples->ensemble.theory, slopes, count);
    return central_ridge_place(&landscape);
}

static Problem problem_of(const Profiles *profiles, Phase phase, bool even, double ridge,
                          Ripples ripples)
{
    Problem problem = profiles_problem(profiles, phase, even);
    problem.ridge = ridge;
    /* The model's shortest wave then spans three ripples near the wells, and six near 0. */
    if (ripples.period > 0)
        problem.most_terms = (int)fmin(
            problem.most_terms, fmax(FEWEST_SMOOTH_TERMS, problem.data.high / ripples.period / 2));
    return problem;
}

static bool fit_members(const FitJob *job, const Placed *members, const Slope *slopes, size_t count,
                        Phase phase)
{
    const bool one_well = phase == PHASE_BROKEN,
               has_whole = one_well && any_reaches_zero(members, count);
    const double ridge = one_well ? find_ridge(members, slopes, count) : 0;
    /* These lie far outside the well, and serve only for the barrier. */
    size_t skipped = 0;
    if (one_well && !job_leaves_well(job))
        skipped =
            slopes_outside_well(slopes, count, theory_volume(&members->samples->ensemble.theory));
    for (size_t i = has_whole ? 0 : skipped; i < count; i++)
        if (!rows_check(job->notes, members[i].samples))
            return false;
    CLEANUP(profiles_free) Profiles all = {0};
    CLEANUP(profiles_free) Profiles used = {0};
    if ((has_whole && !add_profiles(job, members, count, false, &all)) ||
        !add_profiles(job, members + skipped, count - skipped, one_well, &used))
        return false;
    Analysis analysis = {.sources_only = profiles_are_of_sources(&used)};
    for (const Placed *member = members + skipped; member < members + count; member++) {
        if (analysis.ripples.period == 0)
            analysis.ripples = ripples_of(member->samples);
        if (!member->samples->ensemble.constrained && member->samples->ensemble.source == 0)
            analysis.without_source = member->samples;
    }
    analysis.problem = problem_of(&used, phase, !one_well, ridge, analysis.ripples);
    Problem whole;
    if (has_whole) {
        profiles_drop_means(&all); /* they are of both wells, and its transform is of one */
        whole = problem_of(&all, phase, true, ridge, analysis.ripples);
        if (reaches_zero(whole.data) && isnan(find_gap(&whole, members).low))
            analysis.whole = &whole;
    }
    if (profiles_are_weighted(&used))
        analysis.dense = analysis.whole ? &all : &used;
    /* A run at J = 0 that jumps a gap has sampled both sides of it. */
    if (count == 1 && !one_well && method_has_cumulants(job, &analysis) &&
        !isnan(find_gap(&analysis.problem, members).low) && !wells_count(members->samples).stuck)
        return method_report_without_fit(job, &analysis);
    return check_gaps(job, &analysis.problem, members + skipped) && method_report(job, analysis);
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    job->notes->unsettled = 0;
    SCOPED Placed *members = allocate(count, sizeof *members);
    for (size_t i = 0; i < count; i++) {
        members[i].samples = (Samples *)items + i;
        if (!identities_are_measured(members[i].samples))
            return note_failure(job->notes, "the joint fit needs the theory and the columns phibar "
                                            "to g_min_cross; use " JOINT_PIPE);
    }
    const Theory *const theory = &members->samples->ensemble.theory;
    SCOPED Slope *slopes = arrange_members(members, count);
    Phase phase = job->phase == PHASE_AUTO ? phase_of_theory(items, items, count) : job->phase;
    if (phase == PHASE_AUTO)
        phase = phase_of_slopes(theory, slopes, count);
    return fit_members(job, members, slopes, count, phase);
}

static bool is_raw(TableReader *table)
{
    return (table_find(table, "phibar_err") < 0 && table_find(table, "block") < 0) ||
           table_fail(table, "these rows are already averaged or binned; use " JOINT_PIPE);
}

bool method_joint(const FitJob *job)
{
    CLEANUP(sample_set_free) SampleSet set = {0};
    return table_peek(job->input) && is_raw(job->input) && samples_read(job->input, 0, &set) &&
           method_each_theory(job, ITEMS(set, Samples), fit_theory);
}
