/* The code that a physicist would write for N components: scalar, with a table of neighbours.
 *
 *   vector-baseline SIZE M2 LAMBDA COMPONENTS COUNT WIDTH METROPOLIS REFLECTIONS CLUSTERS [stream]
 *
 * An update has so many Metropolis sweeps, each followed by so many sweeps of reflections, and then
 * so many Wolff clusters. Without `stream` it writes only the CPU time of one, in microseconds. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "io/streams/stream.h"
#include "sample/kernel/random.h"

#define INLINE static inline __attribute__((always_inline))

enum { THERMALISATION = 300, MOST = 4 };

typedef struct {
    int sites, links, components;
    int *neighbour, *stack;
    /* The components of a site lie together. */
    double *phi;
    double quadratic, quartic, width;
    int metropolis, reflections, clusters;
    Random random;
} Model;

/* The constants of a code that was written for one theory. */
typedef struct {
    int components, links;
} Shape;

INLINE double dot(Shape shape, const double *a, const double *b)
{
    double sum = 0;
    for (int c = 0; c < shape.components; c++)
        sum += a[c] * b[c];
    return sum;
}

INLINE double *site_at(Shape shape, const Model *model, int site)
{
    return model->phi + (ptrdiff_t)site * shape.components;
}

INLINE void sum_neighbours(Shape shape, const Model *model, int site, double h[MOST])
{
    for (int c = 0; c < shape.components; c++)
        h[c] = 0;
    for (int link = 0; link < shape.links; link++)
        for (int c = 0; c < shape.components; c++)
            h[c] += site_at(shape, model, model->neighbour[site * shape.links + link])[c];
}

/* Striding past the neighbour lets one site start before the last is done. */
INLINE int site_of_visit(const Model *model, int visit)
{
    return 2 * visit < model->sites ? 2 * visit : 2 * visit - model->sites + 1;
}

INLINE void metropolis(Shape shape, Model *model)
{
    for (int visit = 0; visit < model->sites; visit++) {
        const int site = site_of_visit(model, visit);
        double *const phi = site_at(shape, model, site), h[MOST], step[MOST], trial[MOST];
        sum_neighbours(shape, model, site, h);
        for (int c = 0; c < shape.components; c++) {
            step[c] = model->width * (2 * random_uniform(&model->random) - 1);
            trial[c] = phi[c] + step[c];
        }
        const double old = dot(shape, phi, phi), new = dot(shape, trial, trial);
        const double rise =
            (new - old) * (model->quadratic + model->quartic * (new + old)) - dot(shape, step, h);
        const double taken =
            random_uniform(&model->random) < exp(-rise); /* no branch to mispredict */
        for (int c = 0; c < shape.components; c++)
            phi[c] += taken * step[c];
    }
}

INLINE void reflect(Shape shape, const Model *model)
{
    for (int visit = 0; visit < model->sites; visit++) {
        const int site = site_of_visit(model, visit);
        double *const phi = site_at(shape, model, site), h[MOST];
        sum_neighbours(shape, model, site, h);
        const double factor = 2 * dot(shape, phi, h) / dot(shape, h, h);
        for (int c = 0; c < shape.components; c++)
            phi[c] = factor * h[c] - phi[c];
    }
}

INLINE void flip(Shape shape, double *phi, const double *axis, double along)
{
    for (int c = 0; c < shape.components; c++)
        phi[c] -= 2 * along * axis[c];
}

INLINE void wolff(Shape shape, Model *model)
{
    double axis[MOST], length;
    do {
        for (int c = 0; c < shape.components; c++)
            axis[c] = 2 * random_uniform(&model->random) - 1;
        length = sqrt(dot(shape, axis, axis));
    } while (length > 1);
    for (int c = 0; c < shape.components; c++)
        axis[c] /= length;
    int top = 0;
    const int seed = model->stack[top++] = (int)(random_uniform(&model->random) * model->sites);
    flip(shape, site_at(shape, model, seed), axis, dot(shape, site_at(shape, model, seed), axis));
    while (top > 0) {
        const int site = model->stack[--top];
        const double was = -dot(shape, site_at(shape, model, site), axis);
        for (int link = 0; link < shape.links; link++) {
            const int other = model->neighbour[site * shape.links + link];
            const double along = dot(shape, site_at(shape, model, other), axis);
            if (was * along > 0 && random_uniform(&model->random) > exp(-2 * was * along)) {
                flip(shape, site_at(shape, model, other), axis, along);
                model->stack[top++] = other;
            }
        }
    }
}

INLINE void update_as(Shape shape, Model *model)
{
    for (int sweep = 0; sweep < model->metropolis; sweep++) {
        metropolis(shape, model);
        for (int i = 0; i < model->reflections; i++)
            reflect(shape, model);
    }
    for (int cluster = 0; cluster < model->clusters; cluster++)
        wolff(shape, model);
}

static void update(Model *model)
{
    if (model->components == 2 && model->links == 6)
        update_as((Shape){2, 6}, model);
    else if (model->components == 4 && model->links == 6)
        update_as((Shape){4, 6}, model);
    else if (model->components == 4 && model->links == 8)
        update_as((Shape){4, 8}, model);
    else
        update_as((Shape){model->components, model->links}, model);
}

static void set_up(Model *model, const Theory *theory)
{
    const Lattice *const lattice = &theory->lattice;
    model->sites = (int)lattice->sites;
    model->links = 2 * lattice->dimensions;
    model->components = theory_components(theory);
    model->quadratic = (model->links + theory->m2) / 2;
    model->quartic = theory->lambda / 24;
    model->random = random_at(&(RandomKey){.seed = 1}, DRAW_START, 0, 0);
    model->neighbour = allocate(lattice->sites * (size_t)model->links, sizeof(int));
    model->stack = allocate(lattice->sites, sizeof(int));
    model->phi = allocate(theory_field_length(theory), sizeof(double));
    for (size_t i = 0; i < theory_field_length(theory); i++)
        model->phi[i] = random_uniform(&model->random) - 0.3;
    for (int site = 0; site < model->sites; site++)
        for (int link = 0; link < model->links; link++)
            model->neighbour[site * model->links + link] =
                (int)lattice_neighbour(lattice, (size_t)site, link / 2, link % 2 ? -1 : 1);
}

static bool write_stream(Model *model, const StreamHeader *header, long count)
{
    Output output;
    const size_t size = stream_frame_size(header);
    SCOPED Frame *frame = allocate(1, size);
    bool ok = output_open_stream(&output, NULL, false) && stream_write_header(&output, header);
    for (long i = 0; i < count && ok; i++) {
        update(model);
        for (int site = 0; site < model->sites; site++)
            for (int c = 0; c < model->components; c++)
                frame->field[c * model->sites + site] = model->phi[site * model->components + c];
        frame->traj++;
        frame_seal(frame, size);
        ok = output_write(&output, frame, size);
    }
    return output_close(&output, ok && stream_write_end(&output, (uint64_t)count));
}

int main(int argc, char **argv)
{
    StreamHeader header = {.chains = 1};
    Theory *const theory = &header.ensemble.theory;
    if (argc < 10 || lattice_parse(argv[1], &theory->lattice) || strtol(argv[4], NULL, 10) > MOST)
        return EXIT_BAD_USAGE;
    theory->m2 = strtod(argv[2], NULL);
    theory->lambda = strtod(argv[3], NULL);
    theory->components = strtod(argv[4], NULL);
    const long count = strtol(argv[5], NULL, 10);
    Model model = {.width = strtod(argv[6], NULL),
                   .metropolis = (int)strtol(argv[7], NULL, 10),
                   .reflections = (int)strtol(argv[8], NULL, 10),
                   .clusters = (int)strtol(argv[9], NULL, 10)};
    set_up(&model, theory);
    for (int i = 0; i < THERMALISATION; i++)
        update(&model);
    bool ok = true;
    if (argc > 10) {
        ok = write_stream(&model, &header, count);
    } else {
        const clock_t start = clock();
        for (long i = 0; i < count; i++)
            update(&model);
        printf("%.4g\n", 1e6 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)count);
    }
    free(model.neighbour);
    free(model.stack);
    free(model.phi);
    return ok ? 0 : EXIT_BAD_DATA;
}
