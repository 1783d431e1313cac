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
    uint32_t site = 0;
    for (size_t row = 0; row < layout->rows; row++) {
        uint32_t start = site;
        for (int x = 0; x < length; x++) {
            parent[site++] = start;
            start = bits_at(bonds, layout_index(layout, row, x)) >> along ? start : site;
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

/* Without a source every site tosses a coin, and a cluster follows its root's. */
static void toss_coins(size_t sites, Random *random, unsigned char *flip)
{
    for (size_t site = 0; site < sites; site += sizeof(uint64_t)) {
        const uint64_t coins = random_bits(random) & UINT64_C(0x0101010101010101);
        memcpy(flip + site, &coins, sizeof coins);
    }
}

/* With a source, a cluster whose field sums to M flips with probability 1/(1 + exp 2JM). */
static void weigh_clusters(const Block *block, const double *field, const uint32_t *parent,
                           Random *random, unsigned char *flip)
{
    const Layout *const layout = block->layout;
    SCOPED double *sum = allocate(layout->lattice.sites, sizeof *sum);
    size_t site = layout->lattice.sites;
    for (size_t row = layout->rows; row-- > 0;)
        for (int x = layout->length; x-- > 0;) {
            const double total = sum[--site] + field[layout_index(layout, row, x)];
            if (parent[site] == site)
                flip[site] =
                    random_uniform(random) * (1 + exp(2 * block->ensemble->source * total)) < 1;
            else
                sum[parent[site]] += total;
        }
}

static void flip_clusters(const Layout *layout, const uint32_t *parent, unsigned char *flip,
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
    uint32_t *const parent = (uint32_t *)block->work[1];
    unsigned char *const flip = (unsigned char *)(parent + sites);
    for (int lane = 0; lane < layout->lanes; lane++) {
        Random random = random_at(&block->key, DRAW_FLIPS, block->first_chain + lane, 0);
        label_runs(layout, bonds + lane, parent);
        join_runs(layout, bonds + lane, parent);
        if (block->ensemble->source == 0)
            toss_coins(sites, &random, flip);
        else
            weigh_clusters(block, block->field + lane, parent, &random, flip);
        flip_clusters(layout, parent, flip, block->field + lane);
    }
    block->known = KNOWN_NOTHING;
}
