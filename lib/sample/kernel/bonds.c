#include "sample/kernel/bonds.h"

#include <string.h>

/* Whether a bond is set is a coin toss, which no branch predictor survives. So the loops below
 * decide by arithmetic, and only the search for a root branches. */

typedef struct {
    uint32_t from, to;
} Bond;

enum { BOND_BATCH = 256 };

static void join(uint32_t *parent, const Bond *bonds, int count)
{
    for (int i = 0; i < count; i++)
        join_sites(parent, bonds[i].from, bonds[i].to);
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

void bonds_draw(Block *block, int component)
{
    Pass pass =
        block_pass(block, PASS_BONDS, component, block->field, block->field, block->work[0]);
    pass.to = block->work[0];
    block_run(block, &pass);
}

uint32_t *bonds_label(const Block *block, int lane)
{
    uint32_t *const parent = (uint32_t *)block->work[1];
    label_runs(block->layout, block->work[0] + lane, parent);
    join_runs(block->layout, block->work[0] + lane, parent);
    return parent;
}
