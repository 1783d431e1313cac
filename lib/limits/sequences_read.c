#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "drive/expression.h"
#include "io/tables/table_convention.h"
#include "limits/sequences.h"

static bool is_given(const TableReader *table, const char *name)
{
    const int column = header_find(&table->header, name);
    return column >= 0 && (table->header.columns[column].role & ROLE_GIVEN);
}

static bool read_column(TableReader *table, const char *name, const char *error_name,
                        Estimate *estimate)
{
    const int column = table_find_named(table, name);
    if (column < 0 || !table_number(table, column, &estimate->value))
        return false;
    const int error = table_find_error(table, column);
    if (error < 0 && !error_name)
        return table_fail(table, "there is no column '%s_err'; --error names another", name);
    return error_name || table_number(table, error, &estimate->error);
}

/* Without a name, the error stays as it is. */
static bool read_named_error(TableReader *table, const char *name, Estimate *estimate)
{
    if (!name)
        return true;
    const int column = table_find_named(table, name);
    return column >= 0 && table_number(table, column, &estimate->error);
}

static bool read_estimate(TableReader *table, const SequenceColumn *column, Estimate *estimate)
{
    *estimate = (Estimate){NAN, NAN};
    if (column->is_optional)
        return table_estimate(table, column->name, estimate);
    const bool is_formula = column->may_be_formula && header_find(&table->header, column->name) < 0;
    if (is_formula ? !expression_evaluate(table, column->name, estimate)
                   : !read_column(table, column->name, column->error, estimate))
        return false;
    if (!read_named_error(table, column->error, estimate))
        return false;
    if (isnan(estimate->value) ||
        (isfinite(estimate->value + estimate->error) && estimate->error >= 0))
        return true;
    return table_fail(table, "'%s' and its error must be finite, and the error not negative%s",
                      column->name, is_formula ? "; its columns need their X_err, or --error" : "");
}

static bool read_size(TableReader *table, const SequenceOptions *options, SequenceRow *row)
{
    if (options->is_scan)
        return table_require(table, "size", "--sizes names another, as in --sizes L,L") &&
               table_lattice(table, &row->lattice);
    if (!options->against &&
        !table_require(table, "size", "name another column with --sizes or --against"))
        return false;
    const int size = table_find(table, "size");
    if (size < 0 || lattice_parse(table_cell(table, size), &row->lattice)) {
        row->lattice = (Lattice){0};
        return options->against || table_fail(table, "the size must be like 20x20");
    }
    labels_set(&row->labels, "dimensions", number_name(row->lattice.dimensions).text);
    return true;
}

static bool needs_kappa(const TableReader *table, const SequenceOptions *options)
{
    return options->is_scan && !strcmp(options->against, "kappa") &&
           header_find(&table->header, "kappa") < 0 && table_find(table, "m2") >= 0;
}

/* reweight --convention kappa writes its rows in the standard convention, as every stage does. */
static bool convert_to_kappa(TableReader *table, SequenceRow *row)
{
    Ensemble ensemble;
    CLEANUP(row_free) TableRow cells = labels_row(&row->labels, ROLES_OF_ENSEMBLE);
    if (!table_ensemble(table, &ensemble) || !row_convert(&cells, CONVENTION_KAPPA))
        return false;
    for (RowCell cell = {0}; row_next(&cells, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        SCOPED char *value = copy_part(cell.value.text, cell.value.length);
        labels_set(&row->labels, name, value);
    }
    row->abscissa = (Estimate){strtod(labels_find(&row->labels, "kappa")->value, NULL), NAN};
    return true;
}

static bool read_abscissa(TableReader *table, const SequenceOptions *options, SequenceRow *row)
{
    if (!options->against) {
        row->abscissa = (Estimate){lattice_longest_extent(&row->lattice), NAN};
        return true;
    }
    if (needs_kappa(table, options))
        return convert_to_kappa(table, row);
    if (options->is_scan && !strcmp(options->against, "m2") &&
        !table_require(table, "m2", "--against names the column that is scanned"))
        return false;
    if (!expression_evaluate(table, options->against, &row->abscissa) ||
        !read_named_error(table, options->against_error, &row->abscissa))
        return false;
    if (options->is_scan)
        return isfinite(row->abscissa.value) ||
               table_fail(table, "'%s' must be finite", options->against);
    return (row->abscissa.value > 0 && isfinite(row->abscissa.value)) ||
           table_fail(table, "'%s' must be positive", options->against);
}

/* m² and κ state one mass in two ways. */
static bool follows_abscissa(const LabelCell *cell, const char *against)
{
    if (!against)
        return false;
    if (!strcmp(cell->name, "m2") || !strcmp(cell->name, "kappa"))
        return expression_mentions(against, "m2") || expression_mentions(against, "kappa");
    return expression_mentions(against, cell->name);
}

/* The abscissa and the results tell no sequences apart, even if they have the names of labels. */
static void set_results_aside(const SequenceOptions *options, RowLabels *labels)
{
    for (const SequenceColumn *column = options->columns;
         column < options->columns + options->column_count; column++) {
        if (!column->is_optional)
            labels_remove(labels, column->name);
        if (column->error)
            labels_remove(labels, column->error);
    }
    if (options->against_error)
        labels_remove(labels, options->against_error);
    for (LabelCell *cell = labels->cells; cell < labels->cells + labels->count; cell++)
        if (!(cell->role & (ROLE_GIVEN | ROLE_CHOSEN | ROLE_SIZE)) &&
            (cell->has_error || follows_abscissa(cell, options->against)))
            cell->role = ROLE_RESULT;
}

static bool read_row(TableReader *table, const SequenceOptions *options, Sequences *sequences)
{
    sequences->rows = grow(sequences->rows, sequences->row_count, sizeof *sequences->rows);
    SequenceRow *const row = &sequences->rows[sequences->row_count++];
    *row = (SequenceRow){.values = allocate((size_t)options->column_count, sizeof(Estimate))};
    for (int i = 0; i < options->column_count; i++) {
        if (!read_estimate(table, &options->columns[i], &row->values[i]))
            return false;
        sequences->is_given[i] = is_given(table, options->columns[i].name);
    }
    double is_bound = 0;
    if (!table_number(table, table_find(table, "m_pole_is_bound"), &is_bound))
        return false;
    row->has_bound = is_bound > 0;
    const int phase = table_find(table, "phase");
    row->is_broken = phase >= 0 && !strcmp(table_cell(table, phase), "broken");
    if (!labels_read(table, ROLES_OF_LABELS | ROLE_GIVEN, &row->labels) ||
        !read_size(table, options, row) || !read_abscissa(table, options, row))
        return false;
    sequences->is_given[options->column_count] =
        options->against && is_given(table, options->against);
    set_results_aside(options, &row->labels);
    return true;
}

bool sequences_read(TableReader *table, const SequenceOptions *options, Sequences *sequences)
{
    sequences->is_given = allocate((size_t)options->column_count + 1, sizeof(bool));
    while (table_next(table))
        if (!read_row(table, options, sequences))
            return false;
    return !table_failed(table) && sequences->rows;
}

void sequences_free(Sequences *sequences)
{
    for (size_t i = 0; i < sequences->row_count; i++) {
        labels_free(&sequences->rows[i].labels);
        free(sequences->rows[i].values);
    }
    for (size_t i = 0; i < sequences->count; i++) {
        labels_free(&sequences->items[i].labels);
        free(sequences->items[i].rows);
    }
    free(sequences->rows);
    free(sequences->items);
    free(sequences->is_given);
}
