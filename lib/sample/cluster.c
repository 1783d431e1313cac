#include "sample/cluster.h"

#include <string.h>

#include "base/memory.h"

/* Whether a bond is set is a coin toss, which no branch predictor survives. So the loops below
 * decide by arithmetic, and only the search for a root branches. */

typedef struct {
    uint32_t from, to;
} Bond;

enum { BOND_BATCH = 512 };

/* A forest over the sites in which no parent comes after its child. */
typedef struct {
    uint32_t *parent;
    Bond bonds[BOND_BATCH + MAX_DIMENSIONS];
    int waiting;
} Forest;

static uint32_t find_root(uint32_t *parent, uint32_t site)
{
    uint32_t root = parent[parent[parent[site]]];
    while (parent[root] != root)
        root = parent[root] = parent[parent[root]];
    return parent[site] = root;
}

static void join_waiting(Forest *forest)
{
    for (int i = 0; i < forest->waiting; i++) {
        const uint32_t a = find_root(forest->parent, forest->bonds[i].from);
        const uint32_t b = find_root(forest->parent, forest->bonds[i].to);
        forest->parent[a > b ? a : b] = a > b ? b : a;
    }
    forest->waiting = 0;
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

static void join_runs(const Layout *layout, const double *bonds, Forest *forest)
{
    const int along = layout->lattice.dimensions - 1, length = layout->length;
    int waiting = 0;
    for (size_t row = 0; row < layout->rows; row++) {
        const uint32_t first = (uint32_t)row * (uint32_t)length;
        for (int axis = 0; axis < along; axis++) {
            const uint32_t ahead =
                layout_neighbours(layout, row)[2 * (size_t)axis] * (uint32_t)length;
            for (int x = 0; x < length; x++) {
                forest->bonds[waiting] = (Bond){first + (uint32_t)x, ahead + (uint32_t)x};
                waiting += (int)(bits_at(bonds, layout_index(layout, row, x)) >> axis & 1);
                if (waiting >= BOND_BATCH) {
                    forest->waiting = waiting;
                    join_waiting(forest);
                    waiting = 0;
                }
            }
        }
        forest->bonds[waiting] = (Bond){first + (uint32_t)length - 1, first};
        waiting += (int)(bits_at(bonds, layout_index(layout, row, length - 1)) >> along);
        if (waiting >= BOND_BATCH) {
            forest->waiting = waiting;
            join_waiting(forest);
            waiting = 0;
        }
    }
    forest->waiting = waiting;
    join_waiting(forest);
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
    block_run(block, &(Pass){PASS_BONDS, block->ensemble, block->field, block->field, .to = bonds});

    /* HMC's second array is free now, and has 8 bytes a site. */
    Forest forest;
    forest.parent = (uint32_t *)block->work[1];
    unsigned char *const flip = (unsigned char *)(forest.parent + sites);
    for (int lane = 0; lane < layout->lanes; lane++) {
        Random random = random_at(&block->key, DRAW_FLIPS, block->first_chain + lane, 0);
        label_runs(layout, bonds + lane, forest.parent);
        join_runs(layout, bonds + lane, &forest);
        if (block->ensemble->source == 0)
            toss_coins(sites, &random, flip);
        else
            weigh_clusters(block, block->field + lane, forest.parent, &random, flip);
        flip_clusters(layout, forest.parent, flip, block->field + lane);
    }
    block->known = KNOWN_NOTHING;
}
