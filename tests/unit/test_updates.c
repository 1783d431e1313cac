/* The vector code against the plain statements of sample/reference, with the same random numbers.
 */
#include "sample/chains/sampler.h"
#include "sample/kernel/bonds.h"
#include "sample/kernel/dynamics.h"
#include "sample/reference/reference.h"
#include "sample/updates/updates.h"

#include "support.h"

enum {
    MOST_SITES = 4096, /* times the components */
    LANE = 1
};

typedef struct {
    Sampler sampler;
    Block *block;
    const Lattice *lattice;
    int lane, component;    /* of the moves that take one */
    size_t length, first;   /* of the field, and of that component in it */
    double phi[MOST_SITES]; /* of every chain at the start */
} Bench;

static void copy_chain(const Bench *bench, const double *field, bool is_shifted, double *phi)
{
    const Layout *const layout = bench->block->layout;
    for (int component = 0; component < layout->components; component++) {
        const double shift =
            is_shifted ? bench->block->zero_modes[component].shift[bench->lane] : 0;
        for (size_t row = 0; row < layout->rows; row++)
            for (int x = 0; x < layout->length; x++)
                *phi++ = field[layout_plane(layout, component) + layout_index(layout, row, x) +
                               (size_t)bench->lane] -
                         shift;
    }
}

static void assert_chain_is(const Bench *bench, const double *field, bool is_shifted,
                            const double *phi)
{
    double actual[MOST_SITES] = {0};
    copy_chain(bench, field, is_shifted, actual);
    for (size_t n = 0; n < bench->length; n++)
        assert_near(actual[n], phi[n], 1e-10);
}

static void draw_field(Bench *bench, Random random)
{
    const Ensemble *const ensemble = &bench->sampler.ensemble;
    const size_t sites = bench->lattice->sites;
    for (double *phi = bench->phi; phi < bench->phi + bench->length; phi += sites) {
        double sum = 0;
        for (size_t n = 0; n < sites; n++)
            sum += phi[n] = 0.3 + 0.7 * gaussian(&random);
        for (size_t n = 0; n < sites && ensemble->constrained; n++)
            phi[n] += (phi == bench->phi ? ensemble->constraint : 0) - sum / (double)sites;
    }
}

/* Each size is taken with and without a sixth power, and with its first and its last component. */
static void for_fields(const char *const *sizes, void check(Bench *), int chains, Ensemble ensemble)
{
    for (SimdPath path = 0; path < SIMD_PATHS; path++)
        for (int i = 0; sizes[i / 2] && simd_supported(path); i++) {
            ensemble.theory.sextic = i % 2 ? 0.5 : 0;
            assert_null(lattice_parse(sizes[i / 2], &ensemble.theory.lattice));
            Bench bench = {{ensemble, 7, chains, &update_hmc, .path = path},
                           .lattice = &ensemble.theory.lattice,
                           .lane = chains > 1 ? LANE : 0,
                           .component =
                               (i + i / 2) % 2 ? theory_components(&ensemble.theory) - 1 : 0,
                           .length = theory_field_length(&ensemble.theory)};
            bench.first = (size_t)bench.component * bench.lattice->sites;
            assert_true(bench.length <= MOST_SITES && sampler_create(&bench.sampler));
            bench.block = bench.sampler.blocks;
            draw_field(&bench, seeded((uint64_t)i / 2));
            for (int chain = 0; chain < chains; chain++)
                sampler_load(&bench.sampler, chain, bench.phi);
            check(&bench);
            sampler_free(&bench.sampler);
        }
}

static void for_sizes(const char *const *sizes, void check(Bench *), int chains, double source,
                      double constraint)
{
    Ensemble ensemble = {{.m2 = -0.9, .lambda = 3}, .source = source};
    ensemble_set(&ensemble, PARAMETER_CONSTRAINT, constraint);
    for (int components = 1; components < 4; components += 2) {
        ensemble.theory.components = components;
        for_fields(sizes, check, chains, ensemble);
    }
}

/* The move of the bench's component, among the others. */
static LocalMove move_of(const Bench *bench, const Random *random)
{
    block_sum_squares(bench->block, bench->block->field, false);
    block_add_square(bench->block, bench->component, -1);
    return block_local_move(bench->block, bench->component, random);
}

static const char *const small_sizes[] = {"13", "2x2", "7x10", "3x4x5", "2x3x3x4", NULL};

static void for_each_lattice(void check(Bench *), int chains, double source, double constraint)
{
    for_sizes(small_sizes, check, chains, source, constraint);
}

static const char *const long_rows[] = {"65", "3x128", "2x2x131", NULL};

static void check_trajectory(Bench *bench)
{
    const Block *const block = bench->block;
    const int lane = bench->lane;
    const double step[LANES] = {0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2};
    for (Integrator integrator = LEAPFROG; integrator <= FOURTH_ORDER; integrator++) {
        double phibar[LANES], before[LANES], kinetic[LANES], action[LANES];
        double phi[MOST_SITES], p[MOST_SITES] = {0};
        for (int component = 0; component < block->layout->components; component++)
            block_phibar(block, component, block->zero_modes[component].phibar);
        PhasePoint point = md_begin(block, integrator, step, before);
        memcpy(phi, bench->phi, sizeof phi);
        copy_chain(bench, point.field, false, p);
        for (size_t n = 0; n < bench->length; n++)
            p[n] =
                (p[n] - phi[n]) / point.drift[lane] * (integrator_kicks_first(integrator) ? -1 : 1);
        const double start = reference_action(block->ensemble, block->bias, phi);
        const double rise =
            reference_trajectory(block->ensemble, block->bias, integrator, step[0], 5, phi, p);
        md_integrate(block, integrator, step, 5, &point);
        md_energy(block, &point, kinetic, action);
        assert_chain_is(bench, point.field, true, phi);
        block_bias_argument(block, phibar);
        assert_near(kinetic[lane] - before[lane] + action[lane] -
                        bias_at(block->bias, phibar[lane]) - start,
                    rise, 1e-8);
    }
}

static void check_biased_trajectory(Bench *bench)
{
    bench->sampler.bias = (Bias){6, 0.2, bench->length > bench->lattice->sites ? 0 : 0.4,
                                 .height = {3, 2.5, 1, 0, 0.5, 2}};
    sampler_apply_bias(&bench->sampler);
    check_trajectory(bench);
}

TEST(molecular_dynamics_is_kicks_and_drifts)
{
    for (int chains = 1; chains <= 8; chains += 7) {
        for_each_lattice(check_trajectory, chains, 0.2, NAN);
        for_each_lattice(check_trajectory, chains, 0, 0.6);
        for_each_lattice(check_biased_trajectory, chains, 0.2, NAN);
    }
}

static void check_free_proposal(Bench *bench)
{
    Tuning *const tuning = &bench->sampler.tuning;
    *tuning = (Tuning){.own = {0.4, 0.2, 1000}};
    assert_true(update_fourier.prepare(&bench->sampler));
    Block *const block = bench->block;
    for (size_t n = 0; n < bench->lattice->sites; n++)
        bench->phi[n] *= 3; /* far out, so that a proposal is welcome */
    block_load(block, LANE, bench->phi);
    int accepted = 0;
    for (block->key.traj = 1; block->key.traj < 30; block->key.traj++) {
        double proposal[MOST_SITES] = {0};
        block->record[LANE] = (ChainRecord){0};
        copy_chain(bench, block->field, false, bench->phi);
        update_fourier.run(block, tuning);
        copy_chain(bench, block->field, false, proposal);
        if (block->record[LANE].accepted)
            assert_near(-log(block->record[LANE].boltzmann),
                        reference_free_proposal(block->ensemble, 0.4, 0.2, bench->phi, proposal),
                        1e-9);
        else
            assert_chain_is(bench, block->field, false, bench->phi);
        accepted += (int)block->record[LANE].accepted;
    }
    assert_true(accepted > 0);
}

TEST(a_free_field_is_tested_by_its_interaction)
{
    for_fields(small_sizes, check_free_proposal, 8,
               (Ensemble){{.m2 = -0.9, .lambda = 3}, .source = 0.2});
}

static Random lane_random(const Bench *bench, Purpose purpose, Random all[LANES])
{
    block_seed_lanes(bench->block, purpose, 0, all);
    return all[LANE];
}

static double exponential_of(uint64_t bits)
{
    return -log(1 - (double)(bits >> 12) * 0x1p-52);
}

/* Two tests share a word. The digits that follow the 23 of a half come from a hash, and decide too
 * seldom to matter here. */
static double exponential_of_half(uint64_t bits, int half)
{
    return exponential_of(((bits >> 32 * half & UINT32_MAX) | 256) >> 8 << 40);
}

/* In each row the even sites come first, then the odd ones, and last the end of an odd row. Within
 * each of those, a word serves two sites. */
static void check_sweep(Bench *bench)
{
    const Block *const block = bench->block;
    const int length = block->layout->length, even = length - length % 2;
    Random all[LANES], random = lane_random(bench, DRAW_SWEEP, all);
    uint64_t bits = 0;
    for (size_t row = 0; row < block->layout->rows; row++)
        for (int i = 0; i < length; i++) {
            const int x = i >= even      ? i
                          : 2 * i < even ? 2 * i
                                         : 2 * i - even + 1,
                      half = i < even ? x / 2 % 2 : 0;
            bits = half ? bits : random_bits(&random);
            const double jitter = ((double)(bits >> 32 * half & 511) + 0.5) / 512 - 0.5;
            reference_overrelax(block->ensemble, 0.4, 0.5 * jitter, exponential_of_half(bits, half),
                                bench->first + row * (size_t)length + (size_t)x, bench->phi);
        }
    uint64_t rejections[LANES];
    const LocalMove move = move_of(bench, all);
    block->kernel->overrelax(&move, (Reflection){0.4, 0.5}, false, rejections);
    assert_chain_is(bench, block->field, false, bench->phi);
}

TEST(overrelaxation_is_a_metropolis_test_of_a_reflection)
{
    for_each_lattice(check_sweep, 8, 0.2, NAN);
    for_sizes(long_rows, check_sweep, 8, 0.2, NAN);
}

/* The kernel takes up to 16 sites of one parity at a time, and tests all their chords first. */
static void sweep_stretch(Bench *bench, SpinMove move, size_t first, size_t end, Random *random)
{
    const Ensemble *const ensemble = bench->block->ensemble;
    for (size_t site = first; site < end; site += 2)
        if (move.bend > 0)
            reference_chord(ensemble, move.bend, exponential_of(random_bits(random)), site,
                            bench->phi);
        else
            reference_reflect(ensemble, site, bench->phi);
    for (size_t site = first; site < end && move.bend > 0; site += 2) {
        const uint64_t bits = random_bits(random);
        reference_stretch(ensemble, bits & 1 ? 1 / move.stretch : move.stretch,
                          exponential_of(bits), site, bench->phi);
    }
}

static void check_spins(Bench *bench)
{
    const Block *const block = bench->block;
    const size_t length = (size_t)block->layout->length, even = length - length % 2;
    const SpinMove moves[] = {{1.5, 1.2, block->layout->components * log(1.2)}, {0, 1, 0}};
    for (int i = 0; i < LENGTH(moves); i++) {
        Random all[LANES], random = lane_random(bench, DRAW_SWEEP, all);
        for (size_t row = 0; row < bench->lattice->sites; row += length) {
            for (size_t parity = 0; parity < 2; parity++)
                for (size_t x = parity; x < even; x += 32)
                    sweep_stretch(bench, moves[i], row + x, row + (x + 32 < even ? x + 32 : even),
                                  &random);
            sweep_stretch(bench, moves[i], row + even, row + length, &random);
        }
        uint64_t rejections[LANES];
        const LocalMove move = block_local_move(block, 0, all);
        block->kernel->sweep_spins(&move, moves[i].bend > 0 ? &moves[i] : NULL, rejections);
        assert_chain_is(bench, block->field, false, bench->phi);
    }
}

TEST(spins_go_along_chords_and_are_stretched)
{
    for (int components = 2; components <= 5; components++) {
        const Ensemble ensemble = {{.m2 = -0.9, .lambda = 3, .components = components},
                                   .source = 0.2};
        for_fields(small_sizes, check_spins, 8, ensemble);
        for_fields((const char *const[]){"2x67", NULL}, check_spins, 8, ensemble);
    }
}

/* Gaussian numbers are made in pairs, up to 32 at once, and are used from the last. */
static double next_gaussian(Random *random, double *store, size_t *ready, size_t left)
{
    for (const bool is_out = !*ready; is_out && *ready < 32 && *ready < left; *ready += 2) {
        const double radius = sqrt(2 * exponential_of(random_bits(random)));
        const uint64_t bits = random_bits(random);
        const double angle = M_PI * ((double)(bits >> 12) * 0x1p-52 - 0.5);
        store[*ready] = (bits & 1 ? -radius : radius) * cos(angle);
        store[*ready + 1] = radius * sin(angle);
    }
    return store[--*ready];
}

/* Blocks of these sides, in the order of a sweep of over-relaxation. */
static void sweep_blocks(Bench *bench, const int *side, bool backwards, Random *random)
{
    const Lattice *const lattice = bench->lattice;
    size_t volume = 1, ready = 0;
    double curvature = 0.3, store[32];
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        volume *= (size_t)side[axis];
        curvature += 2.0 / side[axis];
    }
    const size_t blocks = lattice->sites / volume,
                 length = (size_t)(lattice->extent[lattice->dimensions - 1] /
                                   side[lattice->dimensions - 1]),
                 half = length / 2;
    for (size_t i = 0; i < blocks; i++) {
        const size_t row = (backwards ? blocks - 1 - i : i) / length, odd = length % 2,
                     j = i % length,
                     x = !backwards       ? (j >= 2 * half ? j
                                             : j < half    ? 2 * j
                                                           : 2 * (j - half) + 1)
                         : j < odd        ? length - 1
                         : j - odd < half ? 2 * (j - odd) + 1
                                          : 2 * (j - odd - half);
        bool in_block[MOST_SITES] = {0};
        int at[MAX_DIMENSIONS] = {0};
        for (size_t n = 0; n < lattice->sites; n++, lattice_advance(lattice, at)) {
            size_t block = 0;
            for (int axis = 0; axis < lattice->dimensions; axis++)
                block = block * (size_t)(lattice->extent[axis] / side[axis]) +
                        (size_t)(at[axis] / side[axis]);
            in_block[bench->first + n] = block == row * length + x;
        }
        const double noise = next_gaussian(random, store, &ready, blocks - i);
        reference_shift_block(bench->block->ensemble, in_block, curvature * (double)volume, 0.85,
                              noise, exponential_of(random_bits(random)), bench->phi);
    }
}

static void check_cycle(Bench *bench)
{
    const bool has_two = bench->lattice->dimensions < 4;
    const Levels levels = {1 + has_two, {{2, 3, 2, 2}, {2, 2, 2}}, 0.3};
    const int twice[MAX_DIMENSIONS] = {4, 6, 4};
    for (int backwards = 0; backwards < 2; backwards++) {
        Random all[LANES], random = lane_random(bench, DRAW_COARSE, all);
        for (int step = 0; step < 1 + 2 * has_two; step++)
            sweep_blocks(bench, step == (backwards ? 2 * has_two : 0) ? levels.factor[0] : twice,
                         backwards, &random);
        const LocalMove move = move_of(bench, all);
        bench->block->kernel->coarse_cycle(&move, &levels, backwards);
        assert_chain_is(bench, bench->block->field, false, bench->phi);
    }
}

TEST(multigrid_shifts_blocks_of_sites)
{
    for_sizes((const char *const[]){"12x18", "8x12x8", "4x6x4x6", NULL}, check_cycle, 8, 0.2, NAN);
}

static void check_labels(Bench *bench)
{
    const size_t sites = bench->lattice->sites;
    double exponential[MOST_SITES * MAX_DIMENSIONS];
    Random random = random_at(&bench->block->key, DRAW_BONDS, LANE, bench->component * MAX_SLABS);
    for (size_t i = 0; i < sites * (size_t)bench->lattice->dimensions; i++)
        exponential[i] = exponential_of(random_bits(&random));
    size_t label[MOST_SITES];
    reference_clusters(bench->lattice, bench->phi + bench->first, exponential, label);
    bonds_draw(bench->block, bench->component);
    uint32_t *const parent = bonds_label(bench->block, LANE);
    for (uint32_t n = 0; n < sites; n++)
        assert_int_equal(find_root(parent, n), label[n]);
}

TEST(labels_are_those_of_swendsen_and_wang)
{
    for_each_lattice(check_labels, 8, 0, NAN);
}

/* The two halves of a random word serve a site and the one half a word further on, from the middle
 * backwards. */
static void draw_exponentials(Random *random, size_t count, size_t stride, double *exponential)
{
    const size_t half = (count + 1) / 2;
    for (size_t j = half; j-- > 0;) {
        const uint64_t bits = random_bits(random);
        exponential[j * stride] = exponential_of_half(bits, 0);
        if (j + half < count)
            exponential[(j + half) * stride] = exponential_of_half(bits, 1);
    }
}

/* The kernel draws for each word of a row the bonds of each axis, and then those to the source.
 * Then come the seeds, and a trial flip of the whole field. */
static void check_flood(Bench *bench)
{
    enum { SEEDS = 2 };
    const Block *const block = bench->block;
    const size_t axes = (size_t)bench->lattice->dimensions, length = (size_t)block->layout->length;
    const double source = bench->component ? 0 : block->ensemble->source;
    double *const phi = bench->phi + bench->first;
    double exponential[MOST_SITES * MAX_DIMENSIONS], sum = 0;
    bool is_seed[MOST_SITES] = {0};
    Random all[LANES], random = lane_random(bench, DRAW_BONDS, all);
    for (size_t first = 0, end; first < bench->lattice->sites; first = end) {
        end = first + (length - first % length < 64 ? length - first % length : 64);
        for (size_t axis = 0; axis < axes; axis++)
            draw_exponentials(&random, end - first, axes, exponential + first * axes + axis);
        if (source == 0)
            continue;
        double of_source[64] = {0};
        draw_exponentials(&random, end - first, 1, of_source);
        for (size_t n = first; n < end; n++)
            is_seed[n] = 2 * source * phi[n] > of_source[n - first];
    }
    for (int seed = 0; seed < SEEDS; seed++) {
        const uint64_t bits = random_bits(&random);
        is_seed[((bits >> 32) * block->layout->rows >> 32) * length +
                ((bits & UINT32_MAX) * length >> 32)] = true;
    }
    size_t label[MOST_SITES];
    reference_clusters(bench->lattice, phi, exponential, label);
    reference_flip_unseeded(bench->lattice, label, is_seed, phi);
    for (size_t n = 0; n < bench->lattice->sites; n++)
        sum += phi[n];
    const bool tries = random_bits(&random) >> 63;
    const bool flips =
        source == 0 ? !tries : tries && 2 * source * sum <= exponential_of(random_bits(&random));
    for (size_t n = 0; n < bench->lattice->sites && flips; n++)
        phi[n] *= -1;
    const LocalMove move = move_of(bench, all);
    block->kernel->flood(&move, SEEDS, true);
    assert_chain_is(bench, block->field, false, bench->phi);
}

TEST(a_flood_flips_the_clusters_without_a_seed)
{
    for_each_lattice(check_flood, 8, 0, NAN);
    for_each_lattice(check_flood, 8, 0.05, NAN);
    for_sizes(long_rows, check_flood, 8, 0, NAN);
    for_sizes(long_rows, check_flood, 8, 0.05, NAN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(molecular_dynamics_is_kicks_and_drifts),
        cmocka_unit_test(a_free_field_is_tested_by_its_interaction),
        cmocka_unit_test(overrelaxation_is_a_metropolis_test_of_a_reflection),
        cmocka_unit_test(spins_go_along_chords_and_are_stretched),
        cmocka_unit_test(multigrid_shifts_blocks_of_sites),
        cmocka_unit_test(labels_are_those_of_swendsen_and_wang),
        cmocka_unit_test(a_flood_flips_the_clusters_without_a_seed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
