#include "limits/sequences.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "drive/expression.h"
#include "lattice/label.h"

enum { FEWEST_ROWS = 3 }; /* for the usual forms */
#define LABEL_NAMES "convention,potential,method,scheme,observable"

void sequences_free(Sequences *sequences)
{
    for (SequenceRow *row = sequences->rows; row < sequences->rows + sequences->row_count; row++) {
        row_free(&row->labels);
        row_free(&row->couplings);
        free(row->values);
    }
    for (size_t i = 0; i < sequences->count; i++)
        row_free(&sequences->items[i].labels);
    free(sequences->rows);
    free(sequences->items);
}

/* A column with an error is a result, such as a tuned mass, and so no label. Numbers are spelt in
 * one way, so that equal ones compare equal. */
static bool add_label(TableReader *table, const char *name, TableRow *labels)
{
    const int column = table_find(table, name);
    SCOPED char *known = row_cell(labels, name);
    if (column < 0 || known || table_is_data(table, name) ||
        table_find_suffixed(table, name, "_err") >= 0)
        return true;
    double value, error;
    const bool is_number = cell_number(table_cell(table, column), &value, &error) != MARK_NONE;
    if (is_number && !table_number(table, column, &value))
        return false;
    row_put(labels, name, is_number ? number_name(value).text : table_cell(table, column));
    return true;
}

static bool add_labels(TableReader *table, const char *names, bool required, TableRow *labels)
{
    SCOPED char *copy = copy_string(names);
    for (char *rest = copy; rest;) {
        const char *const name = strsep(&rest, ",");
        if ((required && !table_require(table, name, NULL)) || !add_label(table, name, labels))
            return false;
    }
    return true;
}

static bool read_labels(TableReader *table, const SequenceOptions *options, SequenceRow *row)
{
    bool ok = add_labels(table, LABEL_NAMES, false, &row->labels) &&
              (!options->by || add_labels(table, options->by, true, &row->labels)) &&
              add_label(table, "kappa", &row->couplings);
    for (Parameter parameter = 0; parameter < PARAMETERS && ok; parameter++)
        ok = add_label(table, parameter_info(parameter)->name, &row->couplings);
    return ok;
}

static bool read_abscissa(TableReader *table, const SequenceOptions *options, SequenceRow *row)
{
    const int size = table_find(table, "size");
    Lattice lattice;
    const bool has_size = size >= 0 && !lattice_parse(table_cell(table, size), &lattice);
    row->dimensions = has_size ? lattice.dimensions : 0;
    Estimate abscissa = {has_size ? (double)lattice_longest_extent(&lattice) : NAN, 0};
    if (options->against
            ? !expression_evaluate(table, options->against, &abscissa)
            : !table_require(table, "size", "name another column with --sizes or --against"))
        return false;
    row->abscissa = abscissa.value;
    return (row->abscissa > 0 && isfinite(row->abscissa)) ||
           (options->against ? table_fail(table, "'%s' must be positive", options->against)
                             : table_fail(table, "the size must be like 20x20"));
}

static bool read_estimate(TableReader *table, const char *name, Estimate *estimate)
{
    CLEANUP(text_free) Text error = {0};
    text_printf(&error, "%s_err", name);
    return table_require(table, name, NULL) &&
           table_require(table, error.data, "each --column needs its error") &&
           table_number(table, table_find(table, name), &estimate->value) &&
           table_number(table, table_find(table, error.data), &estimate->error) &&
           (isnan(estimate->value) ||
            (isfinite(estimate->value + estimate->error) && estimate->error >= 0) ||
            table_fail(table, "'%s' and its error must be finite, and the error not negative",
                       name));
}

static bool read_row(TableReader *table, const SequenceOptions *options, Sequences *sequences)
{
    sequences->rows = grow(sequences->rows, sequences->row_count, sizeof *sequences->rows);
    SequenceRow *const row = &sequences->rows[sequences->row_count++];
    *row = (SequenceRow){.values = allocate((size_t)options->column_count, sizeof(Estimate))};
    bool ok = read_labels(table, options, row) && read_abscissa(table, options, row);
    for (int i = 0; i < options->column_count && ok; i++)
        ok = read_estimate(table, options->columns[i], &row->values[i]);
    return ok;
}

/* Lengths grow and spacings shrink, and in lattice units they lie on either side of 1. */
static bool find_direction(const SequenceOptions *options, Sequences *sequences)
{
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < sequences->row_count; i++) {
        least = fmin(least, sequences->rows[i].abscissa);
        most = fmax(most, sequences->rows[i].abscissa);
    }
    const bool is_spacing = options->against && !strcasecmp(options->against, "spacing");
    sequences->towards = options->towards != TOWARDS_AUTO ? options->towards
                         : is_spacing || most <= 1        ? TOWARDS_ZERO
                         : least >= 1                     ? TOWARDS_INFINITY
                                                          : TOWARDS_AUTO;
    return sequences->towards != TOWARDS_AUTO ||
           fail("'%s' has values on both sides of 1; say with --towards whether it goes to zero or "
                "to infinity",
                options->against);
}

static int compare_cells(const TableRow *a, const TableRow *b)
{
    const int names = strcmp(text_string(&a->names), text_string(&b->names));
    return names ? names : strcmp(text_string(&a->cells), text_string(&b->cells));
}

static int compare_labels(const SequenceRow *a, const SequenceRow *b)
{
    return a->dimensions != b->dimensions ? a->dimensions - b->dimensions
                                          : compare_cells(&a->labels, &b->labels);
}

static int compare_abscissae(const void *first, const void *second)
{
    const double a = ((const SequenceRow *)first)->abscissa,
                 b = ((const SequenceRow *)second)->abscissa;
    return (a > b) - (a < b);
}

static int compare_rows(const void *a, const void *b)
{
    const int labels = compare_labels(a, b),
              couplings = compare_cells(&((const SequenceRow *)a)->couplings,
                                        &((const SequenceRow *)b)->couplings);
    return labels ? labels : couplings ? couplings : compare_abscissae(a, b);
}

static TableRow labels_of_any_method(const TableRow *labels)
{
    TableRow pooled = {0};
    for (RowCell cell = {0}; row_next(labels, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length),
                    *value = row_cell(labels, name);
        row_put(&pooled, name, strcmp(name, "method") ? value : "mixed");
    }
    return pooled;
}

/* auto-ep may choose another method on each lattice. Methods are pooled if no two have a row at the
 * same place, and one of them has too few rows to stand alone. */
static void pool_methods(Sequences *sequences)
{
    SequenceRow *const rows = sequences->rows;
    const size_t count = sequences->row_count;
    SCOPED TableRow *pooled = allocate(count, sizeof *pooled);
    for (size_t i = 0; i < count; i++)
        pooled[i] = labels_of_any_method(&rows[i].labels);
    bool compete = false, is_needed = false;
    for (size_t i = 0; i < count; i++) {
        if (!compare_cells(&pooled[i], &rows[i].labels)) /* it names no method */
            continue;
        size_t own = 0, all = 0;
        for (size_t j = 0; j < count; j++) {
            if (compare_cells(&pooled[i], &pooled[j]))
                continue;
            const bool is_own = !compare_cells(&rows[i].labels, &rows[j].labels);
            all++;
            own += is_own;
            compete = compete || (!is_own && rows[i].abscissa == rows[j].abscissa &&
                                  !compare_cells(&rows[i].couplings, &rows[j].couplings));
        }
        is_needed = is_needed || (own < FEWEST_ROWS && own < all);
    }
    for (size_t i = 0; i < count; i++) {
        row_free(is_needed && !compete ? &rows[i].labels : &pooled[i]);
        rows[i].labels = is_needed && !compete ? pooled[i] : rows[i].labels;
    }
}

static void add_sequence(Sequences *sequences, SequenceRow *rows, size_t count, bool with_couplings)
{
    sequences->items = grow(sequences->items, sequences->count, sizeof *sequences->items);
    Sequence *const sequence = &sequences->items[sequences->count++];
    *sequence = (Sequence){rows, .count = count};
    if (with_couplings)
        row_append(&sequence->labels, &rows->couplings);
    row_append(&sequence->labels, &rows->labels);
    if (sequences->rows->dimensions != sequences->rows[sequences->row_count - 1].dimensions)
        row_put(&sequence->labels, "dimensions", number_name(rows->dimensions).text);
}

static size_t count_same_theory(const SequenceRow *rows, size_t count)
{
    size_t same = 1;
    while (same < count && !compare_cells(&rows->couplings, &rows[same].couplings))
        same++;
    return same;
}

/* The couplings start with the mass, which rises or falls steadily along a line towards a limit. */
static bool mass_is_monotonic(const SequenceRow *rows, size_t count)
{
    size_t rises = 0, falls = 0;
    for (size_t i = 1; i < count; i++) {
        const double step = strtod(text_string(&rows[i].couplings.cells), NULL) -
                            strtod(text_string(&rows[i - 1].couplings.cells), NULL);
        rises += step > 0;
        falls += step < 0;
    }
    return count > 2 && (rises == count - 1 || falls == count - 1);
}

/* Whether the rows follow a line of constant physics, on which each has other couplings. If so,
 * they are left by rising abscissa. */
static bool form_line(SequenceRow *rows, size_t count, bool has_own_abscissa)
{
    for (size_t i = 0; i < count; i++)
        if (count == 1 || count_same_theory(rows + i, count - i) > 1)
            return false;
    qsort(rows, count, sizeof *rows, compare_abscissae);
    return has_own_abscissa || mass_is_monotonic(rows, count);
}

/* Of rows with the same labels. */
static void split_theories(Sequences *sequences, SequenceRow *rows, size_t count,
                           const SequenceOptions *options, Notes *notes)
{
    if (!form_line(rows, count, options->against)) {
        for (size_t first = 0, same; first < count; first += same)
            add_sequence(sequences, rows + first,
                         same = count_same_theory(rows + first, count - first), true);
        return;
    }
    add_sequence(sequences, rows, count, false);
    if (!options->against)
        note_warning(notes, "the mass changes steadily with the size, so the rows are taken for a "
                            "line of constant physics; if they are one, say so with --against N");
}

bool sequences_read(TableReader *table, const SequenceOptions *options, Notes *notes,
                    Sequences *sequences)
{
    while (table_next(table))
        if (!read_row(table, options, sequences))
            return false;
    if (table_failed(table) || !sequences->rows || !find_direction(options, sequences))
        return false;
    SequenceRow *const rows = sequences->rows;
    pool_methods(sequences);
    qsort(rows, sequences->row_count, sizeof *rows, compare_rows);
    for (size_t first = 0, end = 1; first < sequences->row_count; first = end++) {
        while (end < sequences->row_count && !compare_labels(&rows[first], &rows[end]))
            end++;
        split_theories(sequences, rows + first, end - first, options, notes);
    }
    return true;
}

Label sequence_label(const Sequence *sequence)
{
    Label label = {""};
    for (RowCell cell = {0}; row_next(&sequence->labels, &cell);) {
        const size_t used = strlen(label.text);
        snprintf(label.text + used, sizeof label.text - used, "%s%.*s=%.*s", used ? " " : "",
                 (int)cell.name.length, cell.name.text, (int)cell.value.length, cell.value.text);
    }
    return *label.text ? label : (Label){"the input"};
}
