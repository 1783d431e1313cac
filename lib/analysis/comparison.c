#include "analysis/comparison.h"

#include "analysis/diagnostics.h"
#include "analysis/direct.h"
#include "analysis/overlap.h"
#include "base/memory.h"

/* Right samples exceed it, in any of the rows, about once in 1000 times. */
#define TOLERANCE 4.0

static bool write_row(TableWriter *table, const Samples *samples, const char *name, Estimate value,
                      Estimate reference, Comparison *found)
{
    const double sigmas = (value.value - reference.value) / hypot(value.error, reference.error);
    /* Samples that do not vary have no error to excuse them. */
    if (fabs(sigmas) > fabs(found->sigmas) || (isnan(sigmas) && !isnan(found->sigmas))) {
        found->worst = name;
        found->sigmas = sigmas;
    }
    table_put_ensemble(table, &samples->ensemble);
    table_put_text(table, "observable", name);
    table_put_estimate(table, "value", value.value, value.error);
    table_put_estimate(table, "reference", reference.value, reference.error);
    table_put_rough(table, "sigmas", "", sigmas);
    return table_end_row(table);
}

static void warn_of_run(Notes *notes, const Samples *samples)
{
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    diagnostics_warn(notes, samples, &columns, false);
}

bool comparison_write(TableWriter *table, const Samples *samples, const Samples *reference,
                      Comparison *found)
{
    static const int compared[] = {PHIBAR, DIRECT_ABS_PHIBAR, PHI2,           PHI4,         ACTION,
                                   G_MIN,  DIRECT_CHI,        DIRECT_CHI_ABS, DIRECT_BINDER};
    /* The identities may serve as control variates only where they are known to hold. */
    CLEANUP(direct_free) Direct theirs = direct_estimate(samples, NULL, false);
    CLEANUP(direct_free) Direct ours = direct_estimate(reference, NULL, true);
    warn_of_run(&table->notes, samples);
    warn_of_run(&table->notes, reference);
    /* With few rows an error is itself rough. */
    const double independent =
        pow(samples_spread(samples, PHI2).error / binned_mean(&theirs.quantities, PHI2).error, 2);
    *found = (Comparison){"", 0, TOLERANCE * (1 + 30 / independent), theirs.wild.count,
                          overlap_warn(&table->notes, samples, NULL)};
    bool ok = true;
    for (int i = 0; i < LENGTH(compared) && ok; i++)
        ok = write_row(table, samples, direct_name(compared[i]),
                       binned_mean(&theirs.quantities, compared[i]),
                       binned_mean(&ours.quantities, compared[i]), found);
    for (Pull pull = 0; pull < PULLS && ok; pull++)
        ok = write_row(table, samples, pull_name(pull), (Estimate){theirs.pull[pull], 1},
                       (Estimate){0, 0}, found);
    return ok;
}
