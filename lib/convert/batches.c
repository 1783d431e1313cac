#include "convert/batches.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void batches_free(Batches *batches)
{
    spool_close(&batches->spool);
    free(batches->items);
}

static bool has_count(const Array *densities, uint64_t samples)
{
    if (densities->layout.is_complex)
        return fail("--log-q must be real");
    return npy_items(&densities->layout) == (double)samples ||
           fail("--log-q has %.0f values, and there are %" PRIu64 " configurations",
                npy_items(&densities->layout), samples);
}

static bool read_first(Batch *batch, const Conversion *conversion)
{
    const FileList all = conversion->files, first = {all.paths, all.count > 0};
    const bool is_text = conversion->format == FORMAT_TEXT;
    ShapeHints hints = conversion->hints;
    hints.sample_axis = is_text ? AXIS_FIRST : hints.sample_axis;
    const size_t width = hints.size.sites * (size_t)fmax(1, hints.components);
    return (is_text ? array_read_text(&batch->fields, all, width)
                    : array_read_npy(&batch->fields, first, conversion->key)) &&
           shape_find(&batch->fields.layout, &hints, &batch->shape);
}

static bool read_later(Batch *batch, FileList file, const char *key, const Batch *first)
{
    return array_read_npy(&batch->fields, file, key) &&
           ((batch->fields.layout.is_complex == first->fields.layout.is_complex &&
             shape_continue(&batch->fields.layout, &first->shape, &batch->shape)) ||
            fail("%s: its shape must be that of the first array, but for the number of draws",
                 file.paths[0]));
}

static bool read_all_densities(Batches *batches, const Conversion *conversion)
{
    const FileList file = {(char **)&conversion->log_q, 1};
    const char *const suffix = strrchr(conversion->log_q, '.');
    const bool is_text = suffix && word_is_listed(" .txt .csv .tsv .dat ", suffix, strlen(suffix));
    batches->densities.spool = &batches->spool;
    return (is_text ? array_read_text(&batches->densities, file, 0)
                    : array_read_npy(&batches->densities, file, conversion->log_q_key)) &&
           has_count(&batches->densities, batches->chains * batches->draws);
}

bool batches_read(Batches *batches, const Conversion *conversion)
{
    const FileList files = conversion->files;
    const bool have_own_densities = conversion->log_q_key && !conversion->log_q;
    batches->count = conversion->format == FORMAT_NPY && files.count ? files.count : 1;
    batches->items = allocate((size_t)batches->count, sizeof *batches->items);
    for (int i = 0; i < batches->count; i++) {
        Batch *const batch = &batches->items[i];
        const FileList file = {files.paths + i, 1};
        *batch = (Batch){.fields.spool = &batches->spool,
                         .densities.spool = &batches->spool,
                         .draws_before = batches->draws};
        if (!(i ? read_later(batch, file, conversion->key, batches->items)
                : read_first(batch, conversion)))
            return false;
        batches->chains = batch->shape.chains;
        batches->draws += batch->shape.draws;
        if (have_own_densities &&
            !(array_read_npy(&batch->densities, file, conversion->log_q_key) &&
              has_count(&batch->densities, batch->shape.chains * batch->shape.draws)))
            return false;
    }
    return !conversion->log_q || read_all_densities(batches, conversion);
}

/* In Fortran's order the first axis is the fastest. */
static uint64_t place_in_batch(const Batch *batch, uint64_t stored)
{
    const Shape *const shape = &batch->shape;
    return batch->fields.layout.fortran_order
               ? stored % shape->chains * shape->draws + stored / shape->chains
               : stored;
}

uint64_t batches_sample_number(const Batches *batches, const Batch *batch, uint64_t stored)
{
    const uint64_t place = place_in_batch(batch, stored), draws = batch->shape.draws;
    return place / draws * batches->draws + batch->draws_before + place % draws;
}

bool batches_log_density(const Batches *batches, const Batch *batch, uint64_t stored, double *log_q)
{
    const bool is_shared = batches->densities.spool;
    const Array *const array = is_shared ? &batches->densities : &batch->densities;
    const NpyHeader *const layout = &array->layout;
    const uint64_t place = is_shared ? batches_sample_number(batches, batch, stored)
                                     : place_in_batch(batch, stored),
                   rows = layout->fortran_order && layout->axes > 1 ? layout->shape[0] : 1,
                   length = (uint64_t)npy_items(layout) / rows;
    char bytes[sizeof(double)];
    if (!array_items(array, place % length * rows + place / length, 1, bytes))
        return false;
    *log_q = npy_item(layout, bytes, 0);
    return true;
}
