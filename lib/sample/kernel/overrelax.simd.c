/* A sweep of over-relaxation, for a block with chains in its lanes. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"
#include "sample/kernel/site_terms.h"

Overrelax SIMD_NAME(overrelax);

enum { STRETCH = 64 }; /* of a row, whose trials are held at once */

INLINE Vec site_of(const double *row, int x)
{
    return load(row + (ptrdiff_t)x * WIDTH);
}

/* From the 12 bits that exceeds_exponential leaves: 4096 values, evenly spread over ±½. */
INLINE Vec jitter(Bits bits)
{
    return one_to_two(bits << 52) - (1.5 - 0x1p-13);
}

typedef struct {
    Vec slope, noise, source;
    Vec even[MAX_SITE_POWER / 2]; /* of φ², φ⁴, ... in a site's action, with its links */
    int degree;
    Bits rejections;
    RandomLanes random;
} Sweep;

typedef struct {
    Vec phi, rise; /* of the action */
    Bits bits;
} Trial;

/* h is the sum of the neighbours and the source. `rest` is NULL for one component. */
INLINE Trial propose(Sweep *sweep, Vec phi, Vec h, const double *rest)
{
    const Bits bits = lanes_bits(&sweep->random);
    const Vec sum = multiply_add(sweep->slope, h, sweep->noise * jitter(bits)), trial = sum - phi;
    Vec terms[MAX_SITE_POWER / 2];
    memcpy(terms, sweep->even, sizeof terms);
    if (rest)
        shift_even_terms(MAX_SITE_POWER, load(rest), terms);
    const Vec even = difference_quotient(sweep->degree, terms, phi * phi, trial * trial,
                                         multiply_add(trial, trial, phi * phi));
    return (Trial){trial, (trial - phi) * multiply_add(even, sum, -h), bits};
}

/* Every other site of a row, from `first` up to `end`. Proposing all and then testing all keeps
 * each loop's chain of dependent steps short, so that the processor overlaps its iterations. */
INLINE void sweep_sites(Sweep *sweep, double *row, const double *rest, const double *const *beside,
                        int links, int length, int first, int end)
{
    Trial trials[STRETCH / 2], *trial = trials;
    for (int x = first; x < end; x += 2) {
        Vec h = sweep->source + site_of(row, periodic(x - 1, length)) +
                site_of(row, periodic(x + 1, length));
#pragma GCC unroll 3
        for (int link = 0; link < links; link += 2)
            h += site_of(beside[link], x) + site_of(beside[link + 1], x);
        *trial++ = propose(sweep, site_of(row, x), h, rest ? rest + (ptrdiff_t)x * WIDTH : NULL);
    }
    trial = trials;
    for (int x = first; x < end; x += 2, trial++) {
        const Bits rejected = exceeds_exponential(trial->rise, trial->bits);
        sweep->rejections -= rejected;
        store(row + (ptrdiff_t)x * WIDTH, choose(rejected, site_of(row, x), trial->phi));
    }
}

/* An odd row's last site goes alone, since it neighbours the first. */
INLINE void sweep_rows(const Layout *layout, int links, bool backwards, Sweep *sweep, double *field,
                       const double *rest)
{
    const int length = layout->length, even = length - length % 2, parts = 2 + length % 2;
    for (size_t i = 0; i < layout->rows; i++) {
        const size_t index = backwards ? layout->rows - 1 - i : i;
        const double *beside[2 * (MAX_DIMENSIONS - 1)];
#pragma GCC unroll 6
        for (int link = 0; link < links; link++)
            beside[link] = field + layout_neighbours(layout, index)[link] * layout->pitch;
        for (int j = 0; j < parts; j++) {
            const int part = backwards ? parts - 1 - j : j, end = part < 2 ? even : length;
            for (int first = part < 2 ? part : even; first < end; first += STRETCH)
                sweep_sites(sweep, field + index * layout->pitch,
                            rest ? rest + index * layout->pitch : NULL, beside, links, length,
                            first, first + STRETCH < end ? first + STRETCH : end);
        }
    }
}

INLINE void sweep_lattice(const LocalMove *move, bool backwards, Sweep *sweep, const double *rest)
{
    const Layout *const layout = move->layout;
    if (layout->lattice.dimensions == 1)
        sweep_rows(layout, 0, backwards, sweep, move->field, rest);
    else if (layout->lattice.dimensions == 2)
        sweep_rows(layout, 2, backwards, sweep, move->field, rest);
    else if (layout->lattice.dimensions == 3)
        sweep_rows(layout, 4, backwards, sweep, move->field, rest);
    else
        sweep_rows(layout, 6, backwards, sweep, move->field, rest);
}

void SIMD_NAME(overrelax)(const LocalMove *move, Reflection reflection, bool backwards,
                          uint64_t rejections[LANES])
{
    const Layout *const layout = move->layout;
    const SitePotential *const V = move->potential;
    Sweep sweep = {splat(reflection.slope), splat(reflection.noise), load(move->source),
                   .degree = V->degree, .random = random_lanes(move->random)};
    for (int i = 0; i < MAX_SITE_POWER / 2; i++)
        sweep.even[i] = splat(V->coefficient[0][2 * i + 2] + (i ? 0 : layout->lattice.dimensions));
    if (move->rest)
        sweep_lattice(move, backwards, &sweep, move->rest);
    else /* a copy of the loops that never looks at it */
        sweep_lattice(move, backwards, &sweep, NULL);
    for (int lane = 0; lane < WIDTH; lane++)
        rejections[lane] = sweep.rejections[lane];
}
