#include "stats/binned.h"
#include "stats/blocks.h"
#include "stats/linear.h"
#include "stats/quadrature.h"

#include "support.h"

enum { LENGTH_OF_SERIES = 400000 };

/* x(t + 1) = ρ x(t) + noise, of unit variance, whose τ is (1 + ρ)/2(1 − ρ). */
static double *autoregressive(double rho, size_t count, uint64_t seed)
{
    Random random = seeded(seed);
    double *const x = allocate(count, sizeof *x);
    for (size_t t = 0; t < count; t++)
        x[t] = t ? rho * x[t - 1] + sqrt(1 - rho * rho) * gaussian(&random) : gaussian(&random);
    return x;
}

static double value_and_square(const void *series, size_t row, double *features)
{
    features[0] = ((const double *)series)[row];
    features[1] = features[0] * features[0];
    return 1;
}

TEST(tau_of_autoregressive_series_is_recovered)
{
    static const double rhos[] = {-0.9, -0.5, 0, 0.5, 0.9, 0.98};
    const Chains unequal = {3, (size_t[]){1000, 150000, LENGTH_OF_SERIES}};
    for (int i = 0; i < LENGTH(rhos); i++) {
        SCOPED double *x = autoregressive(rhos[i], LENGTH_OF_SERIES, (uint64_t)i);
        CLEANUP(binned_free) Binned binned = binned_create(&unequal, 2, value_and_square, x);
        const double tau = (1 + rhos[i]) / (2 * (1 - rhos[i]));
        assert_near(binned_tau(&binned, 0), tau, 0.2 * tau); /* its own noise is at most 5% */
    }
}

static void variance_of(const void *context, const double *means, double *derived)
{
    (void)context;
    derived[0] = means[1] - means[0] * means[0];
}

TEST(errors_of_means_and_of_derived_quantities_give_unit_pulls)
{
    enum { RUNS = 400, ROWS = 6000 };
    for (int sign = -1; sign <= 1; sign += 2) {
        double mean_pulls = 0, variance_pulls = 0;
        for (int run = 0; run < RUNS; run++) {
            SCOPED double *x = autoregressive(sign * 0.7, ROWS, 100 + (uint64_t)run);
            CLEANUP(binned_free)
            Binned binned =
                binned_create(&(Chains){2, (size_t[]){2000, ROWS}}, 2, value_and_square, x);
            CLEANUP(binned_free) Binned derived = binned_derive(&binned, 1, variance_of, NULL);
            const Estimate mean = binned_mean(&binned, 0), variance = binned_mean(&derived, 0);
            mean_pulls += pow(mean.value / mean.error, 2) / RUNS;
            variance_pulls += pow((variance.value - 1) / variance.error, 2) / RUNS;
        }
        assert_near(sqrt(mean_pulls), 1, 4 / sqrt(2 * RUNS));
        assert_near(sqrt(variance_pulls), 1, 4 / sqrt(2 * RUNS));
    }
}

/* The first feature is 3 + noise + 0.1 × other noise, and the second that first noise. */
static double noisy_pair(const void *series, size_t row, double *features)
{
    const double *const x = series;
    features[1] = x[2 * row];
    features[0] = 3 + x[2 * row] + 0.1 * x[2 * row + 1];
    return 1;
}

TEST(a_control_variate_leaves_only_the_noise_it_cannot_explain)
{
    const size_t rows = 10000;
    SCOPED double *x = autoregressive(0, 2 * rows, 7);
    CLEANUP(binned_free) Binned binned = binned_create(&(Chains){1, &rows}, 2, noisy_pair, x);
    double correlation[4];
    binned_correlations(&binned, (int[]){0, 1}, 2, correlation);
    assert_near(correlation[1], 1 / sqrt(1.01), 1e-3);
    binned_apply_controls(&binned, 1, 2);
    assert_near(binned_mean(&binned, 0).error, 1e-3, 1.5e-4);
    assert_near(binned_mean(&binned, 0).value, 3, 4e-3);
}

TEST(a_held_out_covariance_knows_nothing_of_its_block)
{
    const size_t rows = 8000;
    SCOPED double *x = autoregressive(0, 2 * rows, 8);
    for (size_t row = 2100; row < 3900; row++) /* within the second of four blocks */
        x[2 * row] *= 3;
    CLEANUP(binned_free) Binned binned = binned_create(&(Chains){1, &rows}, 2, noisy_pair, x);
    SCOPED double *covariances = held_out_covariances(&binned, 2, 4, 1);
    const double loud = 8 * 1800.0, expected[] = {1 + loud / 8000, 1 + loud / 6000, 1};
    for (int block = 0; block < LENGTH(expected); block++)
        assert_near(covariances[4 * block + 1], expected[block], 0.11 * expected[block]);
}

/* A soft step, as at a phase transition, wherever it falls among the nodes. */
TEST(quadrature_finds_a_bend_anywhere)
{
    const double allowed = 1e-3, width = 0.04;
    SCOPED Quadrature *rule = allocate(1, sizeof *rule);
    for (int i = 0; i <= 400; i++) {
        const double centre = 0.1 + 0.002 * i;
        quadrature_start(rule, 0.1);
        do
            for (QuadratureNode *node = rule->node; node < rule->node + rule->count; node++)
                node->value = (Estimate){tanh((node->t - centre) / width), 0};
        while (quadrature_refine(rule, allowed));
        assert_near(quadrature_sum(rule).value,
                    width * log(cosh((1 - centre) / width) / cosh(centre / width)), 2 * allowed);
        assert_true(rule->count < 50);
    }
}

int main(void)
{
    numerics_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quadrature_finds_a_bend_anywhere),
        cmocka_unit_test(tau_of_autoregressive_series_is_recovered),
        cmocka_unit_test(errors_of_means_and_of_derived_quantities_give_unit_pulls),
        cmocka_unit_test(a_control_variate_leaves_only_the_noise_it_cannot_explain),
        cmocka_unit_test(a_held_out_covariance_knows_nothing_of_its_block)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
