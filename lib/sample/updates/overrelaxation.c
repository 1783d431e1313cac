#include "sample/updates/overrelaxation.h"

#include "base/number.h"

Reflection overrelaxation_fit(const Sampler *sampler)
{
    const Layout *const layout = &sampler->layout;
    double phi_phi = 0, phi_h = 0, h_h = 0;
    for (int chain = 0; chain < sampler->chains; chain++) {
        const double *const field =
            sampler->blocks[chain / layout->lanes].field + chain % layout->lanes;
        for (size_t row = 0; row < layout->rows; row++)
            for (int x = 0; x < layout->length; x++) {
                const double phi = field[layout_index(layout, row, x)],
                             h = layout_sum_around(layout, field, row, x) +
                                 sampler->ensemble.source;
                phi_phi += phi * phi;
                phi_h += phi * h;
                h_h += h * h;
            }
    }
    const double count = sampler->chains * (double)layout->lattice.sites, slope = phi_h / h_h;
    return (Reflection){number_three_digits(2 * slope),
                        number_three_digits(sqrt((phi_phi - slope * phi_h) / count))};
}

void overrelaxation_sweep(Block *block, Reflection reflection, int sweep)
{
    Random random[LANES];
    uint64_t rejections[LANES];
    block_seed_lanes(block, DRAW_SWEEP, sweep, random);
    block->kernel->overrelax(block->layout, block->ensemble, reflection, random, block->field,
                             rejections);
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        block->record[lane].tries += block->layout->lattice.sites;
        block->record[lane].accepted += block->layout->lattice.sites - rejections[lane];
    }
    block->known = KNOWN_NOTHING;
}
