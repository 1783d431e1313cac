#include "sample/chains/sampler.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/platform.h"

/* Enough to hide a write and a meeting of the threads, yet well within a core's cache. */
enum { BATCH_BYTES = 1 << 18 };

/* With few blocks the threads share the slabs of each; otherwise they share out the blocks. */
static bool threads_share_blocks(const Sampler *sampler)
{
    return sampler->layout.slabs > 1 && sampler->update->kernel != KERNEL_UNUSED &&
           sampler->block_count < pool_threads(sampler->pool) &&
           (sampler->update->kernel == KERNEL_THROUGHOUT || sampler->block_count == 1);
}

static size_t size_of_frames(const Sampler *sampler)
{
    return frame_size(&sampler->ensemble.theory, sampler->is_multicanonical);
}

const Update *sampler_variant(const Sampler *sampler, const Update *update)
{
    for (int i = 0; i < MOST_VARIANTS; i++) {
        const Update *const variant = update->variants[i];
        if (variant && variant != sampler->declined && variant->suits(sampler))
            return variant;
    }
    return NULL;
}

bool sampler_needs_lanes(const Sampler *sampler)
{
    const Update *const variant = sampler_variant(sampler, sampler->update);
    return variant && variant->needs_lanes;
}

bool sampler_create(Sampler *sampler)
{
    const Lattice *const lattice = &sampler->ensemble.theory.lattice;
    const Kernel *const kernel = kernel_for(sampler->path);
    const bool in_lanes =
        sampler_needs_lanes(sampler) ||
        (sampler->update->kernel != KERNEL_UNUSED && layout_wants_lanes(lattice, sampler->chains));
    Layout layout = layout_plan(lattice, in_lanes ? kernel->width : 1);
    layout.components = theory_components(&sampler->ensemble.theory);
    const int blocks = (sampler->chains + layout.lanes - 1) / layout.lanes;
    const size_t round_size = (size_t)blocks * (size_t)layout.lanes * size_of_frames(sampler);
    const double block_size =
        3.0 * sizeof(double) * (double)layout_plane(&layout, layout.components);
    if (!platform_has_memory(blocks * block_size + (double)round_size,
                             "this lattice, with its chains,"))
        return false;

    sampler->layout = layout;
    layout_link(&sampler->layout);
    const int threads = pool_threads(sampler->pool);
    const size_t batch_bytes = (size_t)BATCH_BYTES * (size_t)(2 * threads - 1);
    sampler->max_rounds = (int)((batch_bytes + round_size - 1) / round_size);
    sampler->frames =
        allocate((size_t)sampler->max_rounds * round_size + LANES * sizeof(double), 1);
    sampler->block_count = blocks;
    sampler->blocks = allocate_aligned((size_t)blocks, sizeof *sampler->blocks);
    /* A plain run with the same seed is then independent of this one. */
    const uint64_t key = random_ensemble_key(&sampler->ensemble) + sampler->is_multicanonical;
    for (int i = 0; i < blocks; i++) {
        sampler->blocks[i] = (Block){kernel,
                                     &sampler->layout,
                                     &sampler->ensemble,
                                     NULL,
                                     threads_share_blocks(sampler) ? sampler->pool : NULL,
                                     {sampler->seed, key, 0},
                                     .first_chain = i * layout.lanes};
        block_allocate(&sampler->blocks[i]);
    }
    return true;
}

void sampler_free(Sampler *sampler)
{
    for (int i = 0; i < sampler->block_count; i++)
        block_free(&sampler->blocks[i]);
    free(sampler->blocks);
    free(sampler->frames);
    layout_free(&sampler->layout);
    free(sampler->tuning.tables);
}

void sampler_apply_bias(Sampler *sampler)
{
    for (int i = 0; i < sampler->block_count; i++)
        sampler->blocks[i].bias = &sampler->bias;
}

void sampler_load(Sampler *sampler, int chain, const double *field)
{
    const int lanes = sampler->layout.lanes;
    /* Lanes beyond the last chain run too, so they need a sound field. */
    const int last = chain + 1 == sampler->chains ? lanes - 1 : chain % lanes;
    for (int lane = chain % lanes; lane <= last; lane++)
        block_load(&sampler->blocks[chain / lanes], lane, field);
}

Frame *sampler_frame(const Sampler *sampler, int round, int chain)
{
    const int lanes = sampler->layout.lanes;
    const size_t group = (size_t)(chain / lanes) * (size_t)sampler->max_rounds + (size_t)round;
    return (Frame *)(sampler->frames +
                     (group * (size_t)lanes + (size_t)(chain % lanes)) * size_of_frames(sampler));
}

static double mean_of(const double *field, size_t sites)
{
    double sum[4] = {0}; /* which need not wait for each other */
    for (size_t i = 0; i + 4 <= sites; i += 4)
        for (size_t k = 0; k < 4; k++)
            sum[k] += field[i + k];
    for (size_t i = sites - sites % 4; i < sites; i++)
        sum[0] += field[i];
    return (sum[0] + sum[1] + sum[2] + sum[3]) / (double)sites;
}

double sampler_bias_argument(const Sampler *sampler, const Frame *frame)
{
    const size_t sites = sampler->layout.lattice.sites;
    if (sampler->layout.components == 1)
        return mean_of(frame->field, sites);
    double square = 0;
    for (size_t component = 0; component < (size_t)sampler->layout.components; component++) {
        const double mean = mean_of(frame->field + component * sites, sites);
        square += mean * mean;
    }
    return sqrt(square);
}

bool sampler_write(const Sampler *sampler, int first, int end, Output *output)
{
    const size_t size = size_of_frames(sampler);
    SCOPED struct iovec *parts = allocate((size_t)(end - first), sizeof *parts);
    struct iovec *part = NULL;
    for (int index = first; index < end; index++) {
        char *const frame =
            (char *)sampler_frame(sampler, index / sampler->chains, index % sampler->chains);
        if (!part || (char *)part->iov_base + part->iov_len != frame) {
            part = part ? part + 1 : parts;
            part->iov_base = frame;
        }
        part->iov_len += size;
    }
    return !part || output_write_parts(output, parts, (int)(part - parts) + 1);
}

static void make_frames(const Sampler *sampler, const Block *block, int round)
{
    const int lanes = sampler->layout.lanes, left = sampler->chains - block->first_chain;
    double *fields[LANES];
    for (int lane = 0; lane < lanes; lane++)
        fields[lane] = sampler_frame(sampler, round, block->first_chain + lane)->field;
    block_store(block, fields);
    for (int lane = 0; lane < lanes && lane < left; lane++) {
        Frame *const frame = sampler_frame(sampler, round, block->first_chain + lane);
        frame->chain = (uint64_t)block->first_chain + (uint64_t)lane;
        frame->traj = block->key.traj;
        if (sampler->is_multicanonical)
            frame->field[theory_field_length(&sampler->ensemble.theory)] =
                -bias_at(block->bias, sampler_bias_argument(sampler, frame));
        frame_seal(frame, size_of_frames(sampler));
    }
}

typedef struct {
    const Sampler *sampler;
    uint64_t done, every;
    int rounds, legs;
} Batch;

/* Each leg has half of the rounds that are left, so that the threads end close together. */
static void run_block(void *context, int index, int leg)
{
    const Batch *const batch = context;
    Block *const block = &batch->sampler->blocks[index];
    const int first = batch->rounds - (batch->rounds >> leg),
              end = batch->rounds - (leg + 1 < batch->legs ? batch->rounds >> (leg + 1) : 0);
    block->key.traj = batch->done + (uint64_t)first * batch->every;
    for (int round = first; round < end; round++) {
        for (uint64_t i = 0; i < batch->every; i++) {
            block->key.traj++;
            batch->sampler->update->run(block, &batch->sampler->tuning);
        }
        make_frames(batch->sampler, block, round);
    }
}

void sampler_run(Sampler *sampler, uint64_t done, uint64_t every, int rounds)
{
    Pool *const pool = threads_share_blocks(sampler) ? NULL : sampler->pool;
    Batch batch = {sampler, done, every, rounds, 1};
    while (pool_threads(pool) > 1 && rounds >> batch.legs)
        batch.legs++;
    pool_relay(pool, sampler->block_count, batch.legs, run_block, &batch);
}

ChainRecord sampler_take_record(Sampler *sampler)
{
    const int lanes = sampler->layout.lanes;
    ChainRecord total = {0};
    for (int chain = 0; chain < sampler->chains; chain++) {
        ChainRecord *const record = &sampler->blocks[chain / lanes].record[chain % lanes];
        total.tries += record->tries;
        total.accepted += record->accepted;
        total.round_trips += record->round_trips;
        total.boltzmann += record->boltzmann;
        total.boltzmann_squared += record->boltzmann_squared;
        if (record->longest_rejection > total.longest_rejection)
            total.longest_rejection = record->longest_rejection;
        *record = (ChainRecord){0};
    }
    return total;
}
