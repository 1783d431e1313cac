/* The vector code against the plain statements of sample/reference, with the same random numbers.
 */
#include "sample/chains/sampler.h"
#include "sample/kernel/bonds.h"
#include "sample/kernel/dynamics.h"
#include "sample/reference/reference.h"
#include "sample/updates/updates.h"

#include "support.h"

enum { MOST_SITES = 1024, LANE = 1 };

typedef struct {
    Sampler sampler;
    Block *block;
    const Lattice *lattice;
    int lane;
    double phi[MOST_SITES]; /* of every chain at the start */
} Bench;

static void copy_chain(const Bench *bench, const double *field, double shift, double *phi)
{
    const Layout *const layout = bench->block->layout;
    for (size_t row = 0; row < layout->rows; row++)
        for (int x = 0; x < layout->length; x++)
            *phi++ = field[layout_index(layout, row, x) + (size_t)bench->lane] - shift;
}

static void assert_chain_is(const Bench *bench, const double *field, double shift,
                            const double *phi)
{
    double actual[MOST_SITES] = {0};
    copy_chain(bench, field, shift, actual);
    for (size_t n = 0; n < bench->lattice->sites; n++)
        assert_near(actual[n], phi[n], 1e-10);
}

static void for_sizes(const char *const *sizes, void check(Bench *), int chains, double source,
                      double constraint)
{
    for (SimdPath path = 0; path < SIMD_PATHS; path++)
        for (int i = 0; sizes[i / 2] && simd_supported(path); i++) {
            Bench bench = {{{{.m2 = -0.9, 3, .sextic = i % 2 ? 0.5 : 0}, .source = source},
                            7,
                            chains,
                            &update_hmc,
                            .path = path},
                           .lane = chains > 1 ? LANE : 0};
            Ensemble *const ensemble = &bench.sampler.ensemble;
            ensemble_set(ensemble, PARAMETER_CONSTRAINT, constraint);
            assert_null(lattice_parse(sizes[i / 2], &ensemble->theory.lattice));
            assert_true(sampler_create(&bench.sampler));
            bench.block = bench.sampler.blocks;
            bench.lattice = &ensemble->theory.lattice;
            Random random = seeded((uint64_t)i / 2);
            double sum = 0;
            for (size_t n = 0; n < bench.lattice->sites; n++)
                sum += bench.phi[n] = 0.3 + 0.7 * gaussian(&random);
            for (size_t n = 0; n < bench.lattice->sites && ensemble->constrained; n++)
                bench.phi[n] += constraint - sum / (double)bench.lattice->sites;
            for (int chain = 0; chain < chains; chain++)
                sampler_load(&bench.sampler, chain, bench.phi);
            check(&bench);
            sampler_free(&bench.sampler);
        }
}

static void for_each_lattice(void check(Bench *), int chains, double source, double constraint)
{
    static const char *const sizes[] = {"13", "2x2", "7x10", "3x4x5", "2x3x3x4", NULL};
    for_sizes(sizes, check, chains, source, constraint);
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
        block_phibar(block, phibar);
        PhasePoint point = md_begin(block, integrator, step, before);
        memcpy(point.phibar_before, phibar, sizeof phibar);
        memcpy(phi, bench->phi, sizeof phi);
        copy_chain(bench, point.field, 0, p);
        for (size_t n = 0; n < bench->lattice->sites; n++)
            p[n] =
                (p[n] - phi[n]) / point.drift[lane] * (integrator_kicks_first(integrator) ? -1 : 1);
        const double start = reference_action(block->ensemble, block->bias, phi);
        const double rise =
            reference_trajectory(block->ensemble, block->bias, integrator, step[0], 5, phi, p);
        md_integrate(block, integrator, step, 5, &point);
        md_energy(block, &point, kinetic, action);
        assert_chain_is(bench, point.field, point.shift[lane], phi);
        assert_near(kinetic[lane] - before[lane] + action[lane] -
                        bias_at(block->bias, point.phibar[lane]) - start,
                    rise, 1e-8);
    }
}

static void check_biased_trajectory(Bench *bench)
{
    bench->sampler.bias = (Bias){6, 0.2, 0.4, .height = {3, 2.5, 1, 0, 0.5, 2}};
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
        copy_chain(bench, block->field, 0, bench->phi);
        update_fourier.run(block, tuning);
        copy_chain(bench, block->field, 0, proposal);
        if (block->record[LANE].accepted)
            assert_near(-log(block->record[LANE].boltzmann),
                        reference_free_proposal(block->ensemble, 0.4, 0.2, bench->phi, proposal),
                        1e-9);
        else
            assert_chain_is(bench, block->field, 0, bench->phi);
        accepted += (int)block->record[LANE].accepted;
    }
    assert_true(accepted > 0);
}

TEST(a_free_field_is_tested_by_its_interaction)
{
    for_each_lattice(check_free_proposal, 8, 0.2, NAN);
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

/* In each row the even sites come first, then the odd ones, and last the end of an odd row. */
static void check_sweep(Bench *bench)
{
    const Block *const block = bench->block;
    const int length = block->layout->length, even = length - length % 2;
    Random all[LANES], random = lane_random(bench, DRAW_SWEEP, all);
    for (size_t row = 0; row < block->layout->rows; row++)
        for (int i = 0; i < length; i++) {
            const int x = i >= even ? i : 2 * i < even ? 2 * i : 2 * i - even + 1;
            const uint64_t bits = random_bits(&random);
            reference_overrelax(block->ensemble, 0.4,
                                0.5 * (((double)(bits & 4095) + 0.5) / 4096 - 0.5),
                                exponential_of(bits), row * (size_t)length + (size_t)x, bench->phi);
        }
    uint64_t rejections[LANES];
    const LocalMove move = block_local_move(block, all);
    block->kernel->overrelax(&move, (Reflection){0.4, 0.5}, false, rejections);
    assert_chain_is(bench, block->field, 0, bench->phi);
}

TEST(overrelaxation_is_a_metropolis_test_of_a_reflection)
{
    for_each_lattice(check_sweep, 8, 0.2, NAN);
    for_sizes(long_rows, check_sweep, 8, 0.2, NAN);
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
        bool in_block[MOST_SITES];
        int at[MAX_DIMENSIONS] = {0};
        for (size_t n = 0; n < lattice->sites; n++, lattice_advance(lattice, at)) {
            size_t block = 0;
            for (int axis = 0; axis < lattice->dimensions; axis++)
                block = block * (size_t)(lattice->extent[axis] / side[axis]) +
                        (size_t)(at[axis] / side[axis]);
            in_block[n] = block == row * length + x;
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
        const LocalMove move = block_local_move(bench->block, all);
        bench->block->kernel->coarse_cycle(&move, &levels, backwards);
        assert_chain_is(bench, bench->block->field, 0, bench->phi);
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
    Random all[LANES], random = lane_random(bench, DRAW_BONDS, all);
    for (size_t i = 0; i < sites * (size_t)bench->lattice->dimensions; i++)
        exponential[i] = exponential_of(random_bits(&random));
    size_t label[MOST_SITES];
    reference_clusters(bench->lattice, bench->phi, exponential, label);
    bonds_draw(bench->block);
    uint32_t *const parent = bonds_label(bench->block, LANE);
    for (uint32_t n = 0; n < sites; n++)
        assert_int_equal(find_root(parent, n), label[n]);
}

TEST(labels_are_those_of_swendsen_and_wang)
{
    for_each_lattice(check_labels, 8, 0, NAN);
}

/* The kernel draws for each word of a row the bonds of each axis, and then those to the source,
 * from the word's end backwards. Then come the seeds, and a trial flip of the whole field. */
static void check_flood(Bench *bench)
{
    enum { SEEDS = 2 };
    const Block *const block = bench->block;
    const size_t axes = (size_t)bench->lattice->dimensions, length = (size_t)block->layout->length;
    const double source = block->ensemble->source;
    double exponential[MOST_SITES * MAX_DIMENSIONS], sum = 0;
    bool is_seed[MOST_SITES] = {0};
    Random all[LANES], random = lane_random(bench, DRAW_BONDS, all);
    for (size_t first = 0, end; first < bench->lattice->sites; first = end) {
        end = first + (length - first % length < 64 ? length - first % length : 64);
        for (size_t axis = 0; axis < axes; axis++)
            for (size_t n = end; n-- > first;)
                exponential[n * axes + axis] = exponential_of(random_bits(&random));
        for (size_t n = end; n-- > first && source != 0;)
            is_seed[n] = 2 * source * bench->phi[n] > exponential_of(random_bits(&random));
    }
    for (int seed = 0; seed < SEEDS; seed++) {
        const uint64_t bits = random_bits(&random);
        is_seed[((bits >> 32) * block->layout->rows >> 32) * length +
                ((bits & UINT32_MAX) * length >> 32)] = true;
    }
    size_t label[MOST_SITES];
    reference_clusters(bench->lattice, bench->phi, exponential, label);
    reference_flip_unseeded(bench->lattice, label, is_seed, bench->phi);
    for (size_t n = 0; n < bench->lattice->sites; n++)
        sum += bench->phi[n];
    const bool tries = random_bits(&random) >> 63;
    const bool flips =
        source == 0 ? !tries : tries && 2 * source * sum <= exponential_of(random_bits(&random));
    for (size_t n = 0; n < bench->lattice->sites && flips; n++)
        bench->phi[n] *= -1;
    const LocalMove move = block_local_move(block, all);
    block->kernel->flood(&move, SEEDS, true);
    assert_chain_is(bench, block->field, 0, bench->phi);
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
        cmocka_unit_test(multigrid_shifts_blocks_of_sites),
        cmocka_unit_test(labels_are_those_of_swendsen_and_wang),
        cmocka_unit_test(a_flood_flips_the_clusters_without_a_seed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
