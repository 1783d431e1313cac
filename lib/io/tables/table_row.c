#include "io/tables/table_row.h"

#include <stdio.h>
#include <string.h>

#include "base/doubts.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "lattice/columns.h"
#include "lattice/lattice.h"

void row_free(TableRow *row)
{
    text_free(&row->names);
    text_free(&row->cells);
}

static RowEntry entry_of(const char *text)
{
    return (RowEntry){text, strlen(text)};
}

static void append_entry(Text *text, RowEntry entry)
{
    char *const end = text_reserve(text, entry.length + 1);
    if (entry.text)
        memcpy(end, entry.text, entry.length);
    end[entry.length] = '\t';
    end[entry.length + 1] = '\0';
    text->length += entry.length + 1;
}

void row_put(TableRow *row, const char *name, const char *cell)
{
    append_entry(&row->names, entry_of(name));
    append_entry(&row->cells, entry_of(cell));
    /* A quoted cell may hold a tab, which would split it here. */
    for (char *c = row->cells.data + row->cells.length - 1 - strlen(cell); c[1]; c++)
        if (*c == '\t')
            *c = ' ';
}

/* The entry after this one, or after none the first. */
static RowEntry next_entry(const Text *text, RowEntry entry)
{
    const char *const start = entry.text ? entry.text + entry.length + 1 : text->data;
    return start && start < text->data + text->length ? (RowEntry){start, strcspn(start, "\t")}
                                                      : (RowEntry){0};
}

bool row_next(const TableRow *row, RowCell *cell)
{
    *cell = (RowCell){next_entry(&row->names, cell->name), next_entry(&row->cells, cell->value)};
    return cell->name.text;
}

static RowEntry find_cell(const TableRow *row, RowEntry name, const char *suffix)
{
    for (RowCell cell = {0}; row_next(row, &cell);) {
        const RowEntry at = cell.name;
        if (at.length == name.length + strlen(suffix) &&
            !strncmp(at.text, name.text, name.length) &&
            !strncmp(at.text + name.length, suffix, strlen(suffix)))
            return cell.value;
    }
    return (RowEntry){0};
}

void row_append(TableRow *row, const TableRow *more)
{
    for (RowCell cell = {0}; row_next(more, &cell);)
        if (!find_cell(row, cell.name, "").text) {
            append_entry(&row->names, cell.name);
            append_entry(&row->cells, cell.value);
        }
}

bool row_has(const TableRow *row, const char *name)
{
    return find_cell(row, entry_of(name), "").text;
}

bool row_reserves(const TableRow *row, const char *name)
{
    return row_has(row, name) || !strcmp(name, AS_GIVEN) || !strcmp(name, DOUBTS_COLUMN) ||
           (column_role(column_meaning(name)) == ROLE_EXTENT && row_has(row, "size"));
}

TableRow row_split(TableRow *row, RowPlace place)
{
    TableRow tail = {0};
    text_append(&tail.names, row->names.data + place.names, row->names.length - place.names);
    text_append(&tail.cells, row->cells.data + place.cells, row->cells.length - place.cells);
    row->names.length = place.names;
    row->cells.length = place.cells;
    return tail;
}

RowPlace row_end(const TableRow *row)
{
    return (RowPlace){row->names.length, row->cells.length};
}

bool row_lists_as_given(const TableRow *row, const char *name)
{
    SCOPED char *names = row_cell(row, AS_GIVEN);
    for (char *rest = names; rest;)
        if (!strcmp(strsep(&rest, AS_GIVEN_SEPARATOR), name))
            return true;
    return false;
}

char *row_cell(const TableRow *row, const char *name)
{
    const RowEntry cell = find_cell(row, entry_of(name), "");
    return cell.text ? copy_part(cell.text, cell.length) : NULL;
}

void row_put_extent(TableRow *row)
{
    const RowEntry size = find_cell(row, entry_of("size"), "");
    if (!size.text || find_cell(row, entry_of("extent"), "").text ||
        find_cell(row, entry_of("volume"), "").text)
        return;
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*s", (int)size.length, size.text);
    Lattice lattice;
    if (lattice_parse(text, &lattice))
        return;
    number_format_count(text, (uint64_t)lattice_longest_extent(&lattice));
    row_put(row, "extent", text);
    number_format_count(text, lattice.sites);
    row_put(row, "volume", text);
}

/* False if there is no such cell. With `once`, it is not copied a second time. */
static bool copy_cell(const TableRow *from, RowEntry name, const char *suffix, bool once,
                      TableRow *to)
{
    const RowEntry cell = find_cell(from, name, suffix);
    if (cell.text && !(once && find_cell(to, name, suffix).text)) {
        text_append(&to->names, name.text, name.length);
        append_entry(&to->names, entry_of(suffix));
        append_entry(&to->cells, cell);
    }
    return cell.text;
}

static bool refuse_name(const TableRow *row, RowEntry name)
{
    CLEANUP(text_free) Text names = {0};
    text_append(&names, row->names.data, row->names.length);
    Spelling spelling = spelling_of(name.text, name.length);
    spelling_offer(&spelling, "", names.data, "\t");
    return fail("there is no column '%.*s'%s", (int)name.length, name.text,
                *spelling.hint ? spelling.hint : "; leave --columns or --show out to see them all");
}

/* The name after this one in a list with commas. */
static RowEntry next_name(const char *names, RowEntry name)
{
    if (name.text && !name.text[name.length])
        return (RowEntry){0};
    const char *const start = name.text ? name.text + name.length + 1 : names;
    return (RowEntry){start, strcspn(start, ",")};
}

bool row_can_have(const TableRow *row, const ColumnInfo *info)
{
    return !info->is_physical || (row_has(row, "scheme") && row_has(row, "scale"));
}

static void copy_labels(const TableRow *row, TableRow *chosen)
{
    const ColumnInfo *info;
    for (int i = 0; (info = column_at(i)); i++)
        if (info->is_shown && row_can_have(row, info) && !row_lists_as_given(row, info->name))
            copy_cell(row, entry_of(info->name), "", true, chosen);
}

static bool has_given_column(const TableRow *chosen, const TableRow *row)
{
    for (RowCell cell = {0}; row_next(chosen, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        if (row_lists_as_given(row, name))
            return true;
    }
    return false;
}

bool row_choose(const TableRow *row, const char *names, bool with_errors, bool with_labels,
                TableRow *chosen)
{
    if (with_labels)
        copy_labels(row, chosen);
    for (RowEntry name = {0}; (name = next_name(names, name)).text;) {
        if (!copy_cell(row, name, "", with_errors, chosen))
            return refuse_name(row, name);
        if (with_errors)
            copy_cell(row, name, "_err", true, chosen);
        if (with_labels)
            copy_cell(row, name, "_is_bound", true, chosen);
    }
    if (with_labels && has_given_column(chosen, row))
        copy_cell(row, entry_of(AS_GIVEN), "", true, chosen);
    return true;
}

bool row_loses_given_mark(const TableRow *row, const TableRow *chosen)
{
    return has_given_column(chosen, row) && !row_has(chosen, AS_GIVEN);
}

void rows_make_uniform(TableRow *rows, size_t count)
{
    size_t widest = 0;
    for (size_t i = 1; i < count; i++)
        widest = rows[i].names.length > rows[widest].names.length ? i : widest;
    CLEANUP(row_free) TableRow all = {0};
    for (size_t i = 0; i < count; i++) {
        const TableRow *const row = &rows[(widest + i) % count];
        for (RowEntry name = {0}; (name = next_entry(&row->names, name)).text;)
            copy_cell(row, name, "", true, &all);
    }
    for (TableRow *row = rows; row < rows + count; row++) {
        TableRow full = {0};
        for (RowEntry name = {0}; (name = next_entry(&all.names, name)).text;)
            if (!copy_cell(row, name, "", false, &full)) {
                append_entry(&full.names, name);
                append_entry(&full.cells, entry_of("nan"));
            }
        row_free(row);
        *row = full;
    }
}
