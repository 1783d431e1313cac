/* CEP I: histograms of φ̄ at any sources follow exp(−V [Ũ − J φ̄]), and are fitted together by
 * their multinomial likelihood, which needs no care for thin or empty bins. */
#include "base/memory.h"
#include "potential/evidence/bins.h"
#include "potential/evidence/whole.h"
#include "potential/methods/methods.h"

static bool fit_theory(const FitJob *job, void *items, size_t count)
{
    const BinTable *const tables = items;
    const Phase phase = job->phase == PHASE_AUTO ? bins_phase(tables, count) : job->phase;
    CLEANUP(profiles_free) Profiles profiles = {0};
    for (size_t i = 0; i < count; i++)
        if (!profile_from_bins(job->notes, &tables[i], phase, profiles_add(&profiles)))
            return false;
    Analysis analysis = {profiles_problem(&profiles, phase, phase != PHASE_BROKEN),
                         .sources_only = profiles_are_of_sources(&profiles)};
    Problem whole;
    CLEANUP(profiles_free) Profiles all = {0};
    if (reaches_zero(analysis.problem.data)) {
        for (size_t i = 0; i < count; i++)
            if (!profile_from_bins(job->notes, &tables[i], PHASE_SYMMETRIC, profiles_add(&all)))
                return false;
        whole = whole_problem(&all, phase);
        analysis.whole = &whole;
    }
    analysis.problem.family.pole = job->terms ? 0 : fit_best_pole(&analysis.problem);
    return method_report(job, analysis);
}

bool method_cep1(const FitJob *job)
{
    CLEANUP(bin_tables_free) BinTables tables = {0};
    return bins_read(job->input, &tables) &&
           method_each_theory(job, ITEMS(tables, BinTable), fit_theory);
}
