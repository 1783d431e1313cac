#include "lattice/meter.h"
#include "sample/kernel/random_vector.h"

#include <complex.h>

#include "support.h"

TEST(vector_logarithm_and_direction_match_libm)
{
    Random scalar[WIDTH] = {seeded(1), seeded(2)};
    RandomLanes lanes = random_lanes(scalar);
    for (int i = 0; i < 200000; i++) {
        const double u = 1 - (double)(random_bits(scalar) >> 12) * 0x1p-52;
        assert_near(exponential_of(lanes_bits(&lanes))[0], -log(u), 1e-15 * (1 - log(u)));
        const uint64_t bits = random_bits(scalar);
        const double angle = ((double)(bits >> 12) * 0x1p-52 - 0.5) * M_PI;
        Vec cosine, sine;
        gaussian_pair(splat(0.5), lanes_bits(&lanes), &cosine, &sine);
        assert_near(cosine[0], bits & 1 ? -cos(angle) : cos(angle), 2e-15);
        assert_near(sine[0], sin(angle), 2e-15);
    }
}

TEST(the_quick_comparison_is_the_exact_one)
{
    Random scalar[WIDTH] = {seeded(1), seeded(2)};
    RandomLanes lanes = random_lanes(scalar);
    for (int i = 0; i < 200000; i++) {
        const Bits bits = lanes_bits(&lanes);
        const Vec edge = exponential_of(bits);
        const Vec tried[] = {edge + 1e-9, edge - 1e-9,  0.9 * edge,   1.1 * edge,
                             -edge,       1e300 * edge, -1e300 * edge};
        for (int k = 0; k < LENGTH(tried); k++)
            assert_false(any_set(exceeds_exponential(tried[k], bits) ^ (Bits)(tried[k] > edge)));
    }
}

static void observe_plainly(const Ensemble *ensemble, const double *phi, double *values)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const double volume = (double)lattice->sites;
    int axes = 0;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        axes += lattice->extent[axis] == lattice_longest_extent(lattice);
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t extent = (size_t)lattice->extent[axis];
        double complex mode = 0, cubed = 0, fifth = 0;
        for (size_t n = 0; n < lattice->sites; n++) {
            const double complex wave =
                cexp(2 * M_PI * I * (double)(n / lattice_stride(lattice, axis) % extent) /
                     (double)extent);
            mode += wave * phi[n];
            cubed += wave * pow(phi[n], 3);
            fifth += wave * pow(phi[n], 5);
            values[ACTION] +=
                pow(phi[lattice_neighbour(lattice, n, axis, 1)] - phi[n], 2) / (2 * volume);
        }
        const double weight =
            (lattice->extent[axis] == lattice_longest_extent(lattice)) / (volume * axes);
        values[G_MIN] += weight * creal(conj(mode) * mode);
        values[G_MIN_CROSS] += weight * creal(conj(mode) * cubed);
        values[G_MIN_CROSS5] += weight * creal(conj(mode) * fifth);
    }
    for (size_t n = 0; n < lattice->sites; n++)
        for (int power = 1; power <= 6; power++)
            values[PHIBAR + power - 1] += pow(phi[n], power) / volume;
    values[ACTION] +=
        ensemble->theory.m2 / 2 * values[PHI2] + ensemble->theory.lambda / 24 * values[PHI4] +
        ensemble->theory.sextic / 720 * values[PHI6] - ensemble->source * values[PHIBAR];
}

TEST(observables_are_their_definitions_on_every_path)
{
    static const char *const sizes[] = {"2", "17", "20x20", "9x8", "3x16", "5x2x5", "2x3x4x2"};
    for (int i = 0; i < 2 * LENGTH(sizes); i++) {
        Ensemble ensemble = {{.m2 = -0.3, 2, i % 2 ? 5 : 0}, .source = 0.2};
        assert_null(lattice_parse(sizes[i / 2], &ensemble.theory.lattice));
        SCOPED double *phi = allocate(ensemble.theory.lattice.sites + LANES, sizeof *phi);
        Random random = seeded(3);
        for (size_t n = 0; n < ensemble.theory.lattice.sites + LANES; n++)
            phi[n] = n < ensemble.theory.lattice.sites ? gaussian(&random) : NAN;
        double expected[OBSERVABLES] = {0}, values[OBSERVABLES];
        observe_plainly(&ensemble, phi, expected);
        for (SimdPath path = 0; path < SIMD_PATHS && simd_supported(path); path++) {
            CLEANUP(meter_free) Meter meter;
            meter_init(&meter, &ensemble, path);
            meter_measure(&meter, phi, values);
            for (Observable observable = 0; observable < SCALAR_OBSERVABLES; observable++)
                if (observable_is_needed(observable, meter.potential.degree))
                    assert_near(values[observable], expected[observable], 1e-12);
                else
                    assert_true(isnan(values[observable]));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_logarithm_and_direction_match_libm),
        cmocka_unit_test(the_quick_comparison_is_the_exact_one),
        cmocka_unit_test(observables_are_their_definitions_on_every_path)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
