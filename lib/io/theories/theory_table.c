#include "io/theories/theory_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "io/tables/table_reader.h"
#include "lattice/convention.h"
#include "lattice/scaling.h"

static bool read_convention(TableReader *table, const Command *command, Convention *convention)
{
    const int column = table_find(table, "convention");
    if (column < 0)
        return true;
    const Convention asked = *convention;
    for (*convention = 0; *convention <= CONVENTION_FLOW; ++*convention)
        if (!strcmp(table_cell(table, column), convention_name(*convention)))
            return *convention == asked || !command_has(command, "convention") ||
                   table_fail(table, "this row's convention is not that of --convention");
    return table_fail(table, "the convention '%.40s' is not one of " CONVENTION_NAMES,
                      table_cell(table, column));
}

/* Marks the column as used, unless it is to be carried. */
static bool read_parameter(TableReader *table, const Command *command, Parameter parameter,
                           TheoryRow *row, bool *is_used)
{
    const ParameterInfo *const info = parameter_info(parameter);
    const bool is_kappa = parameter == PARAMETER_M2 && row->convention == CONVENTION_KAPPA;
    const char *const name = is_kappa ? "kappa" : info->name;
    SCOPED char *option_name = copy_part(info->option, strcspn(info->option, " "));
    const Option *const option = command_option(command, is_kappa ? name : option_name);
    const int column = table_find(table, name);
    double *const value = &row->value[parameter];
    *value = NAN;
    if (column < 0 || (!option && parameter == PARAMETER_M2))
        return true;
    is_used[column] = true;
    if ((*table_cell(table, column) || !info->is_optional) && !table_number(table, column, value))
        return false;
    if ((isnan(*value) && info->is_optional) || (!option && *value == info->usual))
        return true;
    if (!option)
        return table_fail(table, "%s takes no %s; remove that column, or this row", command->name,
                          name);
    return (*value >= option->min && *value <= option->max) ||
           table_fail(table, "'%s' is %.40s, and must be from %s to %s", name,
                      table_cell(table, column), number_name(option->min).text,
                      number_name(option->max).text);
}

/* A number in another's style, such as 1,5 or 0.41(3), is carried in ours. */
static bool carry(TableReader *table, int column, TableRow *carried)
{
    SCOPED char *name = copy_string(table->header.columns[column].name);
    scaling_respell(name);
    const char *cell = table_cell(table, column);
    char text[NUMBER_SIZE];
    double value, error;
    if (!number_parse(cell, &value) && cell_number(cell, &value, &error) != MARK_NONE) {
        if (!table_number(table, column, &value))
            return false;
        number_format_exact(text, value);
        cell = text;
    }
    if (*name && !word_is_listed(" size convention extent volume ", name, strlen(name)))
        row_put(carried, name, *cell ? cell : "nan");
    return true;
}

static bool read_row(TableReader *table, const Command *command, TheoryRow *row)
{
    SCOPED bool *is_used = allocate((size_t)table->header.count, sizeof *is_used);
    Lattice lattice;
    if (table_find(table, "size") >= 0) {
        if (!table_lattice(table, &lattice))
            return false;
        row->size = lattice_name(&lattice);
        is_used[table_find(table, "size")] = true;
    }
    bool ok = read_convention(table, command, &row->convention);
    for (Parameter parameter = 0; parameter < PARAMETERS && ok; parameter++)
        ok = read_parameter(table, command, parameter, row, is_used);
    if (row->convention == CONVENTION_KAPPA && table_find(table, "m2") >= 0)
        is_used[table_find(table, "m2")] = true; /* it only restates κ */
    bool names_theory = false;
    for (int column = 0; column < table->header.count && ok; column++) {
        names_theory = names_theory || is_used[column];
        ok = is_used[column] || carry(table, column, &row->carried);
    }
    return ok && (names_theory || table_fail(table, "no column names a theory; the first line "
                                                    "should have size, m2 and lambda"));
}

/* A misspelt column would be carried, and its coupling silently left at the default. */
static void warn_of_misspelling(TableReader *table)
{
    for (int column = 0; column < table->header.count; column++)
        for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
            const char *const given = table->header.columns[column].name,
                              *const known = parameter_info(parameter)->name;
            if (table_find(table, known) < 0 &&
                (spelling_is_a_slip(given, known) ||
                 (parameter == PARAMETER_SEXTIC && !strcasecmp(given, "eta"))))
                warning("--theories: the column '%.40s' is only carried along; did you mean '%s'?",
                        given, known);
        }
}

bool theory_table_read(const char *path, const Command *command, Convention convention,
                       TheoryTable *table)
{
    SCOPED char *name = copy_string(path);
    CLEANUP(table_reader_close) TableReader reader;
    table_reader_open(&reader, (FileList){&name, 1}, NULL);
    for (bool ok = true; ok && table_next(&reader);) {
        if (table->count == 0)
            warn_of_misspelling(&reader);
        table->rows = grow(table->rows, table->count, sizeof *table->rows);
        table->rows[table->count] = (TheoryRow){.convention = convention};
        ok = read_row(&reader, command, &table->rows[table->count++]);
    }
    return !table_failed(&reader);
}

void theory_table_free(TheoryTable *table)
{
    for (size_t i = 0; i < table->count; i++)
        row_free(&table->rows[i].carried);
    free(table->rows);
}
