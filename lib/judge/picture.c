#include "judge/picture.h"

#include <gsl/gsl_statistics_double.h>
#include <stdio.h>

#include "base/memory.h"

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

static void append_density(const Samples *samples, Observable observable, Range range, Text *script)
{
    CLEANUP(binned_free)
    Binned bins =
        binned_create(&samples->chains, BINS, indicators,
                      &(Binning){samples, samples_observable(samples, observable), range});
    for (int bin = 0; bin < BINS; bin++) {
        const Estimate density = binned_mean(&bins, bin);
        text_printf(script, "%.9g %.6g %.6g\n",
                    range.low + (range.high - range.low) * (bin + 0.5) / BINS, density.value,
                    fmax(0, density.error));
    }
    text_printf(script, "e\n");
}

static void append_propagator(const Samples *samples, Text *script)
{
    const int extent = lattice_longest_extent(&samples->ensemble.theory.lattice);
    CLEANUP(binned_free) Binned columns = samples_bin(samples);
    for (int mode = 0; mode <= extent / 2; mode++) {
        char name[32];
        snprintf(name, sizeof name, PROPAGATOR_PREFIX "%d", mode);
        const int column = samples_find(samples, name);
        const Estimate mean = column < 0 ? (Estimate){NAN, NAN} : binned_mean(&columns, column);
        text_printf(script, "%.6g %.9g %.6g\n", 2 * M_PI * mode / extent, mean.value,
                    fmax(0, mean.error));
    }
    text_printf(script, "e\n");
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

static void begin_panel(const char *x, const char *y, Text *script)
{
    text_printf(script,
                "set xlabel '%s'\nset ylabel '%s'\n"
                "plot '-' with lines title 'reference', '-' with yerrorbars pointtype 7 pointsize "
                "0.5 title 'samples'\n",
                x, y);
}

void comparison_script(const Samples *samples, const Samples *reference, const char *terminal,
                       Text *script)
{
    text_printf(script,
                "set terminal %s noenhanced\nset multiplot layout 3,1\nset key outside right\nset "
                "lmargin 10\nset ytics font ',8'\n",
                terminal);
    static const Observable shown[] = {PHIBAR, ACTION};
    for (int i = 0; i < LENGTH(shown); i++) {
        const Range a = range_of(samples, shown[i]), b = range_of(reference, shown[i]);
        const Range range = {fmin(a.low, b.low), fmax(a.high, b.high)};
        begin_panel(observable_name(shown[i]), "density", script);
        append_density(reference, shown[i], range, script);
        append_density(samples, shown[i], range, script);
    }
    text_printf(script, "set logscale y\nset xrange [-0.1:3.25]\n");
    begin_panel("momentum", "propagator", script);
    append_propagator(reference, script);
    append_propagator(samples, script);
    text_printf(script, "unset multiplot\n");
}
