/* HMC with two updates of the signs that keep φ̄, for couplings at which HMC cannot flip a site. The
 * geometric clusters of Heringa and Blöte (Phys. Rev. E 57, 4976) move the signs about. Then each
 * site in turn may flip while all others shift, which changes their count. */
#include "base/memory.h"
#include "sample/kernel/bonds.h"
#include "sample/updates/updates.h"

/* The barrier at one site from which the updates of the signs repay their time. */
#define SITE_BARRIER 1.0

/* exp(−x) lies between 1 − x and 1/(1 + x + x²/2), which settles most cases. */
static bool is_below_exp(double uniform, double x)
{
    return uniform < 1 - x || (uniform * (1 + x * (1 + x / 2)) < 1 && uniform < exp(-x));
}

/* The row, of the axes but the last, that a reflection through `centre` takes each row to. */
static uint32_t *mirror_rows(const Layout *layout, const int centre[MAX_DIMENSIONS])
{
    uint32_t *const mirror = allocate(layout->rows, sizeof *mirror);
    size_t rows = 1;
    for (int axis = layout->lattice.dimensions - 2; axis >= 0; axis--) {
        const int extent = layout->lattice.extent[axis];
        for (int x = extent - 1; x >= 0; x--)
            for (size_t row = 0; row < rows; row++)
                mirror[(size_t)x * rows + row] =
                    mirror[row] + (uint32_t)((size_t)(periodic(centre[axis] - x, extent)) * rows);
        rows *= (size_t)extent;
    }
    return mirror;
}

/* A site's image in a random point reflection, for every site; to be freed. */
static uint32_t *draw_images(const Block *block)
{
    const Layout *const layout = block->layout;
    Random random = random_at(&block->key, DRAW_REFLECTION, 0, 0);
    int centre[MAX_DIMENSIONS];
    for (int axis = 0; axis < layout->lattice.dimensions; axis++)
        centre[axis] = (int)(random_uniform(&random) * layout->lattice.extent[axis]);
    SCOPED uint32_t *mirror = mirror_rows(layout, centre);
    uint32_t *const image = allocate(layout->lattice.sites, sizeof *image), *next = image;
    const int length = layout->length, last = centre[layout->lattice.dimensions - 1];
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < length; x++)
            *next++ = mirror[row] * (uint32_t)length + (uint32_t)periodic(last - x, length);
    return image;
}

static uint32_t site_ahead(const Layout *layout, size_t row, int x, int axis)
{
    const uint32_t length = (uint32_t)layout->length;
    return axis < layout->lattice.dimensions - 1
               ? layout_neighbours(layout, row)[2 * (size_t)axis] * length + (uint32_t)x
               : (uint32_t)row * length + (uint32_t)periodic(x + 1, layout->length);
}

/* Exchanging a site with its image turns over their difference, which is an Ising spin. A link
 * and its image, which starts at the image of the link's end, make one bond. */
static void join_pairs(const Layout *layout, const double *phi, const uint32_t *image,
                       Random *random, uint32_t *parent)
{
    for (uint32_t site = 0; site < layout->lattice.sites; site++)
        parent[site] = site < image[site] ? site : image[site];
    uint32_t site = 0;
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++, site++)
            for (int axis = 0; axis < layout->lattice.dimensions; axis++) {
                const uint32_t ahead = site_ahead(layout, row, x, axis);
                if (site >= image[ahead])
                    continue;
                const double coupling =
                    (phi[site] - phi[image[site]]) * (phi[ahead] - phi[image[ahead]]);
                if (!is_below_exp(random_uniform(random), coupling))
                    join_sites(parent, site, ahead);
            }
}

static void copy_out(const Block *block, int lane, double *phi)
{
    for (size_t row = 0; row < block->layout->rows; row++)
        for (int x = 0; x < block->layout->length; x++)
            *phi++ = block->field[layout_index(block->layout, row, x) + (size_t)lane];
}

static void exchange_clusters(Block *block)
{
    const Layout *const layout = block->layout;
    const size_t sites = layout->lattice.sites;
    SCOPED uint32_t *image = draw_images(block);
    uint32_t *const parent = (uint32_t *)block->work[1], *const moves = parent + sites;
    double *const phi = block->work[0];
    for (int lane = 0; lane < layout->lanes; lane++) {
        Random random = random_at(&block->key, DRAW_FLIPS, block->first_chain + lane, 0);
        copy_out(block, lane, phi);
        join_pairs(layout, phi, image, &random, parent);
        size_t site = 0;
        for (size_t row = 0; row < layout->rows; row++)
            for (int x = 0; x < layout->length; x++, site++) {
                moves[site] =
                    (uint32_t)(random_bits(&random) >> 63); /* and then as its root does */
                moves[site] = moves[parent[site]];
                block->field[layout_index(layout, row, x) + (size_t)lane] =
                    phi[moves[site] ? image[site] : site];
            }
    }
}

/* Σ 1, Σ φ, Σ φ², ... over some sites. */
typedef struct {
    double of_power[MAX_SITE_POWER];
} PowerSums;

static PowerSums with_site(PowerSums sums, double phi, double count)
{
#pragma GCC unroll 8
    for (int k = 0; k < MAX_SITE_POWER; k++) {
        sums.of_power[k] += count;
        count *= phi;
    }
    return sums;
}

/* Σ [(φ + by)^n − φ^n]/by, by the binomial theorem. */
static inline double growth_of_power(const PowerSums *sums, int n, double by)
{
    double sum = sums->of_power[0];
#pragma GCC unroll 8
    for (int k = 1, binomial = n; k < n; binomial = binomial * (n - k) / (k + 1), k++)
        sum = binomial * sums->of_power[k] + by * sum;
    return sum;
}

static PowerSums shifted(PowerSums sums, double by)
{
#pragma GCC unroll 8
    for (int n = MAX_SITE_POWER - 1; n > 0; n--)
        sums.of_power[n] += by * growth_of_power(&sums, n, by);
    return sums;
}

static double potential_rise(const SitePotential *V, PowerSums sums, double by)
{
    double sum = 0;
#pragma GCC unroll 4
    for (int n = 2; n <= MAX_SITE_POWER; n += 2)
        sum += V->coefficient[0][n] * growth_of_power(&sums, n, by);
    return by * sum;
}

/* φ(x) → −φ(x), with 2φ(x)/(V − 1) added to all others, is a reflection within the plane of fixed
 * φ̄, and so its own inverse. The others' shifts are gathered in `offset`, and applied at the end.
 */
static void flip_sites(Block *block, int lane)
{
    const Layout *const layout = block->layout;
    const double links = 2 * layout->lattice.dimensions,
                 share = 2 / ((double)layout->lattice.sites - 1);
    Random random = random_at(&block->key, DRAW_PAIRS, block->first_chain + lane, 0);
    double *const field = block->field + lane, offset = 0;
    PowerSums sums = {{0}};
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++)
            sums = with_site(sums, field[layout_index(layout, row, x)], 1);
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++) {
            double *const stored = &field[layout_index(layout, row, x)];
            const double phi = *stored + offset, shift = share * phi, moved = -phi - shift;
            const double around = layout_sum_around(layout, field, row, x) + links * offset;
            const PowerSums others = with_site(sums, phi, -1);
            const double rise = (moved - phi) * (links * (moved + phi) / 2 - around) +
                                potential_rise(&block->potential, others, shift);
            if (!is_below_exp(random_uniform(&random), rise))
                continue;
            sums = with_site(shifted(others, shift), -phi, 1);
            offset += shift;
            *stored = -phi - offset;
        }
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++)
            field[layout_index(layout, row, x)] += offset;
}

static void run(Block *block, const Tuning *tuning)
{
    hmc_run(block, tuning);
    exchange_clusters(block);
    for (int lane = 0; lane < block->layout->lanes; lane++)
        flip_sites(block, lane);
    block->known = KNOWN_NOTHING;
}

const Update update_geometric = {"geometric", run, KERNEL_IN_PART, .most_forces = hmc_few_forces};

const Update *update_suited_to(const Ensemble *ensemble)
{
    const SitePotential V = site_potential(ensemble);
    const double barrier = site_barrier(&V, ensemble->theory.lattice.dimensions);
    return ensemble->constrained && V.components == 1 && barrier > SITE_BARRIER ? &update_geometric
                                                                                : &update_hmc;
}
