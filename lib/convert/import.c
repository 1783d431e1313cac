#include <inttypes.h>

#include "base/memory.h"
#include "base/platform.h"
#include "convert/batches.h"
#include "lattice/meter.h"

enum { CHUNK_BYTES = 1 << 23 };

typedef struct {
    const Conversion *conversion;
    StreamHeader *header;
    Batches batches;
    uint64_t total;
    Meter meter;
} Import;

/* Some of a batch's stored configurations, with their values in the array's order. */
typedef struct {
    const Batch *batch;
    uint64_t first;
    size_t count;
    char *bytes;
} Chunk;

static void import_free(Import *import)
{
    batches_free(&import->batches);
    meter_free(&import->meter);
}

/* Whether each configuration lies in one piece; if not, the values of each of its items do. */
static bool is_by_sample(const Batch *batch)
{
    return batch->fields.layout.fortran_order == batch->shape.samples_last;
}

/* Where a site comes in the array: in Fortran's order the first axis is the fastest. */
static size_t stored_site(const Batch *batch, size_t site)
{
    const Lattice *const extents = &batch->shape.extents;
    if (!batch->fields.layout.fortran_order)
        return site;
    size_t index = 0;
    for (int axis = extents->dimensions - 1; axis >= 0; site /= (size_t)extents->extent[axis--])
        index = index * (size_t)extents->extent[axis] + site % (size_t)extents->extent[axis];
    return index;
}

static size_t items_of_sample(const Batch *batch)
{
    return batch->shape.extents.sites *
           (size_t)(batch->fields.layout.is_complex ? 1 : batch->shape.components);
}

/* The same for one component of a site, among the items of a sample. */
static size_t stored_item(const Batch *batch, size_t site, size_t component)
{
    const Shape *const shape = &batch->shape;
    const size_t stored = stored_site(batch, site);
    if (batch->fields.layout.is_complex)
        return stored;
    const bool are_adjacent =
        shape->components_last != (batch->fields.layout.fortran_order && !shape->is_flat);
    return are_adjacent ? stored * (size_t)shape->components + component
                        : component * shape->extents.sites + stored;
}

static bool read_chunk(const Chunk *chunk)
{
    const Batch *const batch = chunk->batch;
    const size_t item = (size_t)batch->fields.layout.item_size, items = items_of_sample(batch);
    if (is_by_sample(batch))
        return array_items(&batch->fields, chunk->first * items, chunk->count * items,
                           chunk->bytes);
    const uint64_t samples = batch->shape.chains * batch->shape.draws;
    for (size_t i = 0; i < items; i++)
        if (!array_items(&batch->fields, i * samples + chunk->first, chunk->count,
                         chunk->bytes + i * chunk->count * item))
            return false;
    return true;
}

static bool fill_field(const Chunk *chunk, size_t index, double scale, double *field)
{
    const Batch *const batch = chunk->batch;
    const NpyHeader *const layout = &batch->fields.layout;
    const size_t items = items_of_sample(batch);
    bool finite = true;
    for (int component = 0; component < batch->shape.components; component++)
        for (size_t site = 0; site < batch->shape.extents.sites; site++, field++) {
            const size_t stored = stored_item(batch, site, (size_t)component),
                         at = is_by_sample(batch) ? index * items + stored
                                                  : stored * chunk->count + index;
            *field = scale * npy_item(layout, chunk->bytes + at * (size_t)layout->item_size,
                                      layout->is_complex ? component : 0);
            finite = finite && isfinite(*field);
        }
    return finite;
}

/* As from a generator, the first chains are longer by one if the count does not divide. */
static void set_labels(Frame *frame, uint64_t sample, uint64_t total, uint64_t chains)
{
    const uint64_t length = total / chains, in_longer = total % chains * (length + 1);
    frame->chain =
        sample < in_longer ? sample / (length + 1) : total % chains + (sample - in_longer) / length;
    frame->traj = 1 + (sample < in_longer ? sample % (length + 1) : (sample - in_longer) % length);
}

/* ln w = −S − ln q, where our field's density is q/c^(N V) for φ = c ϕ. */
static double log_weight(Import *import, double scale, double log_q, const double *field)
{
    const Ensemble *const ensemble = &import->header->ensemble;
    double values[OBSERVABLES];
    meter_measure(&import->meter, field, values);
    return theory_volume(&ensemble->theory) *
               (theory_components(&ensemble->theory) * log(scale) - values[ACTION]) -
           log_q;
}

static bool make_frame(Import *import, const Chunk *chunk, size_t index, Frame *frame)
{
    const Theory *const theory = &import->header->ensemble.theory;
    const double scale = convention_field_scale(import->conversion->convention, theory);
    const uint64_t stored = chunk->first + index,
                   sample = batches_sample_number(&import->batches, chunk->batch, stored);
    set_labels(frame, sample, import->total, (uint64_t)import->header->chains);
    if (!fill_field(chunk, index, scale, frame->field))
        return fail("the configuration at index %" PRIu64 " is not finite", sample);
    if (!import->header->is_weighted)
        return true;
    double log_q;
    if (!batches_log_density(&import->batches, chunk->batch, stored, &log_q))
        return false;
    frame->field[theory_field_length(theory)] = log_weight(import, scale, log_q, frame->field);
    return isfinite(log_q) ||
           fail("--log-q: the value at index %" PRIu64 " is not finite%s", sample,
                log_q < 0 && import->conversion->reverse
                    ? ", so the model misses that configuration altogether"
                    : "");
}

static bool write_batch(Import *import, const Batch *batch)
{
    const size_t size = stream_frame_size(import->header), most = CHUNK_BYTES / size + 1;
    const uint64_t samples = batch->shape.chains * batch->shape.draws;
    SCOPED char *bytes = allocate(most, size);
    SCOPED Frame *frame =
        allocate(1, size + LANES * sizeof(double)); /* a meter reads whole vectors */
    for (uint64_t first = 0; first < samples; first += most) {
        const Chunk chunk = {batch, first, samples - first < most ? samples - first : most, bytes};
        if (!read_chunk(&chunk))
            return false;
        for (size_t i = 0; i < chunk.count; i++) {
            if (!make_frame(import, &chunk, i, frame))
                return false;
            frame_seal(frame, size);
            if (!output_write(import->conversion->output, frame, size))
                return false;
        }
    }
    return true;
}

static bool count_chains(Import *import)
{
    const uint64_t chains = import->batches.chains, given = (uint64_t)import->header->chains;
    import->total = chains * import->batches.draws;
    if (chains > MAX_CHAINS || (chains > 1 && given > 1 && given != chains))
        return fail("the array has %" PRIu64 " chains, which %s", chains,
                    given > 1 ? "contradicts --chains" : "is too many");
    import->header->chains = (int)(chains > 1 ? chains : given);
    return import->total >= given ||
           fail("there are %" PRIu64 " configurations, fewer than --chains", import->total);
}

static bool prepare_weights(Import *import)
{
    SimdPath path;
    if (!simd_choose(&path))
        return false;
    meter_init(&import->meter, &import->header->ensemble, path);
    import->header->is_weighted = true;
    import->header->model = import->conversion->reverse ? MODEL_EVALUATED : MODEL_SAMPLED;
    return true;
}

bool convert_import(const Conversion *conversion, StreamHeader *header, EnsembleFor *ensemble_for,
                    const void *context)
{
    CLEANUP(import_free) Import import = {conversion, .header = header};
    if (!batches_read(&import.batches, conversion) || !count_chains(&import))
        return false;
    const Shape *const shape = &import.batches.items->shape;
    const Lattice *const size = &conversion->hints.size;
    header->ensemble =
        ensemble_for(size->dimensions ? size : &shape->extents, shape->components, context);
    bool ok = platform_has_memory(3.0 * (double)frame_size(&header->ensemble.theory, true),
                                  "this array's lattice") &&
              (!(conversion->log_q || conversion->log_q_key) || prepare_weights(&import)) &&
              stream_write_header(conversion->output, header);
    for (int i = 0; i < import.batches.count && ok; i++)
        ok = write_batch(&import, &import.batches.items[i]);
    return ok && stream_write_end(conversion->output, import.total);
}
