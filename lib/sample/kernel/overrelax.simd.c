/* A sweep of over-relaxation, for a block with chains in its lanes. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"
#include "sample/kernel/site_terms.h"

Overrelax SIMD_NAME(overrelax);

enum { STRETCH = 64 }; /* of a row, whose trials are held at once */

INLINE Vec site_of(const double *row, ptrdiff_t x)
{
    return load(row + x * WIDTH);
}

/* From the spare bits of one half of a word: 512 values, evenly spread over ±½. */
INLINE Vec jitter(Bits bits, int half)
{
    const uint64_t spare = ((UINT64_C(1) << SPARE_BITS) - 1) << (52 - SPARE_BITS);
    return (Vec)((bits << (52 - SPARE_BITS - 32 * half) & spare) | BITS_OF_ONE) -
           (1.5 - 0.5 / (1 << SPARE_BITS));
}

typedef struct {
    Vec slope, noise, source;
    Vec even[MAX_SITE_POWER / 2]; /* of φ², φ⁴, ... in a site's action, with its links */
    int degree;
    Ints rejections; /* of the first and the second of each pair */
    RandomLanes random;
} Sweep;

typedef struct {
    Vec phi, rise; /* of the action */
} Trial;

/* A site, and the next that the sweep visits. */
typedef struct {
    Trial first, second;
    Bits bits;
} TrialPair;

typedef struct {
    double *field;
    /* NULL for one component. */
    const double *rest;
    const double *beside[2 * (MAX_DIMENSIONS - 1)];
    int links, length;
} Row;

/* h is the sum of the neighbours and the source. `left` is the site before this one, and becomes
 * the one after it. */
INLINE Trial propose(const Sweep *sweep, const Row *row, ptrdiff_t x, Vec *left, Vec shake)
{
    const Vec right = site_of(row->field, x + 1 < row->length ? x + 1 : 0);
    Vec h = sweep->source + *left + right;
    *left = right;
#pragma GCC unroll 3
    for (int link = 0; link < row->links; link += 2)
        h += site_of(row->beside[link], x) + site_of(row->beside[link + 1], x);
    const Vec phi = site_of(row->field, x),
              sum = multiply_add(sweep->slope, h, sweep->noise * shake), trial = sum - phi;
    Vec terms[MAX_SITE_POWER / 2];
    memcpy(terms, sweep->even, sizeof terms);
    if (row->rest)
        shift_even_terms(MAX_SITE_POWER, site_of(row->rest, x), terms);
    const Vec even = difference_quotient(sweep->degree, terms, phi * phi, trial * trial,
                                         multiply_add(trial, trial, phi * phi));
    return (Trial){trial, (trial - phi) * multiply_add(even, sum, -h)};
}

/* The top bit of each lane of `rejected` counts. */
INLINE void take_trial(const Row *row, ptrdiff_t x, Trial trial, Bits rejected)
{
    store(row->field + x * WIDTH, choose_by_sign(rejected, site_of(row->field, x), trial.phi));
}

/* Every other site of a row, from `first` up to `end`. Proposing all and then testing all keeps
 * each loop's chain of dependent steps short, so that the processor overlaps its iterations. */
INLINE void sweep_sites(Sweep *sweep, const Row *row, int first, int end)
{
    TrialPair pairs[STRETCH / 4], *pair = pairs;
    Vec left = site_of(row->field, periodic(first - 1, row->length));
    for (ptrdiff_t x = first; x < end; x += 4, pair++) {
        const Bits bits = pair->bits = lanes_bits(&sweep->random);
        pair->first = propose(sweep, row, x, &left, jitter(bits, 0));
        if (x + 2 < end)
            pair->second = propose(sweep, row, x + 2, &left, jitter(bits, 1));
        else
            pair->second.rise = (Vec){0};
    }
    pair = pairs;
    for (ptrdiff_t x = first; x < end; x += 4, pair++) {
        Ints rejected;
        if (!settle_pair_roughly(narrow_pair(pair->first.rise, pair->second.rise) / 2, pair->bits,
                                 &rejected))
            rejected = settle_pair_exactly(pair->first.rise, pair->second.rise, pair->bits);
        sweep->rejections -= rejected;
        take_trial(row, x, pair->first, (Bits)rejected << 32);
        if (x + 2 < end)
            take_trial(row, x + 2, pair->second, (Bits)rejected);
    }
}

/* An odd row's last site goes alone, since it neighbours the first. */
INLINE void sweep_rows(const Layout *layout, int links, bool backwards, Sweep *sweep, double *field,
                       const double *rest)
{
    const int length = layout->length, even = length - length % 2, parts = 2 + length % 2;
    for (size_t i = 0; i < layout->rows; i++) {
        const size_t index = backwards ? layout->rows - 1 - i : i;
        double *const sites = field + index * layout->pitch;
        Row row = {.field = sites,
                   .rest = rest ? rest + index * layout->pitch : NULL,
                   .links = links,
                   .length = length};
#pragma GCC unroll 6
        for (int link = 0; link < links; link++)
            row.beside[link] = field + layout_neighbours(layout, index)[link] * layout->pitch;
        for (int j = 0; j < parts; j++) {
            const int part = backwards ? parts - 1 - j : j, end = part < 2 ? even : length;
            for (int first = part < 2 ? part : even; first < end; first += STRETCH)
                sweep_sites(sweep, &row, first, first + STRETCH < end ? first + STRETCH : end);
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
        rejections[lane] =
            (uint64_t)sweep.rejections[2 * lane] + (uint64_t)sweep.rejections[2 * lane + 1];
}
