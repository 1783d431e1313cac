/* The model, the Laplace transform and each kind of evidence, against closed forms. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>

#include "potential/evidence/bins.h"
#include "potential/evidence/points.h"
#include "potential/evidence/rows.h"
#include "potential/model/laplace.h"
#include "potential/solver/readout.h"
#include "stats/linear.h"

#include "support.h"

static const Theory theory = {{2, {4, 4}, 16}, 0.5, .lambda = 0};

/* a φ² + b φ⁴ on −2 to 2, as Chebyshev series, with 1/Z = 1.25. */
static Model quartic(double a, double b)
{
    return (Model){.half_width = 2,
                   .even = true,
                   .momentum_squared = 2,
                   .terms = 2,
                   .z_terms = 1,
                   .parameter = {2 * a + 8 * b, 2 * b, 1.25}};
}

static Local values_at(const Model *model, double phi)
{
    Local U;
    model_at(model, phi, AT_U8, &U);
    return U;
}

TEST(a_model_has_the_derivatives_of_its_polynomial)
{
    const Model even = quartic(0.3, 0.05), cubic = {1, 2, .terms = 3, .parameter = {0, 0, 1}};
    const Local U = values_at(&even, 0.7), T3 = values_at(&cubic, 2);
    const double exact[] = {0.6 * 0.7 + 0.2 * 0.343, 0.6 + 0.6 * 0.49, 1.2 * 0.7, 1.2, 0, 0};
    for (int order = AT_U1; order <= AT_U6; order++)
        assert_near(U.at[order], exact[order - 1], 1e-14);
    assert_near(U.at[AT_INVERSE_G], exact[1] + 2 * 1.25, 1e-14);
    assert_true(T3.at[AT_U] == -1 && T3.at[AT_U1] == 0 && T3.at[AT_U2] == 3 && T3.at[AT_U3] == 3);
}

/* At a source, or if that is nan, at *phi. */
static Local transform(const Model *model, double source, double *phi)
{
    const Problem problem = {
        .theory = theory, .phase = PHASE_SYMMETRIC, .even = true, .data = {0, 4}};
    CLEANUP(tabulated_free) Tabulated table;
    assert_true(tabulate(&problem, model, 0, VARIANT_BEST, &table));
    Local U;
    source = isnan(source) ? laplace_source(&table, *phi) : source;
    laplace_at(&table, source, &U);
    *phi = U.at[AT_PHI];
    assert_near(laplace_source(&table, *phi), source, 1e-10);
    return U;
}

TEST(a_gaussian_is_its_own_transform)
{
    const Model model = quartic(0.25, 0);
    double phi = NAN;
    const Local U = transform(&model, 0.2, &phi);
    assert_near(phi, 0.4, 1e-10);
    assert_near(U.at[AT_U2], 0.5, 1e-10);
    assert_near(U.at[AT_U3], 0, 1e-9);
    assert_near(U.at[AT_U4], 0, 1e-8);
    assert_near(U.at[AT_INVERSE_G], 3, 1e-10);
}

TEST(a_pure_quartic_has_the_moments_of_the_gamma_function)
{
    const Model model = quartic(0, 0.5);
    const double V = 16, second = gsl_sf_gamma(0.75) / gsl_sf_gamma(0.25) / sqrt(0.5 * V),
                 fourth = 1 / (2 * V);
    double phi = NAN;
    const Local U = transform(&model, 0, &phi);
    assert_near(U.at[AT_U2], 1 / (V * second), 1e-10);
    assert_near(U.at[AT_U4], (3 * second * second - fourth) / (V * pow(second, 4)), 1e-9);
}

TEST(the_transform_has_the_gradients_that_differences_give)
{
    const Model model = quartic(0.3, 0.05);
    const double step = 1e-5;
    double phi = 0.4;
    const Local U = transform(&model, NAN, &phi);
    for (int j = 0; j < model_parameters(&model); j++) {
        Model above = model, below = model;
        above.parameter[j] += step;
        below.parameter[j] -= step;
        const Local high = transform(&above, NAN, &phi), low = transform(&below, NAN, &phi);
        for (Quantity k = AT_U; k <= AT_U7; k++)
            assert_near(U.gradient[k][j], (high.at[k] - low.at[k]) / (2 * step), 1e-4);
        /* This one leaves out how Z changes with the place. */
        assert_near(U.gradient[AT_INVERSE_Z][j],
                    (high.at[AT_INVERSE_Z] - low.at[AT_INVERSE_Z]) / (2 * step), 0.05);
    }
}

static void assert_fits(const Problem *problem, double a, double b, double tolerance)
{
    SCOPED Fit *fit = fit_problem(problem, 0);
    assert_non_null(fit);
    const Local U = values_at(&fit->model, 0);
    assert_near(U.at[AT_U2], 2 * a, tolerance);
    assert_near(U.at[AT_U4], 24 * b, 20 * tolerance);
}

TEST(exact_points_give_their_potential_back)
{
    const Model model = quartic(0.3, 0.05);
    for (int constrained = 0; constrained <= 1; constrained++) {
        Point items[6] = {0};
        for (int i = 0; i < LENGTH(items); i++) {
            const Local U = values_at(&model, 0.3 * i);
            items[i].ensemble = (Ensemble){theory, constrained ? 0 : U.at[AT_U1], constrained,
                                           constrained * 0.3 * i};
            const double values[] = {constrained ? U.at[AT_U1] : 0.3 * i, U.at[AT_U2], U.at[AT_U3],
                                     U.at[AT_U4], 1 / U.at[AT_INVERSE_G]};
            for (int value = 0; value < POINT_G_LOW; value++) {
                items[i].value[value] = (Estimate){values[value], 0.01};
                items[i].correlation[value][value] = 1;
            }
        }
        const Points points = {.items = items, .count = LENGTH(items)};
        const Problem problem = points_problem(&points, PHASE_SYMMETRIC, true);
        assert_fits(&problem, 0.3, 0.05, 1e-9);
    }
}

/* Noisy slopes of U = c √(1 + φ²), whose series converges only for |φ| < 1, out to φ = 3. */
static Readout read_noisy_slopes(Random *random, double c, double noise, int given_terms,
                                 double *terms)
{
    Point items[16] = {0};
    for (int i = 0; i < LENGTH(items); i++) {
        const double phi = 0.2 * i;
        items[i].ensemble = (Ensemble){theory, .constrained = true, .constraint = phi};
        items[i].value[POINT_FIRST] =
            (Estimate){c * phi / hypot(1, phi) + noise * gaussian(random), noise};
        items[i].correlation[POINT_FIRST][POINT_FIRST] = 1;
    }
    const Points points = {.items = items, .count = LENGTH(items)};
    const Problem problem = points_problem(&points, PHASE_SYMMETRIC, true);
    SCOPED Fit *fit = fit_problem(&problem, given_terms);
    assert_non_null(fit);
    *terms = fit->terms;
    Readout out;
    assert_null(readout(&problem, fit, &(Request){.at = NAN, .z = {NAN, 0}}, &out));
    return out;
}

TEST(the_error_covers_the_truncation_and_quieter_data_get_more_terms)
{
    enum { TRIALS = 20 };
    Random random = seeded(5);
    double fewer = 0;
    for (int decade = 2; decade <= 4; decade++) {
        const double noise = pow(10, -decade);
        double squares = 0, error = 0, terms = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            const Estimate U4 = read_noisy_slopes(&random, 10, noise, 0, &terms).output[RESULT_U4];
            error += U4.error / TRIALS;
            squares += pow((U4.value + 30) / U4.error, 2);
        }
        assert_true(squares / TRIALS < 1 + 4 * sqrt(2.0 / TRIALS));
        assert_true(error < 120 * sqrt(noise) && terms > fewer);
        fewer = terms;
    }
}

TEST(too_few_given_terms_leave_their_bias_in_the_error)
{
    Random random = seeded(6);
    double terms;
    const Readout out = read_noisy_slopes(&random, 10, 1e-3, 3, &terms);
    const Estimate U4 = out.output[RESULT_U4];
    assert_near(terms, 3, 1e-6);
    assert_near(U4.error, fabs(U4.value + 30), 0.1 * U4.error);
    assert_true(U4.error > 10 && isnan(out.output[RESULT_U8].value));
}

TEST(exact_counts_in_wide_bins_give_their_potential_back)
{
    Bin bins[12];
    for (int i = 0; i < LENGTH(bins); i++) {
        const double low = -1 + 0.2 * i, high = low + 0.2, width = sqrt(1 / 8.0);
        const double share =
            gsl_cdf_gaussian_P(high - 0.2, width) - gsl_cdf_gaussian_P(low - 0.2, width);
        bins[i] = (Bin){0, low, high, 1e8 * share, NAN, NAN, NAN, NAN};
    }
    const BinTable table = {.ensemble = {theory, .source = 0.1},
                            .bins = bins,
                            .count = LENGTH(bins),
                            .per_block = LENGTH(bins)};
    CLEANUP(notes_close) Notes notes = {0};
    CLEANUP(profiles_free) Profiles profiles = {0};
    assert_true(profile_from_bins(&notes, &table, PHASE_SYMMETRIC, profiles_add(&profiles)));
    const Problem problem = profiles_problem(&profiles, PHASE_SYMMETRIC, true);
    assert_fits(&problem, 0.25, 0, 1e-8);
}

/* The free field's forces have no noise, whatever the other columns do. */
TEST(rows_of_the_free_field_give_its_mass_exactly)
{
    enum { ROWS = 4000 };
    static double values[OBSERVABLES][ROWS];
    double *columns[OBSERVABLES];
    char *names[OBSERVABLES];
    Random random = seeded(3);
    for (size_t row = 0; row < ROWS; row++) {
        values[PHIBAR][row] = gaussian(&random) / sqrt(8);
        values[ACTION][row] = (15 + 5 * gaussian(&random)) / 32 + pow(values[PHIBAR][row], 2) / 4;
        values[G_MIN][row] = -log(1 - random_uniform(&random)) / 2.5;
    }
    for (Observable observable = 0; observable < OBSERVABLES; observable++) {
        columns[observable] = values[observable];
        names[observable] = (char *)observable_name(observable);
    }
    const Samples samples = {
        {.theory = theory}, OBSERVABLES, names, columns, ROWS, .chains = {1, (size_t[]){ROWS}}};
    CLEANUP(notes_close) Notes notes = {0};
    CLEANUP(profiles_free) Profiles profiles = {0};
    assert_true(profile_from_rows(&notes, &samples, false, profiles_add(&profiles)));
    const Problem problem = profiles_problem(&profiles, PHASE_SYMMETRIC, true);
    assert_fits(&problem, 0.25, 0, 1e-7);
}

/* 1/Z = 2.0(2) is within three errors of 1.4; and no Z lies above 1. */
TEST(the_error_of_z_reaches_as_far_as_that_of_its_inverse)
{
    Estimate low[RESULTS] = {[RESULT_Z] = {0.5, 0.05}}, free[RESULTS] = {[RESULT_Z] = {0.95, 0.05}};
    assert_false(results_allow_for_noisy_z(&theory, low));
    assert_false(results_allow_for_noisy_z(&theory, free));
    assert_true(fabs(low[RESULT_Z].value + 3 * low[RESULT_Z].error - 1 / 1.4) < 1e-12);
    assert_true(free[RESULT_Z].error == 0.05);
}

int main(void)
{
    numerics_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_has_the_derivatives_of_its_polynomial),
        cmocka_unit_test(a_gaussian_is_its_own_transform),
        cmocka_unit_test(a_pure_quartic_has_the_moments_of_the_gamma_function),
        cmocka_unit_test(exact_points_give_their_potential_back),
        cmocka_unit_test(exact_counts_in_wide_bins_give_their_potential_back),
        cmocka_unit_test(the_transform_has_the_gradients_that_differences_give),
        cmocka_unit_test(the_error_covers_the_truncation_and_quieter_data_get_more_terms),
        cmocka_unit_test(too_few_given_terms_leave_their_bias_in_the_error),
        cmocka_unit_test(the_error_of_z_reaches_as_far_as_that_of_its_inverse),
        cmocka_unit_test(rows_of_the_free_field_give_its_mass_exactly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
