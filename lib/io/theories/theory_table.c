#include "io/theories/theory_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"
#include "io/tables/table_reader.h"
#include "lattice/convention.h"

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
    if ((isnan(*value) && info->is_optional) ||
        (!option && *value == (info->is_whole_number ? info->neutral : info->usual)))
        return true;
    if (!option)
        return table_fail(table, "%s takes no %s; remove that column, or this row", command->name,
                          name);
    return (*value >= option->min && *value <= option->max) ||
           table_fail(table, "'%s' is %.40s, and must be from %s to %s", name,
                      table_cell(table, column), number_name(option->min).text,
                      number_name(option->max).text);
}

/* The tools write these two beside a size, so there they are not the user's. */
static bool restates_size(TableReader *table, int column)
{
    const int size = table_find(table, "size");
    Lattice lattice;
    double value, error;
    return table->header.columns[column].role == ROLE_EXTENT && size >= 0 &&
           !lattice_parse(table_cell(table, size), &lattice) &&
           cell_number(table_cell(table, column), &value, &error) != MARK_NONE &&
           (value == lattice_longest_extent(&lattice) || value == (double)lattice.sites);
}

static const Option *option_for_column(const Command *command, const char *name)
{
    for (int i = 0; i < command->option_count; i++)
        if (!strcasecmp(command->options[i].name, name))
            return &command->options[i];
    return NULL;
}

static bool carry(TableReader *table, const Command *command, int column, TableRow *carried)
{
    const Column *const about = &table->header.columns[column];
    const bool is_list_of_given = column == table->given_column && about->role != ROLE_GIVEN;
    if (!*about->name || is_list_of_given || column == table_find(table, "convention") ||
        restates_size(table, column))
        return true;
    /* What a tool will look for by its name gets our spelling. */
    SCOPED char *name = copy_string(about->name);
    const Option *const option = option_for_column(command, name);
    if ((option && option->has_column) ||
        (about->meaning.info && (about->meaning.info->role & (ROLES_CARRIED | ROLES_OF_THEORY))))
        column_respell(name);
    SCOPED char *cell = table_copy_cell(table, column);
    if (cell)
        row_put(carried, name, *cell ? cell : "nan");
    return cell;
}

static bool read_row(TableReader *table, const Command *command, TheoryRow *row)
{
    SCOPED bool *is_used = allocate((size_t)table->header.count, sizeof *is_used);
    if (table_is_physical(table) && !command_option(command, "scale"))
        return table_fail(table, "these couplings are the continuum's; bare-couplings gives a "
                                 "lattice's for them");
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
        ok = is_used[column] || carry(table, command, column, &row->carried);
    }
    return ok && (names_theory || table_fail(table, "no column names a theory; the first line "
                                                    "should have size, m2 and lambda"));
}

/* Other people's names for the columns of a theory. */
static const struct {
    const char *theirs, *ours;
} synonyms[] = {{"J", "source"},   {"h", "source"},    {"eta", "sextic"}, {"L", "size"},
                {"N", "size"},     {"Lx", "size"},     {"Nx", "size"},    {"Ls", "size"},
                {"Ns", "size"},    {"Lt", "size"},     {"Nt", "size"},    {"lattice", "size"},
                {"sites", "size"}, {"extent", "size"}, {"volume", "size"}};

/* The column that one of this name may be meant for, where the table lacks that; or NULL. */
static const char *intended_name(const TableReader *table, const char *name)
{
    const char *intended = NULL;
    for (Key key = 0; key < KEY_SEED; key++)
        if (spelling_is_a_slip(name, table_key_name(key)))
            intended = table_key_name(key);
    for (int i = 0; i < LENGTH(synonyms); i++)
        if (!strcasecmp(name, synonyms[i].theirs) && strcmp(name, "n") != 0)
            intended = synonyms[i].ours;
    return intended && table_find(table, intended) < 0 ? intended : NULL;
}

/* A carried column that looks like a setting would stand beside a run that did not use it. */
static void warn_of_unused(const TableReader *table, const Command *command,
                           const TableRow *carried)
{
    const bool has_default_size = command_option(command, "size") && !command_has(command, "size");
    for (RowCell cell = {0}; row_next(carried, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        const char *const intended = intended_name(table, name);
        const Option *const option = option_for_column(command, name);
        const bool is_size = intended && !strcmp(intended, "size");
        if (is_size && has_default_size)
            warning("--theories: the column '%.40s' is only carried along, and the lattice is "
                    "20x20; if it is the extent of a square, give --sizes %.40s,%.40s",
                    name, name, name);
        else if (intended && !is_size)
            warning("--theories: the column '%.40s' is only carried along; did you mean '%s'?",
                    name, intended);
        else if (option && !option->has_column && !strcmp(option->name, "temperature"))
            warning("--theories: the column '%s' is only carried along, and does not set "
                    "--temperature; --temperatures %s would",
                    name, name);
        else if (option && !option->has_column && strlen(name) > 1)
            warning("--theories: the column '%.40s' is only carried along, and does not set --%s",
                    name, option->name);
    }
}

bool theory_table_read(const char *path, const Command *command, Convention convention,
                       TheoryTable *table)
{
    SCOPED char *name = copy_string(path);
    const TableOptions options = {.header_line = -1,
                                  .sizes = command->tables.sizes,
                                  .sizes_are_optional = command_option(command, "header")};
    CLEANUP(table_reader_close) TableReader reader;
    table_reader_open(&reader, (FileList){&name, 1}, &options);
    for (bool ok = true; ok && table_next(&reader);) {
        table->rows = grow(table->rows, table->count, sizeof *table->rows);
        table->rows[table->count] = (TheoryRow){.convention = convention};
        ok = read_row(&reader, command, &table->rows[table->count++]);
        table->has_own_sizes = table->has_own_sizes || reader.header.size_axes > 0;
        if (ok && table->count == 1)
            warn_of_unused(&reader, command, &table->rows->carried);
    }
    return !table_failed(&reader);
}

void theory_table_free(TheoryTable *table)
{
    for (size_t i = 0; i < table->count; i++)
        row_free(&table->rows[i].carried);
    free(table->rows);
}
