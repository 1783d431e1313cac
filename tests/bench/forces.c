/* forces SIZE CHAINS: prints the nanoseconds a site that one force and update take in our kernel,
 * and those of five vector multiply-adds a site at this core's peak rate. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/memory.h"
#include "sample/chains/sampler.h"
#include "sample/kernel/dynamics.h"
#include "sample/updates/updates.h"

enum { REPEATS = 7, INDEPENDENT = 12 };

#ifdef __AVX512F__
typedef double Widest __attribute__((vector_size(64)));
#elif defined(__AVX__)
typedef double Widest __attribute__((vector_size(32)));
#else
typedef double Widest __attribute__((vector_size(16)));
#endif

static double nanoseconds(void)
{
    return 1e9 * (double)clock() / CLOCKS_PER_SEC;
}

static double time_multiply_add(void)
{
    const int rounds = 10000000;
    const volatile double seed = 0.999;
    const Widest factor = (Widest){0} + seed;
    Widest x[INDEPENDENT];
    for (int i = 0; i < INDEPENDENT; i++)
        x[i] = factor + (double)i;
    const double start = nanoseconds();
    for (int round = 0; round < rounds; round++)
#pragma GCC unroll 12
        for (int i = 0; i < INDEPENDENT; i++)
            x[i] = x[i] * factor + factor;
    const double elapsed = nanoseconds() - start;
    for (int i = 1; i < INDEPENDENT; i++)
        x[0] += x[i];
    return x[0][0] > 0 ? elapsed / rounds / INDEPENDENT * sizeof(double) / sizeof(Widest) : NAN;
}

static double time_force(const Sampler *sampler)
{
    const double sites = (double)sampler->layout.lattice.sites * sampler->layout.lanes;
    const int steps = (int)fmax(16, 1e8 / sites);
    double step[LANES], kinetic[LANES];
    for (int lane = 0; lane < LANES; lane++)
        step[lane] = 0.3;
    PhasePoint point = md_begin(sampler->blocks, THREE_STAGE, step, kinetic);
    const double start = nanoseconds();
    md_integrate(sampler->blocks, THREE_STAGE, step, steps, &point);
    return (nanoseconds() - start) / (sites * steps * integrator_forces(THREE_STAGE));
}

int main(int argc, char **argv)
{
    CLEANUP(sampler_free)
    Sampler sampler = {.ensemble = {.theory = {.m2 = 0.1, .lambda = 0.1}}, .update = &update_hmc};
    if (argc != 3 || lattice_parse(argv[1], &sampler.ensemble.theory.lattice))
        return EXIT_BAD_USAGE;
    sampler.chains = (int)strtol(argv[2], NULL, 10);
    if (!simd_choose(&sampler.path) || !sampler_create(&sampler))
        return EXIT_BAD_DATA;
    double force = INFINITY, multiply_add = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        force = fmin(force, time_force(&sampler));
        multiply_add = fmin(multiply_add, time_multiply_add());
    }
    printf("%g %g\n", force, 5 * multiply_add);
    return 0;
}
