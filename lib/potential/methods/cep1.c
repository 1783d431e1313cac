/* CEP I: histograms of φ̄ at any sources follow exp(−V [Ũ − J φ̄]), and are fitted together by
 * their multinomial likelihood, which needs no care for thin or empty bins. */
#include "base/memory.h"
#include "potential/evidence/bins.h"
#include "potential/methods/methods.h"

static bool add_profiles(const FitJob *job, const BinTable *tables, size_t count, Phase phase,
                         Profiles *profiles)
{
    for (size_t i = 0; i < count; i++)
        if (!profile_from_bins(job->notes, &tables[i], phase, profiles_add(profiles)))
            return false;
    return true;
}

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    const BinTable *const tables = items;
    const Phase phase = job->phase == PHASE_AUTO ? bins_phase(tables, count) : job->phase;
    const bool one_well = phase == PHASE_BROKEN;
    CLEANUP(profiles_free) Profiles used = {0};
    CLEANUP(profiles_free) Profiles all = {0};
    if (!add_profiles(job, tables, count, phase, &used))
        return false;
    Analysis analysis = {.problem = profiles_problem(&used, phase, !one_well),
                         .sources_only = profiles_are_of_sources(&used)};
    analysis.problem.ridge = bins_ridge(tables, count);
    Problem whole;
    if (one_well && reaches_zero(analysis.problem.data)) {
        if (!add_profiles(job, tables, count, PHASE_SYMMETRIC, &all))
            return false;
        whole = profiles_problem(&all, phase, true);
        whole.ridge = analysis.problem.ridge;
        analysis.whole = &whole;
    }
    if (profiles_are_weighted(&used))
        analysis.dense = analysis.whole ? &all : &used;
    return method_report(job, analysis);
}

bool method_cep1(const FitJob *job)
{
    CLEANUP(bin_tables_free) BinTables tables = {0};
    return bins_read(job->input, &tables) &&
           method_each_theory(job, ITEMS(tables, BinTable), fit_theory);
}
