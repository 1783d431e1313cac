#include "sample/cluster.h"

#include <string.h>

#include "base/memory.h"

/* Whether a bond is set is a coin toss, which no branch predictor survives. So the loops below
 * decide by arithmetic, and only the search for a root branches. */

typedef struct {
    uint32_t from, to;
} Bond;

enum { BOND_BATCH = 256 };

/* `parent` is a forest over the sites, in which no parent comes after its child. */
static inline uint32_t find_root(uint32_t *parent, uint32_t site)
{
    uint32_t root = parent[parent[parent[site]]];
    while (parent[root] != root)
        root = parent[root] = parent[parent[root]];
    return parent[site] = root;
}

static void join(uint32_t *parent, const Bond *bonds, int count)
{
    for (int i = 0; i < count; i++) {
        const uint32_t a = find_root(parent, bonds[i].from), b = find_root(parent, bonds[i].to);
        parent[a > b ? a : b] = a > b ? b : a;
    }
}

/* Writes the bond down in any case, and counts it only if it is set. Returns the new count. */
static inline int offer(uint32_t *parent, Bond *waiting, int count, Bond bond, uint32_t is_set)
{
    waiting[count] = bond;
    count += (int)is_set;
    if (count < BOND_BATCH)
        return count;
    join(parent, waiting, count);
    return 0;
}

static uint32_t bits_at(const double *bonds, size_t index)
{
    uint64_t bits;
    memcpy(&bits, bonds + index, sizeof bits);
    return (uint32_t)bits;
}

/* Runs of bonds along a row need no search. */
static void label_runs(const Layout *layout, const double *bonds, uint32_t *parent)
{
    const int along = layout->lattice.dimensions - 1, length = layout->length;
    const size_t stride = (size_t)layout->lanes;
    uint32_t site = 0;
    for (size_t row = 0; row < layout->rows; row++) {
        size_t at = layout_index(layout, row, 0);
        uint32_t start = site;
        for (int x = 0; x < length; x++, at += stride) {
            parent[site++] = start;
            start = bits_at(bonds, at) >> along ? start : site;
        }
    }
}

static void join_runs(const Layout *layout, const double *bonds, uint32_t *parent)
{
    const int along = layout->lattice.dimensions - 1;
    const uint32_t length = (uint32_t)layout->length;
    const size_t stride = (size_t)layout->lanes;
    Bond waiting[BOND_BATCH] = {{0}};
    int count = 0;
    for (size_t row = 0; row < layout->rows; row++) {
        const double *const own = bonds + layout_index(layout, row, 0);
        const uint32_t first = (uint32_t)row * length;
        for (int axis = 0; axis < along; axis++) {
            const uint32_t ahead = layout_neighbours(layout, row)[2 * (size_t)axis] * length;
            for (uint32_t x = 0; x < length; x++)
                count = offer(parent, waiting, count, (Bond){first + x, ahead + x},
                              bits_at(own, x * stride) >> axis & 1);
        }
        count = offer(parent, waiting, count, (Bond){first + length - 1, first},
                      bits_at(own, (length - 1) * stride) >> along);
    }
    join(parent, waiting, count);
}

/* The root of what is most likely the largest cluster: the one that most of some probes are in. */
static uint32_t largest_cluster(uint32_t *parent, size_t sites)
{
    enum { PROBES = 16 };
    uint32_t root[PROBES];
    for (uint32_t i = 0; i < PROBES; i++) /* multiples of the golden ratio spread evenly */
        root[i] = find_root(parent, (uint32_t)((uint64_t)(i * UINT32_C(0x9e3779b9)) * sites >> 32));
    uint64_t best = 0;
    for (int i = 0; i < PROBES; i++) {
        uint32_t votes = 0;
        for (int j = 0; j < PROBES; j++)
            votes += root[j] == root[i];
        const uint64_t candidate = (uint64_t)votes << 32 | root[i];
        best = candidate > best ? candidate : best;
    }
    return (uint32_t)best;
}

/* Given the bonds, any rule that keeps each cluster's own distribution is exact. Here the largest
 * is drawn afresh, and the others mostly do the opposite of it. That turns over its whole boundary,
 * and halves the autocorrelation time of tossing a coin for each. */
#define CHANCE_ALIKE 0.125

/* Without a source every site chooses, without a branch, and a cluster follows its root. */
static void choose_freely(size_t sites, uint32_t largest, Random *random, uint32_t *flip)
{
    const uint32_t leader = random_bits(random) & 1;
    for (size_t first = 0; first < sites; first += 16) {
        const uint64_t bits = random_bits(random);
        /* Each site has a bit in three 16-bit fields, and is alike if it is set in all. */
        uint64_t alike = bits & bits >> 16 & bits >> 32;
        for (size_t site = first; site < first + 16 && site < sites; site++, alike >>= 1)
            flip[site] = leader ^ (~alike & 1);
    }
    flip[largest] = leader;
}

/* With a source, flipping a cluster whose field sums to M costs 2JM. */
static void choose_by_weight(const Block *block, const double *field, const uint32_t *parent,
                             uint32_t largest, Random *random, uint32_t *flip)
{
    const Layout *const layout = block->layout;
    SCOPED double *cost = allocate(layout->lattice.sites, sizeof *cost);
    size_t site = layout->lattice.sites, roots = 0;
    SCOPED uint32_t *root = allocate(site + 1, sizeof *root);
    for (size_t row = layout->rows; row-- > 0;)
        for (int x = layout->length; x-- > 0;) {
            const double total =
                cost[--site] + 2 * block->ensemble->source * field[layout_index(layout, row, x)];
            const bool is_root = parent[site] == site;
            cost[site] = 0;
            cost[parent[site]] += total;
            root[roots] = (uint32_t)site;
            roots += is_root;
        }
    const bool leader = random_uniform(random) * (1 + exp(cost[largest])) < 1;
    const double chance = leader ? CHANCE_ALIKE : 1 - CHANCE_ALIKE;
    for (size_t i = 0; i < roots; i++) {
        /* exp(−cost) is at least 1 − cost, which settles most cases. */
        const double u = random_uniform(random) / chance, own = cost[root[i]];
        const bool unsettled = (u < 1) & (u >= 1 - own);
        flip[root[i]] = unsettled ? u < exp(-own) : u < 1;
    }
    flip[largest] = leader;
}

static void flip_clusters(const Layout *layout, const uint32_t *parent, uint32_t *flip,
                          double *field)
{
    static const double sign[2] = {1, -1};
    const size_t rows = layout->rows, pitch = layout->pitch, stride = (size_t)layout->lanes;
    const size_t end = (size_t)layout->length * stride;
    for (size_t row = 0, site = 0; row < rows; row++)
        for (size_t i = 0; i < end; i += stride, site++)
            field[row * pitch + i] *= sign[flip[site] = flip[parent[site]]];
}

void cluster_update(Block *block)
{
    const Layout *const layout = block->layout;
    const size_t sites = layout->lattice.sites;
    double *const bonds = block->work[0];
    block_run(block, &(Pass){.kind = PASS_BONDS,
                             .ensemble = block->ensemble,
                             block->field,
                             block->field,
                             .to = bonds});

    /* HMC's second array is free now, and has 8 bytes a site. */
    uint32_t *const parent = (uint32_t *)block->work[1], *const flip = parent + sites;
    for (int lane = 0; lane < layout->lanes; lane++) {
        Random random = random_at(&block->key, DRAW_FLIPS, block->first_chain + lane, 0);
        label_runs(layout, bonds + lane, parent);
        join_runs(layout, bonds + lane, parent);
        const uint32_t largest = largest_cluster(parent, sites);
        if (block->ensemble->source == 0)
            choose_freely(sites, largest, &random, flip);
        else
            choose_by_weight(block, block->field + lane, parent, largest, &random, flip);
        flip_clusters(layout, parent, flip, block->field + lane);
    }
    block->known = KNOWN_NOTHING;
}
