#include "series/diagrams.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "series/fourier.h"

Modes modes_create(const Lattice *lattice, bool without_zero_mode)
{
    const Modes modes = {*lattice, without_zero_mode, allocate(lattice->sites, sizeof(double))};
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t stride = lattice_stride(lattice, axis), extent = (size_t)lattice->extent[axis];
        for (size_t k = 0; k < lattice->sites; k++)
            modes.momentum_squared[k] +=
                lattice_momentum_squared((int)(k / stride % extent), (int)extent);
    }
    return modes;
}

void modes_free(Modes *modes)
{
    free(modes->momentum_squared);
}

bool modes_are_stable(const Modes *modes, double mass_squared)
{
    return mass_squared +
               (modes->without_zero_mode ? lattice_min_momentum_squared(&modes->lattice) : 0) >
           0;
}

static double propagator(const Modes *modes, double mass_squared, size_t k)
{
    return k == 0 && modes->without_zero_mode ? 0 : 1 / (modes->momentum_squared[k] + mass_squared);
}

/* In position space: the transform of G^power, times the transform `factor` unless that is NULL.
 * All of these functions are even, so their transforms are real and the direction is immaterial. */
static double *chain_of(const Modes *modes, double mass_squared, int power,
                        const double complex *factor)
{
    const size_t sites = modes->lattice.sites;
    SCOPED double complex *values = allocate(sites, sizeof *values);
    for (size_t k = 0; k < sites; k++)
        values[k] =
            pow(propagator(modes, mass_squared, k), power) * (factor ? creal(factor[k]) : 1);
    fourier_transform(&modes->lattice, values);
    double *const result = allocate(sites, sizeof *result);
    for (size_t x = 0; x < sites; x++)
        result[x] = creal(values[x]) / (double)sites;
    return result;
}

VacuumSums vacuum_sums(const Modes *modes, double mass_squared, int order)
{
    const size_t sites = modes->lattice.sites;
    VacuumSums sums = {{.order = order}, {.order = order}, {.order = order}};
    double *G[MAX_POWER + 1]; /* G[n] is (−1)^n times the n-th coefficient */
    for (int n = 0; n <= order; n++) {
        G[n] = chain_of(modes, mass_squared, n + 1, NULL);
        sums.tadpole.c[n] = n % 2 ? -G[n][0] : G[n][0];
        if (n > 0)
            sums.log_determinant.c[n] = sums.tadpole.c[n - 1] / n;
    }
    for (size_t x = 0; x < sites; x++) {
        if (x > 0 || !modes->without_zero_mode)
            sums.log_determinant.c[0] +=
                log(modes->momentum_squared[x] + mass_squared) / (double)sites;
        double square[MAX_POWER + 1];
        for (int n = 0; n <= order; n++) {
            double cube = square[n] = 0;
            for (int k = 0; k <= n; k++)
                square[n] += G[k][x] * G[n - k][x];
            for (int k = 0; k <= n; k++)
                cube += square[k] * G[n - k][x];
            sums.sunset.c[n] += n % 2 ? -cube : cube;
        }
    }
    for (int n = 0; n <= order; n++)
        free(G[n]);
    return sums;
}

/* In position space, a propagator whose M² is a series: an array for each of its coefficients. */
typedef struct {
    int order;
    double *of_power[MAX_POWER + 1];
} Line;

static Line line_of(const Modes *modes, Series mass_squared)
{
    const size_t sites = modes->lattice.sites;
    Line line = {mass_squared.order, {0}};
    for (int k = 0; k <= line.order; k++)
        line.of_power[k] = allocate(sites, sizeof(double));
    const Series less = series_add(series_line(mass_squared.c[0], 0, line.order), -1, mass_squared);
    Series power = series_line(1, 0, line.order);
    for (int n = 0; n <= line.order; n++, power = series_multiply(power, less)) {
        SCOPED double *G = chain_of(modes, (double)mass_squared.c[0], n + 1, NULL);
        for (int k = n; k <= line.order; k++)
            for (size_t x = 0; x < sites; x++)
                line.of_power[k][x] += (double)power.c[k] * G[x];
    }
    return line;
}

static void line_free(Line *line)
{
    for (int k = 0; k <= line->order; k++)
        free(line->of_power[k]);
}

static Series line_at(const Line *line, size_t x)
{
    Series series = {.order = line->order};
    for (int k = 0; k <= line->order; k++)
        series.c[k] = line->of_power[k][x];
    return series;
}

Series mixed_sunset(const Modes *modes, Series of_h, Series of_g)
{
    CLEANUP(line_free) Line H = line_of(modes, of_h);
    CLEANUP(line_free) Line G = line_of(modes, of_g);
    Series sum = {.order = H.order};
    for (size_t x = 0; x < modes->lattice.sites; x++) {
        const Series g = line_at(&G, x);
        sum = series_add(sum, 1, series_multiply(line_at(&H, x), series_multiply(g, g)));
    }
    return sum;
}

/* A diagram at zero momentum, and its change at the smallest one. */
typedef struct {
    double at_zero, change;
} Diagram;

static int longest_axis(const Lattice *lattice)
{
    int axis = 0;
    while (lattice->extent[axis] != lattice_longest_extent(lattice))
        axis++;
    return axis;
}

/* Two vertices joined by the lines a and b. */
static Diagram join(const Lattice *lattice, const double *a, const double *b)
{
    const int axis = longest_axis(lattice), extent = lattice->extent[axis];
    const size_t stride = lattice_stride(lattice, axis);
    Diagram diagram = {0};
    for (size_t x = 0; x < lattice->sites; x++) {
        diagram.at_zero += a[x] * b[x];
        /* cos kx − 1, without the cancellation */
        diagram.change -=
            a[x] * b[x] * lattice_momentum_squared((int)(x / stride % (size_t)extent), extent) / 2;
    }
    return diagram;
}

double bubble_slope(const Modes *modes, double of_h, double of_g)
{
    SCOPED double *H = chain_of(modes, of_h, 1, NULL);
    SCOPED double *G = chain_of(modes, of_g, 1, NULL);
    return join(&modes->lattice, H, G).change / lattice_min_momentum_squared(&modes->lattice);
}

/* The one diagram that is no product in position space: Σ_x G(x) |F(x)|², with F the transform of
 * G(q) G(q + k). `G2` is F at k = 0. */
static double kite_change(const Modes *modes, double mass_squared, const double *G,
                          const double *G2)
{
    const Lattice *const lattice = &modes->lattice;
    const int axis = longest_axis(lattice);
    SCOPED double complex *F = allocate(lattice->sites, sizeof *F);
    for (size_t q = 0; q < lattice->sites; q++)
        F[q] = propagator(modes, mass_squared, q) *
               propagator(modes, mass_squared, lattice_neighbour(lattice, q, axis, 1)) /
               (double)lattice->sites;
    fourier_transform(lattice, F);
    double change = 0;
    for (size_t x = 0; x < lattice->sites; x++)
        change += G[x] * (creal(F[x] * conj(F[x])) - G2[x] * G2[x]);
    return change;
}

InverseZTerms inverse_z_terms(const Modes *modes, double mass_squared, const SitePotential *V,
                              double phi)
{
    const Lattice *const lattice = &modes->lattice;
    const double k2 = lattice_min_momentum_squared(lattice);
    const double cubic = site_derivative(V, 3, phi), quartic = site_derivative(V, 4, phi),
                 quintic = site_derivative(V, 5, phi), v2 = cubic * cubic;
    SCOPED double *G = chain_of(modes, mass_squared, 1, NULL),
                  *pair = allocate(lattice->sites, sizeof *pair);
    for (size_t x = 0; x < lattice->sites; x++)
        pair[x] = G[x] * G[x];
    const double sunset = -quartic * quartic / 6 * join(lattice, G, pair).change;
    if (phi == 0)
        return (InverseZTerms){.two_loop = mass_factor(V->components - 1) * sunset / k2};

    SCOPED double complex *bubbles = allocate(lattice->sites, sizeof *bubbles);
    for (size_t x = 0; x < lattice->sites; x++)
        bubbles[x] = pair[x];
    fourier_transform(lattice, bubbles);
    SCOPED double *G2 = chain_of(modes, mass_squared, 2, NULL);
    SCOPED double *bubble_line = chain_of(modes, mass_squared, 1, bubbles);
    SCOPED double *dressed_line = chain_of(modes, mass_squared, 2, bubbles);
    const Diagram bubble = join(lattice, G, G);
    const double insertion = join(lattice, G, G2).change; /* a bubble with a mass insertion */
    const double from_figure_eight =
        quartic * v2 / 4 *
            (bubble.change * (2 * bubble.at_zero + bubble.change) + 2 * G[0] * insertion) -
        cubic * quintic / 2 * G[0] * bubble.change;
    const double from_sunset =
        sunset + quartic * v2 * join(lattice, G, bubble_line).change -
        v2 * v2 / 2 *
            (join(lattice, G, dressed_line).change + kite_change(modes, mass_squared, G, G2));
    return (InverseZTerms){.one_loop = -v2 / 2 * bubble.change / k2,
                           .one_loop_slope =
                               cubic * (v2 * insertion - quartic * bubble.change) / k2,
                           .two_loop = (from_figure_eight + from_sunset) / k2};
}
