#include "io/tables/row_labels.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/tables/carried.h"

void labels_free(RowLabels *labels)
{
    for (size_t i = 0; i < labels->count; i++) {
        free(labels->cells[i].name);
        free(labels->cells[i].value);
    }
    free(labels->cells);
    *labels = (RowLabels){0};
}

static bool comes_before(const LabelCell *a, const LabelCell *b)
{
    return a->info && (!b->info || a->info < b->info);
}

static void insert(RowLabels *labels, LabelCell cell, const char *name, const char *value)
{
    cell.name = copy_string(name);
    cell.value = copy_string(value);
    labels->cells = reallocate(labels->cells, labels->count + 1, sizeof cell);
    size_t place = labels->count++;
    for (; place > 0 && comes_before(&cell, &labels->cells[place - 1]); place--)
        labels->cells[place] = labels->cells[place - 1];
    labels->cells[place] = cell;
}

static bool read_label(TableReader *table, int column, RowLabels *labels)
{
    const Column *const about = &table->header.columns[column];
    const bool is_ours = !(about->role & ROLE_GIVEN);
    const char *const name =
        is_ours && about->meaning.part == PART_VALUE && !strchr(about->meaning.info->name, '#')
            ? about->meaning.info->name
            : about->name;
    const char *const cell = table_cell(table, column);
    LabelCell label = {.role = about->role, .info = is_ours ? about->meaning.info : NULL};
    Lattice lattice;
    double value, error = NAN;
    if ((about->role & ROLE_SIZE) && !lattice_parse(cell, &lattice)) {
        insert(labels, label, name, lattice_name(&lattice).text);
    } else if (cell_number(cell, &value, &error) == MARK_NONE || isnan(value)) {
        insert(labels, label, name, *cell ? cell : "nan");
    } else {
        if (!table_number(table, column, &value) ||
            !table_number(table, table_find_suffixed(table, name, "_err"), &error))
            return false;
        label.has_error = error > 0;
        insert(labels, label, name, number_name(value).text);
    }
    return true;
}

static bool read_given(TableReader *table, int column, RowLabels *labels)
{
    SCOPED char *cell = table_copy_cell(table, column);
    if (cell)
        insert(labels, (LabelCell){.role = ROLE_GIVEN}, table->header.columns[column].name,
               *cell ? cell : "nan");
    return cell;
}

static bool is_error_of_label(const Column *column)
{
    return column->meaning.part == PART_ERROR && column->meaning.info &&
           (column->meaning.info->role & ROLES_OF_LABELS);
}

bool labels_read(TableReader *table, Role roles, RowLabels *labels)
{
    bool ok = true;
    for (int column = 0; column < table->header.count && ok; column++) {
        const Column *const about = &table->header.columns[column];
        if (about->role == ROLE_RESULT && !strcmp(about->name, DOUBTS_COLUMN))
            labels->doubts |= doubts_parse(table_cell(table, column));
        if (about->role & roles & ROLES_OF_LABELS)
            ok = read_label(table, column, labels);
        else if ((roles & ROLE_GIVEN) && *about->name &&
                 (about->role == ROLE_GIVEN || is_error_of_label(about)))
            ok = read_given(table, column, labels);
    }
    return ok;
}

LabelCell *labels_find(const RowLabels *labels, const char *name)
{
    for (size_t i = 0; i < labels->count; i++)
        if (!strcmp(labels->cells[i].name, name))
            return &labels->cells[i];
    return NULL;
}

double labels_number(const RowLabels *labels, const char *name)
{
    const LabelCell *const cell = labels_find(labels, name);
    double value;
    return cell && cell->info && number_parse(cell->value, &value) ? value : NAN;
}

static void remove_cell(RowLabels *labels, LabelCell *cell)
{
    free(cell->name);
    free(cell->value);
    memmove(cell, cell + 1, (size_t)(labels->cells + --labels->count - cell) * sizeof *cell);
}

void labels_set(RowLabels *labels, const char *name, const char *value)
{
    const ColumnInfo *const info = column_meaning(name).info;
    for (size_t i = 0; i < labels->count; i++) {
        LabelCell *const cell = &labels->cells[i];
        if (cell->info == info) {
            free(cell->value);
            cell->value = copy_string(value);
            cell->is_disputed = false;
            return;
        }
    }
    insert(labels, (LabelCell){.role = info->role, .info = info}, name, value);
}

void labels_remove(RowLabels *labels, const char *name)
{
    for (size_t i = labels->count; i-- > 0;)
        if (name_is_part_of(labels->cells[i].name, name))
            remove_cell(labels, &labels->cells[i]);
}

void labels_keep(RowLabels *labels, Role roles)
{
    for (size_t i = labels->count; i-- > 0;)
        if (!(labels->cells[i].role & roles))
            remove_cell(labels, &labels->cells[i]);
}

/* A user's column may have the name of one of our labels beside it. */
static LabelCell *find_same(const RowLabels *labels, const char *name, const ColumnInfo *info)
{
    for (size_t i = 0; i < labels->count; i++)
        if (labels->cells[i].info == info && !strcmp(labels->cells[i].name, name))
            return &labels->cells[i];
    return NULL;
}

void labels_add_carried(RowLabels *labels, const char *comments, const Ensemble *ensemble)
{
    CLEANUP(row_free) TableRow carried = carried_find(comments, ensemble);
    for (RowCell cell = {0}; row_next(&carried, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        SCOPED char *value = copy_part(cell.value.text, cell.value.length);
        /* The stage before may have had to rename it. */
        CLEANUP(text_free) Text renamed = {0};
        text_printf(&renamed, GIVEN_PREFIX "%s", name);
        LabelCell *const copy = labels_find(labels, renamed.data);
        if (copy && !strcmp(copy->value, value))
            remove_cell(labels, copy);
        const ColumnMeaning meaning = column_meaning(name);
        LabelCell added = {.role = ROLE_GIVEN};
        if (column_role(meaning) & ROLES_CARRIED)
            added = (LabelCell){.role = meaning.info->role, .info = meaning.info};
        if (!find_same(labels, name, added.info))
            insert(labels, added, name, value);
    }
}

void labels_merge(RowLabels *labels, const RowLabels *other)
{
    labels->doubts |= other->doubts;
    for (size_t i = 0; i < other->count; i++) {
        const LabelCell *const cell = &other->cells[i];
        LabelCell *const same = find_same(labels, cell->name, cell->info);
        if (!same)
            insert(labels, *cell, cell->name, cell->value);
        else if (cell->is_disputed || strcmp(same->value, cell->value) != 0)
            same->is_disputed = true;
    }
}

bool labels_are_disputed(const RowLabels *labels, Role roles)
{
    for (size_t i = 0; i < labels->count; i++)
        if (labels->cells[i].is_disputed && (labels->cells[i].role & roles))
            return true;
    return false;
}

/* Tables that are joined have nan, or the usual value, where one of them had no such column. */
static bool is_as_if_absent(const LabelCell *cell)
{
    return cell_is_missing(cell->value) ||
           (cell->info && cell->info->usual && !strcmp(cell->value, cell->info->usual));
}

void labels_describe(const RowLabels *labels, Role roles, Text *words)
{
    for (size_t i = 0; i < labels->count; i++) {
        const LabelCell *const cell = &labels->cells[i];
        if ((cell->role & roles) && !cell->is_disputed && !is_as_if_absent(cell)) {
            text_append(words, " ", words->length > 0);
            text_append(words, cell->name, strlen(cell->name));
            text_append(words, "=", 1);
            text_append(words, cell->value, strlen(cell->value));
        }
    }
}

int labels_compare(const RowLabels *a, const RowLabels *b, Role roles)
{
    CLEANUP(text_free) Text first = {0};
    CLEANUP(text_free) Text second = {0};
    labels_describe(a, roles, &first);
    labels_describe(b, roles, &second);
    return strcmp(text_string(&first), text_string(&second));
}

/* Equal errors of values that differ say nothing. */
static bool is_part_of_disputed(const RowLabels *labels, const LabelCell *cell)
{
    for (size_t i = 0; i < labels->count; i++) {
        const LabelCell *const other = &labels->cells[i];
        if (other->is_disputed && (other == cell || (strcmp(other->name, cell->name) != 0 &&
                                                     name_is_part_of(cell->name, other->name))))
            return true;
    }
    return false;
}

TableRow labels_row(const RowLabels *labels, Role roles)
{
    TableRow row = {0};
    for (size_t i = 0; i < labels->count; i++) {
        const LabelCell *const cell = &labels->cells[i];
        const Role role = cell->role & ROLE_GIVEN ? ROLE_GIVEN : cell->role;
        if ((role & roles) && !is_part_of_disputed(labels, cell))
            row_put(&row, cell->name, cell->value);
    }
    return row;
}
