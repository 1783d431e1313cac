#include "io/tables/table_roles.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "io/tables/table_row.h"

/* A user's column of that name lists none of our names. */
static bool is_list_of_given(const char *cell)
{
    SCOPED char *first = copy_part(cell, strcspn(cell, AS_GIVEN_SEPARATOR));
    return !*cell || !strcmp(cell, "nan") || column_meaning_in_any_case(first).info;
}

static void give_to_user(TableHeader *header, const char *name)
{
    static const char *const suffixes[] = {"", "_err", "_tau"};
    for (int i = 0; i < LENGTH(suffixes); i++) {
        CLEANUP(text_free) Text full = {0};
        text_printf(&full, "%s%s", name, suffixes[i]);
        const int column = header_find(header, full.data);
        if (column >= 0)
            header->columns[column].role = ROLE_GIVEN;
    }
}

static void give_all_to_user(TableHeader *header, const char *names, const char *separator)
{
    SCOPED char *copy = copy_string(names);
    for (char *rest = copy; rest && *rest;)
        give_to_user(header, strsep(&rest, separator));
}

/* Rows of configurations have a traj and no errors. We write no result there, so a column with the
 * name of one is the user's. */
static void give_results_of_configurations_to_user(TableReader *table)
{
    Column *const first = table->header.columns, *const end = first + table->header.count;
    if (table_find(table, "traj") < 0)
        return;
    for (const Column *column = first; column < end; column++)
        if (column->meaning.part == PART_ERROR && column->role == ROLE_RESULT &&
            !(column->meaning.info->role & ROLES_OF_LABELS))
            return;
    for (Column *column = first; column < end; column++)
        if ((column->role & (ROLE_RESULT | ROLE_PLACE | ROLE_METHOD)) ||
            (!strcmp(column->name, "scheme") && !table_is_physical(table)))
            column->role = ROLE_GIVEN;
}

/* Some names are ours only beside several components, or only in physical units. */
static void give_foreign_columns_to_user(TableReader *table)
{
    const bool is_vector = table_find(table, "components") >= 0,
               is_physical = table_is_physical(table);
    Column *const first = table->header.columns;
    for (Column *column = first; column < first + table->header.count; column++) {
        const ColumnInfo *const info = column->meaning.info;
        if (info && ((info->is_of_vector && !is_vector) || (info->is_physical && !is_physical)))
            column->role = ROLE_GIVEN;
    }
}

static bool choose_labels(TableReader *table)
{
    SCOPED char *names = copy_string(table->options.by);
    for (char *rest = names; rest;) {
        const int column = table_find_named(table, strsep(&rest, ","));
        if (column < 0)
            return false;
        table->header.columns[column].role |= ROLE_CHOSEN;
    }
    return true;
}

static bool assign_roles(TableReader *table)
{
    TableHeader *const header = &table->header;
    for (Column *column = header->columns; column < header->columns + header->count; column++)
        column->role = column_role(column->meaning);
    const char *const given = text_string(&table->last_given);
    if (table->given_column >= 0 && is_list_of_given(given)) {
        header->columns[table->given_column].role = ROLE_RESULT;
        give_all_to_user(header, given, AS_GIVEN_SEPARATOR);
    }
    if (table->options.data)
        give_all_to_user(header, table->options.data, ",");
    give_results_of_configurations_to_user(table);
    if (!table_is_physical(table)) /* we write a length only there */
        give_to_user(header, "length");
    give_foreign_columns_to_user(table);
    for (Key key = 0; key < KEYS; key++)
        table->key[key] = table_find(table, table_key_name(key));
    return !table->options.by || choose_labels(table);
}

bool table_update_roles(TableReader *table)
{
    if (table->new_header)
        table->given_column = header_find(&table->header, AS_GIVEN);
    if (table->given_column >= 0) {
        const char *const given = table_cell(table, table->given_column);
        if (strcmp(given, text_string(&table->last_given)) != 0)
            table->new_header = true;
        text_clear(&table->last_given);
        text_printf(&table->last_given, "%s", given);
    }
    return !table->new_header || assign_roles(table);
}
