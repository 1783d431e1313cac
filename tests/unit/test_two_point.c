/* Z from correlators whose propagator is known. */
#include "support.h"

#include "analysis/estimates/low_modes.h"
#include "base/text.h"

enum { EXTENT = 64, DISTANCES = EXTENT / 2 + 1, ROWS = 4000 };
#define NOISE 0.2 /* of the propagator in one row, relative to it */

/* 1/Z(k) = 1 + Σ weight/(1 + k̂²/threshold). */
typedef struct {
    double U2, weight[2], threshold[2], phi0;
} Spectrum;

static double inverse_z_at(const Spectrum *spectrum, int mode)
{
    const double k2 = lattice_momentum_squared(mode, EXTENT);
    return 1 + spectrum->weight[0] / (1 + k2 / spectrum->threshold[0]) +
           spectrum->weight[1] / (1 + k2 / spectrum->threshold[1]);
}

static void print_row(Text *table, const Spectrum *spectrum, int side, Random *random)
{
    double G[DISTANCES];
    for (int mode = 0; mode < DISTANCES; mode++)
        G[mode] =
            (1 + NOISE * gaussian(random)) /
            (spectrum->U2 + lattice_momentum_squared(mode, EXTENT) * inverse_z_at(spectrum, mode));
    const double phibar = spectrum->phi0 + side / (EXTENT * sqrt(spectrum->U2));
    text_printf(table, "\n%dx%d\t-1\t1\t%.12g\t%.12g", EXTENT, EXTENT, phibar, G[1]);
    for (int t = 0; t < DISTANCES; t++) {
        double sum = 0;
        for (int mode = 1 - EXTENT / 2; mode <= EXTENT / 2; mode++)
            sum += G[abs(mode)] * cos(2 * M_PI * mode * t / EXTENT);
        text_printf(table, "\t%.12g", sum / EXTENT);
    }
}

static void check_z(Spectrum spectrum, double relative_bound)
{
    CLEANUP(text_free) Text text = {0};
    Random random = seeded(1);
    text_printf(&text, "size\tm2\tlambda\tphibar\tg_min");
    for (int t = 0; t < DISTANCES; t++)
        text_printf(&text, "\tcorr_%d", t);
    for (int row = 0; row < ROWS; row++)
        print_row(&text, &spectrum, row % 2 ? 1 : -1, &random);
    text_printf(&text, "\n");

    Scratch scratch;
    CLEANUP(table_reader_close) TableReader table;
    CLEANUP(sample_set_free) SampleSet set = {0};
    table_reader_open(&table, scratch_open(&scratch, text.data, text.length), NULL);
    assert_true(samples_read(&table, 0, &set));
    CLEANUP(low_modes_free) LowModes low = low_modes_of(set.items);
    assert_non_null(low.inverse_g);
    const Spread inverse_g = spread_of(set.items, low.inverse_g);
    const double inverse_z = (inverse_g.mean - spectrum.U2) / low.momentum_squared,
                 error = hypot(inverse_g.width / sqrt(ROWS), low.bend_error) / low.momentum_squared;
    assert_near(inverse_z, inverse_z_at(&spectrum, 1), 4 * error);
    assert_true(error < relative_bound * inverse_z);
    scratch_close(&scratch);
}

TEST(a_free_field_has_a_z_of_one)
{
    check_z((Spectrum){0.5, {0, 0}, {1, 1}, 0}, 0.01);
}

TEST(z_is_sharp_below_the_threshold_for_two_particles)
{
    check_z((Spectrum){0.5, {0.1, 0.1}, {2, 10}, 0}, 0.015);
}

/* As in a well in two dimensions, near the critical point. */
TEST(z_is_right_where_it_is_small_and_the_threshold_is_low)
{
    check_z((Spectrum){0.376, {1.6, 2.1}, {0.08, 1.1}, 0.6}, 0.08);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_free_field_has_a_z_of_one),
        cmocka_unit_test(z_is_sharp_below_the_threshold_for_two_particles),
        cmocka_unit_test(z_is_right_where_it_is_small_and_the_threshold_is_low)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
