#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/bins.h"

#define NO_ROWS (-200.0) /* the logarithm of a factor, for a bin at a negative radius */
enum { FEWEST_BLOCKS = 4, MAX_BINS = 20000 };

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

/* Each bin's g_min is one signal, whose relative noise on a row is about 1. That across the mean
 * field is the mean of N − 1 such. */
static void add_g_min(Profile *profile)
{
    const int others = theory_components(&profile->ensemble.theory) - 1;
    if (!(profile_least_inverse_g(profile) < INFINITY) || profile->blocks == 0)
        return;
    profile->quantity[0] = AT_INVERSE_G;
    profile->quantity[1] = AT_INVERSE_G_ACROSS;
    const double weight = profile->likelihood_weight;
    for (int block = 0; block <= profile->blocks; block++) {
        profile->signals[block] = (Weighting){others ? 2 : 1, {{weight}, {0, others * weight}}};
        for (int n = 0; n < profile->nodes; n++) {
            Cell *const cell = profile_cell(profile, block, n);
            cell->sum[0] = cell->sum[1] = cell->count;
        }
    }
}

/* The variance that independent rows would give the counts, over that between the blocks. */
static double independent_share(const Profile *profile)
{
    const double rows = profile_rows(profile, 0);
    double variance = 0;
    for (int block = 1; block <= profile->blocks; block++) {
        const double share = profile_rows(profile, block) / rows;
        for (int n = 0; n < profile->nodes; n++)
            variance += pow(profile_cell(profile, block, n)->count -
                                share * profile_cell(profile, 0, n)->count,
                            2);
    }
    return fmin(1, rows / variance);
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
    *profile = (Profile){.ensemble = table->ensemble,
                         .nodes = last - first + 1 + 2 * padding,
                         .blocks = blocks < FEWEST_BLOCKS ? 0 : blocks,
                         .is_weighted = !isnan(table->bins->n_eff)};
    if (!profile->blocks)
        note_warning(notes, "%s: with fewer than %d blocks the counts are taken as uncorrelated",
                     label.text, FEWEST_BLOCKS);
    if (profile->is_weighted && table->bins->high - table->bins->low > magnitude(table).width / 2)
        note_warning(notes, "%s: the weights vary too much within bins this wide; give more --bins",
                     label.text);
    profile->ensemble.source *= side;
    profile_allocate(profile);
    const bool is_vector = theory_components(&table->ensemble.theory) > 1;
    double scale = 1;
    for (int i = first - padding; i <= last + padding; i++) {
        const int inside = i < first ? first : i > last ? last : i;
        const int n = side > 0 ? i - first + padding : last + padding - i;
        const Bin *bin = &table->bins[inside];
        const double width = bin->high - bin->low;
        if (bin->n_eff > 0 && bin->count > 0) /* an empty bin has about its neighbour's weights */
            scale = bin->n_eff / bin->count;
        const double place = middle(bin) + (i - inside) * width;
        const bool is_impossible = is_vector && place < width / 2 * (1 - 1e-9) && i < first;
        profile->node[n] = (Node){side * place, width / 2, is_impossible ? NO_ROWS : log(scale)};
        for (int block = 0; block <= profile->blocks && i == inside;
             block++, bin += table->per_block)
            *profile_cell(profile, block, n) = (Cell){
                scale * bin->count, .g_min = bin->count ? scale * bin->count * bin->g_min : 0,
                .g_across = bin->count && is_vector ? scale * bin->count * bin->g_across : 0};
    }
    profile->likelihood_weight = independent_share(profile);
    add_g_min(profile);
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

static Landscape landscape_of_table(const BinTable *table)
{
    SCOPED Occupancy *bins = allocate(table->per_block, sizeof *bins);
    double width = 0;
    for (size_t i = 0; i < table->per_block; i++) {
        const Bin *const bin = &table->bins[i];
        const double variance = bin->n_eff > 0 ? bin->count * bin->count / bin->n_eff : bin->count;
        bins[i] = (Occupancy){middle(bin), bin->count, variance};
        width = fmax(width, bin->high - bin->low);
    }
    return landscape_of_bins(&table->ensemble, bins, table->per_block, width);
}

static const BinTable *weakest_of(const BinTable *tables, size_t count)
{
    const BinTable *weakest = tables;
    for (const BinTable *table = tables; table < tables + count; table++)
        if (fabs(table->ensemble.source) < fabs(weakest->ensemble.source))
            weakest = table;
    return weakest;
}

Phase bins_phase(const BinTable *tables, size_t count)
{
    const BinTable *const weakest = weakest_of(tables, count);
    const Theory *const theory = &weakest->ensemble.theory;
    if (theory_components(theory) > 1)
        return phase_of_radius(&weakest->ensemble, magnitude(weakest));
    if (has_both_signs(weakest)) {
        CLEANUP(landscape_free) Landscape landscape = landscape_of_table(weakest);
        return phase_of_tunnelling(theory, &landscape);
    }
    const Spread size = magnitude(weakest);
    const Slope slope = {size.mean, side_of(weakest) * weakest->ensemble.source,
                         1 / (theory_volume(theory) * size.width * size.width)};
    return phase_of_slopes(theory, &slope, 1);
}

double bins_ridge(const BinTable *tables, size_t count)
{
    CLEANUP(landscape_free) Landscape landscape = landscape_of_table(weakest_of(tables, count));
    return central_ridge_place(&landscape);
}
