/* The paper's constrained Metropolis update: φ(i) + δ, and φ(k) − δ at any other site, with δ
 * uniform within ±step. One update is a sweep of i over a block of one chain. */
#include "sample/updates/updates.h"

typedef struct {
    size_t row;
    int x;
} Place;

static double *field_at(const Block *block, size_t row, int x)
{
    return &block->field[layout_index(block->layout, row, x)];
}

/* Moves one site by delta, and returns the change in the action. */
static double move_site(const Block *block, Place place, double delta)
{
    const Layout *const layout = block->layout;
    const int dimensions = layout->lattice.dimensions;
    const double neighbours = layout_sum_around(layout, block->field, place.row, place.x);
    double *const phi = field_at(block, place.row, place.x);
    const double old2 = *phi * *phi;
    *phi += delta;
    const double new2 = *phi * *phi;
    return (new2 - old2) * site_difference_quotient(&block->potential, dimensions, old2, new2) -
           delta * neighbours;
}

static void try_pair(Block *block, Place first, Place second, double delta, double threshold)
{
    double *const a = field_at(block, first.row, first.x);
    double *const b = field_at(block, second.row, second.x);
    const double old_a = *a, old_b = *b;
    double rise = move_site(block, first, delta);
    rise += move_site(block, second, -delta);
    const double boltzmann = exp(-rise);
    chain_record_add(&block->record[0], threshold < boltzmann, boltzmann);
    if (!(threshold < boltzmann)) {
        *a = old_a;
        *b = old_b;
    }
}

/* Rounding would otherwise let φ̄ wander over a long run. */
static void restore_constraint(const Block *block)
{
    const Layout *const layout = block->layout;
    double excess = 0;
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++)
            excess += *field_at(block, row, x) - block->ensemble->constraint;
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++)
            *field_at(block, row, x) -= excess / (double)layout->lattice.sites;
}

static void run(Block *block, const Tuning *tuning)
{
    const size_t sites = block->layout->lattice.sites, length = (size_t)block->layout->length;
    Random random = random_at(&block->key, DRAW_PAIRS, block->first_chain, 0);
    for (size_t site = 0; site < sites; site++) {
        const size_t other = (size_t)(random_uniform(&random) * (double)(sites - 1));
        const size_t partner = other + (other >= site);
        const double delta = tuning->step * (2 * random_uniform(&random) - 1);
        try_pair(block, (Place){site / length, (int)(site % length)},
                 (Place){partner / length, (int)(partner % length)}, delta,
                 random_uniform(&random));
    }
    restore_constraint(block);
}

const Update update_pair = {"pair", run, KERNEL_UNUSED, .acceptance = 0.45};
