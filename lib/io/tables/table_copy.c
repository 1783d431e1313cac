#include "io/tables/table_copy.h"

#include <string.h>

#include "base/memory.h"

/* A table that has both spellings of a name means two things by them. */
static void respell_names(TableHeader *header)
{
    for (Column *column = header->columns; column < header->columns + header->count; column++) {
        if (column->role & ROLE_GIVEN)
            continue;
        SCOPED char *ours = copy_string(column->name);
        column_respell(ours);
        if (header_find(header, ours) == column - header->columns)
            memcpy(column->name, ours, strlen(ours));
        else
            column->role = ROLE_GIVEN;
    }
}

static bool put_copy(TableReader *input, int column, TableRow *row)
{
    SCOPED char *cell = table_copy_cell(input, column);
    if (cell)
        row_put(row, input->header.columns[column].name, cell);
    return cell;
}

bool table_copy_column(TableReader *input, const OurColumn *column, TableWriter *output)
{
    return put_copy(input, column->index, &output->row);
}

static OurColumn our_column(const TableReader *input, int index)
{
    const Column *const column = &input->header.columns[index];
    const int binned = table_find(input, "column");
    return (OurColumn){
        .index = index,
        .name = column->name,
        .info = column_of_bins(column->meaning.info, binned < 0 ? NULL : table_cell(input, binned)),
        .part = column->meaning.part};
}

static bool stays_as_it_is(const TableReader *input, int index)
{
    return (input->header.columns[index].role & ROLE_GIVEN) ||
           our_column(input, index).info.scaling == SCALING_UNKNOWN;
}

static bool is_list_of_given(const TableReader *input, int column)
{
    return column == input->given_column && input->header.columns[column].role != ROLE_GIVEN;
}

/* Adds them to a list with a blank after each name, and before the first. */
static void name_unconverted(const TableReader *input, Text *names)
{
    for (int column = 0; column < input->header.count; column++) {
        const char *const name = input->header.columns[column].name;
        const char *const suffix = strrchr(name, '_');
        if (!*name || (suffix && !strcmp(suffix, "_tau")) || is_list_of_given(input, column) ||
            !stays_as_it_is(input, column))
            continue;
        const ColumnInfo *const info = input->header.columns[column].meaning.info;
        if (info && info->is_physical) /* it is in no lattice's units */
            continue;
        if (!names->length || !word_is_listed(names->data, name, strlen(name)))
            text_printf(names, names->length ? "%s " : " %s ", name);
    }
}

static bool copy_row(TableReader *input, TableWriter *output, Converter converter)
{
    /* One that has a name of ours is carried, so that it is neither rescaled nor taken for ours. */
    CLEANUP(row_free) TableRow carried = {0};
    bool ok = true;
    for (int index = 0; index < input->header.count && ok; index++) {
        if (is_list_of_given(input, index))
            continue;
        if (stays_as_it_is(input, index)) {
            const bool is_carried =
                input->header.columns[index].meaning.info || index == input->given_column;
            ok = put_copy(input, index, is_carried ? &carried : &output->row);
            continue;
        }
        const OurColumn column = our_column(input, index);
        ok = converter.put_cell(input, &column, converter.context);
    }
    table_carry(output, &carried);
    return ok && table_end_row(output);
}

bool table_copy(TableReader *input, TableWriter *output, Converter converter)
{
    CLEANUP(text_free) Text unconverted = {0};
    size_t known_comments = 0;
    while (table_next(input)) {
        if (input->new_header) {
            respell_names(&input->header);
            name_unconverted(input, &unconverted);
        }
        table_add_provenance(output, text_string(&input->provenance) + known_comments);
        known_comments = input->provenance.length;
        if (!converter.start_row(input, converter.context) || !copy_row(input, output, converter))
            return false;
    }
    if (table_failed(input))
        return false;
    table_add_provenance(output, text_string(&input->provenance) + known_comments);
    if (unconverted.length)
        report("these columns have no known scaling, and are left as they are:%s",
               unconverted.data);
    return true;
}
