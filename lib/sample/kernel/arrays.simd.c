/* The kernel's work on whole arrays, which needs no neighbours. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"
#include "sample/kernel/site_terms.h"

RunPass SIMD_NAME(run_pass);
Overrelax SIMD_NAME(overrelax);
Flood SIMD_NAME(flood);
CoarseCycle SIMD_NAME(coarse_cycle);
SweepSpins SIMD_NAME(sweep_spins);

enum { RING_GROUP = 6 };

/* Bits, then radii, then angles, a stretch at a time: each loop's chain of dependent steps is then
 * short enough for the processor to overlap its iterations. */
static void gaussians(const Layout *layout, Rows rows, const Random *random, double *to)
{
    enum { STRETCH = 32 };
    const size_t stride = layout->lanes > 1 ? WIDTH : LANES, end = rows.end * layout->pitch;
    for (size_t lane = 0; lane < stride; lane += WIDTH) {
        RandomLanes generators = random_lanes(random + lane);
        for (size_t at = rows.first * layout->pitch + lane; at < end;) {
            const size_t left = (end - at + 2 * stride - 1) / (2 * stride),
                         pairs = left < STRETCH ? left : STRETCH;
            Vec energy[STRETCH];
            Bits size[STRETCH], angle[STRETCH];
            for (size_t i = 0; i < pairs; i++) {
                size[i] = lanes_bits(&generators);
                angle[i] = lanes_bits(&generators);
            }
            for (size_t i = 0; i < pairs; i++)
                energy[i] = exponential_of(size[i]);
            for (size_t i = 0; i < pairs; i++, at += 2 * stride) {
                Vec first, second;
                gaussian_pair(energy[i], angle[i], &first, &second);
                store(to + at, first);
                if (at + stride < end)
                    store(to + at + stride, second);
            }
        }
    }
}

/* Sites x and extent − x share their sums of cosines and of sines, up to a sign. If the extent is
 * even, so do the two sites opposite them, for which the odd modes change sign. */
INLINE void synthesise_line(const Waves *waves, size_t extent, double *line, size_t stride)
{
    Vec modes[MAX_WAVE_EXTENT + 1];
    modes[extent] = (Vec){0};
    for (size_t k = 0; k < extent; k++)
        modes[k] = load(line + k * stride);
    const size_t half = extent / 2, last = extent % 2 ? half : half / 2;
    for (size_t first = 0; first <= last; first += WAVE_GROUP) {
        Vec cosines[2][WAVE_GROUP] = {0}, sines[2][WAVE_GROUP] = {0}; /* by the mode's parity */
        for (size_t even = 0; even <= half; even += 2) {
#pragma GCC unroll 2
            for (size_t odd = 0; odd < 2; odd++) {
#pragma GCC unroll 4
                for (size_t i = 0, k = even + odd; i < WAVE_GROUP; i++) {
                    cosines[odd][i] =
                        multiply_add(modes[k], splat(waves->cosine[k][first + i]), cosines[odd][i]);
                    sines[odd][i] = multiply_add(modes[extent - k],
                                                 splat(waves->sine[k][first + i]), sines[odd][i]);
                }
            }
        }
#pragma GCC unroll 4
        for (size_t i = 0, x = first; i < WAVE_GROUP && x <= last; i++, x++) {
            const Vec cosine = cosines[0][i] + cosines[1][i], sine = sines[0][i] + sines[1][i];
            store(line + (x ? extent - x : 0) * stride, cosine - sine);
            store(line + x * stride, cosine + sine);
            if (extent % 2)
                continue;
            const Vec far_cosine = cosines[0][i] - cosines[1][i],
                      far_sine = sines[0][i] - sines[1][i];
            store(line + (half + x) * stride, far_cosine + far_sine);
            store(line + (half - x) * stride, far_cosine - far_sine);
        }
    }
}

/* A first turn finds the value before the start. Several rings at once hide the wait for each step.
 */
INLINE void synthesise_rings(const Ring *rings, size_t count, size_t extent, double *start,
                             size_t stride)
{
    Vec value[RING_GROUP] = {0};
    for (size_t x = 0; x < extent; x++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            value[i] =
                multiply_add(splat(rings[i].decay), value[i], load(start + x * stride + i * WIDTH));
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        value[i] *= rings[i].winding;
    for (size_t x = 0; x < extent; x++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) {
            double *const site = start + x * stride + i * WIDTH;
            value[i] = multiply_add(splat(rings[i].decay), value[i], load(site));
            store(site, rings[i].amplitude * value[i]);
        }
    }
}

static void synthesise(const Layout *layout, const FreeField *free_field, double *field)
{
    const Lattice *const lattice = &layout->lattice;
    const size_t rings = lattice_stride(lattice, 0), around = (size_t)lattice->extent[0];
    for (size_t k = 0; k < around; k++)
        store(field + k * rings * WIDTH,
              load(field + k * rings * WIDTH) * free_field->amplitude[k]);
    store(field, load(field) + free_field->centre * sqrt((double)lattice->sites));
    size_t ring = 1;
    for (; ring + RING_GROUP <= rings; ring += RING_GROUP)
        synthesise_rings(free_field->rings + ring, RING_GROUP, around, field + ring * WIDTH,
                         rings * WIDTH);
    for (; ring < rings; ring++)
        synthesise_rings(free_field->rings + ring, 1, around, field + ring * WIDTH, rings * WIDTH);
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t stride = lattice_stride(lattice, axis), extent = (size_t)lattice->extent[axis];
        for (size_t slab = 0; slab < lattice->sites; slab += extent * stride)
            for (size_t start = slab; start < slab + (axis ? stride : 1); start++)
                synthesise_line(&free_field->waves[axis], extent, field + start * WIDTH,
                                stride * WIDTH);
    }
}

static void unpack(const Layout *layout, const double *field, double *const *chains)
{
    const size_t sites = layout->lattice.sites;
    size_t site = 0;
    for (; site + WIDTH <= sites; site += WIDTH) {
        Vec square[WIDTH];
#pragma GCC unroll 8
        for (size_t i = 0; i < WIDTH; i++)
            square[i] = load(field + (site + i) * WIDTH);
        transpose(square);
#pragma GCC unroll 8
        for (size_t lane = 0; lane < WIDTH; lane++)
            store(chains[lane] + site, square[lane]);
    }
    for (; site < sites; site++)
        for (size_t lane = 0; lane < WIDTH; lane++)
            chains[lane][site] = field[site * WIDTH + lane];
}

INLINE void sum_terms(int degree, const LocalMove *move, double sums[MAX_SITE_POWER + 1][LANES])
{
    Vec sum[MAX_SITE_POWER + 1] = {0};
    double of_v[MAX_SITE_POWER + 1];
    memcpy(of_v, move->potential->coefficient[0], sizeof of_v);
    for (size_t at = 0; at < move->layout->rows * move->layout->pitch; at += WIDTH) {
        Vec c[MAX_SITE_POWER + 1] = {load(move->field + at)};
        site_terms(degree, of_v, move->rest ? move->rest + at : NULL, c);
        shift_terms(degree, c[0], c);
#pragma GCC unroll 8
        for (int k = 0; k <= degree; k++)
            sum[k] += c[k];
    }
    for (int k = 0; k <= MAX_SITE_POWER; k++)
        store(sums[k], sum[k]);
}

static void sum_taylor(const LocalMove *move, double sums[MAX_SITE_POWER + 1][LANES])
{
    if (move->potential->degree > QUARTIC)
        sum_terms(MAX_SITE_POWER, move, sums);
    else
        sum_terms(QUARTIC, move, sums);
}

static void rotate(const Layout *layout, const double cosine[LANES], const double sine[LANES],
                   double *first, double *second)
{
    const Vec c = load(cosine), s = load(sine);
    for (size_t at = 0, end = layout->rows * layout->pitch; at < end; at += WIDTH) {
        const Vec x = load(first + at), y = load(second + at);
        store(first + at, multiply_add(c, x, s * y));
        store(second + at, multiply_add(c, y, -s * x));
    }
}

const Kernel SIMD_NAME(kernel) = {.width = WIDTH,
                                  .run = SIMD_NAME(run_pass),
                                  .overrelax = SIMD_NAME(overrelax),
                                  .flood = SIMD_NAME(flood),
                                  .coarse_cycle = SIMD_NAME(coarse_cycle),
                                  .sum_taylor = sum_taylor,
                                  .sweep_spins = SIMD_NAME(sweep_spins),
                                  .rotate = rotate,
                                  .gaussians = gaussians,
                                  .synthesise = synthesise,
                                  .unpack = unpack};
