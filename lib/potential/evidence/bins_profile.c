#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/bins.h"
#include "stats/trend.h"

enum { FEWEST_BLOCKS = 4, MAX_BINS = 20000, ROWS_OF_A_CUBIC = 1000 };

static double middle(const Bin *bin)
{
    return (bin->low + bin->high) / 2;
}

/* The sign of φ̄ that most rows have. */
static int side_of(const BinTable *table)
{
    double balance = 0;
    for (const Bin *bin = table->bins; bin < table->bins + table->per_block; bin++)
        balance += copysign(bin->count, middle(bin));
    return balance < 0 ? -1 : 1;
}

/* The mean and standard deviation of |φ̄|. */
static Spread magnitude(const BinTable *table)
{
    double rows = 0, sum = 0, squares = 0;
    for (const Bin *bin = table->bins; bin < table->bins + table->per_block; bin++) {
        rows += bin->count;
        sum += bin->count * fabs(middle(bin));
        squares += bin->count * middle(bin) * middle(bin);
    }
    return (Spread){sum / rows, sqrt(squares / rows - pow(sum / rows, 2))};
}

static bool is_used(const Bin *bin, int side, Phase phase)
{
    return bin->count > 0 &&
           (phase != PHASE_BROKEN || fmin(side * bin->low, side * bin->high) >= 0);
}

/* Each bin's g_min is one signal, scaled by a smooth guess at its inverse to have even noise. */
static void scale_g_min(Profile *profile)
{
    const double reach = profile->node[profile->nodes - 1].phi;
    TrendSums sums = {.low = profile->node[0].phi, reach};
    double rows = 0, g_min = 0;
    for (int n = 0; n < profile->nodes; n++) {
        const Cell *const cell = profile_cell(profile, 0, n);
        trend_add(&sums, profile->node[n].phi, cell->g_min, cell->count);
        rows += cell->count;
        g_min += cell->g_min;
    }
    if (!(g_min > 0) || profile->blocks == 0)
        return;
    const Trend inverse_g = trend_fit(&sums, ROWS_OF_A_CUBIC);
    for (int block = 0; block <= profile->blocks; block++) {
        profile->signals[block] = (Weighting){1, {AT_INVERSE_G}, {{pow(g_min / rows, 2)}}};
        for (int n = 0; n < profile->nodes; n++) {
            Cell *const cell = profile_cell(profile, block, n);
            const double scale =
                fmax(LEAST_G_SCALE * rows / g_min, trend_at(&inverse_g, profile->node[n].phi));
            cell->sum[0] = scale * cell->count;
            cell->g_min *= scale;
        }
    }
}

/* Keeps the bins from the first used to the last, mirrored if they are mostly at negative φ̄.
 * Weighted counts are scaled, bin by bin, to the rows that they are worth. */
bool profile_from_bins(Notes *notes, const BinTable *table, Phase phase, Profile *profile)
{
    const int side = side_of(table);
    int first = 0, last = (int)table->per_block - 1;
    const Label label = ensemble_label(&table->ensemble);
    while (first < last && !is_used(&table->bins[first], side, phase))
        first++;
    while (first < last && !is_used(&table->bins[last], side, phase))
        last--;
    if (last - first < 3 || last - first >= MAX_BINS)
        return note_failure(notes, "%s: from 4 to %d bins must hold data; change --bins",
                            label.text, MAX_BINS);
    /* That no row fell just beyond the ends is data too, where it is known. */
    const int padding =
        phase != PHASE_BROKEN && table->bins[0].outside == 0 ? 1 + (last - first) / 16 : 0;
    const int blocks = (int)(table->count / table->per_block) - 1;
    *profile = (Profile){table->ensemble, last - first + 1 + 2 * padding,
                         blocks < FEWEST_BLOCKS ? 0 : blocks, .likelihood_weight = 1,
                         .is_weighted = !isnan(table->bins->n_eff)};
    if (!profile->blocks)
        note_warning(notes, "%s: with fewer than %d blocks the counts are taken as uncorrelated",
                     label.text, FEWEST_BLOCKS);
    if (profile->is_weighted && table->bins->high - table->bins->low > magnitude(table).width / 2)
        note_warning(notes, "%s: the weights vary too much within bins this wide; give more --bins",
                     label.text);
    profile->ensemble.source *= side;
    profile_allocate(profile);
    for (int i = first - padding; i <= last + padding; i++) {
        const int inside = i < first ? first : i > last ? last : i;
        const int n = side > 0 ? i - first + padding : last + padding - i;
        const Bin *bin = &table->bins[inside];
        const double width = bin->high - bin->low;
        const double scale = bin->n_eff > 0 && bin->count > 0 ? bin->n_eff / bin->count : 1;
        profile->node[n] =
            (Node){side * (middle(bin) + (i - inside) * width), width / 2, log(scale)};
        for (int block = 0; block <= profile->blocks && i == inside;
             block++, bin += table->per_block)
            *profile_cell(profile, block, n) = (Cell){
                scale * bin->count, .g_min = bin->count ? scale * bin->count * bin->g_min : 0};
    }
    scale_g_min(profile);
    return true;
}

static bool has_both_signs(const BinTable *table)
{
    bool negative = false, positive = false;
    for (const Bin *bin = table->bins; bin < table->bins + table->per_block; bin++) {
        negative = negative || (bin->count > 0 && bin->low < 0);
        positive = positive || (bin->count > 0 && bin->high > 0);
    }
    return negative && positive;
}

Phase bins_phase(const BinTable *tables, size_t count)
{
    const BinTable *weakest = tables;
    for (const BinTable *table = tables; table < tables + count; table++)
        weakest = fabs(table->ensemble.source) < fabs(weakest->ensemble.source) ? table : weakest;
    const Ensemble *const ensemble = &weakest->ensemble;
    if (!has_both_signs(weakest)) {
        const Spread size = magnitude(weakest);
        const Slope slope = {size.mean, side_of(weakest) * ensemble->source,
                             1 / (theory_volume(&ensemble->theory) * size.width * size.width)};
        return phase_of_slopes(&ensemble->theory, &slope, 1);
    }
    SCOPED Occupancy *bins = allocate(weakest->per_block, sizeof *bins);
    for (size_t i = 0; i < weakest->per_block; i++)
        bins[i] = (Occupancy){middle(&weakest->bins[i]), weakest->bins[i].count};
    return phase_of_distribution(ensemble, bins, weakest->per_block);
}
