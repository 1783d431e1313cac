#include "stats/images.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>

/* Images further away than this many boxes, or this many decay lengths beyond the nearest, are
 * left out. */
enum { REACH = 10, SHELLS = REACH * REACH + 1 };

/* The number of images at each squared distance, built up an axis at a time. */
static void count_images(int dimensions, double count[SHELLS])
{
    count[0] = 1;
    for (int axis = 0; axis < dimensions; axis++)
        for (int shell = SHELLS - 1; shell > 0; shell--)
            for (int n = 1; n * n <= shell; n++)
                count[shell] += 2 * count[shell - n * n];
}

double images_sum(int dimensions, double decay)
{
    return images_bessel_sum(dimensions, dimensions / 2.0 - 1, decay);
}

double images_bessel_sum(int dimensions, double order, double decay)
{
    double count[SHELLS] = {0}, sum = 0;
    count_images(dimensions, count);
    for (int shell = 1; shell < SHELLS && decay * (sqrt(shell) - 1) < REACH; shell++) {
        const double r = decay * sqrt(shell);
        if (count[shell] > 0)
            sum +=
                count[shell] * pow(r, -order) * gsl_sf_bessel_Knu_scaled(fabs(order), r) * exp(-r);
    }
    return sum;
}
