#include "analysis/overlap.h"

#include "base/memory.h"
#include "stats/pareto.h"
#include "stats/weights.h"

#define MISSED_TAIL_PULL 3.0
enum { FEWEST_EFFECTIVE_ROWS = 50 };

static double weight_as_feature(const void *samples, size_t row, double *feature)
{
    *feature = samples_weight(samples, row);
    return 1;
}

static Tail tail_of_weights(const Samples *samples)
{
    CLEANUP(binned_free)
    Binned binned = binned_create(&samples->chains, 1, weight_as_feature, samples);
    return pareto_tail(binned_deviations(&binned, 0), binned.bins);
}

/* That of weight × φ̄², which is χ's own series, or else of the weights. */
static Tail heaviest_tail(const Samples *samples, const Direct *direct)
{
    const Tail tail = direct ? pareto_tail(binned_deviations(&direct->quantities, DIRECT_CHI),
                                           direct->quantities.bins)
                             : (Tail){NAN, false};
    return tail.is_heavy ? tail : tail_of_weights(samples);
}

bool overlap_warn(Notes *notes, const Samples *samples, const Direct *direct)
{
    if (!samples->weight)
        return false;
    const Label label = ensemble_label(&samples->ensemble);
    const Tail tail = heaviest_tail(samples, direct);
    const bool misses_tail =
        direct && direct->identities_hold && fabs(direct->quartic_pull) > MISSED_TAIL_PULL;
    const double effective =
        weights_effective_fraction(samples->weight, samples->rows) * (double)samples->rows;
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
