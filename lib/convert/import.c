#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "convert/convert.h"
#include "convert/npy.h"
#include "io/cells.h"
#include "io/line_kinds.h"
#include "io/lines.h"
#include "io/spool.h"

enum { BATCH_BYTES = 1 << 23, BYTES_PER_NUMBER = 64 };

/* All input is checked, and laid in a spool as an array, before anything is written. */
typedef struct {
    Spool spool;
    NpyHeader layout;
    Lattice shape; /* as the array has it, which may be flat */
} Array;

static void array_free(Array *array)
{
    spool_close(&array->spool);
}

static bool read_npy(Array *array, FileList files)
{
    CLEANUP(input_close) Input input = {.files = files};
    if (!input_next_file(&input) || !npy_read_header(&input, &array->layout))
        return false;
    const char *const defect = npy_lattice(&array->layout, &array->shape);
    if (defect)
        return fail("%s: %s", input.name, defect);
    if (!memory_check(3.0 * (double)frame_size(&array->shape, false), "this array's lattice"))
        return false;
    const double expected =
        (double)array->layout.shape[0] * (double)array->shape.sites * array->layout.item_size;
    for (size_t size; (double)array->spool.size <= expected && (size = input_peek(&input, 1)) > 0;
         input_skip(&input, size))
        if (!spool_append(&array->spool, input_data(&input), size))
            return false;
    return !input.failed &&
           ((double)array->spool.size == expected ||
            fail("%s: the array %s; its shape needs %.0f bytes", input.name,
                 (double)array->spool.size < expected ? "is cut" : "is followed by other data",
                 expected));
}

static bool read_line(Array *array, Lines *lines, char *line, Cells *cells)
{
    const char separator = (char)(strchr(line, ';')                        ? ';'
                                  : strchr(line, ',') && strchr(line, '.') ? ','
                                                                           : ' ');
    const size_t sites = array->shape.sites;
    size_t found = 0;
    /* A line may have more cells than one split takes. */
    for (char *end = line + lines->length; line < end; line = cells->rest) {
        cells_split(cells, line, (size_t)(end - line), separator);
        for (int i = 0; i < cells->filled; i++, found++) {
            double value, error;
            const DecimalMark mark = cell_number(cells->text[i], &value, &error);
            if (mark == MARK_NONE || mark == MARK_AMBIGUOUS || !isfinite(value))
                return lines_fail(lines, "'%.40s' is not plainly a finite number", cells->text[i]);
            if (!spool_append(&array->spool, &value, sizeof value))
                return false;
        }
    }
    array->layout.shape[0] += found > 0;
    return found == 0 || found == sites ||
           lines_fail(lines, "there are %zu numbers, and --size %s needs %zu", found,
                      lattice_name(&array->shape).text, sites);
}

static bool read_text(Array *array, FileList files)
{
    CLEANUP(lines_close)
    Lines lines = {.input.files = files,
                   .max_size = MAX_LINE_BYTES + BYTES_PER_NUMBER * array->shape.sites};
    CLEANUP(cells_free) Cells cells = {0};
    array->layout.item_size = sizeof(double);
    while (lines_next_file(&lines))
        for (char *line; (line = lines_next(&lines));)
            if (!line_comment(line) && !read_line(array, &lines, line, &cells))
                return false;
    return !lines.input.failed &&
           (array->layout.shape[0] > 0 || fail("there are no configurations"));
}

/* Where a site's values lie in a Fortran array, in which the first axis is the fastest. */
static size_t fortran_index(const Lattice *shape, size_t site)
{
    size_t index = 0;
    for (int axis = shape->dimensions - 1; axis >= 0; site /= (size_t)shape->extent[axis--])
        index = index * (size_t)shape->extent[axis] + site % (size_t)shape->extent[axis];
    return index;
}

/* Reads configurations first .. first + count − 1, keeping the array's order of values. */
static bool read_batch(Array *array, uint64_t first, size_t count, char *batch)
{
    const size_t item = (size_t)array->layout.item_size, sites = array->shape.sites;
    if (!array->layout.fortran_order)
        return spool_read(&array->spool, first * sites * item, batch, count * sites * item);
    for (size_t site = 0; site < sites; site++)
        if (!spool_read(&array->spool,
                        (fortran_index(&array->shape, site) * array->layout.shape[0] + first) *
                            item,
                        batch + site * count * item, count * item))
            return false;
    return true;
}

static bool fill_frame(const Array *array, const char *batch, size_t count, size_t index,
                       double scale, Frame *frame)
{
    const size_t sites = array->shape.sites;
    bool finite = true;
    for (size_t site = 0; site < sites; site++) {
        const size_t at = array->layout.fortran_order ? site * count + index : index * sites + site;
        frame->field[site] =
            scale * npy_item(&array->layout, batch + at * (size_t)array->layout.item_size);
        finite = finite && isfinite(frame->field[site]);
    }
    return finite;
}

/* As from a generator, the first chains are longer by one if the count does not divide. */
static void advance_labels(Frame *frame, uint64_t total, uint64_t chains)
{
    if (frame->traj++ == total / chains + (frame->chain < total % chains)) {
        frame->chain++;
        frame->traj = 1;
    }
}

static bool write_frames(const Conversion *conversion, Array *array, const StreamHeader *header)
{
    const Theory *const theory = &header->ensemble.theory;
    const size_t size = stream_frame_size(header), batch_size = BATCH_BYTES / size + 1;
    const uint64_t total = array->layout.shape[0];
    const double scale = convention_field_scale(conversion->convention, theory);
    SCOPED char *batch = allocate(batch_size, size);
    SCOPED Frame *frame = allocate(1, size);
    for (uint64_t first = 0; first < total; first += batch_size) {
        const size_t count = total - first < batch_size ? total - first : batch_size;
        if (!read_batch(array, first, count, batch))
            return false;
        for (size_t i = 0; i < count; i++) {
            if (!fill_frame(array, batch, count, i, scale, frame))
                return fail("the configuration at index %" PRIu64 " is not finite", first + i);
            advance_labels(frame, total, (uint64_t)header->chains);
            frame_seal(frame, size);
            if (!output_write(conversion->output, frame, size))
                return false;
        }
    }
    return true;
}

bool convert_import(const Conversion *conversion, Lattice lattice, StreamHeader *header,
                    EnsembleFor *ensemble_for, const void *context)
{
    CLEANUP(array_free) Array array = {.shape = lattice};
    if (!(conversion->format == FORMAT_NPY ? read_npy : read_text)(&array, conversion->files))
        return false;
    const bool flattened = array.shape.dimensions == 1 && array.shape.sites == lattice.sites;
    if (lattice.dimensions && !flattened && !lattice_equal(&lattice, &array.shape))
        return fail("the array holds a lattice of %s, and --size is %s",
                    lattice_name(&array.shape).text, lattice_name(&lattice).text);
    const uint64_t total = array.layout.shape[0];
    if (total < (uint64_t)header->chains)
        return fail("there are %" PRIu64 " configurations, fewer than --chains", total);
    header->ensemble = ensemble_for(lattice.dimensions ? &lattice : &array.shape, context);
    return stream_write_header(conversion->output, header) &&
           write_frames(conversion, &array, header) && stream_write_end(conversion->output, total);
}
