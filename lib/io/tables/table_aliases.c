#include "io/tables/table_aliases.h"

#include <string.h>

#include "base/memory.h"

/* Sets the column `name` aside to stand for `ours`. Returns its cell, or -1 on failure. */
static int claim(TableHeader *header, const char *name, const char *ours, Lines *lines)
{
    const int column = header_find(header, name), rival = header_find(header, ours);
    if (column < 0)
        lines_report(lines, "there is no column '%s' to take for %s", name, ours);
    else if (rival >= 0 && rival != column)
        lines_report(lines, "'%s' cannot stand for %s, since the table has that column too", name,
                     ours);
    if (lines->input.failed)
        return -1;
    header->columns[column].has_alias = true;
    return header->columns[column].cell;
}

/* A claimed column that has our name already gives it up. */
static void add_alias(TableHeader *header, const char *ours, int cell, ColumnKind kind)
{
    const int rival = header_find(header, ours);
    if (rival >= 0) {
        header->columns[rival].name[0] = '_';
        header->columns[rival].meaning = (ColumnMeaning){0};
    }
    header_add_column(header, ours, "", cell, kind);
}

static bool add_weights(TableHeader *header, const char *name, ColumnKind kind, Lines *lines)
{
    const int cell = claim(header, name, "log_weight", lines);
    if (cell >= 0)
        add_alias(header, "log_weight", cell, kind);
    return cell >= 0;
}

static bool add_size(TableHeader *header, const char *names, Lines *lines)
{
    SCOPED char *copy = copy_string(names);
    for (char *rest = copy; rest; header->size_axes++) {
        if (header->size_axes == MAX_DIMENSIONS)
            return lines_fail(lines, "--sizes names more than %d extents", MAX_DIMENSIONS);
        const int cell = claim(header, strsep(&rest, ","), "size", lines);
        if (cell < 0)
            return false;
        header->size_cell[header->size_axes] = cell;
    }
    add_alias(header, "size", header->size_cell[0], COLUMN_SIZE);
    return true;
}

static bool wants_size(const TableHeader *header, const TableOptions *options)
{
    if (!options->sizes || !options->sizes_are_optional)
        return options->sizes;
    SCOPED char *first = copy_part(options->sizes, strcspn(options->sizes, ","));
    return header_find(header, first) >= 0;
}

bool header_add_aliases(TableHeader *header, const TableOptions *options, Lines *lines)
{
    return (!options->weights || add_weights(header, options->weights, COLUMN_LOGARITHM, lines)) &&
           (!options->log_weights ||
            add_weights(header, options->log_weights, COLUMN_VALUE, lines)) &&
           (!wants_size(header, options) || add_size(header, options->sizes, lines));
}

void header_compose_size(const TableHeader *header, const Cells *row, Text *size)
{
    text_clear(size);
    for (int axis = 0; axis < header->size_axes; axis++) {
        const char *const cell = row->text[header->size_cell[axis]];
        double extent, error;
        text_printf(size, "%s", axis ? "x" : "");
        if (cell_number(cell, &extent, &error) != MARK_NONE) /* NumPy writes 16 as 1.6e+01 */
            text_printf(size, "%.15g", extent);
        else
            text_printf(size, "%s", cell);
    }
}
