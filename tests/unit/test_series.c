#include "series/hopping.h"
#include "series/pade.h"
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

/* With ⟨φ²⟩ = 1/4: χ = 1/4(1 − K), μ₂ = 4Kχ², and χ₄ cancels to nothing. */
TEST(free_field_hopping_series_is_geometric_to_order_12)
{
    const Susceptibilities series = hopping_series_of(&(SiteWeight){2, 0, 0}, 12);
    for (int n = 0; n <= 12; n++) {
        assert_near((double)series.chi.c[n], 0.25, 1e-12);
        assert_near((double)series.mu2.c[n], 0.25 * n, 1e-11);
        assert_near((double)series.chi4.c[n], 0, 1e-11);
    }
}

/* ⟨φ^n dS/dφ⟩ = n ⟨φ^(n−1)⟩, also where the weight is two very narrow peaks. */
TEST(site_moments_obey_integration_by_parts)
{
    for (int power = -2; power <= 12; power += 2) {
        const SiteWeight weight = site_with_variance(pow(10, power), 0.4);
        const SiteMoments moments = site_moments(&weight, (Series){0});
        assert_near((double)moments.of[2].c[0], 0.4, 1e-12);
        for (int n = 0; n <= 24; n += 2) {
            const long double quartic = weight.lambda / 6 * moments.of[n + 4].c[0],
                              right = (n + 1) * moments.of[n].c[0];
            assert_near((double)(2 * weight.a * moments.of[n + 2].c[0] + quartic - right), 0,
                        1e-15 * (double)(quartic + right));
        }
    }
}

TEST(pade_continues_a_series_beyond_its_radius)
{
    const PadeFamily family = pade_family(series_power(series_line(1, 1, 10), -0.5));
    const Estimate value = pade_value(&family, 3), crossing = pade_crossing(&family, 0.25, 1, 4);
    assert_near(value.value, 0.5, value.error);
    assert_true(value.error < 1e-3);
    assert_near(crossing.value * sqrt(1 + crossing.value), 4, 1e-3);
}

int main(void)
{
    numerics_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(series_functions_invert_each_other),
        cmocka_unit_test(free_field_hopping_series_is_geometric_to_order_12),
        cmocka_unit_test(site_moments_obey_integration_by_parts),
        cmocka_unit_test(pade_continues_a_series_beyond_its_radius)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
