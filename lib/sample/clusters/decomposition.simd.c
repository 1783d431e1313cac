#include "sample/clusters/decomposition.h"

#include "base/memory.h"
#include "base/narrow_vector.h"
#include "sample/kernel/bonds.h"

Decompose SIMD_NAME(decompose);

/* A random word for each site, by Wellons's hash triple32 with a key mixed in. */
INLINE Halves scramble(Ints site, uint64_t key)
{
    Halves x = (Halves)site + (uint32_t)key;
    x = (x ^ x >> 17) * 0xed5ad4bb + (uint32_t)(key >> 32);
    x = (x ^ x >> 11) * 0xac4c1b51;
    x = (x ^ x >> 15) * 0x31848bab;
    return x ^ x >> 14;
}

/* For x from 0 to 100. It is exactly 1 at 0. */
INLINE Floats two_to_minus(Floats x)
{
    static const float series[] = {1,
                                   -0.693147188F,
                                   0.240226509F,
                                   -0.055503571F,
                                   0.00961805667F,
                                   -0.00133908674F,
                                   0.000154614475F};
    const Floats rounded = x + 0x1.8p23F, rest = x - (rounded - 0x1.8p23F);
    Floats sum = narrow_splat(series[LENGTH(series) - 1]);
#pragma GCC unroll 8
    for (int i = LENGTH(series) - 2; i >= 0; i--)
        sum = narrow_multiply_add(sum, rest, narrow_splat(series[i]));
    return (Floats)((Halves)sum - ((Halves)rounded << 23));
}

/* True with the probability 1 − exp(−2 product), or never if that is negative. Single precision
 * gets it right to 1e-7, which no run can resolve; the sums are in double precision. */
INLINE Ints draw_bonds(Floats product, Halves random)
{
    const Floats uniform = (Floats)(random >> 9 | (Halves)narrow_splat(1)) - (1 - 0x1p-24F);
    const Floats positive = (Floats)((Ints)product & ~((Ints)product >> 31));
    return two_to_minus(narrow_minimum(positive * (float)(2 * M_LOG2E), narrow_splat(100))) <
           uniform;
}

static void round_field(const Decomposition *d, const double *field)
{
    typedef float HalfVec __attribute__((vector_size(4 * WIDTH), may_alias));
    size_t site = 0;
    for (; site + WIDTH <= d->lattice.sites; site += WIDTH)
        *(HalfVec *)(d->phi + site) = __builtin_convertvector(load(field + site), HalfVec);
    for (; site < d->lattice.sites; site++)
        d->phi[site] = (float)field[site];
}

static void shift_field(const Decomposition *d, int axis)
{
    const size_t sites = d->lattice.sites, stride = lattice_stride(&d->lattice, axis),
                 ring = stride * (size_t)d->lattice.extent[axis];
    memcpy(d->phi_behind + stride, d->phi, (sites - stride) * sizeof *d->phi);
    for (size_t first = 0; first < sites; first += ring)
        if (stride == 1)
            d->phi_behind[first] = d->phi[first + ring - 1];
        else
            memcpy(d->phi_behind + first, d->phi + first + ring - stride, stride * sizeof *d->phi);
}

/* A site that has no parent yet takes the one behind it, if they are bonded and that comes first.
 */
static void hang_sites(const Decomposition *d, int axis, uint64_t key)
{
    const Floats *phi = (const Floats *)d->phi, *phi_behind = (const Floats *)d->phi_behind;
    const Ints *behind = (const Ints *)d->behind[axis];
    Ints *parent = (Ints *)d->tree, site = narrow_lane_numbers();
    for (size_t word = 0; word < d->words; word++) {
        uint64_t loose = 0;
#pragma GCC unroll 4
        for (int bit = 0; bit < SITES_IN_WORD; bit += NARROW_WIDTH) {
            const Ints bonded = draw_bonds(*phi++ * *phi_behind++, scramble(site, key)),
                       old = axis ? *parent : site,
                       hangs = bonded & (old == site) & (*behind < site);
            *parent++ = narrow_choose(hangs, *behind++, old);
            loose |= narrow_bits(bonded & ~hangs) << bit;
            site += NARROW_WIDTH;
        }
        d->loose[axis][word] = loose;
    }
}

/* Replaces each site's parent by the number of its tree, and returns how many trees there are. */
static uint32_t number_trees(uint32_t *tree, size_t sites)
{
    uint32_t count = 0;
#pragma GCC unroll 4
    for (uint32_t site = 0; site < sites; site++) {
        const uint32_t parent = tree[site];
        tree[site] = count;
        tree[site] = tree[parent];
        count += parent == site;
    }
    return count;
}

/* Neighbours often share a tree, and would wait for each other's sums, so a row is taken in
 * strides. Here and below `pitch` is a constant, which unrolls the innermost loop. */
INLINE void sum_trees(const Decomposition *d, size_t pitch, const double *field)
{
    enum { STRIDE = 4 };
    const size_t length = (size_t)d->lattice.extent[d->lattice.dimensions - 1];
    const double *const of_place = d->of_place, *const end = field + d->lattice.sites;
    const uint32_t *tree = d->tree;
    double *const all = d->sums;
    for (const double *of_row = d->of_row; field < end;
         of_row += pitch, field += length, tree += length)
        for (size_t first = 0; first < STRIDE; first++)
            for (size_t x = first; x < length; x += STRIDE) {
                double *const sums = all + tree[x] * pitch;
                const Vec phi = splat(field[x]);
#pragma GCC unroll 8
                for (size_t i = 0; i < pitch; i += WIDTH)
                    store(sums + i,
                          multiply_add(phi, load(of_row + i) + load(of_place + x * pitch + i),
                                       load(sums + i)));
            }
}

/* Lists the loose bonds between two trees, and returns their number. Here and below an item is
 * written down in any case, and then counted or not, since a branch would be a coin toss. */
static size_t list_links(const Decomposition *d)
{
    size_t count = 0;
    for (int axis = 0; axis < d->lattice.dimensions; axis++)
        for (size_t word = 0; word < d->words; word++)
            for (uint64_t bits = d->loose[axis][word]; bits; bits &= bits - 1) {
                const size_t site = word * SITES_IN_WORD + (size_t)__builtin_ctzll(bits);
                const Link link = {d->tree[site], d->tree[d->behind[axis][site]]};
                d->links[count] = link;
                count += link.first != link.second;
            }
    return count;
}

/* The trees hang on each other as the sites did. That leaves few links to follow one by one. */
static void join_trees(const Decomposition *d, uint32_t trees)
{
    uint32_t *const parent = d->parent;
    Link *const links = d->links, *const end = links + list_links(d), *left = links;
    for (uint32_t tree = 0; tree < trees; tree += NARROW_WIDTH)
        *(Ints *)(parent + tree) = narrow_lane_numbers() + (int32_t)tree;
    for (const Link *link = links; link < end; link++) {
        const uint32_t earlier = link->first < link->second ? link->first : link->second;
        parent[link->first ^ link->second ^ earlier] = earlier;
    }
#pragma GCC unroll 4
    for (uint32_t tree = 0; tree < trees; tree++)
        parent[tree] = parent[parent[tree]];
    for (const Link *link = links; link < end; link++) {
        *left = (Link){parent[link->first], parent[link->second]};
        left += left->first != left->second;
    }
    for (const Link *link = links; link < left; link++)
        join_sites(parent, link->first, link->second);
}

/* Each tree hands its sums to its parent, from the last to the first, so the roots get them all. */
INLINE void merge_sums(const Decomposition *d, size_t pitch, uint32_t trees)
{
    const uint32_t *const parent = d->parent;
    uint32_t *const children = d->tree, count = 0;
#pragma GCC unroll 4
    for (uint32_t tree = 0; tree < trees; tree++) {
        children[count] = tree;
        count += parent[tree] != tree;
    }
    while (count-- > 0) {
        double *const from = d->sums + children[count] * pitch;
        double *const to = d->sums + parent[children[count]] * pitch;
#pragma GCC unroll 8
        for (size_t i = 0; i < pitch; i += WIDTH) {
            store(to + i, load(to + i) + load(from + i));
            store(from + i, (Vec){0});
        }
    }
}

INLINE ClusterSums take_sums(const Decomposition *d, size_t pitch, uint32_t trees)
{
    enum { MOST_VECTORS = 2 * PARTS };
    Vec second[MOST_VECTORS] = {0};
    double fourth = 0, sixth = 0;
    for (double *sums = d->sums, *const end = sums + trees * pitch; sums < end; sums += pitch) {
        const double square = *sums * *sums;
        fourth += square * square;
        sixth += square * square * square;
#pragma GCC unroll 8
        for (size_t i = 0; i < pitch / WIDTH; i++) {
            second[i] += load(sums + i * WIDTH) * load(sums + i * WIDTH);
            store(sums + i * WIDTH, (Vec){0});
        }
    }
    double slots[MOST_VECTORS * WIDTH], of_modes = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < MOST_VECTORS; i++)
        store(slots + i * WIDTH, second[i]);
    for (size_t slot = 1; slot < d->slots; slot++)
        of_modes += slots[slot];
    return (ClusterSums){.second = slots[0],
                         .fourth = fourth,
                         .sixth = sixth,
                         .lowest_mode = 2 * of_modes / (double)(d->slots - 1)};
}

INLINE ClusterSums sum_clusters(const Decomposition *d, size_t pitch, const double *field,
                                uint32_t trees)
{
    sum_trees(d, pitch, field);
    join_trees(d, trees);
    merge_sums(d, pitch, trees);
    return take_sums(d, pitch, trees);
}

ClusterSums SIMD_NAME(decompose)(const Decomposition *d, const double *field, const Random *random)
{
    round_field(d, field);
    for (int axis = 0; axis < d->lattice.dimensions; axis++) {
        shift_field(d, axis);
        hang_sites(d, axis, random->state[axis]);
    }
    const uint32_t trees = number_trees(d->tree, d->lattice.sites);
    return d->pitch == LANES ? sum_clusters(d, LANES, field, trees)
                             : sum_clusters(d, 2 * (size_t)LANES, field, trees);
}
