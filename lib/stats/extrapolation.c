#include "stats/extrapolation.h"

#include <gsl/gsl_fit.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/report.h"

enum { POWERS = 201, PARAMETERS_FITTED = 3 };

static Limit fit_at_power(const SizedEstimate *points, size_t count, double power)
{
    SCOPED double *x = allocate(3 * count, sizeof *x);
    double *const y = x + count, *const weight = y + count, slope, variance, unused;
    for (size_t i = 0; i < count; i++) {
        x[i] = pow(points->extent / points[i].extent, power);
        y[i] = points[i].value;
        weight[i] = pow(points[i].error, -2);
    }
    Limit limit = {.power = power,
                   .smallest = points->extent,
                   .largest = points[count - 1].extent,
                   .dof = (int)count - PARAMETERS_FITTED};
    gsl_fit_wlinear(x, 1, weight, 1, y, 1, count, &limit.value, &slope, &variance, &unused, &unused,
                    &limit.chi2);
    limit.error = sqrt(variance);
    return limit;
}

static Limit fit_freely(const SizedEstimate *points, size_t count, double low, double high)
{
    Limit fits[POWERS], best = {.chi2 = INFINITY};
    for (int i = 0; i < POWERS; i++) {
        fits[i] = fit_at_power(points, count, low + (high - low) * i / (POWERS - 1));
        best = fits[i].chi2 < best.chi2 ? fits[i] : best;
    }
    for (int i = 0; i < POWERS; i++) /* fmax passes over the nan of a χ² beyond reach */
        best.error = fmax(best.error, fabs(fits[i].value - best.value) +
                                          fits[i].error * sqrt(best.chi2 + 1 - fits[i].chi2));
    return best;
}

static int compare_extents(const void *a, const void *b)
{
    const double x = ((const SizedEstimate *)a)->extent, y = ((const SizedEstimate *)b)->extent;
    return (x > y) - (x < y);
}

bool extrapolate(SizedEstimate *points, size_t count, double low, double high, Limit *limit)
{
    if (count <= PARAMETERS_FITTED)
        return fail("%zu sizes are too few to extrapolate; give %d or more", count,
                    PARAMETERS_FITTED + 1);
    qsort(points, count, sizeof *points, compare_extents);
    for (size_t i = 1; i < count; i++)
        if (points[i].extent == points[i - 1].extent)
            return fail("two rows have the extent %g; give one for each size", points[i].extent);
    *limit = fit_freely(points, count, low, high);
    while (limit->dof > 2 && limit->chi2 > limit->dof + 3 * sqrt(2 * limit->dof))
        *limit = fit_freely(++points, --count, low, high);
    limit->error = hypot(limit->error * sqrt(fmax(1, limit->chi2 / limit->dof)),
                         fit_freely(points + 1, count - 1, low, high).value - limit->value);
    return true;
}
