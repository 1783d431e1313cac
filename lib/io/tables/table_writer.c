#include "io/tables/table_writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "io/tables/carried.h"
#include "io/tables/table_convention.h"
#include "io/tables/table_reader.h"
#include "io/tables/table_view.h"

enum { BUFFER_BYTES = 1 << 17 };

bool table_writer_open(TableWriter *table, const Command *command)
{
    *table = (TableWriter){.command = command};
    return output_open(&table->output, command->output);
}

void table_check_wanted(const Command *command, const TableRow *carried)
{
    const char *const wanted = command->shown ? command->shown : command->columns;
    SCOPED char *names = copy_string(wanted ? wanted : "");
    for (char *rest = wanted ? names : NULL, *name; (name = strsep(&rest, ","));) {
        if (column_meaning(name).info || !strcmp(name, AS_GIVEN) ||
            (carried && row_has(carried, name)))
            continue;
        Spelling spelling = spelling_of(name, strlen(name));
        for (int i = 0; column_at(i); i++)
            spelling_offer(&spelling, "", column_at(i)->name, "\t");
        usage_error("there is no column '%s'%s", name, spelling.hint);
    }
}

void table_add_provenance(TableWriter *table, const char *lines)
{
    SCOPED char *copy = copy_string(lines);
    for (char *rest = copy, *line; (line = strsep(&rest, "\n"));) {
        for (char *c = line; *c; c++)
            if ((unsigned char)*c < ' ')
                *c = ' ';
        if (!*line || !comment_is_worth_keeping(&table->provenance, line))
            continue;
        text_printf(&table->provenance, "%s\n", line);
        text_printf(&table->pending, "# %s\n", line);
    }
}

void table_put_text(TableWriter *table, const char *name, const char *text)
{
    row_put(&table->row, name, text);
}

/* Numbers are formatted in place, between these two calls. */
static char *begin_cell(TableWriter *table, const char *name)
{
    const size_t length = strlen(name);
    char *const end = text_reserve(&table->row.names, length + 1);
    memcpy(end, name, length + 1);
    end[length] = '\t';
    table->row.names.length += length + 1;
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

void table_expect(TableWriter *table, const Theory *theory)
{
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        table->expects[parameter] =
            table->expects[parameter] ||
            ensemble_has_optional_coupling(&(Ensemble){.theory = *theory}, parameter);
}

void table_put_ensemble(TableWriter *table, const Ensemble *ensemble)
{
    if (ensemble->theory.lattice.dimensions)
        table_put_text(table, "size", lattice_name(&ensemble->theory.lattice).text);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (!isnan(ensemble_get(ensemble, parameter)) || table->expects[parameter])
            table_put_parameter(table, parameter_info(parameter)->name,
                                isnan(ensemble_get(ensemble, parameter))
                                    ? parameter_info(parameter)->neutral
                                    : ensemble_get(ensemble, parameter));
}

void table_put_labels(TableWriter *table, const RowLabels *labels, Role roles)
{
    CLEANUP(row_free) TableRow cells = labels_row(labels, roles);
    row_append(&table->row, &cells);
}

void table_carry(TableWriter *table, const TableRow *columns)
{
    row_free(&table->passed);
    row_free(&table->carried);
    if (columns)
        row_append(&table->carried, columns);
}

void table_pass_on(TableWriter *table, const RowLabels *labels, Role roles)
{
    table_carry(table, NULL);
    table->carried = labels_row(labels, ROLE_GIVEN);
    table->passed = labels_row(labels, roles);
    table->notes.doubts |= labels->doubts;
}

void table_mark_as_given(TableWriter *table, const char *name)
{
    carried_note_name(&table->row, &table->as_given, name);
}

void table_put_theory(TableWriter *table, const Theory *theory)
{
    const Ensemble ensemble = ensemble_of_theory(theory);
    table_put_ensemble(table, &ensemble);
}

void table_keep_cells(TableWriter *table)
{
    table->kept = row_end(&table->row);
}

void table_forget_cells(TableWriter *table)
{
    table->row.names.length = table->row.cells.length = 0;
    text_clear(&table->as_given);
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

/* A reader would take a bare # for the start of a comment, and would strip a cell's own quotes. */
static void append_cells(TableWriter *table, const TableRow *row)
{
    Text *const buffer = &table->buffer;
    if (table->output.is_terminal || (!memchr(row->cells.data, '#', row->cells.length) &&
                                      !memchr(row->cells.data, '"', row->cells.length))) {
        append_line(buffer, &row->cells);
        return;
    }
    for (RowCell cell = {0}; row_next(row, &cell);) {
        const RowEntry text = cell.value;
        const bool is_quoted = *text.text == '"' || memchr(text.text, '#', text.length);
        text_printf(buffer, "%s", is_quoted ? "\"" : "");
        for (const char *c = text.text; c < text.text + text.length; c++)
            text_printf(buffer, "%c%s", *c, is_quoted && *c == '"' ? "\"" : "");
        text_printf(buffer, "%s\t", is_quoted ? "\"" : "");
    }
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
    append_cells(table, row);
    return table->buffer.length < BUFFER_BYTES || flush(table);
}

static bool write_row(TableWriter *table, TableRow *row)
{
    const Command *const command = table->command;
    const char *const names = command->shown ? command->shown : command->columns;
    if (!table->is_long || names)
        row_put_extent(row);
    if (!names)
        return append_row(table, row);
    CLEANUP(row_free) TableRow chosen = {0};
    table->bad_usage = !row_choose(row, names, command->shown || table->output.is_terminal,
                                   command->shown, &chosen);
    if (!table->started && !table->output.is_terminal && row_loses_given_mark(row, &chosen))
        warning("--columns leaves out as_given, so the next tool will take your columns for "
                "ours of the same name");
    return !table->bad_usage && append_row(table, &chosen);
}

static bool hold_row(TableWriter *table)
{
    table->held = grow(table->held, table->held_count, sizeof *table->held);
    TableRow *const row = &table->held[table->held_count++];
    *row = (TableRow){0};
    text_append(&row->names, table->row.names.data, table->row.names.length);
    text_append(&row->cells, table->row.cells.data, table->row.cells.length);
    return true;
}

static bool write_held_rows(TableWriter *table)
{
    bool ok = true;
    rows_make_uniform(table->held, table->held_count);
    for (size_t i = 0; i < table->held_count; i++) {
        ok = ok && write_row(table, &table->held[i]);
        row_free(&table->held[i]);
    }
    free(table->held);
    return ok;
}

/* This column is the newest, and so comes last. */
static void put_doubts(TableWriter *table)
{
    CLEANUP(text_free) Text cell = {0};
    doubts_print(table->notes.doubts, &cell);
    row_put_extent(&table->row);
    row_put(&table->row, DOUBTS_COLUMN, cell.data);
}

bool table_end_row(TableWriter *table)
{
    if (table->converts && !row_convert(&table->row, table->convention))
        return false;
    row_append(&table->row, &table->passed);
    if (table->carried.names.length)
        carried_append(&table->row, &table->carried, &table->as_given);
    if (table->as_given.length)
        row_put(&table->row, AS_GIVEN, table->as_given.data);
    if (table->lists_doubts && !table->is_long)
        put_doubts(table);
    const bool written = table->holds_rows ? hold_row(table) : write_row(table, &table->row);
    table->row.names.length = table->kept.names;
    table->row.cells.length = table->kept.cells;
    text_clear(&table->as_given);
    return written;
}

bool table_goes_on(TableWriter *table, bool item_succeeded)
{
    table->item_failed = table->item_failed || !item_succeeded;
    table->notes.doubts = 0;
    table_forget_cells(table);
    return !table->output.failed && !table->bad_usage;
}

int table_writer_close(TableWriter *table, bool complete)
{
    complete = write_held_rows(table) && complete && (table->started || !table->item_failed);
    if (table->started)
        append_comments(table);
    if (!complete && table->started && !table->output.is_terminal)
        text_printf(&table->buffer, "%s\n", TABLE_INCOMPLETE);
    flush(table);
    complete = output_close(&table->output, complete) && !table->item_failed;
    notes_close(&table->notes);
    row_free(&table->row);
    table_carry(table, NULL);
    text_free(&table->header);
    text_free(&table->as_given);
    text_free(&table->provenance);
    text_free(&table->pending);
    text_free(&table->buffer);
    return complete ? 0 : table->bad_usage ? EXIT_BAD_USAGE : EXIT_BAD_DATA;
}
