/* The codes that a physicist would write: scalar, with a table of neighbours and GSL's generator.
 *
 *   baseline hmc   SIZE M2 LAMBDA COUNT STEP LENGTH    [stream]
 *   baseline wolff SIZE M2 LAMBDA COUNT WIDTH SWEEPS [stream]
 *
 * The first is leapfrog HMC with a random length; the second some Metropolis sweeps, then a
 * Wolff cluster. Without `stream` they write no configurations, only their CPU time for one, in
 * microseconds, and that of a force, in nanoseconds a site. */
#include <gsl/gsl_randist.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "io/streams/stream.h"

enum { THERMALISATION = 500 };

typedef struct {
    int sites, links;
    int *neighbour, *stack;
    double m2, lambda, *phi, *momentum, *saved;
    gsl_rng *random;
    double force_seconds, forces;
} Model;

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double neighbour_sum(const Model *model, int site, int links)
{
    const int *const neighbour = model->neighbour + (ptrdiff_t)site * links;
    double sum = model->phi[neighbour[0]];
    for (int link = 1; link < links; link++)
        sum += model->phi[neighbour[link]];
    return sum;
}

static inline double site_action(const Model *model, double phi)
{
    return phi * phi * ((model->links + model->m2) / 2 + model->lambda / 24 * phi * phi);
}

static inline double energy(const Model *model, int links)
{
    double sum = 0;
    for (int i = 0; i < model->sites; i++)
        sum += model->momentum[i] * model->momentum[i] / 2 + site_action(model, model->phi[i]) -
               model->phi[i] * neighbour_sum(model, i, links) / 2;
    return sum;
}

static inline void drift(const Model *model, double step)
{
    for (int i = 0; i < model->sites; i++)
        model->phi[i] += step * model->momentum[i];
}

static inline void kick(const Model *model, double step, int links)
{
    const double linear = links + model->m2, cubic = model->lambda / 6;
    double *restrict const momentum = model->momentum;
    for (int i = 0; i < model->sites; i++) {
        const double phi = model->phi[i];
        momentum[i] += step * (neighbour_sum(model, i, links) - phi * (linear + cubic * phi * phi));
    }
}

static inline void trajectory(Model *model, double step, double length, bool always_accept,
                              int links)
{
    const size_t bytes = (size_t)model->sites * sizeof(double);
    const int steps = 1 + (int)(length / step * (0.5 + gsl_rng_uniform(model->random)));
    for (int i = 0; i < model->sites; i++)
        model->momentum[i] = gsl_ran_gaussian_ziggurat(model->random, 1);
    memcpy(model->saved, model->phi, bytes);
    const double before = energy(model, links), start = seconds();
    for (int i = 0; i < steps; i++) {
        drift(model, i ? step : step / 2);
        kick(model, step, links);
    }
    drift(model, step / 2);
    model->force_seconds += seconds() - start;
    model->forces += steps;
    if (!always_accept && !(gsl_rng_uniform(model->random) < exp(before - energy(model, links))))
        memcpy(model->phi, model->saved, bytes);
}

/* With the number of links a constant, as it is in a code written for one dimension. */
static void hmc(Model *model, double step, double length, bool always_accept)
{
    if (model->links == 4)
        trajectory(model, step, length, always_accept, 4);
    else if (model->links == 6)
        trajectory(model, step, length, always_accept, 6);
    else
        trajectory(model, step, length, always_accept, 8);
}

static void metropolis(const Model *model, double width)
{
    /* Striding past the neighbour lets one site start before the last is done. */
    for (int visit = 0; visit < model->sites; visit++) {
        const int i = 2 * visit < model->sites ? 2 * visit : 2 * visit - model->sites + 1;
        const double old = model->phi[i],
                     new = old + width *(2 * gsl_rng_uniform(model->random) - 1);
        const double rise = site_action(model, new) - site_action(model, old) -
                            (new - old) * neighbour_sum(model, i, 4);
        const double choices[] = {old, new}; /* no branch to mispredict */
        model->phi[i] = choices[gsl_rng_uniform(model->random) < exp(-rise)];
    }
}

static void wolff(const Model *model)
{
    int top = 0;
    model->stack[top++] = (int)gsl_rng_uniform_int(model->random, (unsigned long)model->sites);
    model->phi[model->stack[0]] *= -1;
    while (top > 0) {
        const int site = model->stack[--top];
        for (int link = 0; link < 4; link++) {
            const int next = model->neighbour[4 * site + link];
            const double coupling = 2 * model->phi[site] * model->phi[next];
            if (coupling < 0 && gsl_rng_uniform(model->random) > exp(coupling)) {
                model->phi[next] *= -1;
                model->stack[top++] = next;
            }
        }
    }
}

static void update(Model *model, bool by_hmc, double first, double second, bool always_accept)
{
    if (by_hmc) {
        hmc(model, first, second, always_accept);
        return;
    }
    for (int i = 0; i < second; i++)
        metropolis(model, first);
    wolff(model);
}

int main(int argc, char **argv)
{
    StreamHeader header = {.chains = 1};
    Theory *const theory = &header.ensemble.theory;
    if (argc < 8 || lattice_parse(argv[2], &theory->lattice) || theory->lattice.dimensions < 2) {
        report("bad arguments; see the top of baseline.c");
        return EXIT_BAD_USAGE;
    }
    const bool by_hmc = !strcmp(argv[1], "hmc"), streaming = argc > 8;
    const long count = strtol(argv[5], NULL, 10);
    const double first = strtod(argv[6], NULL), second = strtod(argv[7], NULL);
    const size_t sites = theory->lattice.sites, size = frame_size(theory, false);
    theory->m2 = strtod(argv[3], NULL);
    theory->lambda = strtod(argv[4], NULL);
    SCOPED Frame *frame = allocate(1, size);
    SCOPED double *arrays = allocate(2 * sites, sizeof *arrays);
    SCOPED int *tables =
        allocate((2 * (size_t)theory->lattice.dimensions + 1) * sites, sizeof *tables);
    Model model = {(int)sites,     2 * theory->lattice.dimensions,
                   tables + sites, tables,
                   theory->m2,     theory->lambda,
                   frame->field,   arrays,
                   arrays + sites, .random = gsl_rng_alloc(gsl_rng_gfsr4)};
    for (int i = 0; i < model.sites * model.links; i++)
        model.neighbour[i] = (int)lattice_neighbour(&theory->lattice, (size_t)(i / model.links),
                                                    i % model.links / 2, i % 2 ? -1 : 1);

    Output output;
    bool ok = output_open(&output, NULL) && (!streaming || stream_write_header(&output, &header));
    for (int i = 0; i < THERMALISATION && i < count / 10; i++)
        update(&model, by_hmc, first, second, i < 10);
    const clock_t start = clock();
    for (frame->traj = 1; frame->traj <= (uint64_t)count && ok; frame->traj++) {
        update(&model, by_hmc, first, second, false);
        if (streaming) {
            frame_seal(frame, size);
            ok = output_write(&output, frame, size);
        }
    }
    gsl_rng_free(model.random);
    if (streaming)
        return !(ok && stream_write_end(&output, (uint64_t)count));
    printf("%g %g\n", 1e6 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)count,
           by_hmc ? 1e9 * model.force_seconds / model.forces / (double)sites : 0);
    return 0;
}
