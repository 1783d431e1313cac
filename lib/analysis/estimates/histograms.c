#include "analysis/estimates/histograms.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/checks/diagnostics.h"
#include "analysis/estimates/overlap.h"
#include "analysis/rows/stage.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/spelling.h"
#include "lattice/label.h"
#include "lattice/radial.h"
#include "stats/blocks.h"
#include "stats/weights.h"

/* Block 0 is the whole ensemble. A cell holds a bin's count, then the sum of each column, all
 * weighted, and last the sum of the weights' squares. */
typedef struct {
    Samples *samples;
    Notes *notes;
    int column, bins, blocks;
    double low, high;
    double *cells, *rows, *outside; /* the last two for each block */
} Histogram;

static void histogram_free(Histogram *histogram)
{
    free(histogram->cells);
    free(histogram->rows);
    free(histogram->outside);
}

static double *cell(const Histogram *h, int block, int bin)
{
    return h->cells +
           ((size_t)block * (size_t)h->bins + (size_t)bin) * (size_t)(h->samples->columns + 2);
}

static double edge(const Histogram *h, int bin)
{
    return bin == h->bins ? h->high : h->low + (h->high - h->low) * bin / h->bins;
}

static bool choose_range(Histogram *h, const Binning *binning)
{
    h->low = binning->range.low;
    h->high = binning->range.high;
    if (isnan(binning->range.low))
        gsl_stats_minmax(&h->low, &h->high, h->samples->values[h->column], 1, h->samples->rows);
    const bool fixed = samples_is_fixed(h->samples, h->column) && isnan(binning->range.low);
    if (h->high > h->low && isfinite(h->high - h->low) && !fixed)
        return true;
    return note_failure(h->notes, "%s: '%s' is constant; %s",
                        ensemble_label(&h->samples->ensemble).text, h->samples->names[h->column],
                        fixed ? "constrained runs go to average | fit-ep --method cep2"
                              : "give a --range");
}

static void choose_blocks(Histogram *h, const Binning *binning)
{
    const Samples *const samples = h->samples;
    Samples alone = *samples;
    alone.columns = 1;
    alone.values += h->column;
    alone.names += h->column;
    alone.weight = NULL; /* bins of little weight need long enough blocks too */
    CLEANUP(binned_free) Binned binned = samples_bin(&alone);
    const bool too_short = diagnostics_warn(h->notes, &alone, &binned, false).too_short;
    const double rows = (double)samples->rows, tau = fmax(0.5, binned_tau(&binned, 0));
    h->blocks = (int)fmin(rows, binning->blocks
                                    ? binning->blocks
                                    : blocks_suitable(samples->rows, blocks_length(&binned, 0)));
    const Label label = ensemble_label(&samples->ensemble);
    if (h->blocks < 2)
        note_remark(h->notes, "%s: errors are nan, since there is a single block", label.text);
    else if (!too_short && rows / h->blocks < SHORTEST_BLOCK_TAUS * tau)
        note_warning(h->notes,
                     "%s: blocks of %.0f rows are short for tau %.3g, so the errors are too small; "
                     "give fewer --blocks",
                     label.text, rows / h->blocks, tau);
}

static void fill(Histogram *h)
{
    const Samples *const samples = h->samples;
    for (size_t row = 0; row < samples->rows; row++) {
        const double value = samples->values[h->column][row], weight = samples_weight(samples, row);
        const int blocks[] = {0, block_of_row(row, samples->rows, h->blocks)};
        const bool inside = value >= h->low && value <= h->high;
        int bin =
            inside ? (int)fmin(h->bins - 1, (value - h->low) / (h->high - h->low) * h->bins) : 0;
        bin += inside && bin + 1 < h->bins && value >= edge(h, bin + 1); /* rounding at an edge */
        for (int i = 0; i < LENGTH(blocks); i++) {
            h->rows[blocks[i]] += weight;
            h->outside[blocks[i]] += weight * !inside;
            double *const sums = cell(h, blocks[i], bin);
            sums[0] += weight * inside;
            sums[1 + samples->columns] += weight * weight * inside;
            for (int column = 0; column < samples->columns && inside; column++)
                sums[1 + column] +=
                    weight * (samples->values[column][row] - samples->values[column][0]);
        }
    }
}

/* The error of entry / count in a bin, or of count / rows for entry 0, from the blocks' scatter. */
static double ratio_error(const Histogram *h, int bin, int entry)
{
    const double total = entry ? cell(h, 0, bin)[0] : h->rows[0],
                 ratio = cell(h, 0, bin)[entry] / total;
    double norm = 0;
    int occupied = 0;
    for (int block = 1; block <= h->blocks; block++) {
        const double *const sums = cell(h, block, bin);
        norm = hypot(norm, sums[entry] - ratio * (entry ? sums[0] : h->rows[block]));
        occupied += !entry || sums[0] > 0;
    }
    return occupied < 2 ? NAN : norm * sqrt(occupied / (occupied - 1.0)) / total;
}

static double volume_of(const Histogram *h)
{
    const Theory *const theory = &h->samples->ensemble.theory;
    return theory->lattice.dimensions ? theory_volume(theory) : 1;
}

/* The density of r is that of the vector φ̄ times the area of a shell, which the bin averages. */
static double log_shell(int components, double low, double high)
{
    return radial_log_measure(components, high) +
           log((1 - pow(low / high, components)) / (components * (1 - low / high)));
}

/* What V Ũ has beyond −ln(density), if the column is the one that Ũ is a function of. */
static double log_factor(const Histogram *h, int bin)
{
    const Ensemble *const ensemble = &h->samples->ensemble;
    if (h->samples->values[h->column] != samples_sizes(h->samples) || isnan(ensemble->source))
        return 0;
    const int components = theory_components(&ensemble->theory);
    const double low = edge(h, bin), high = edge(h, bin + 1),
                 tilt = volume_of(h) * ensemble->source * (low + high) / 2;
    return components == 1
               ? tilt
               : log_shell(components, fmax(0, low), high) + radial_log_source(components, tilt);
}

static double potential(const Histogram *h, double count, int block, int bin)
{
    const double density = count / (h->rows[block] * (edge(h, bin + 1) - edge(h, bin)));
    return count > 0 ? (log_factor(h, bin) - log(density)) / volume_of(h) : NAN;
}

static bool write_bin(TableWriter *table, const Histogram *h, int block, int bin)
{
    Samples *const samples = h->samples;
    const double *const sums = cell(h, block, bin), count = sums[0];
    const double squares = sums[1 + samples->columns];
    /* An empty bin could as well have held one row. */
    const double one_row = squares > 0 ? squares / count : 1;
    const double error =
        block || h->blocks < 2 ? NAN : fmax(one_row, h->rows[0] * ratio_error(h, bin, 0));
    const double per_count = 1 / (h->rows[block] * (edge(h, bin + 1) - edge(h, bin)));
    table_put_count(table, "block", (uint64_t)block);
    table_put_parameter(table, "low", edge(h, bin));
    table_put_parameter(table, "high", edge(h, bin + 1));
    table_put_estimate(table, "count", count, error);
    table_put_estimate(table, "density", count * per_count, error * per_count);
    table_put_estimate(table, "U", potential(h, count, block, bin),
                       (potential(h, count, block, bin) - potential(h, count * M_E, block, bin)) *
                           error / count);
    table_put_number(table, "outside", h->outside[block]);
    if (samples->is_weighted)
        table_put_rough(table, "n_eff", "", count / one_row);
    if (block == 0 && bin == 0)
        samples_avoid_names(samples, &table->row);
    for (int column = 0; column < samples->columns; column++) {
        table_put_estimate(table, samples->names[column],
                           samples->values[column][0] + sums[1 + column] / count,
                           block ? NAN : ratio_error(h, bin, 1 + column));
        stage_mark_mean(table, samples, column);
    }
    return table_end_row(table);
}

static bool refuse_column(Notes *notes, const Samples *samples, const char *name)
{
    Spelling spelling = spelling_of(name, strlen(name));
    for (int column = 0; column < samples->columns; column++)
        spelling_offer(&spelling, "", samples->names[column], "");
    return note_failure(notes, "there is no column '%s' of measurements; name one with --column%s",
                        name, spelling.hint);
}

bool histogram_write(TableWriter *table, Samples *samples, const Binning *binning)
{
    const char *const name =
        binning->column ? binning->column
        : samples->columns == 1
            ? samples->names[0]
            : observable_name(observable_of_size(theory_components(&samples->ensemble.theory)));
    CLEANUP(histogram_free)
    Histogram h = {samples, &table->notes, samples_find(samples, name), .bins = binning->bins};
    if (h.column < 0)
        return refuse_column(h.notes, samples, name);
    if (!choose_range(&h, binning))
        return false;
    choose_blocks(&h, binning);
    overlap_warn(h.notes, samples, NULL);
    const size_t cells = (size_t)(h.blocks + 1) * (size_t)h.bins * (size_t)(samples->columns + 2);
    if (!platform_has_memory((double)cells * sizeof(double),
                             "a histogram of this many bins and blocks"))
        return false;
    h.cells = allocate(cells, sizeof(double));
    h.rows = allocate((size_t)h.blocks + 1, sizeof(double));
    h.outside = allocate((size_t)h.blocks + 1, sizeof(double));
    fill(&h);
    if (h.outside[0] >= 0.5)
        note_warning(h.notes, "%s: %.0f of %zu rows lie outside the range",
                     ensemble_label(&samples->ensemble).text, h.outside[0], samples->rows);

    table_forget_cells(table);
    table_put_ensemble(table, &samples->ensemble);
    table_put_text(table, "column", samples->names[h.column]);
    if (samples->is_weighted)
        table_put_rough(table, "ess", "",
                        weights_effective_fraction(samples->weight, samples->rows));
    table_keep_cells(table);
    table_pass_on(table, &samples->labels, ROLES_BEYOND_ENSEMBLE);
    for (int block = 0; block <= h.blocks; block++)
        for (int bin = 0; bin < h.bins; bin++)
            if (!write_bin(table, &h, block, bin))
                return false;
    return true;
}
