#include "series/approximants.h"
#include "series/hopping.h"
#include "stats/linear.h"

#include "support.h"

TEST(series_functions_invert_each_other)
{
    const Series x = series_line(0, 1, 10), e = series_exp(x);
    const Series logarithm = series_revert(e), root = series_power(e, 0.5);
    for (int n = 1; n <= 10; n++) {
        assert_near((double)logarithm.c[n], (n % 2 ? 1.0 : -1.0) / n, 1e-15);
        assert_near((double)series_derivative(root, n), pow(0.5, n), 1e-15);
        assert_near((double)series_log(e).c[n], n == 1, 1e-15);
    }
}

/* With ⟨φ²⟩ = 1/2d: χ = 1/2d(1 − K), μ₂ = 2dKχ², and χ₄ cancels to nothing. */
TEST(free_field_hopping_series_is_geometric)
{
    for (int d = 1; d <= MAX_DIMENSIONS; d++) {
        const Susceptibilities series =
            hopping_series_of(d, &(SiteWeight){.a = d}, MAX_HOPPING_ORDER);
        for (int n = 0; n <= MAX_HOPPING_ORDER; n++) {
            assert_near((double)series.chi.c[n], 0.5 / d, 1e-12);
            assert_near((double)series.mu2.c[n], 0.5 / d * n, 1e-11);
            assert_near((double)series.chi4.c[n], 0, 1e-11);
        }
    }
}

TEST(ising_chain_has_the_susceptibility_exp_2K)
{
    const Series chi = hopping_series_of(1, &(SiteWeight){.lambda = INFINITY, .spin_squared = 1},
                                         MAX_HOPPING_ORDER)
                           .chi;
    for (int n = 0; n <= MAX_HOPPING_ORDER; n++)
        assert_near((double)chi.c[n], pow(2, n) / tgamma(n + 1), 1e-10);
}

/* Spins of length √N. The transfer matrix has the levels 1, u and v, which are ratios of Bessel
 * functions, and u′ = N (1 − u²) − (N − 1) u/K. */
TEST(spin_chains_follow_their_transfer_matrix_order_by_order)
{
    for (int N = 2; N <= 8; N += 3) {
        Series u = {.order = MAX_HOPPING_ORDER + 1};
        for (int n = 1; n <= u.order; n++)
            u.c[n] = N * ((n == 1) - series_multiply(u, u).c[n - 1]) / (n + N - 1);
        const Series one = series_line(1, 0, MAX_HOPPING_ORDER),
                     v = series_add(one, -1, series_over_x(u)),
                     A = series_divide(u, series_add(one, -1, u)),
                     B = series_divide(v, series_add(one, -1, v)), chi = series_add(one, 2, A),
                     chi2 = series_multiply(chi, chi),
                     mu2 = series_scale(
                         series_multiply(series_multiply(A, series_add(one, 1, A)), chi), 2);
        Series through_v = series_multiply(chi2, series_add(series_scale(one, 3), 6, B));
        through_v = series_add(through_v, -2, chi);
        const Series chi4 = series_add(series_add(chi, -3, series_multiply(chi, chi2)),
                                       2.0L * (N - 1) / (N + 2), through_v);
        const Susceptibilities ours = hopping_series_of(
            1, &(SiteWeight){.lambda = INFINITY, .spin_squared = 1, .other_components = N - 1},
            MAX_HOPPING_ORDER);
        for (int n = 0; n <= MAX_HOPPING_ORDER; n++) {
            assert_near((double)ours.chi.c[n], (double)chi.c[n], 1e-7);
            assert_near((double)ours.mu2.c[n], (double)mu2.c[n], 1e-7);
            assert_near((double)ours.chi4.c[n], (double)chi4.c[n], 1e-6);
        }
    }
}

/* An even number of components gives the radius an odd power. */
TEST(a_gaussian_site_has_its_moments_with_any_number_of_components)
{
    for (int others = 1; others < 64; others += 31) {
        const SiteMoments moments =
            site_moments(&(SiteWeight){.a = 0.5, .other_components = others}, (Series){0});
        assert_near((double)moments.of[2].c[0], 1, 1e-14);
        assert_near((double)moments.of[10].c[0], 945, 1e-11);
    }
}

/* ⟨φ^n dS/dφ⟩ = n ⟨φ^(n−1)⟩, also where the weight is two very narrow peaks. */
TEST(site_moments_obey_integration_by_parts)
{
    for (int power = -2; power <= 12; power += 2) {
        const SiteWeight weight = site_with_variance((Interaction){.lambda = pow(10, power)}, 0.4);
        const SiteMoments moments = site_moments(&weight, (Series){0});
        assert_near((double)moments.of[2].c[0], 0.4, 1e-12);
        for (int n = 0; n + 4 <= MAX_MOMENT; n += 2) {
            const long double quartic = weight.lambda / 6 * moments.of[n + 4].c[0],
                              right = (n + 1) * moments.of[n].c[0];
            assert_near((double)(2 * weight.a * moments.of[n + 2].c[0] + quartic - right), 0,
                        1e-15 * (double)(quartic + right));
        }
    }
}

TEST(site_moments_obey_it_with_a_sixth_power)
{
    static const Interaction cases[] = {{0, 1, 0},    {3, 40, 0},     {-4, 10, 0},
                                        {-40, 30, 0}, {-1e3, 1e4, 0}, {0, 1e6, 0}};
    for (int i = 0; i < LENGTH(cases); i++) {
        const SiteWeight weight = site_with_variance(cases[i], 0.4);
        const SiteMoments moments = site_moments(&weight, (Series){0});
        assert_near((double)moments.of[2].c[0], 0.4, 1e-12);
        for (int n = 0; n + 6 <= MAX_MOMENT; n += 2) {
            const long double sextic = weight.sextic / 120 * moments.of[n + 6].c[0],
                              right = (n + 1) * moments.of[n].c[0];
            assert_near((double)(2 * weight.a * moments.of[n + 2].c[0] +
                                 weight.lambda / 6 * moments.of[n + 4].c[0] + sextic - right),
                        0, 1e-14 * (double)(sextic + right));
        }
    }
}

TEST(pade_continues_a_series_beyond_its_radius)
{
    const Family family = family_pade(series_power(series_line(1, 1, 10), -0.5));
    const Estimate value = family_reciprocal(&family, 3);
    assert_near(value.value, 2, value.error);
    assert_true(value.error / value.value < 2e-3);
}

/* f = (1 − t/2)^−1.25 + t */
TEST(differential_approximants_find_a_power_law_over_a_background)
{
    const Family family = family_differential(
        series_add(series_power(series_line(1, -0.5, 12), -1.25), 1, series_line(0, 1, 12)));
    assert_near(family_singularity(&family, 0).value, 2, 1e-8);
    assert_near(family_reciprocal(&family, 1.9).value, 1 / (pow(0.05, -1.25) + 1.9), 1e-8);
    assert_true(family_reciprocal(&family, 2.1).value == 0);
}

int main(void)
{
    numerics_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(series_functions_invert_each_other),
        cmocka_unit_test(free_field_hopping_series_is_geometric),
        cmocka_unit_test(ising_chain_has_the_susceptibility_exp_2K),
        cmocka_unit_test(spin_chains_follow_their_transfer_matrix_order_by_order),
        cmocka_unit_test(a_gaussian_site_has_its_moments_with_any_number_of_components),
        cmocka_unit_test(differential_approximants_find_a_power_law_over_a_background),
        cmocka_unit_test(site_moments_obey_integration_by_parts),
        cmocka_unit_test(site_moments_obey_it_with_a_sixth_power),
        cmocka_unit_test(pade_continues_a_series_beyond_its_radius)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
