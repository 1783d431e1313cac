#include "series/hopping.h"

#include <math.h>

#include "base/memory.h"

/* A connected graph that spans a rectangle has at least width + length − 2 lines. */
static void add_rectangle(Series *sum, int weight, Series term, int width, int length)
{
    for (int n = width + length - 2; n <= sum->order; n++)
        sum->c[n] += weight * term.c[n];
}

/* The moments may depend on K as well. */
static Susceptibilities series_of_moments(const SiteMoments *moments, int order)
{
    typedef Susceptibilities Strip[MAX_RECTANGLE + 1];
    SCOPED Strip *rectangles = allocate(MAX_RECTANGLE + 1, sizeof *rectangles);
    for (int width = 1; 2 * width - 2 <= order; width++)
        transfer_rectangles(moments, order, width, order + 2 - width, rectangles[width]);

    /* Second differences in both sides leave only the graphs that span a rectangle. Those that
     * are wider than long are counted by symmetry. */
    static const int difference[] = {1, -2, 1};
    Susceptibilities sum = {{.order = order}, {.order = order}, {.order = order}};
    for (int width = 1; 2 * width - 2 <= order; width++)
        for (int length = width; width + length - 2 <= order; length++)
            for (int i = 0; i < 3 && i < width; i++)
                for (int j = 0; j < 3 && j < length; j++) {
                    const int weight = (length > width ? 2 : 1) * difference[i] * difference[j];
                    const Susceptibilities *const part = &rectangles[width - i][length - j];
                    add_rectangle(&sum.chi, weight, part->chi, width, length);
                    add_rectangle(&sum.mu2, weight, part->mu2, width, length);
                    add_rectangle(&sum.chi4, weight, part->chi4, width, length);
                }
    return sum;
}

Susceptibilities hopping_series_of(const SiteWeight *weight, int order)
{
    const SiteMoments moments = site_moments(weight, (Series){0});
    return series_of_moments(&moments, order);
}

static Susceptibilities varied_series(const SiteWeight *weight, Series variation, int order)
{
    const SiteMoments moments = site_moments(weight, series_truncate(variation, order));
    return series_of_moments(&moments, order);
}

/* With φ scaled by ξ, K becomes y = ξ² and λ becomes 1/x. The site's weight then has to vary with
 * y, order by order, so that μ₂/4χ stays equal to y. */
double hopping_bender(double lambda, double xi, int order)
{
    const double y = xi * xi;
    const SiteWeight weight = site_with_variance(lambda == 0 ? 0 : lambda * y * y, 1);
    const long double response = site_moments(&weight, series_line(0, 1, 1)).of[2].c[1];
    Series variation = {.order = MAX_POWER};
    for (int l = 1; l <= order; l++) {
        const Susceptibilities s = varied_series(&weight, variation, l + 1);
        variation.c[l] =
            -series_divide(series_over_x(s.mu2), series_scale(s.chi, 4)).c[l] / response;
    }
    const Susceptibilities s = varied_series(&weight, variation, order);
    const Series g_times_y = series_scale(series_divide(s.chi4, series_multiply(s.chi, s.chi)), -1);
    const Series raised = series_power(g_times_y, order);
    long double sum = 0; /* of b(l) y^(l − L) */
    for (int l = 0; l <= order; l++)
        sum = sum / y + raised.c[l];
    return lambda == 0 ? 0 : sum >= 0 ? (double)powl(sum, 1.0L / order) : NAN;
}
