#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "convert/array.h"
#include "convert/convert.h"
#include "lattice/observables.h"

enum { BATCH_BYTES = 1 << 23 };

typedef struct {
    const Conversion *conversion;
    StreamHeader *header;
    Array fields, densities;
    Shape shape;
    uint64_t total;
    Meter meter;
} Import;

static void import_free(Import *import)
{
    array_free(&import->fields);
    array_free(&import->densities);
    meter_free(&import->meter);
}

/* Whether each configuration lies in one piece; if not, each site's values do. */
static bool is_by_sample(const Import *import)
{
    return import->fields.layout.fortran_order == import->shape.samples_last;
}

/* Where a site comes in the array: in Fortran's order the first axis is the fastest. */
static size_t stored_site(const Import *import, size_t site)
{
    const Lattice *const extents = &import->shape.extents;
    if (!import->fields.layout.fortran_order)
        return site;
    size_t index = 0;
    for (int axis = extents->dimensions - 1; axis >= 0; site /= (size_t)extents->extent[axis--])
        index = index * (size_t)extents->extent[axis] + site % (size_t)extents->extent[axis];
    return index;
}

/* The place of a stored configuration when one chain follows another. */
static uint64_t sample_number(const Import *import, uint64_t stored)
{
    const Shape *const shape = &import->shape;
    return import->fields.layout.fortran_order
               ? stored % shape->chains * shape->draws + stored / shape->chains
               : stored;
}

/* Reads the stored configurations first .. first + count − 1, keeping the array's order of values.
 */
static bool read_batch(Import *import, uint64_t first, size_t count, char *batch)
{
    Spool *const spool = &import->fields.spool;
    const size_t item = (size_t)import->fields.layout.item_size,
                 sites = import->shape.extents.sites;
    if (is_by_sample(import))
        return spool_read(spool, first * sites * item, batch, count * sites * item);
    for (size_t site = 0; site < sites; site++)
        if (!spool_read(spool, (site * import->total + first) * item, batch + site * count * item,
                        count * item))
            return false;
    return true;
}

static bool fill_field(const Import *import, const char *batch, size_t count, size_t index,
                       double *field)
{
    const NpyHeader *const layout = &import->fields.layout;
    const size_t sites = import->shape.extents.sites;
    const double scale =
        convention_field_scale(import->conversion->convention, &import->header->ensemble.theory);
    bool finite = true;
    for (size_t site = 0; site < sites; site++) {
        const size_t stored = stored_site(import, site),
                     at = is_by_sample(import) ? index * sites + stored : stored * count + index;
        field[site] = scale * npy_item(layout, batch + at * (size_t)layout->item_size);
        finite = finite && isfinite(field[site]);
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

/* ln w = −S − ln q, where our field's density is q/c^V for φ = c ϕ. */
static bool set_weight(Import *import, uint64_t sample, Frame *frame)
{
    const NpyHeader *const layout = &import->densities.layout;
    const Ensemble *const ensemble = &import->header->ensemble;
    const uint64_t rows = layout->fortran_order && layout->axes > 1 ? layout->shape[0] : 1,
                   length = import->total / rows;
    char bytes[sizeof(double)];
    if (!spool_read(&import->densities.spool,
                    (sample % length * rows + sample / length) * (uint64_t)layout->item_size, bytes,
                    (size_t)layout->item_size))
        return false;
    const double log_q = npy_item(layout, bytes);
    if (!isfinite(log_q))
        return fail("--log-q: the value at index %" PRIu64 " is not finite%s", sample,
                    log_q < 0 && import->conversion->reverse
                        ? ", so the model misses that configuration altogether"
                        : "");
    double values[OBSERVABLES];
    meter_measure(&import->meter, ensemble, frame->field, values);
    const double scale = convention_field_scale(import->conversion->convention, &ensemble->theory);
    frame->field[import->shape.extents.sites] =
        theory_volume(&ensemble->theory) * (log(scale) - values[ACTION]) - log_q;
    return true;
}

static bool write_frames(Import *import)
{
    const size_t size = stream_frame_size(import->header), batch_size = BATCH_BYTES / size + 1;
    SCOPED char *batch = allocate(batch_size, size);
    SCOPED Frame *frame =
        allocate(1, size + LANES * sizeof(double)); /* a meter reads whole vectors */
    for (uint64_t first = 0; first < import->total; first += batch_size) {
        const size_t count =
            import->total - first < batch_size ? import->total - first : batch_size;
        if (!read_batch(import, first, count, batch))
            return false;
        for (size_t i = 0; i < count; i++) {
            const uint64_t sample = sample_number(import, first + i);
            if (!fill_field(import, batch, count, i, frame->field))
                return fail("the configuration at index %" PRIu64 " is not finite", sample);
            if (import->header->is_weighted && !set_weight(import, sample, frame))
                return false;
            set_labels(frame, sample, import->total, (uint64_t)import->header->chains);
            frame_seal(frame, size);
            if (!output_write(import->conversion->output, frame, size))
                return false;
        }
    }
    return true;
}

static bool read_fields(Import *import, const Lattice *size)
{
    const Conversion *const conversion = import->conversion;
    const bool is_text = conversion->format == FORMAT_TEXT;
    if (!(is_text ? array_read_text(&import->fields, conversion->files, size->sites)
                  : array_read_npy(&import->fields, conversion->files, conversion->key)) ||
        !shape_find(&import->fields.layout, size, is_text ? SAMPLES_FIRST : conversion->sample_axis,
                    &import->shape))
        return false;
    const uint64_t chains = import->shape.chains, given = (uint64_t)import->header->chains;
    import->total = chains * import->shape.draws;
    if (chains > MAX_CHAINS || (chains > 1 && given > 1 && given != chains))
        return fail("the array has %" PRIu64 " chains, which %s", chains,
                    given > 1 ? "contradicts --chains" : "is too many");
    if (import->total < given)
        return fail("there are %" PRIu64 " configurations, fewer than --chains", import->total);
    import->header->chains = (int)(chains > 1 ? chains : given);
    return memory_check(3.0 * (double)frame_size(&import->shape.extents, true),
                        "this array's lattice");
}

static bool read_densities(Import *import)
{
    const Conversion *const conversion = import->conversion;
    const FileList file = {(char **)&conversion->log_q, 1};
    const char *const suffix = strrchr(conversion->log_q, '.');
    const bool is_text = suffix && word_is_listed(" .txt .csv .tsv .dat ", suffix, strlen(suffix));
    SimdPath path;
    if (!(is_text ? array_read_text(&import->densities, file, 0)
                  : array_read_npy(&import->densities, file, conversion->log_q_key)) ||
        !simd_choose(&path))
        return false;
    if (npy_items(&import->densities.layout) != (double)import->total)
        return fail("--log-q has %.0f values, and there are %" PRIu64 " configurations",
                    npy_items(&import->densities.layout), import->total);
    meter_init(&import->meter, &import->header->ensemble.theory.lattice, path);
    import->header->is_weighted = true;
    import->header->model = conversion->reverse ? MODEL_EVALUATED : MODEL_SAMPLED;
    return true;
}

bool convert_import(const Conversion *conversion, Lattice lattice, StreamHeader *header,
                    EnsembleFor *ensemble_for, const void *context)
{
    CLEANUP(import_free) Import import = {conversion, .header = header};
    if (!read_fields(&import, &lattice))
        return false;
    header->ensemble = ensemble_for(lattice.dimensions ? &lattice : &import.shape.extents, context);
    return (!conversion->log_q || read_densities(&import)) &&
           stream_write_header(conversion->output, header) && write_frames(&import) &&
           stream_write_end(conversion->output, import.total);
}
