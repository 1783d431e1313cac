#include "stats/blocks.h"

#include <math.h>

#include "base/memory.h"

enum { FEWEST_BLOCKS = 10, MOST_BLOCKS = 100, FEWEST_STRETCHES = 100 };
enum { TAUS_PER_BLOCK = 50, WINDOWS_PER_BLOCK = 3 };

double blocks_length(const Binned *binned, int feature)
{
    return fmax(TAUS_PER_BLOCK * fmax(0.5, binned_tau(binned, feature)),
                WINDOWS_PER_BLOCK * binned_window(binned, feature));
}

int blocks_suitable(size_t rows, double length)
{
    return (int)fmin(MOST_BLOCKS, fmax(FEWEST_BLOCKS, (double)rows / length));
}

int block_of_row(size_t row, size_t rows, int blocks)
{
    return 1 + (int)(row * (size_t)blocks / rows);
}

static void add_outer_product(double *matrix, const double *vector, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            matrix[i * count + j] += vector[i] * vector[j];
}

double *held_out_covariances(const Binned *binned, int count, int blocks, double reach)
{
    const double rows = (double)binned->rows, bins = (double)binned->bins;
    const size_t n = (size_t)count, size = n * n;
    const size_t stretch = (size_t)fmax(1, bins * fmin(reach / rows, 1.0 / FEWEST_STRETCHES));
    double *const whole = allocate(((size_t)blocks + 1) * size, sizeof *whole);
    for (size_t first = 0; first < binned->bins; first += stretch) {
        SCOPED double *sum = allocate(n, sizeof *sum);
        const size_t block = 1 + (size_t)fmin(blocks - 1, (double)first / bins * blocks);
        for (size_t bin = first; bin < first + stretch && bin < binned->bins; bin++)
            for (int feature = 0; feature < count; feature++)
                sum[feature] += binned_deviations(binned, feature)[bin] * sqrt(rows);
        add_outer_product(whole, sum, n);
        add_outer_product(whole + block * size, sum, n);
    }
    for (size_t i = size; i < ((size_t)blocks + 1) * size; i++)
        whole[i] = (whole[i % size] - whole[i]) * blocks / (blocks - 1);
    return whole;
}
