#include "sample/chains/sampler.h"
#include "sample/kernel/dynamics.h"
#include "sample/kernel/free_field.h"
#include "sample/updates/updates.h"

#include "support.h"

typedef struct {
    const char *size;
    int chains;
    double constraint;
} Case;

/* Odd, unequal and length-2 extents, in both layouts, and large enough for the wavefront. */
static const Case cases[] = {{"7", 8, NAN},       {"3x4", 8, NAN},     {"2x5x3", 8, NAN},
                             {"2x3x2x3", 8, NAN}, {"19", 1, NAN},      {"5x2", 1, NAN},
                             {"3x2x17", 1, NAN},  {"2x3x2x8", 1, NAN}, {"131x130", 1, NAN},
                             {"6x5", 8, 0.7},     {"3x3x9", 1, -0.4},  {"100x90", 1, 0.2}};

static double action_of(const Ensemble *ensemble, const double *phi)
{
    const Theory *const theory = &ensemble->theory;
    long double sum = 0;
    for (size_t n = 0; n < theory->lattice.sites; n++) {
        for (int axis = 0; axis < theory->lattice.dimensions; axis++)
            sum += pow(phi[lattice_neighbour(&theory->lattice, n, axis, 1)] - phi[n], 2) / 2;
        sum += theory->m2 / 2 * pow(phi[n], 2) + theory->lambda / 24 * pow(phi[n], 4) +
               theory->sextic / 720 * pow(phi[n], 6) - ensemble->source * phi[n];
    }
    return (double)sum;
}

/* Loads every chain with one random field, which is returned. */
static double *start(Sampler *sampler, const Case *test, double sextic, SimdPath path)
{
    *sampler = (Sampler){
        {{.m2 = -0.3, 2, sextic}, .source = 0.2}, 1, test->chains, &update_hmc, .path = path};
    ensemble_set(&sampler->ensemble, PARAMETER_CONSTRAINT, test->constraint);
    assert_null(lattice_parse(test->size, &sampler->ensemble.theory.lattice));
    assert_true(sampler_create(sampler));
    const size_t sites = sampler->layout.lattice.sites;
    double *const phi = allocate(sites, sizeof *phi), sum = 0;
    Random random = seeded(1);
    for (size_t n = 0; n < sites; n++)
        sum += phi[n] = 0.5 * gaussian(&random);
    for (size_t n = 0; n < sites && !isnan(test->constraint); n++)
        phi[n] += test->constraint - sum / (double)sites;
    for (int chain = 0; chain < test->chains; chain++)
        sampler_load(sampler, chain, phi);
    return phi;
}

static double site_of(const Sampler *sampler, const double *field, size_t site)
{
    const size_t length = (size_t)sampler->layout.length;
    return field[layout_index(&sampler->layout, site / length, (int)(site % length))];
}

typedef struct {
    double lane[LANES];
} Steps;

static Steps steps_of(double size)
{
    Steps steps;
    for (int lane = 0; lane < LANES; lane++)
        steps.lane[lane] = size;
    return steps;
}

static void for_each_case(void check(const Sampler *sampler, double *phi))
{
    for (SimdPath path = 0; path < SIMD_PATHS; path++)
        for (int i = 0; i < 2 * LENGTH(cases) && simd_supported(path); i++) {
            CLEANUP(sampler_free) Sampler sampler;
            SCOPED double *phi = start(&sampler, &cases[i / 2], i % 2 ? 5 : 0, path);
            check(&sampler, phi);
        }
}

static void check_action(const Sampler *sampler, double *phi)
{
    double kinetic[LANES], action[LANES];
    const PhasePoint resting = {sampler->blocks->field, .before = sampler->blocks->field};
    md_energy(sampler->blocks, &resting, kinetic, action);
    assert_near(action[0], action_of(&sampler->ensemble, phi),
                1e-12 * (double)sampler->layout.lattice.sites);
}

TEST(kernel_action_is_the_definition)
{
    for_each_case(check_action);
}

static void check_force(const Sampler *sampler, double *phi)
{
    const Block *const block = sampler->blocks;
    Pass pass = {.kind = PASS_STEP,
                 .potential = &block->potential,
                 block->field,
                 block->field,
                 .to = block->work[0]};
    memcpy(pass.scale, steps_of(1).lane, sizeof pass.scale);
    block_run(block, &pass);
    const size_t sites = sampler->layout.lattice.sites;
    for (size_t n = 0; n < sites; n += sites < 200 ? 1 : sites / 5 - 1) {
        const double here = phi[n], h = 1e-4;
        phi[n] = here + h;
        const double above = action_of(block->ensemble, phi);
        phi[n] = here - h;
        const double below = action_of(block->ensemble, phi);
        phi[n] = here;
        assert_near(site_of(sampler, block->work[0], n) - here, -(above - below) / (2 * h), 1e-6);
    }
}

TEST(force_is_minus_the_gradient_of_the_action)
{
    for_each_case(check_force);
}

static void check_reversal(const Sampler *sampler, double *phi)
{
    const Steps steps = steps_of(0.1);
    for (Integrator integrator = LEAPFROG; integrator <= FOURTH_ORDER; integrator++) {
        double kinetic[LANES];
        PhasePoint out = md_begin(sampler->blocks, integrator, steps.lane, kinetic);
        md_integrate(sampler->blocks, integrator, steps.lane, 7, &out);
        assert_true(fabs(site_of(sampler, out.field, 0) - phi[0]) > 1e-4);
        PhasePoint back = out;
        md_reverse(sampler->blocks, &back);
        md_integrate(sampler->blocks, integrator, steps.lane, 7, &back);
        for (size_t n = 0; n < sampler->layout.lattice.sites; n++)
            assert_near(site_of(sampler, back.field, n) - sampler->blocks->zero_modes->shift[0],
                        phi[n], 1e-11);
    }
}

TEST(trajectories_are_reversible)
{
    for_each_case(check_reversal);
}

/* The root mean square over several momenta, since one trajectory's can vanish by chance. */
static double energy_error(const Sampler *sampler, const double *phi, Integrator integrator,
                           int count)
{
    const Steps steps = steps_of(0.5 / count);
    const double start = action_of(&sampler->ensemble, phi);
    double before[LANES], after[LANES], action[LANES], squares = 0;
    for (sampler->blocks->key.traj = 0; sampler->blocks->key.traj < 4;
         sampler->blocks->key.traj++) {
        PhasePoint point = md_begin(sampler->blocks, integrator, steps.lane, before);
        md_integrate(sampler->blocks, integrator, steps.lane, count, &point);
        md_energy(sampler->blocks, &point, after, action);
        squares += pow(after[0] + action[0] - before[0] - start, 2);
    }
    return sqrt(squares);
}

static void check_order(const Sampler *sampler, double *phi)
{
    for (Integrator integrator = LEAPFROG; integrator <= FOURTH_ORDER; integrator++) {
        const int count = integrator == FOURTH_ORDER ? 12 : 10;
        const double ratio = energy_error(sampler, phi, integrator, count) /
                             energy_error(sampler, phi, integrator, 2 * count);
        assert_near(log2(ratio), integrator == FOURTH_ORDER ? 4 : 2, 0.3);
    }
}

TEST(energy_error_falls_with_the_order_of_the_integrator)
{
    for_each_case(check_order);
}

/* The synthesis is linear, so it is exact if it gives every η the free action ½ Σ η². Without the
 * zero mode, the field must also sum to 0. */
TEST(synthesis_gives_gaussian_numbers_the_free_action)
{
    static const char *const sizes[] = {"2",     "7",    "64",   "2x2",   "3x4",
                                        "20x20", "6x15", "9x14", "2x5x3", "4x2x3x6"};
    for (int i = 0; i < 2 * LENGTH(sizes); i++) {
        const bool constrained = i % 2;
        Ensemble free_theory = {{.m2 = constrained ? -0.004 : 0.03}, .constrained = constrained};
        assert_null(lattice_parse(sizes[i / 2], &free_theory.theory.lattice));
        const Kernel *const kernel = kernel_for(SIMD_PORTABLE);
        const Layout layout = layout_plan(&free_theory.theory.lattice, kernel->width);
        const size_t sites = layout.lattice.sites, width = (size_t)kernel->width;
        SCOPED double *field = allocate(sites * width, sizeof *field),
                      *phi = allocate(sites, sizeof *phi);
        Random random = seeded(2);
        double squares = 0, sum = 0;
        for (size_t n = 0; n < sites; n++) {
            field[n * width] = random_uniform(&random) - 0.3;
            squares += constrained && n == 0 ? 0 : pow(field[n * width], 2);
        }
        SCOPED FreeField *free_field = free_field_create(&free_theory, free_theory.theory.m2, 0);
        kernel->synthesise(&layout, free_field, field);
        for (size_t n = 0; n < sites; n++)
            sum += phi[n] = field[n * width];
        assert_near(action_of(&free_theory, phi), squares / 2, 1e-11);
        assert_true(!constrained || fabs(sum) < 1e-11);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernel_action_is_the_definition),
        cmocka_unit_test(force_is_minus_the_gradient_of_the_action),
        cmocka_unit_test(trajectories_are_reversible),
        cmocka_unit_test(synthesis_gives_gaussian_numbers_the_free_action),
        cmocka_unit_test(energy_error_falls_with_the_order_of_the_integrator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
