#include "analysis/overlap.h"

#include "base/memory.h"
#include "stats/pareto.h"

#define MISSED_TAIL_PULL 3.0

/* That of weight × φ̄², which is χ's own series, or else of the weights. */
static Tail heaviest_tail(const Binned *quantities)
{
    const Tail tail = pareto_tail(binned_deviations(quantities, DIRECT_CHI), quantities->bins);
    SCOPED double *weights = allocate(quantities->bins, sizeof *weights);
    for (size_t bin = 0; bin < quantities->bins; bin++)
        weights[bin] = quantities->share[bin] - 1 / (double)quantities->bins;
    return tail.is_heavy ? tail : pareto_tail(weights, quantities->bins);
}

bool overlap_warn(Notes *notes, const Samples *samples, const Direct *weighted)
{
    const Label label = ensemble_label(&samples->ensemble);
    const Tail tail = heaviest_tail(&weighted->quantities);
    const bool misses_tail =
        weighted->identities_hold && fabs(weighted->quartic_pull) > MISSED_TAIL_PULL;
    if (tail.is_heavy)
        note_warning(notes,
                     "%s: poor overlap: the weighted rows have a heavy tail (Pareto index %.2f), "
                     "so the results may be far off; generate an ensemble nearer to it",
                     label.text, tail.index);
    else if (misses_tail)
        note_warning(
            notes,
            "%s: poor overlap: the rows miss its tail, and an exact identity of phibar^4 by "
            "%.1f errors; generate an ensemble nearer to it",
            label.text, fabs(weighted->quartic_pull));
    return tail.is_heavy || misses_tail;
}
