#include "judge/picture.h"

#include <gsl/gsl_statistics_double.h>
#include <stdio.h>

#include "base/memory.h"
#include "draw/figure.h"

enum { BINS = 60 };
#define WIDTHS 4.5 /* of either set, that a panel shows at most */

typedef struct {
    const Samples *samples;
    const double *values;
    Range range;
} Binning;

static double indicators(const void *context, size_t row, double *features)
{
    const Binning *const binning = context;
    const double width = (binning->range.high - binning->range.low) / BINS,
                 place = (binning->values[row] - binning->range.low) / width;
    for (int bin = 0; bin < BINS; bin++)
        features[bin] = (place >= bin && place < bin + 1) / width;
    return samples_weight(binning->samples, row);
}

static void add_density(const Samples *samples, Observable observable, Range range, Figure *figure)
{
    CLEANUP(binned_free)
    Binned bins =
        binned_create(&samples->chains, BINS, indicators,
                      &(Binning){samples, samples_observable(samples, observable), range});
    for (int bin = 0; bin < BINS; bin++)
        figure_add_point(figure, range.low + (range.high - range.low) * (bin + 0.5) / BINS,
                         binned_mean(&bins, bin));
}

static void add_propagator(const Samples *samples, Figure *figure)
{
    const int extent = lattice_longest_extent(&samples->ensemble.theory.lattice);
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    for (int mode = 0; mode <= extent / 2; mode++) {
        char name[32];
        snprintf(name, sizeof name, PROPAGATOR_PREFIX "%d", mode);
        const int column = samples_find(samples, name);
        if (column >= 0)
            figure_add_point(figure, 2 * M_PI * mode / extent, binned_mean(&columns, column));
    }
}

static Range range_of(const Samples *samples, Observable observable)
{
    const Spread spread = samples_spread(samples, observable);
    Range range;
    gsl_stats_minmax(&range.low, &range.high, samples_observable(samples, observable), 1,
                     samples->rows);
    return (Range){fmax(range.low, spread.mean - WIDTHS * spread.width),
                   fmin(range.high, spread.mean + WIDTHS * spread.width)};
}

bool comparison_draw(const Samples *samples, const Samples *reference, const char *path)
{
    static const CurveStyle of_reference = {.mark = AS_LINE, .colour = 1, .title = "reference"},
                            of_samples = {.mark = AS_ERROR_BARS,
                                          .colour = 2,
                                          .title = "samples",
                                          .look = "pointtype 7 pointsize 0.5"};
    const Observable shown[] = {observable_of_size(theory_components(&samples->ensemble.theory)),
                                ACTION};
    CLEANUP(figure_free) Figure figure = {0};
    figure_set_grid(&figure, LENGTH(shown) + 1, 1, NULL);
    for (int i = 0; i < LENGTH(shown); i++) {
        const Range a = range_of(samples, shown[i]), b = range_of(reference, shown[i]);
        const Range range = {fmin(a.low, b.low), fmax(a.high, b.high)};
        figure_add_panel(&figure, &(Panel){.x_label = observable_name(shown[i]),
                                           .y_label = "density",
                                           .key = "outside right",
                                           .settings = "set lmargin 10\nset ytics font ',8'"});
        figure_add_curve(&figure, &of_reference);
        add_density(reference, shown[i], range, &figure);
        figure_add_curve(&figure, &of_samples);
        add_density(samples, shown[i], range, &figure);
    }
    figure_add_panel(&figure, &(Panel){.x_label = "momentum",
                                       .y_label = "propagator",
                                       .x = {-0.1, M_PI + 0.1},
                                       .logarithmic = "y"});
    figure_add_curve(&figure, &of_reference);
    add_propagator(reference, &figure);
    figure_add_curve(&figure, &of_samples);
    add_propagator(samples, &figure);
    return figure_save(&figure, path);
}
