#include "sample/updates/signs.h"

#include "base/memory.h"
#include "sample/kernel/bonds.h"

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
                    mirror[row] + (uint32_t)((size_t)((centre[axis] - x + extent) % extent) * rows);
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
            *next++ = mirror[row] * (uint32_t)length +
                      (uint32_t)(x <= last ? last - x : last - x + length);
    return image;
}

static uint32_t site_ahead(const Layout *layout, size_t row, int x, int axis)
{
    const uint32_t length = (uint32_t)layout->length;
    return axis < layout->lattice.dimensions - 1
               ? layout_neighbours(layout, row)[2 * (size_t)axis] * length + (uint32_t)x
               : (uint32_t)row * length + (uint32_t)(x + 1 < layout->length ? x + 1 : 0);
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

void signs_exchange(Block *block)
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
    block->known = KNOWN_NOTHING;
}

/* Σ 1, Σ φ, Σ φ² and Σ φ³ over some sites. */
typedef struct {
    double of_power[MAX_SITE_POWER];
} PowerSums;

static PowerSums with_site(PowerSums sums, double phi, double count)
{
    const double *const p = sums.of_power;
    return (PowerSums){{p[0] + count, p[1] + count * phi, p[2] + count * phi * phi,
                        p[3] + count * phi * phi * phi}};
}

static PowerSums shifted(PowerSums sums, double by)
{
    const double *const p = sums.of_power;
    return (PowerSums){{p[0], p[1] + by * p[0], p[2] + by * (2 * p[1] + by * p[0]),
                        p[3] + by * (3 * p[2] + by * (3 * p[1] + by * p[0]))}};
}

static double potential_rise(const SitePolynomial *V, PowerSums sums, double by)
{
    const double *const p = sums.of_power;
    return by * (V->of_power[2] * (2 * p[1] + by * p[0]) +
                 V->of_power[4] * (4 * p[3] + by * (6 * p[2] + by * (4 * p[1] + by * p[0]))));
}

/* φ(x) → −φ(x), with 2φ(x)/(V − 1) added to all others, is a reflection within the plane of fixed
 * φ̄, and so its own inverse. The others' shifts are gathered in `offset`, and applied at the end.
 */
static void turn_chain(Block *block, int lane)
{
    const Layout *const layout = block->layout;
    const SitePolynomial V = action_potential(&block->ensemble->theory, 0, 0);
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
                                potential_rise(&V, others, shift);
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

void signs_turn(Block *block)
{
    for (int lane = 0; lane < block->layout->lanes; lane++)
        turn_chain(block, lane);
    block->known = KNOWN_NOTHING;
}

void signs_mirror(Block *block)
{
    const Layout *const layout = block->layout;
    for (int lane = 0; lane < layout->lanes; lane++) {
        Random random = random_at(&block->key, DRAW_REFLECTION, block->first_chain + lane, 0);
        const bool turns = random_bits(&random) & 1;
        for (size_t row = 0; row < layout->rows && turns; row++)
            for (int x = 0; x < layout->length; x++)
                block->field[layout_index(layout, row, x) + (size_t)lane] *= -1;
    }
    block->known = KNOWN_NOTHING;
}
