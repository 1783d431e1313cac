#include "judge/draws.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/memory.h"
#include "base/platform.h"
#include "lattice/meter.h"
#include "stats/weights.h"

typedef struct {
    uint64_t seed, chain, traj, hash;
    double log_w, copies;
    size_t frame; /* its number in the stream */
} Tag;

/* The frames as they come. */
typedef struct {
    StreamHeader first; /* without its notes */
    Meter meter;
    int observables, patterns, columns;
    Pattern pattern[MAX_PATTERNS];
    Tag *tags;
    double *values; /* the columns of one frame after another */
    float *power;
} Frames;

static void frames_free(Frames *frames)
{
    meter_free(&frames->meter);
    free(frames->tags);
    free(frames->values);
    free(frames->power);
}

void draws_free(Draws *draws)
{
    sample_set_free(&draws->distinct);
    spectrum_free(&draws->spectrum);
    spool_close(&draws->powers);
    free(draws->copies);
    free(draws->log_w);
    free(draws->frame);
}

static bool begin(const StreamHeader *header, Frames *frames, Draws *draws)
{
    const Lattice *const lattice = &header->ensemble.theory.lattice;
    SimdPath path;
    if (header->ensemble.constrained)
        return fail("constrained samples cannot be judged");
    if (!simd_choose(&path) ||
        !platform_has_memory(40.0 * (double)theory_field_length(&header->ensemble.theory),
                             "judging this lattice"))
        return false;
    frames->first = *header;
    meter_init(&frames->meter, &header->ensemble, path);
    frames->patterns = patterns_list(lattice, frames->pattern);
    const int components = theory_components(&header->ensemble.theory);
    frames->observables = draws->observables = (int)observables_of(components);
    draws->directions = directions_count(components);
    frames->columns =
        frames->observables + frames->patterns + lattice_longest_extent(lattice) / 2 + 1;
    draws->spectrum = spectrum_create(lattice);
    frames->power = allocate(draws->spectrum.modes + draws->directions, sizeof *frames->power);
    draws->has_model = header->model != MODEL_NONE;
    draws->is_reverse = header->model == MODEL_EVALUATED;
    return true;
}

/* Blind to the order and the signs of the sites, so that the shifted and mirrored copies of an
 * augmented set count as copies too. */
static uint64_t hash_field(const double *field, size_t sites)
{
    uint64_t hash = 0;
    for (size_t site = 0; site < sites; site++)
        hash += hash_add(hash_add(0, fabs(field[site])), 1);
    return hash;
}

static bool add_frame(const StreamReader *stream, Frames *frames, Draws *draws)
{
    const StreamHeader *const header = &stream->header, *const first = &frames->first;
    if (!ensemble_equal(&header->ensemble, &first->ensemble) ||
        header->is_weighted != first->is_weighted || header->model != first->model)
        return fail("%s: there must be one ensemble, with one kind of weights", stream->input.name);
    const Frame *const frame = stream->frame;
    const size_t index = draws->total++, columns = (size_t)frames->columns;
    frames->tags = grow(frames->tags, index, sizeof *frames->tags);
    frames->values = grow(frames->values, index, columns * sizeof *frames->values);
    frames->tags[index] =
        (Tag){header->seed,
              frame->chain,
              frame->traj,
              hash_field(frame->field, theory_field_length(&header->ensemble.theory)),
              header->is_weighted ? frame->field[theory_field_length(&header->ensemble.theory)] : 0,
              1,
              index};
    double *const values = frames->values + index * columns;
    meter_measure(&frames->meter, frame->field, values);
    if (!isfinite(values[ACTION] + frames->tags[index].log_w))
        return fail("%s: chain %" PRIu64 ", trajectory %" PRIu64
                    ": the field or its weight is not finite",
                    stream->input.name, frame->chain, frame->traj);
    const Theory *const theory = &header->ensemble.theory;
    const size_t modes = draws->spectrum.modes;
    patterns_measure(theory, frame->field, values + frames->observables);
    meter_propagator(&frames->meter, LONGEST_AXES, values + frames->observables + frames->patterns);
    spectrum_measure(&draws->spectrum, theory_components(theory), frame->field, frames->power);
    directions_measure(theory, frame->field, frames->power + modes);
    return spool_append(&draws->powers, frames->power, (modes + draws->directions) * sizeof(float));
}

static int compare_places(const void *first, const void *second)
{
    const Tag *const a = first, *const b = second;
    const uint64_t x[] = {a->seed, a->chain, a->traj, a->frame},
                   y[] = {b->seed, b->chain, b->traj, b->frame};
    for (int i = 0; i < LENGTH(x); i++)
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    return 0;
}

static int compare_fields(const void *first, const void *second)
{
    const Tag *const a = first, *const b = second;
    return a->hash == b->hash ? compare_places(a, b) : a->hash < b->hash ? -1 : 1;
}

/* Keeps one tag of each field, in the order of the chains, and returns their number. The hash picks
 * it: the first of each would put the frequent fields of a shuffled run early, as if it drifted. */
static size_t merge_copies(Tag *tags, size_t count)
{
    qsort(tags, count, sizeof *tags, compare_fields);
    size_t kept = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && tags[end].hash == tags[first].hash)
            end++;
        tags[kept] = tags[first + tags[first].hash % (end - first)];
        tags[kept++].copies = (double)(end - first);
    }
    qsort(tags, kept, sizeof *tags, compare_places);
    return kept;
}

static char *column_name(const Frames *frames, int column)
{
    const int pattern = column - frames->observables;
    Text name = {0};
    if (pattern < frames->patterns)
        text_printf(&name, "%s",
                    pattern < 0 ? observable_name((Observable)column)
                                : frames->pattern[pattern].name);
    else
        text_printf(&name, PROPAGATOR_PREFIX "%d", pattern - frames->patterns);
    return name.data;
}

static void fill_columns(const Frames *frames, Samples *samples)
{
    const size_t columns = (size_t)frames->columns;
    samples->columns = frames->columns;
    samples->names = allocate(columns, sizeof *samples->names);
    samples->values = allocate(columns, sizeof *samples->values);
    for (size_t column = 0; column < columns; column++) {
        samples->names[column] = column_name(frames, (int)column);
        samples->values[column] = allocate(samples->rows, sizeof(double));
        for (size_t row = 0; row < samples->rows; row++)
            samples->values[column][row] =
                frames->values[frames->tags[row].frame * columns + column];
    }
}

static void fill_chains(const Tag *tags, Samples *samples)
{
    size_t *const ends = allocate(samples->rows, sizeof *ends);
    samples->keys = allocate(samples->rows, sizeof *samples->keys);
    samples->traj = allocate(samples->rows, sizeof *samples->traj);
    int chain = -1;
    for (size_t row = 0; row < samples->rows; row++) {
        const Tag *const tag = &tags[row];
        chain += row == 0 || tag->seed != tag[-1].seed || tag->chain != tag[-1].chain;
        ends[chain] = row + 1;
        samples->keys[chain] = (ChainKey){0, (double)tag->seed, (double)tag->chain};
        samples->traj[row] = (double)tag->traj;
    }
    samples->chains = (Chains){chain + 1, ends};
}

static void fill_weights(const Tag *tags, Samples *samples, Draws *draws)
{
    const size_t rows = samples->rows;
    samples->weight = allocate(rows, sizeof(double));
    draws->copies = allocate(rows, sizeof(double));
    draws->log_w = allocate(rows, sizeof(double));
    draws->frame = allocate(rows, sizeof(size_t));
    for (size_t row = 0; row < rows; row++) {
        draws->copies[row] = tags[row].copies;
        draws->log_w[row] = tags[row].log_w;
        draws->frame[row] = tags[row].frame;
        samples->weight[row] = log(tags[row].copies) + (draws->is_reverse ? 0 : tags[row].log_w);
    }
    weights_from_logarithms(samples->weight, rows, samples->weight);
}

bool draws_read(StreamReader *stream, Draws *draws)
{
    CLEANUP(frames_free) Frames frames = {0};
    for (StreamEvent event; (event = stream_next(stream)) != STREAM_DONE;)
        if (event == STREAM_FAILED ||
            (event == STREAM_FRAME && ((!draws->total && !begin(&stream->header, &frames, draws)) ||
                                       !add_frame(stream, &frames, draws))))
            return false;
    if (!frames.tags)
        return fail("the stream holds no configurations");
    draws->distinct = (SampleSet){allocate(1, sizeof(Samples)), 1};
    Samples *const samples = draws->distinct.items;
    *samples = (Samples){frames.first.ensemble, .rows = merge_copies(frames.tags, draws->total),
                         .is_weighted = frames.first.is_weighted && !draws->is_reverse};
    fill_columns(&frames, samples);
    fill_chains(frames.tags, samples);
    fill_weights(frames.tags, samples, draws);
    return true;
}

typedef struct {
    const Samples *samples;
    const float *powers; /* `count` for each row */
    size_t count;
} ModeTable;

static double mode_features(const void *context, size_t row, double *features)
{
    const ModeTable *const table = context;
    for (size_t mode = 0; mode < table->count; mode++)
        features[mode] = table->powers[row * table->count + mode];
    return table->samples->weight[row];
}

bool draws_bin_modes(Draws *draws, size_t first, int count, Binned *binned)
{
    const Samples *const samples = draws->distinct.items;
    const size_t size = (size_t)count * sizeof(float);
    SCOPED float *powers = allocate(samples->rows, size);
    for (size_t row = 0; row < samples->rows; row++)
        if (!spool_read(&draws->powers,
                        (draws->frame[row] * (draws->spectrum.modes + draws->directions) + first) *
                            sizeof(float),
                        powers + row * (size_t)count, size))
            return false;
    *binned = binned_create(&samples->chains, count, mode_features,
                            &(ModeTable){samples, powers, (size_t)count});
    return true;
}
