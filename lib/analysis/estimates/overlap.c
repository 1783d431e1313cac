#include "analysis/estimates/overlap.h"

#include "lattice/label.h"
#include "stats/weights.h"

#define MISSED_TAIL_PULL 3.0

/* Fits the tail of weight × φ̄², whose mean is χ; or, without a field, the tail of the weights. */
static Tail heaviest_tail(const Samples *samples, const Direct *direct)
{
    const Tail tail = direct ? pareto_tail(binned_deviations(&direct->quantities, DIRECT_CHI),
                                           direct->quantities.bins)
                             : (Tail){NAN, false};
    return tail.is_heavy ? tail : weights_tail(&samples->chains, samples->weight);
}

bool overlap_warn(Notes *notes, const Samples *samples, const Direct *direct)
{
    if (!samples->weight)
        return false;
    const Label label = ensemble_label(&samples->ensemble);
    const Tail tail = heaviest_tail(samples, direct);
    const bool misses_tail =
        direct && direct->identities_hold && fabs(direct->quartic_pull) > MISSED_TAIL_PULL;
    const double effective = weights_effective_rows(samples->weight, samples->rows);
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
            label.text, fabs(direct->quartic_pull));
    else if (effective < FEWEST_EFFECTIVE_ROWS)
        note_warning(notes, "%s: the weights are worth only %.3g rows, too few to trust the errors",
                     label.text, effective);
    return tail.is_heavy || misses_tail || effective < FEWEST_EFFECTIVE_ROWS;
}
