#include "convert/array.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "convert/npz.h"
#include "io/files/lines.h"
#include "io/tables/cells.h"
#include "io/tables/line_kinds.h"

enum { BYTES_PER_NUMBER = 64 };

bool array_items(const Array *array, uint64_t first, size_t count, char *bytes)
{
    const size_t item = (size_t)array->layout.item_size;
    return spool_read(array->spool, array->start + first * item, bytes, count * item);
}

/* Stops soon after the spool has `most` bytes. */
static bool spool_rest(Input *input, double most, Spool *spool)
{
    for (size_t size; (double)spool->size <= most && (size = input_peek(input, 1)) > 0;
         input_skip(input, size))
        if (!spool_append(spool, input_data(input), size))
            return false;
    return !input->failed;
}

static bool read_npy(Array *array, Input *input)
{
    if (!npy_read_header(input, &array->layout))
        return false;
    const double expected = npy_items(&array->layout) * array->layout.item_size;
    array->start = array->spool->size;
    if (!spool_rest(input, (double)array->start + expected, array->spool))
        return false;
    const double size = (double)(array->spool->size - array->start);
    return size == expected ||
           fail("%s: the array %s; its shape needs %.0f bytes", input->name,
                size < expected ? "is cut" : "is followed by other data", expected);
}

bool array_read_npy(Array *array, FileList files, const char *key)
{
    CLEANUP(input_close) Input input = {.files = files};
    if (!input_next_file(&input))
        return false;
    if (!input_starts_with(&input, ZIP_MAGIC))
        return key ? fail("%s: only a .npz file has keys", input.name) : read_npy(array, &input);
    CLEANUP(spool_close) Spool archive = {0};
    CLEANUP(spool_close) Spool member = {0};
    if (!spool_rest(&input, INFINITY, &archive) || !spool_open(&member) ||
        !npz_extract(&archive, input.name, key, &member))
        return false;
    CLEANUP(input_close) Input inner;
    input_borrow(&inner, spool_rewind(&member), input.name);
    return read_npy(array, &inner);
}

static bool read_line(Array *array, Lines *lines, char *line, Cells *cells, size_t width)
{
    const char separator = (char)(strchr(line, ';')                        ? ';'
                                  : strchr(line, ',') && strchr(line, '.') ? ','
                                                                           : ' ');
    size_t found = 0;
    /* A line may have more cells than one split takes. */
    for (char *end = line + lines->length; line < end; line = cells->rest) {
        cells_split(cells, line, (size_t)(end - line), separator);
        for (int i = 0; i < cells->filled; i++, found++) {
            double value, error;
            const DecimalMark mark = cell_number(cells->text[i], &value, &error);
            if (mark == MARK_NONE || mark == MARK_AMBIGUOUS || !isfinite(value))
                return lines_fail(lines, "'%.40s' is not plainly a finite number", cells->text[i]);
            if (!spool_append(array->spool, &value, sizeof value))
                return false;
        }
    }
    array->layout.shape[0] += width ? found > 0 : found;
    return found == 0 || width == 0 || found == width ||
           lines_fail(lines, "there are %zu numbers, and --size needs %zu", found, width);
}

bool array_read_text(Array *array, FileList files, size_t width)
{
    CLEANUP(lines_close)
    Lines lines = {.input.files = files, .max_size = MAX_LINE_BYTES + BYTES_PER_NUMBER * width};
    CLEANUP(cells_free) Cells cells = {0};
    array->start = array->spool->size;
    array->layout = (NpyHeader){sizeof(double), .axes = 2, {0, width ? width : 1}};
    while (lines_next_file(&lines))
        for (char *line; (line = lines_next(&lines));)
            if (!line_comment(line) && !read_line(array, &lines, line, &cells, width))
                return false;
    return !lines.input.failed &&
           (array->layout.shape[0] > 0 || fail("there are no configurations"));
}
