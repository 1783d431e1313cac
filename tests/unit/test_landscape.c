/* Wells, their weights, the cut and the phase, on landscapes whose answers are known. */
#include "support.h"

#include "analysis/rows/phase.h"
#include "potential/solver/barrier.h"

static const Theory theory = {{2, {4, 4}, 16}, 0.5, .lambda = 0};

enum { POINTS = 601 };

/* A Gaussian well at 0, and one at 2 of this weight beside it, for 0 ≤ r ≤ 3. One direction of
 * error shakes every other point. */
static Landscape two_gaussians(double outer_weight, double width, double shaking)
{
    const Landscape landscape = landscape_create(POINTS, 1);
    for (int i = 0; i < POINTS; i++) {
        const double r = landscape.phi[i] = 3.0 * i / (POINTS - 1);
        landscape.action[i] = -log(2 * exp(-pow(r / width, 2) / 2) +
                                   outer_weight * exp(-pow((r - 2) / width, 2) / 2));
        landscape.action[i] += shaking * (i % 2);
        *landscape_shifts(&landscape, i) = shaking * (i % 2);
    }
    return landscape;
}

TEST(wells_have_their_places_weights_and_barriers_under_a_source)
{
    const double width = 0.2, tilt = 0.5;
    CLEANUP(landscape_free) Landscape radial = two_gaussians(2, width, 0);
    CLEANUP(landscape_free) Landscape both = landscape_tilted(&radial, tilt);
    const Basins basins = landscape_basins(&both);
    assert_int_equal(basins.count, 3);
    for (int i = 0; i < 3; i++) {
        const Basin basin = basins.basin[i];
        const double centre = 2 * (i - 1);
        assert_near(both.phi[basin.bottom], centre + tilt * width * width, 0.003);
        assert_near(landscape_weight(&both, basin.stretch).value,
                    exp(tilt * centre) / (1 + 2 * cosh(2 * tilt)), 1e-5);
        assert_false(basin.is_open);
    }
    assert_near(barrier_of_basin(&both, &basins, 0).height.value,
                0.5 / (width * width) - M_LN2 - tilt, 0.02);
}

TEST(dips_within_their_errors_are_no_wells)
{
    CLEANUP(landscape_free) Landscape landscape = two_gaussians(1, 0.3, 0.2);
    assert_int_equal(landscape_basins(&landscape).count, 2);
    assert_near(central_ridge_place(&landscape), 1, 0.1);
    assert_near(well_cut(2, central_ridge_place(&landscape)), 1, 0.1);
    assert_true(well_cut(2, 0) == 0.5);
}

TEST(a_central_well_of_little_weight_leaves_the_phase_broken)
{
    CLEANUP(landscape_free) Landscape light = two_gaussians(300, 0.1, 0);
    CLEANUP(landscape_free) Landscape heavy = two_gaussians(30, 0.1, 0);
    assert_int_equal(phase_of_tunnelling(&theory, &light), PHASE_BROKEN);
    assert_int_equal(phase_of_tunnelling(&theory, &heavy), PHASE_SYMMETRIC);
}

/* In each case the inner rows carry over a tenth of the variance. */
TEST(a_few_stray_rows_do_not_decide_the_phase)
{
    const Ensemble ensemble = {.theory = theory};
    for (int strays = 1; strays <= 8; strays++) {
        const Occupancy bins[] = {
            {0.575, 1500, 1500}, {-0.625, 1500, 1500}, {0.075, strays, strays}};
        CLEANUP(landscape_free) Landscape landscape = landscape_of_bins(&ensemble, bins, 3, 0.05);
        assert_int_equal(phase_of_tunnelling(&theory, &landscape),
                         strays < 5 ? PHASE_BROKEN : PHASE_SYMMETRIC);
    }
}

TEST(the_slopes_of_a_quartic_well_are_broken_from_a_barrier_of_about_seven)
{
    for (int barrier = 5; barrier <= 10; barrier += 5) {
        const Slope at_minimum = {1, 0, 8 * barrier / theory_volume(&theory)};
        assert_int_equal(phase_of_slopes(&theory, &at_minimum, 1),
                         barrier < 7 ? PHASE_SYMMETRIC : PHASE_BROKEN);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wells_have_their_places_weights_and_barriers_under_a_source),
        cmocka_unit_test(dips_within_their_errors_are_no_wells),
        cmocka_unit_test(a_central_well_of_little_weight_leaves_the_phase_broken),
        cmocka_unit_test(a_few_stray_rows_do_not_decide_the_phase),
        cmocka_unit_test(the_slopes_of_a_quartic_well_are_broken_from_a_barrier_of_about_seven)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
