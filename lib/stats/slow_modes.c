/* A mode with the autocorrelation exp(−t/τ) multiplies the power of wave j by
 * 1 + height/(1 + (j/width)²), where width = length/πτ. Each peak on a grid of heights and widths
 * is weighed by Whittle's likelihood (Ark. Mat. 2, 423), and so is the absence of any. The average
 * moves smoothly with the data, where a test for a mode would make the error jump. */
#include "stats/slow_modes.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Each doubles from step to step. The peak must span some waves, to be told from chance. */
enum { HEIGHTS = 12, WIDTHS = 7, MOST_WAVES = 64 };
#define LEAST_HEIGHT 0.5
#define LEAST_WIDTH 3.0

/* The prior odds that there is a slow mode. Lower odds miss more modes, and higher ones inflate
 * more sound errors; tests/studies/errors.bats counts both. */
#define PRIOR_ODDS 1.5

/* The square of one coefficient of the discrete cosine transform, with the cosines from their
 * recurrence. */
static double wave_power(const double *x, size_t count, int wave)
{
    const double angle = M_PI * wave / (double)count, twice_cosine = 2 * cos(angle);
    double cosine = cos(angle / 2), previous = cosine, sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += x[i] * cosine;
        const double next = twice_cosine * cosine - previous;
        previous = cosine;
        cosine = next;
    }
    return 2 * sum * sum;
}

/* A mode raises several waves. One alone is chance, or a drift, which R-hat finds. So the largest
 * power counts only as much as the next (Winsorising). */
static void cut_largest(double *power, int waves)
{
    const size_t largest = gsl_stats_max_index(power, 1, (size_t)waves);
    power[largest] = 0;
    power[largest] = gsl_stats_max(power, 1, (size_t)waves);
}

/* The logarithm of the likelihood with a peak, over that without. */
static double log_likelihood_ratio(const double *power, int waves, double height, double width)
{
    double explained = 0, determinant = 1;
    for (int j = 1; j <= waves; j++) {
        const double spectrum = 1 + height / (1 + j * j / (width * width));
        explained += power[j - 1] * (1 - 1 / spectrum);
        determinant *= spectrum;
    }
    return (explained - log(determinant)) / 2;
}

SlowMode slow_mode_find(const double *batches, size_t count, double variance, int waves)
{
    double power[MOST_WAVES], log_odds[HEIGHTS][WIDTHS], largest = 0;
    if (waves < LEAST_WIDTH) /* the series is so short that the window has seen all there is */
        return (SlowMode){1, 0};
    waves = waves < MOST_WAVES ? waves : MOST_WAVES;
    for (int j = 1; j <= waves; j++)
        power[j - 1] = wave_power(batches, count, j) / variance;
    cut_largest(power, waves);
    for (int h = 0; h < HEIGHTS; h++)
        for (int w = 0; w < WIDTHS; w++) {
            log_odds[h][w] =
                log(PRIOR_ODDS / (HEIGHTS * WIDTHS)) +
                log_likelihood_ratio(power, waves, ldexp(LEAST_HEIGHT, h), ldexp(LEAST_WIDTH, w));
            largest = fmax(largest, log_odds[h][w]);
        }
    const double none = exp(-largest);
    double some = 0, log_factor = 0, log_width = 0;
    for (int h = 0; h < HEIGHTS; h++)
        for (int w = 0; w < WIDTHS; w++) {
            const double weight = exp(log_odds[h][w] - largest);
            some += weight;
            log_factor += weight * log1p(ldexp(LEAST_HEIGHT, h));
            log_width += weight * log(ldexp(LEAST_WIDTH, w));
        }
    return (SlowMode){exp(log_factor / (none + some)),
                      some > none ? exp(-log_width / some) / M_PI : 0};
}
