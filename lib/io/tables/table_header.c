#include "io/tables/table_header.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

static const char separators[] = "\t;,| ";

typedef struct {
    char *copy;
    Cells cells;
} SplitLine;

static SplitLine split(const char *line, char separator)
{
    SplitLine result = {.copy = copy_string(line)};
    cells_split(&result.cells, result.copy, strlen(line), separator);
    return result;
}

static void split_free(SplitLine *line)
{
    free(line->copy);
    cells_free(&line->cells);
}

static int count_values(const Cells *cells)
{
    int values = 0;
    for (int i = 0; i < cells->filled; i++)
        values += cell_is_value(cells->text[i]);
    return values;
}

void header_add_column(TableHeader *header, const char *name, const char *suffix, int cell,
                       ColumnKind kind)
{
    Text text = {0};
    text_printf(&text, "%s%s", name, suffix);
    /* Names pass into our own headers, where these would split a cell or start a comment. */
    for (char *c = text.data; *c; c++)
        if ((unsigned char)*c <= ' ' || strchr("#\"", *c))
            *c = '_';
    header->columns = grow(header->columns, (size_t)header->count, sizeof *header->columns);
    header->columns[header->count++] = (Column){.name = text.data,
                                                .cell = cell,
                                                .kind = kind,
                                                .meaning = column_meaning_in_any_case(text.data)};
    header->has_joined_errors = header->has_joined_errors || kind == COLUMN_ERROR;
}

static void add_bracketed_errors(TableHeader *header, const Cells *row)
{
    for (int i = 0; i < header->cells && i < row->count; i++)
        if (cell_has_error(row->text[i]))
            header_add_column(header, header->columns[i].name, "_err", i, COLUMN_ERROR);
}

static bool names_fit(const Cells *names, const Cells *row, char separator)
{
    for (int i = 1; i < names->filled; i++)
        if (!*names->text[i])
            return false;
    /* Prose has blanks and commas too, so under those a row must be largely numbers. */
    const int needed = separator == '\t' || separator == ';' ? 1 : (row->filled + 1) / 2;
    return row->filled <= names->filled && row->count >= names->filled &&
           count_values(names) == 0 && count_values(row) >= needed && count_values(row) > 0;
}

static bool try_separator(TableHeader *header, const char *names_line, const char *row_line,
                          char separator, int min_columns)
{
    CLEANUP(split_free) SplitLine names = split(names_line, separator);
    CLEANUP(split_free) SplitLine row = split(row_line, separator);
    if (names.cells.filled < min_columns || !names_fit(&names.cells, &row.cells, separator))
        return false;
    *header = (TableHeader){.cells = names.cells.filled, separator};
    for (int i = 0; i < header->cells; i++)
        header_add_column(header, names.cells.text[i], "", i, COLUMN_VALUE);
    add_bracketed_errors(header, &row.cells);
    return true;
}

bool header_from_names(TableHeader *header, const char *names, bool commented, const char *row)
{
    for (const char *separator = separators; *separator; separator++)
        if (try_separator(header, names, row, *separator, 2))
            return true;
    return try_separator(header, names, row, commented ? ' ' : '\t', 1);
}

static char bare_separator(const char *row)
{
    if (strstr(row, "\t\t")) /* tabs that only align */
        return ' ';
    for (const char *separator = "\t;|"; *separator; separator++)
        if (strchr(row, *separator))
            return *separator;
    CLEANUP(split_free) SplitLine words = split(row, ' ');
    const bool blanks_suffice = count_values(&words.cells) == words.cells.filled;
    return blanks_suffice && !strstr(row, ", ") ? ' ' : ',';
}

bool header_from_numbers(TableHeader *header, const char *row, Lines *lines)
{
    *header = (TableHeader){.separator = bare_separator(row)};
    CLEANUP(split_free) SplitLine line = split(row, header->separator);
    header->cells = line.cells.filled;
    if (header->separator == ' ' && header->cells == 1 && strchr(row, ','))
        return lines_fail(lines, "'%.40s' may be one number or two; add a line of column names",
                          row);
    for (int i = 0; i < header->cells; i++) {
        CLEANUP(text_free) Text name = {0};
        text_printf(&name, header->cells > 1 ? "value%d" : "value", i + 1);
        header_add_column(header, name.data, "", i, COLUMN_VALUE);
    }
    add_bracketed_errors(header, &line.cells);
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const Column *)a)->name, ((const Column *)b)->name);
}

bool header_check(const TableHeader *header, Lines *lines)
{
    if (header->count > MAX_COLUMNS)
        return lines_fail(lines, "there are more than the limit of %d columns", MAX_COLUMNS);
    SCOPED Column *sorted = allocate((size_t)header->count, sizeof *sorted);
    for (int i = 0; i < header->count; i++)
        sorted[i] = header->columns[i];
    qsort(sorted, (size_t)header->count, sizeof *sorted, compare_names);
    for (int i = 1; i < header->count; i++)
        if (!compare_names(&sorted[i], &sorted[i - 1]))
            return lines_fail(lines,
                              "two columns are named '%s' in the last line of words above this row",
                              sorted[i].name);
    return true;
}

int header_find(const TableHeader *header, const char *name)
{
    int other_case = -1;
    for (int i = header->count - 1; i >= 0; i--) {
        if (!strcmp(header->columns[i].name, name))
            return i;
        if (!strcasecmp(header->columns[i].name, name))
            other_case = i;
    }
    return other_case;
}

void header_free(TableHeader *header)
{
    for (int i = 0; i < header->count; i++)
        free(header->columns[i].name);
    free(header->columns);
    *header = (TableHeader){0};
}
