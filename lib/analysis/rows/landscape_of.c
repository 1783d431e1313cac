#include "analysis/rows/landscape_of.h"

#include "base/memory.h"
#include "lattice/radial.h"

enum { BLOCKS = 20, MOST_BINS = 20000 };
enum { GRID_POINTS = 400, GRID_WIDTHS = 8 /* beyond the last slope */ };

Landscape landscape_of_bins(const Ensemble *ensemble, const Occupancy *bins, size_t count,
                            double width)
{
    double high = 0;
    for (size_t i = 0; i < count; i++)
        high = fmax(high, fabs(bins[i].phi));
    width = fmax(width, high / MOST_BINS);
    Landscape landscape = landscape_create((int)(high / width) + 1, 0);
    SCOPED Occupancy *folded = allocate((size_t)landscape.count, sizeof *folded);
    landscape.rows = 0;
    for (const Occupancy *bin = bins; bin < bins + count; bin++) {
        Occupancy *const place = &folded[(int)(fabs(bin->phi) / width)];
        place->count += bin->count;
        place->variance += bin->variance;
        landscape.rows += bin->count;
    }
    const int components = theory_components(&ensemble->theory);
    const double tilt = theory_volume(&ensemble->theory) * ensemble->source;
    for (int i = 0; i < landscape.count; i++) {
        const double r = (i + 0.5) * width;
        landscape.phi[i] = r;
        landscape.action[i] = radial_log_measure(components, r) +
                              radial_log_source(components, tilt * r) - log(folded[i].count);
        if (folded[i].count > 0)
            landscape.error[i] = sqrt(folded[i].variance) / folded[i].count;
    }
    return landscape;
}

/* The number of bins follows Rice's rule, and their errors are the scatter between blocks. */
Landscape landscape_of_rows(const Samples *samples, const double *weight)
{
    const double *const phibar = samples_sizes(samples);
    const size_t rows = samples->rows, count = (size_t)ceil(2 * cbrt((double)rows));
    double high = 0;
    for (size_t row = 0; row < rows; row++)
        high = fmax(high, fabs(phibar[row]));
    const double width = high > 0 ? high / ((double)count - 0.5) : 1;
    SCOPED double *in_block = allocate(count * BLOCKS, sizeof *in_block);
    for (size_t row = 0; row < rows; row++) {
        const size_t bin = (size_t)(fabs(phibar[row]) / width);
        in_block[bin * BLOCKS + row * BLOCKS / rows] += weight ? weight[row] : 1;
    }
    SCOPED Occupancy *bins = allocate(count, sizeof *bins);
    for (size_t bin = 0; bin < count; bin++) {
        const double *const own = in_block + bin * BLOCKS;
        bins[bin].phi = ((double)bin + 0.5) * width;
        for (int block = 0; block < BLOCKS; block++)
            bins[bin].count += own[block];
        for (int block = 0; block < BLOCKS; block++)
            bins[bin].variance += pow(own[block] - bins[bin].count / BLOCKS, 2);
    }
    return landscape_of_bins(&samples->ensemble, bins, count, width);
}

/* Continues the potential as the even quartic with this slope and curvature, or as a parabola if
 * that quartic is unbounded. */
static double inner_slope(Slope first, double phi)
{
    const double cubic = fmax(0, (first.curvature * first.phi - first.slope) / 2),
                 x = phi / first.phi;
    return (first.slope - cubic) * x + cubic * x * x * x;
}

static double slope_at(const Slope *slopes, size_t count, double phi)
{
    if (phi < slopes[0].phi)
        return inner_slope(slopes[0], phi);
    for (const Slope *next = slopes + 1; next < slopes + count; next++)
        if (phi < next->phi)
            return next->slope +
                   (next[-1].slope - next->slope) * (next->phi - phi) / (next->phi - next[-1].phi);
    const Slope last = slopes[count - 1];
    return last.slope + fmax(0, last.curvature) * (phi - last.phi);
}

Landscape landscape_of_slopes(const Theory *theory, const Slope *slopes, size_t count)
{
    const double volume = theory_volume(theory);
    const Slope last = slopes[count - 1];
    const double beyond =
        fmax(0, -last.slope / last.curvature) + GRID_WIDTHS / sqrt(volume * last.curvature);
    const double step = (last.phi + fmin(last.phi, beyond)) / GRID_POINTS;
    const Landscape landscape = landscape_create(GRID_POINTS, 0);
    for (int i = 1; i < GRID_POINTS; i++) {
        landscape.phi[i] = i * step;
        landscape.action[i] =
            landscape.action[i - 1] + volume * step * slope_at(slopes, count, (i - 0.5) * step);
    }
    return landscape;
}
