#include "io/table_writer.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/table_reader.h"
#include "io/table_view.h"

enum { BUFFER_BYTES = 1 << 17, MAX_PROVENANCE_BYTES = 1 << 16 };

bool table_writer_open(TableWriter *table, const Command *command)
{
    *table = (TableWriter){.command = command};
    return output_open(&table->output, command->output);
}

void table_add_provenance(TableWriter *table, const char *lines)
{
    SCOPED char *copy = copy_string(lines);
    for (char *rest = copy, *line; (line = strsep(&rest, "\n"));) {
        for (char *c = line; *c; c++)
            if ((unsigned char)*c < ' ')
                *c = ' ';
        if (!*line || table->provenance.length > MAX_PROVENANCE_BYTES ||
            text_has_line(&table->provenance, line))
            continue;
        text_printf(&table->provenance, "%s\n", line);
        text_printf(&table->pending, "# %s\n", line);
    }
}

static void append_entry(Text *text, const char *entry)
{
    const size_t length = strlen(entry);
    char *const end = text_reserve(text, length + 1);
    memcpy(end, entry, length + 1);
    end[length] = '\t';
    text->length += length + 1;
}

void table_put_text(TableWriter *table, const char *name, const char *text)
{
    append_entry(&table->row.names, name);
    append_entry(&table->row.cells, text);
}

/* Numbers are formatted in place, between these two calls. */
static char *begin_cell(TableWriter *table, const char *name)
{
    append_entry(&table->row.names, name);
    return text_reserve(&table->row.cells, NUMBER_SIZE);
}

static void end_cell(TableWriter *table, size_t length)
{
    Text *const cells = &table->row.cells;
    cells->data[cells->length + length] = '\t';
    cells->length += length + 1;
}

void table_put_count(TableWriter *table, const char *name, uint64_t count)
{
    end_cell(table, number_format_count(begin_cell(table, name), count));
}

void table_put_number(TableWriter *table, const char *name, double value)
{
    end_cell(table, number_format(begin_cell(table, name), value));
}

void table_put_parameter(TableWriter *table, const char *name, double value)
{
    end_cell(table, number_format_exact(begin_cell(table, name), value));
}

void table_put_rough(TableWriter *table, const char *name, const char *suffix, double value)
{
    text_printf(&table->row.names, "%s", name);
    char *const cell = begin_cell(table, suffix);
    end_cell(table, (size_t)sprintf(cell, "%.6g", isnan(value) ? NAN : value + 0.0));
}

void table_put_estimate(TableWriter *table, const char *name, double value, double error)
{
    /* An error this small is near the last of 15 digits. */
    (error < 1e-12 * fabs(value) ? table_put_parameter : table_put_number)(table, name, value);
    table_put_rough(table, name, "_err", isnan(value) ? NAN : error);
}

void table_put_ensemble(TableWriter *table, const Ensemble *ensemble)
{
    if (ensemble->theory.lattice.dimensions)
        table_put_text(table, "size", lattice_name(&ensemble->theory.lattice).text);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (!isnan(ensemble_get(ensemble, parameter)))
            table_put_parameter(table, parameter_info(parameter)->name,
                                ensemble_get(ensemble, parameter));
}

void table_put_theory(TableWriter *table, const Theory *theory)
{
    const Ensemble ensemble = ensemble_of_theory(theory);
    table_put_ensemble(table, &ensemble);
}

void table_keep_cells(TableWriter *table)
{
    table->kept_names = table->row.names.length;
    table->kept_cells = table->row.cells.length;
}

void table_forget_cells(TableWriter *table)
{
    table->row.names.length = table->row.cells.length = 0;
    table_keep_cells(table);
}

static bool flush(TableWriter *table)
{
    CLEANUP(text_free) Text view = {0};
    if (table->output.is_terminal && table->buffer.length) {
        table_view(table->buffer.data, &view);
        text_clear(&table->header); /* each screenful gets its own */
    }
    const Text *const text = table->output.is_terminal ? &view : &table->buffer;
    const bool written = output_write(&table->output, text->data, text->length);
    text_clear(&table->buffer);
    return written;
}

static void append_line(Text *buffer, const Text *entries)
{
    text_append(buffer, entries->data, entries->length);
    buffer->data[buffer->length - 1] = '\n';
}

static void append_comments(TableWriter *table)
{
    if (table->notes.unfiled.length)
        table_add_provenance(table, table->notes.unfiled.data);
    if (table->pending.length && !table->output.is_terminal)
        text_append(&table->buffer, table->pending.data, table->pending.length);
    text_clear(&table->notes.unfiled);
    text_clear(&table->pending);
}

static bool append_row(TableWriter *table, const TableRow *row)
{
    if (row->names.length != table->header.length ||
        memcmp(row->names.data, table->header.data, row->names.length) != 0) {
        if (table->output.is_terminal && !flush(table))
            return false;
        text_clear(&table->header);
        text_append(&table->header, row->names.data, row->names.length);
        append_line(&table->buffer, &row->names);
    }
    if (!table->started) {
        CLEANUP(text_free) Text line = {0};
        command_record(table->command, &line);
        table_add_provenance(table, line.data);
        table->started = true;
    }
    append_comments(table);
    append_line(&table->buffer, &row->cells);
    return table->buffer.length < BUFFER_BYTES || flush(table);
}

static void row_free(TableRow *row)
{
    text_free(&row->names);
    text_free(&row->cells);
}

/* Copies the cell named name[0 .. length) + suffix, if the row has it. */
static bool copy_cell(const TableRow *from, const char *name, size_t length, const char *suffix,
                      TableRow *to)
{
    const char *cell = from->cells.data;
    for (const char *at = from->names.data; at < from->names.data + from->names.length;) {
        const size_t name_size = strcspn(at, "\t"), cell_size = strcspn(cell, "\t");
        if (name_size == length + strlen(suffix) && !strncmp(at, name, length) &&
            !strncmp(at + length, suffix, strlen(suffix))) {
            text_append(&to->names, at, name_size + 1);
            text_append(&to->cells, cell, cell_size + 1);
            return true;
        }
        at += name_size + 1;
        cell += cell_size + 1;
    }
    return false;
}

static bool append_chosen_columns(TableWriter *table)
{
    CLEANUP(row_free) TableRow chosen = {0};
    for (const char *name = table->command->columns;; name++) {
        const size_t length = strcspn(name, ",");
        table->bad_usage = !copy_cell(&table->row, name, length, "", &chosen);
        if (table->bad_usage)
            return fail("--columns: there is no column '%.*s'; leave --columns out to see them all",
                        (int)length, name);
        if (table->output.is_terminal)
            copy_cell(&table->row, name, length, "_err", &chosen);
        name += length;
        if (!*name)
            return append_row(table, &chosen);
    }
}

bool table_end_row(TableWriter *table)
{
    const bool written =
        table->command->columns ? append_chosen_columns(table) : append_row(table, &table->row);
    table->row.names.length = table->kept_names;
    table->row.cells.length = table->kept_cells;
    return written;
}

bool table_goes_on(TableWriter *table, bool item_succeeded)
{
    table->item_failed = table->item_failed || !item_succeeded;
    table_forget_cells(table);
    return !table->output.failed && !table->bad_usage;
}

int table_writer_close(TableWriter *table, bool complete)
{
    complete = complete && (table->started || !table->item_failed);
    if (table->started)
        append_comments(table);
    if (!complete && table->started && !table->output.is_terminal)
        text_printf(&table->buffer, "%s\n", TABLE_INCOMPLETE);
    flush(table);
    complete = output_close(&table->output, complete) && !table->item_failed;
    notes_close(&table->notes);
    row_free(&table->row);
    text_free(&table->header);
    text_free(&table->provenance);
    text_free(&table->pending);
    text_free(&table->buffer);
    return complete ? 0 : table->bad_usage ? EXIT_BAD_USAGE : EXIT_BAD_DATA;
}
