/* The kernel's work on whole arrays, which needs no neighbours. */
#include "sample/kernel.h"
#include "sample/random_vector.h"

RunPass SIMD_NAME(run_pass);

/* Radii first and angles after, a stretch at a time: each loop's chain of dependent steps is then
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
            Vec radius[STRETCH];
            for (size_t i = 0; i < pairs; i++)
                radius[i] = lanes_exponential(&generators);
            for (size_t i = 0; i < pairs; i++)
                radius[i] = square_root(radius[i] + radius[i]);
            for (size_t i = 0; i < pairs; i++, at += 2 * stride) {
                Vec cosine, sine;
                lanes_direction(&generators, &cosine, &sine);
                store(to + at, radius[i] * cosine);
                if (at + stride < end)
                    store(to + at + stride, radius[i] * sine);
            }
        }
    }
}

/* Sites x and extent − x share their cosine and sine sums, up to a sign. */
INLINE void synthesise_line(const Waves *waves, size_t extent, const Vec *modes, double *line,
                            size_t stride)
{
    for (size_t first = 0; first <= extent / 2; first += WAVE_GROUP) {
        Vec even[WAVE_GROUP] = {0}, odd[WAVE_GROUP] = {0};
        for (size_t k = 0; k <= extent / 2; k++) {
#pragma GCC unroll 8
            for (size_t i = 0; i < WAVE_GROUP; i++) {
                even[i] = multiply_add(modes[k], splat(waves->cosine[k][first + i]), even[i]);
                odd[i] = multiply_add(modes[extent - k], splat(waves->sine[k][first + i]), odd[i]);
            }
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < WAVE_GROUP; i++) {
            const size_t x = first + i;
            if (x <= extent / 2)
                store(line + x * stride, even[i] + odd[i]);
            if (x > 0 && 2 * x < extent)
                store(line + (extent - x) * stride, even[i] - odd[i]);
        }
    }
}

static void synthesise(const Layout *layout, const FreeField *free_field, double *field)
{
    const Lattice *const lattice = &layout->lattice;
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t stride = lattice_stride(lattice, axis), extent = (size_t)lattice->extent[axis];
        for (size_t slab = 0; slab < lattice->sites; slab += extent * stride)
            for (size_t start = slab; start < slab + stride; start++) {
                Vec modes[MAX_WAVE_EXTENT + 1];
                modes[extent] = (Vec){0};
                for (size_t k = 0, site = start; k < extent; k++, site += stride)
                    modes[k] =
                        load(field + site * WIDTH) * (axis ? 1 : free_field->amplitude[site]);
                synthesise_line(&free_field->waves[axis], extent, modes, field + start * WIDTH,
                                stride * WIDTH);
            }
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

const Kernel SIMD_NAME(kernel) = {WIDTH, SIMD_NAME(run_pass), gaussians, synthesise, unpack};
