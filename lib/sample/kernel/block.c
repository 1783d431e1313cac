#include "sample/kernel/block.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Each call of the kernel should have enough to do to hide its set-up. */
enum { MIN_BAND_SITES = 2048 };

void chain_record_add(ChainRecord *record, bool accepted, double boltzmann)
{
    record->tries++;
    record->accepted += accepted;
    record->rejections_in_a_row = accepted ? 0 : record->rejections_in_a_row + 1;
    if (record->rejections_in_a_row > record->longest_rejection)
        record->longest_rejection = record->rejections_in_a_row;
    record->boltzmann += boltzmann;
    record->boltzmann_squared += boltzmann * boltzmann;
}

void block_record_sweep(Block *block, const uint64_t rejections[LANES])
{
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        block->record[lane].tries += block->layout->lattice.sites;
        block->record[lane].accepted += block->layout->lattice.sites - rejections[lane];
    }
}

void block_allocate(Block *block)
{
    const int components = block->layout->components;
    block->potential = block->transverse = site_potential(block->ensemble);
    block->transverse.source = 0;
    block->field = layout_allocate_field(block->layout, components);
    block->work[0] = layout_allocate_field(block->layout, components);
    /* A flood needs half a row and three sites of it for each row. */
    block->work[1] = layout_allocate_field(block->layout, components + (block->layout->length < 6));
    block->square = components > 1 ? layout_allocate_field(block->layout, 1) : NULL;
    block->spare = components > 1 ? block->work[0] + layout_plane(block->layout, 1) : NULL;
    block->zero_modes = allocate_aligned((size_t)components, sizeof *block->zero_modes);
}

void block_free(Block *block)
{
    layout_free_field(block->field);
    layout_free_field(block->work[0]);
    layout_free_field(block->work[1]);
    if (block->square)
        layout_free_field(block->square);
    else if (block->spare)
        layout_free_field(block->spare);
    free(block->zero_modes);
}

Pass block_pass(const Block *block, PassKind kind, int component, const double *field,
                const double *before, double *to)
{
    const size_t plane = layout_plane(block->layout, component);
    return (Pass){.kind = kind,
                  .potential = block_potential(block, component),
                  .field = field + plane,
                  .before = before + plane,
                  .to = to + plane,
                  .component = component};
}

typedef struct {
    const Block *block;
    const Pass *pass;
    PassSums sums[MAX_SLABS];
} SlabJob;

void block_seed_lanes(const Block *block, Purpose purpose, int piece, Random random[LANES])
{
    const int chains = block->layout->lanes;
    for (int lane = 0; lane < (chains > 1 ? chains : LANES); lane++)
        random[lane] =
            chains > 1 ? random_at(&block->key, purpose, block->first_chain + lane, piece)
                       : random_at(&block->key, purpose, block->first_chain, piece * LANES + lane);
}

LocalMove block_local_move(const Block *block, int component, const Random *random)
{
    LocalMove move = {.layout = block->layout,
                      .potential = block_potential(block, component),
                      .random = random,
                      .field = block->field + layout_plane(block->layout, component),
                      .work = {block->work[0], block->work[1]},
                      .rest = block->square};
    for (int lane = 0; lane < LANES; lane++)
        move.source[lane] = move.potential->source;
    return move;
}

static void run_slab(void *context, int slab)
{
    SlabJob *const job = context;
    const Block *const block = job->block;
    const PassKind kind = job->pass->kind;
    const Rows rows = layout_slab(block->layout, slab);
    Random random[LANES];
    if (kind == PASS_FIRST_DRIFT || kind == PASS_BONDS)
        block_seed_lanes(block, kind == PASS_FIRST_DRIFT ? DRAW_MOMENTA : DRAW_BONDS,
                         job->pass->component * MAX_SLABS + slab, random);
    if (kind == PASS_FIRST_DRIFT)
        block->kernel->gaussians(block->layout, rows, random, job->pass->to);
    block->kernel->run(block->layout, job->pass, rows, random, &job->sums[slab]);
}

PassSums block_run(const Block *block, const Pass *pass)
{
    SlabJob job;
    job.block = block;
    job.pass = pass;
    job.sums[0] = (PassSums){0};
    pool_run(block->pool, block->layout->slabs, run_slab, &job);
    if (block->layout->lanes > 1)
        return job.sums[0];
    double first = 0, second = 0;
    for (int slab = 0; slab < block->layout->slabs; slab++)
        for (int lane = 0; lane < LANES; lane++) {
            first += job.sums[slab].first[lane];
            second += job.sums[slab].second[lane];
        }
    PassSums total;
    for (int lane = 0; lane < LANES; lane++) {
        total.first[lane] = first;
        total.second[lane] = second;
    }
    return total;
}

static void add_square(const Block *block, const double *field, int component, double kept,
                       double sign, bool is_shifted)
{
    Pass pass = {.kind = PASS_SQUARE,
                 .potential = &block->potential,
                 .field = field + layout_plane(block->layout, component),
                 .to = block->square,
                 .ratio = kept};
    pass.before = kept != 0 ? block->square : pass.field; /* a trajectory that blew up leaves nan */
    for (int lane = 0; lane < LANES; lane++) {
        pass.scale[lane] = sign;
        pass.shift[lane] = is_shifted ? block->zero_modes[component].shift[lane] : 0;
    }
    block_run(block, &pass);
}

void block_sum_squares(const Block *block, const double *field, bool is_shifted)
{
    for (int component = 0; component < block->layout->components && block->square; component++)
        add_square(block, field, component, component > 0, 1, is_shifted);
}

void block_add_square(const Block *block, int component, double sign)
{
    if (block->square)
        add_square(block, block->field, component, 1, sign, false);
}

void block_phibar(const Block *block, int component, double phibar[LANES])
{
    const Pass idle_step =
        block_pass(block, PASS_SUMMED_STEP, component, block->field, block->field, block->work[0]);
    const PassSums sums = block_run(block, &idle_step);
    for (int lane = 0; lane < LANES; lane++)
        phibar[lane] = sums.second[lane] / (double)block->layout->lattice.sites;
}

void block_bias_argument(const Block *block, double argument[LANES])
{
    const int components = block->layout->components;
    memcpy(argument, block->zero_modes->phibar, sizeof block->zero_modes->phibar);
    for (int lane = 0; lane < LANES && components > 1; lane++) {
        double square = 0;
        for (const ZeroMode *mode = block->zero_modes; mode < block->zero_modes + components;
             mode++)
            square += mode->phibar[lane] * mode->phibar[lane];
        argument[lane] = sqrt(square);
    }
}

void block_mirror(Block *block)
{
    const int lanes = block->layout->lanes;
    double sign[LANES] = {0};
    for (int lane = 0; lane < lanes; lane++) {
        Random random = random_at(&block->key, DRAW_REFLECTION, block->first_chain + lane, 0);
        sign[lane] = random_bits(&random) & 1 ? -1 : 1;
    }
    for (int lane = lanes; lane < LANES; lane++)
        sign[lane] = sign[lane - lanes];
    /* The array has room to spare at its end. */
    double *const field = block->field;
    for (size_t at = 0, end = block->layout->rows * block->layout->pitch; at < end; at += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            field[at + lane] *= sign[lane];
    block->known = KNOWN_NOTHING;
}

void block_follow_trips(Block *block, const double phibar[LANES])
{
    const TripBounds bounds = bias_trip_bounds(block->bias);
    for (int lane = 0; lane < block->layout->lanes; lane++)
        if (fabs(phibar[lane]) < bounds.inner) {
            block->record[lane].round_trips += block->trip[lane] == HOMEWARD;
            block->trip[lane] = OUTWARD;
        } else if (fabs(phibar[lane]) > bounds.outer && block->trip[lane] == OUTWARD) {
            block->trip[lane] = HOMEWARD;
        }
}

/* The lattice is cut along its first axis into bands, and each thread has a share of them.
 * Step t of a band needs only step t − 1 of the bands beside it. So a share can run ahead as a
 * trapezoid that loses a band at each end with every step, and the wedges left between the shares
 * are filled in afterwards. */
typedef struct {
    const Block *block;
    const Pass *steps;
    int depth, bands, shares;
} Tiling;

static void step_band(const Tiling *tiling, int step, int band)
{
    const Layout *const layout = tiling->block->layout;
    const size_t planes = (size_t)layout->lattice.extent[0], bands = (size_t)tiling->bands;
    const size_t index = (size_t)periodic(band, tiling->bands),
                 rows_per_plane = layout->rows / planes;
    const Rows rows = {planes * index / bands * rows_per_plane,
                       planes * (index + 1) / bands * rows_per_plane};
    PassSums unused;
    tiling->block->kernel->run(layout, &tiling->steps[step], rows, NULL, &unused);
}

static void run_trapezoid(void *context, int share)
{
    const Tiling *const tiling = context;
    const int low = tiling->bands * share / tiling->shares,
              high = tiling->bands * (share + 1) / tiling->shares;
    for (int front = low; front < high; front++)
        for (int step = 0; step < tiling->depth && front - step >= low + step; step++)
            step_band(tiling, step, front - step);
}

static void run_wedge(void *context, int share)
{
    const Tiling *const tiling = context;
    const int seam = tiling->bands * share / tiling->shares;
    for (int step = 1; step < tiling->depth; step++)
        for (int band = seam - step; band < seam + step; band++)
            step_band(tiling, step, band);
}

void block_run_steps(const Block *block, const Pass *steps, int count)
{
    const Layout *const layout = block->layout;
    const int most = (int)(layout->lattice.sites / MIN_BAND_SITES),
              planes = layout->lattice.extent[0];
    Tiling tiling = {block, steps, 0, most < planes ? most : planes, pool_threads(block->pool)};
    const int max_depth = layout->slabs > 1 ? tiling.bands / tiling.shares / 2 : 0;
    for (; count > 0; count -= tiling.depth, tiling.steps += tiling.depth) {
        tiling.depth = count < max_depth ? count : max_depth;
        if (tiling.depth > 1) {
            pool_run(block->pool, tiling.shares, run_trapezoid, &tiling);
            pool_run(block->pool, tiling.shares, run_wedge, &tiling);
        } else {
            tiling.depth = 1;
            block_run(block, tiling.steps);
        }
    }
}

void block_load(Block *block, int lane, const double *sites)
{
    const Layout *const layout = block->layout;
    for (int component = 0; component < layout->components; component++) {
        double *const plane = block->field + layout_plane(layout, component) + lane;
        for (size_t row = 0; row < layout->rows; row++)
            for (int x = 0; x < layout->length; x++)
                plane[layout_index(layout, row, x)] = *sites++;
    }
    block->known = KNOWN_NOTHING;
}

void block_store(const Block *block, double *const *chains)
{
    const Layout *const layout = block->layout;
    const size_t length = (size_t)layout->length;
    for (int component = 0; component < layout->components; component++) {
        const double *const plane = block->field + layout_plane(layout, component);
        double *to[LANES] = {chains[0] + (size_t)component * layout->lattice.sites};
        for (int lane = 1; lane < layout->lanes; lane++)
            to[lane] = chains[lane] + (size_t)component * layout->lattice.sites;
        if (layout->lanes > 1)
            block->kernel->unpack(layout, plane, to);
        else
            for (size_t row = 0; row < layout->rows; row++)
                memcpy(to[0] + row * length, plane + row * layout->pitch, length * sizeof(double));
    }
}
