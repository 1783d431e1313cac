/* A stream's chains are interleaved, so frames wait in a spool until all are in. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "convert/convert.h"
#include "convert/npy.h"
#include "io/files/spool.h"
#include "io/streams/stream_reader.h"

/* Frames of one chain at even steps in the spool. A generator's whole segment is one such run for
 * each chain, so memory does not grow with its length. */
typedef struct {
    uint64_t seed, chain, first_traj, last_traj;
    uint64_t first, stride, count;
} Run;

typedef struct {
    Ensemble ensemble;
    Spool spool;
    uint64_t frames;
    Run *runs;
    size_t run_count;
    size_t *open_run; /* for each chain of this segment, its latest run + 1 */
} Store;

static void store_free(Store *store)
{
    spool_close(&store->spool);
    free(store->runs);
    free(store->open_run);
}

static bool begin_segment(Store *store, const StreamReader *stream)
{
    if (store->open_run && !ensemble_equal(&store->ensemble, &stream->header.ensemble))
        return fail(
            "%s: there are several ensembles, and an array holds one; generate them separately",
            stream->input.name);
    if (stream->header.is_weighted)
        return fail("%s: the frames have weights, which an array would lose; measure writes them",
                    stream->input.name);
    store->ensemble = stream->header.ensemble;
    free(store->open_run);
    store->open_run = allocate((size_t)stream->header.chains, sizeof *store->open_run);
    return true;
}

static bool store_frame(Store *store, const StreamReader *stream)
{
    const Frame *const frame = stream->frame;
    const uint64_t index = store->frames++;
    size_t *const open = &store->open_run[frame->chain];
    Run *const run = *open ? &store->runs[*open - 1] : NULL;
    if (run && frame->traj > run->last_traj &&
        (run->count == 1 || index == run->first + run->count * run->stride)) {
        run->stride = (index - run->first) / run->count++;
        run->last_traj = frame->traj;
    } else {
        store->runs = grow(store->runs, store->run_count, sizeof *store->runs);
        store->runs[store->run_count++] =
            (Run){stream->header.seed, frame->chain, frame->traj, frame->traj, index, 0, 1};
        *open = store->run_count;
    }
    return spool_append(&store->spool, frame->field,
                        theory_field_length(&store->ensemble.theory) * sizeof(double));
}

static bool read_stream(Store *store, FileList files)
{
    CLEANUP(stream_reader_close) StreamReader stream = {.input.files = files};
    for (StreamEvent event; (event = stream_next(&stream)) != STREAM_DONE;)
        if (event == STREAM_FAILED || (event == STREAM_HEADER && !begin_segment(store, &stream)) ||
            (event == STREAM_FRAME && store->open_run && !store_frame(store, &stream)))
            return false;
    return store->runs || fail("the stream holds no configurations");
}

static int compare_runs(const void *first, const void *second)
{
    const Run *const a = first, *const b = second;
    const uint64_t x[] = {a->seed, a->chain, a->first_traj},
                   y[] = {b->seed, b->chain, b->first_traj};
    for (int i = 0; i < LENGTH(x); i++)
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    return 0;
}

/* Puts the runs in order, and says how to read the result back. */
static bool arrange(Store *store)
{
    qsort(store->runs, store->run_count, sizeof *store->runs, compare_runs);
    uint64_t chains = 0, length = 0, previous = UINT64_MAX, shortest = UINT64_MAX, longest = 0;
    bool splits_evenly = true;
    for (const Run *run = store->runs, *end = run + store->run_count; run < end; run++) {
        length += run->count;
        const bool continued =
            run + 1 < end && run[1].seed == run->seed && run[1].chain == run->chain;
        if (continued && run[1].first_traj <= run->last_traj)
            return fail(
                "configurations repeat; give each file once, and different runs different seeds");
        if (continued)
            continue;
        chains++;
        shortest = length < shortest ? length : shortest;
        longest = length > longest ? length : longest;
        splits_evenly = splits_evenly && length <= previous && longest - shortest <= 1;
        previous = length;
        length = 0;
    }
    if (!splits_evenly)
        warning("the %.0f chains differ in length, so --chains cannot split them again exactly",
                (double)chains);
    else if (chains > 1)
        report("one chain follows another; to convert back, give --chains %.0f%s", (double)chains,
               theory_components(&store->ensemble.theory) > 1 ? " and --components" : "");
    return true;
}

static void format_field(const Conversion *conversion, const double *field, size_t length,
                         Text *text)
{
    if (conversion->format == FORMAT_NPY) {
        text_append(text, (const char *)field, length * sizeof *field);
        return;
    }
    for (size_t k = 0; k < length; k++)
        text_printf(text, k + 1 < length ? "%.17g\t" : "%.17g\n", field[k]);
}

static void format_header(const Theory *theory, uint64_t frames, bool components_last, Text *text)
{
    uint64_t shape[MAX_NPY_AXES] = {frames};
    const uint64_t components = (uint64_t)theory_components(theory);
    int axes = 1;
    if (components > 1 && !components_last)
        shape[axes++] = components;
    for (int axis = 0; axis < theory->lattice.dimensions; axis++)
        shape[axes++] = (uint64_t)theory->lattice.extent[axis];
    if (components > 1 && components_last)
        shape[axes++] = components;
    npy_format_header(text, shape, axes);
}

bool convert_export(const Conversion *conversion)
{
    CLEANUP(store_free) Store store = {0};
    if (!read_stream(&store, conversion->files) || !arrange(&store))
        return false;
    const Theory *const theory = &store.ensemble.theory;
    const size_t length = theory_field_length(theory);
    if (convention_defect(conversion->convention, theory))
        return fail("%s", convention_defect(conversion->convention, theory));
    const double scale = convention_field_scale(conversion->convention, theory);
    const bool components_last = conversion->hints.component_axis == AXIS_LAST;
    const size_t sites = theory->lattice.sites, components = (size_t)theory_components(theory);
    SCOPED double *field = allocate(length, sizeof *field);
    SCOPED double *arranged = allocate(length, sizeof *arranged);
    CLEANUP(text_free) Text text = {0};
    if (conversion->format == FORMAT_NPY)
        format_header(theory, store.frames, components_last, &text);
    for (const Run *run = store.runs; run < store.runs + store.run_count; run++)
        for (uint64_t i = 0; i < run->count; i++, text_clear(&text)) {
            if (!spool_read(&store.spool, (run->first + i * run->stride) * length * sizeof *field,
                            field, length * sizeof *field))
                return false;
            for (size_t k = 0; k < length; k++)
                arranged[components_last ? k % sites * components + k / sites : k] =
                    field[k] / scale;
            format_field(conversion, arranged, length, &text);
            if (!output_write(conversion->output, text.data, text.length))
                return false;
        }
    return true;
}
