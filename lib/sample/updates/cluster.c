/* Brower and Tamayo's update: HMC moves |φ|, and Swendsen-Wang clusters of the signs are flipped.
 * This form labels every cluster, and so suits any layout, and a bias. */
#include "base/memory.h"
#include "sample/kernel/bonds.h"
#include "sample/updates/updates.h"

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
 * cluster gets a random sign, and the others mostly do the opposite of it. That changes its whole
 * boundary, and gives half the autocorrelation time that independent random signs would. */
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

/* Leaves at each root `factor` times the sum of the field over its cluster, and lists the roots.
 * Returns their number. */
static size_t sum_clusters(const Layout *layout, const double *field, const uint32_t *parent,
                           double factor, double *sum, uint32_t *root)
{
    size_t site = layout->lattice.sites, roots = 0;
    for (size_t row = layout->rows; row-- > 0;)
        for (int x = layout->length; x-- > 0;) {
            const double total = sum[--site] + factor * field[layout_index(layout, row, x)];
            const bool is_root = parent[site] == site;
            sum[site] = 0;
            sum[parent[site]] += total;
            root[roots] = (uint32_t)site;
            roots += is_root;
        }
    return roots;
}

/* With a source, flipping a cluster whose field sums to M costs 2JM. */
static void choose_by_weight(const Block *block, double source, const double *field,
                             const uint32_t *parent, uint32_t largest, Random *random,
                             uint32_t *flip)
{
    const size_t sites = block->layout->lattice.sites;
    SCOPED double *cost = allocate(sites, sizeof *cost);
    SCOPED uint32_t *root = allocate(sites + 1, sizeof *root);
    const size_t roots = sum_clusters(block->layout, field, parent, 2 * source, cost, root);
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

/* A bias couples the clusters through φ̄, so each in turn has a Metropolis test. Being even, it lets
 * the whole field turn over freely. */
static void choose_under_bias(const Block *block, const double *field, const uint32_t *parent,
                              Random *random, uint32_t *flip)
{
    const size_t sites = block->layout->lattice.sites;
    SCOPED double *share = allocate(sites, sizeof *share); /* of each cluster in φ̄ */
    SCOPED uint32_t *root = allocate(sites + 1, sizeof *root);
    const size_t roots = sum_clusters(block->layout, field, parent, 1 / (double)sites, share, root);
    double phibar = 0;
    for (size_t i = 0; i < roots; i++)
        phibar += share[root[i]];
    double level = bias_even_part(block->bias, phibar);
    const uint32_t whole = random_bits(random) & 1;
    for (size_t i = 0; i < roots; i++) {
        const double flipped = phibar - 2 * share[root[i]],
                     new_level = bias_even_part(block->bias, flipped), cost = level - new_level;
        const double u = random_uniform(random) / (1 - CHANCE_ALIKE);
        const bool accepted = u < 1 && (u < 1 - cost || u < exp(-cost));
        phibar = accepted ? flipped : phibar;
        level = accepted ? new_level : level;
        flip[root[i]] = whole ^ accepted;
    }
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

static void flip_component(Block *block, int component)
{
    const Layout *const layout = block->layout;
    const size_t sites = layout->lattice.sites;
    const double source = block_potential(block, component)->source;
    bonds_draw(block, component);
    for (int lane = 0; lane < layout->lanes; lane++) {
        Random random = random_at(&block->key, DRAW_FLIPS, block->first_chain + lane, component);
        double *const field = block->field + layout_plane(layout, component) + lane;
        uint32_t *const parent = bonds_label(block, lane), *const flip = parent + sites;
        const uint32_t largest = largest_cluster(parent, sites);
        if (block->bias)
            choose_under_bias(block, field, parent, &random, flip);
        else if (source == 0)
            choose_freely(sites, largest, &random, flip);
        else
            choose_by_weight(block, source, field, parent, largest, &random, flip);
        flip_clusters(layout, parent, flip, field);
    }
}

static void run(Block *block, const Tuning *tuning)
{
    hmc_run(block, tuning);
    for (int component = 0; component < block->layout->components; component++)
        flip_component(block, component);
    block->known = KNOWN_NOTHING;
}

const Update update_cluster = {
    "cluster", run, KERNEL_IN_PART, hmc_few_forces,
    .variants = {&update_spins, &update_multigrid_cluster, &update_flood}};
