/* One constraint potential from any mix of ensembles of a theory. */
#include <stdlib.h>

#include "analysis/identities.h"
#include "analysis/wells.h"
#include "base/memory.h"
#include "potential/evidence/rows.h"
#include "potential/methods/methods.h"

/* The widest gap between ensembles that the potential is trusted to cross, in units of
 * √(g_min/V), the least that φ̄ would fluctuate by. */
#define WIDEST_GAP 8.0

typedef struct {
    Slope slope;
    Samples *samples;
} Member;

static Slope slope_of(const Samples *samples)
{
    const Ensemble *const ensemble = &samples->ensemble;
    const Theory *const theory = &ensemble->theory;
    if (ensemble->constrained) /* 1/g_min is far quieter than Ũ″, and Z is near 1 */
        return (Slope){
            ensemble->constraint,
            action_mean_force(theory, ensemble->constraint, samples_spread(samples, PHI3).value),
            1 / samples_spread(samples, G_MIN).value -
                lattice_min_momentum_squared(&theory->lattice)};
    const Estimate size = wells_magnitude(samples);
    return (Slope){size.value, ensemble->source,
                   1 / (theory_volume(theory) * size.error * size.error)};
}

static int compare_members(const void *first, const void *second)
{
    const double a = ((const Member *)first)->slope.phi, b = ((const Member *)second)->slope.phi;
    return (a > b) - (a < b);
}

/* Mirrors the members to φ̄ ≥ 0, and sorts them. Returns their slopes, to be freed. */
static Slope *arrange_members(Member *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Samples *const samples = members[i].samples;
        if (samples_spread(samples, PHIBAR).value < 0 &&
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

static bool check_gaps(const FitJob *job, const Profiles *profiles, const Member *members,
                       const Problem *problem)
{
    const Label label = theory_label(&problem->theory);
    if (problem->low == problem->high)
        return note_failure(job->notes,
                            "%s: one value of phibar determines no potential; use " CEP2_PIPE,
                            label.text);
    double covered = problem->even ? -problem->low : problem->low, last_width = 0;
    for (size_t i = 0; i < profiles->count; i++) {
        double low, high;
        profile_reach(&profiles->items[i], problem->even, &low, &high);
        const double width =
            sqrt(samples_spread(members[i].samples, G_MIN).value / theory_volume(&problem->theory));
        if (low - covered > WIDEST_GAP * fmax(width, last_width))
            return note_failure(
                job->notes,
                "%s: no ensemble reaches between phibar = %.3g and %.3g, which leaves the "
                "potential undetermined there; add one%s",
                label.text, covered, low,
                i == 0 && job->phase == PHASE_AUTO ? ", or fit one well with --phase broken" : "");
        covered = fmax(covered, high);
        last_width = width;
    }
    return true;
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    SCOPED Member *members = allocate(count, sizeof *members);
    for (size_t i = 0; i < count; i++) {
        members[i].samples = (Samples *)items + i;
        if (!identities_are_measured(members[i].samples))
            return note_failure(job->notes, "the joint fit needs the theory and the columns phibar "
                                            "to g_min_cross; use " JOINT_PIPE);
    }
    const Theory *const theory = &members->samples->ensemble.theory;
    SCOPED Slope *slopes = arrange_members(members, count);
    Phase phase = job->phase == PHASE_AUTO ? phase_of_theory(theory, items, count) : job->phase;
    if (phase == PHASE_AUTO)
        phase = phase_of_slopes(theory, slopes, count);
    const bool whole = phase == PHASE_SYMMETRIC || job->curve || !isnan(job->at);
    const size_t skipped = whole ? 0 : slopes_outside_well(slopes, count, theory_volume(theory));
    CLEANUP(profiles_free) Profiles profiles = {0};
    for (size_t i = skipped; i < count; i++) {
        if (phase == PHASE_BROKEN)
            wells_keep_one(members[i].samples);
        if (!profile_from_rows(job->notes, members[i].samples, profiles_add(&profiles)))
            return false;
    }
    Problem problem = profiles_problem(&profiles, phase);
    problem.wanted_terms = problem.even ? MAX_DERIVATIVE / 2 : MAX_DERIVATIVE; /* for U6 */
    return check_gaps(job, &profiles, members + skipped, &problem) &&
           method_report(job, &problem, NULL);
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
