#include "continuum/continuum_options.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"

void option_continuum(Command *command, ContinuumOptions *options)
{
    option_list(command, "dimensions D", &options->dimensions, 1, MAX_DIMENSIONS, "1, 2 or 3")
        ->has_column = true;
    option_parameter(command, &options->theory, PARAMETER_M2)->help =
        "the mass squared, in MS-bar at the scale";
    option_parameter(command, &options->theory, PARAMETER_LAMBDA)->help =
        "the coefficient of phi^4/24";
    option_parameter(command, &options->theory, PARAMETER_SEXTIC)->help =
        "must be 0, since only the quartic's counterterms are known";
    option_parameter(command, &options->theory, PARAMETER_COMPONENTS);
    option_list(command, "cubic LIST", &options->cubic, -MAX_COUPLING, MAX_COUPLING,
                "the coefficient of phi^3/6 (0)")
        ->has_column = true;
    option_parameter(command, &options->theory, PARAMETER_SOURCE)->help =
        "the coefficient of -phi (0)";
    option_list(command, "scale MU", &options->scale, LEAST_SCALE, MAX_COUPLING,
                "the renormalisation scale, which one dimension does not have")
        ->has_column = true;
    options->temperature_option =
        option_list(command, "temperature LIST", &options->temperature, 0, MAX_COUPLING,
                    "the inverse of the extent in time, which is one of the dimensions (0)");
    option_theories(command, &options->theory);
    option_text(command, "temperatures COLUMN", &options->temperature_column,
                "take the temperature from this column of --theories");
}

void continuum_options_free(ContinuumOptions *options)
{
    theory_options_free(&options->theory);
}

/* A table of one dimension's theories has nan for the scale. */
static NumberList list_of(const Command *command, const TheoryOptions *row, const char *name,
                          NumberList given, double *room)
{
    SCOPED char *cell = row->carried ? row_cell(row->carried, name) : NULL;
    return cell && !strcmp(cell, "nan")
               ? given
               : options_list_or_column(row, given, command_option(command, name), room);
}

/* Couplings are often listed against the temperature of some other theory, so no column is taken
 * for ours unless it is named. */
static NumberList temperatures_of(const ContinuumOptions *options, const TheoryOptions *row,
                                  double *room)
{
    const char *const name = options->temperature_column;
    if (!name)
        return options->temperature;
    if (options->temperature.count)
        usage_error("give either --temperature or --temperatures");
    SCOPED char *cell = row->carried ? row_cell(row->carried, name) : NULL;
    if (!cell)
        usage_error("--temperatures: --theories has no column '%.40s'", name);
    if (!(number_parse(cell, room) && *room >= 0 && *room <= MAX_COUPLING))
        usage_error("%s: '%.40s' is no temperature", row->path, cell);
    return (NumberList){room, .count = 1};
}

static void add_row(const Command *command, const ContinuumOptions *options,
                    const TheoryOptions *row, ContinuumItem **items, size_t *count)
{
    double room[4];
    const NumberList dimensions = list_of(command, row, "dimensions", options->dimensions, room),
                     cubic = list_of(command, row, "cubic", options->cubic, room + 1),
                     scale = list_of(command, row, "scale", options->scale, room + 2),
                     temperature = temperatures_of(options, row, room + 3);
    if (dimensions.count != 1 || *dimensions.values != round(*dimensions.values))
        usage_error("--dimensions is needed, as one whole number");
    if (scale.count > 1)
        usage_error("--scale takes one value");
    if (!row->values[PARAMETER_M2].count || !row->values[PARAMETER_LAMBDA].count ||
        row->convention != CONVENTION_STANDARD || row->size)
        usage_error("a continuum theory needs --m2 and --lambda, and has no size or convention");
    const size_t cubics = list_length(&cubic), temperatures = list_length(&temperature),
                 total = options_count(row) * cubics * temperatures;
    if (*count + total > MAX_ENSEMBLES)
        usage_error("the lists give more than the limit of %d combinations", MAX_ENSEMBLES);
    const Ensemble usual = ensemble_usual();
    for (size_t i = 0; i < total; i++) {
        const Ensemble given = options_combination(row, i / temperatures / cubics, &usual);
        if (given.theory.sextic != 0)
            usage_error(NO_CONTINUUM_SEXTIC);
        if (given.theory.lambda < 0)
            usage_error("--lambda must not be negative");
        const Continuum theory = {
            .dimensions = (int)*dimensions.values,
            .m2 = given.theory.m2,
            .lambda = given.theory.lambda,
            .cubic = list_value(&cubic, i / temperatures % cubics, 0),
            .source = given.source,
            .scale = *dimensions.values > 1 ? list_value(&scale, 0, NAN) : NAN,
            .other_components = theory_components(&given.theory) - 1,
            .temperature = list_value(&temperature, i % temperatures, 0) + 0.0};
        if (continuum_defect(&theory))
            usage_error("%s", continuum_defect(&theory));
        *items = grow(*items, *count, sizeof **items);
        (*items)[(*count)++] = (ContinuumItem){theory, row->carried};
    }
}

ContinuumItem *options_continua(Command *command, ContinuumOptions *options, size_t *count)
{
    ContinuumItem *items = NULL;
    *count = 0;
    options->temperature_option->has_column =
        options->temperature_column && !strcmp(options->temperature_column, "temperature");
    options_read_table(command, &options->theory);
    for (size_t i = 0; i < options_rows(&options->theory); i++) {
        const TheoryOptions row = options_of_row(&options->theory, i);
        add_row(command, options, &row, &items, count);
    }
    return items;
}

/* Whether a carried cell has gone into the theory, and so is not the user's to keep. */
static bool is_consumed(const Command *command, const char *name, const char *value,
                        bool is_inverse)
{
    const ColumnMeaning meaning = column_meaning(name);
    if (!meaning.info)
        return false;
    if (meaning.part == PART_ERROR) /* that of a lattice's coupling */
        return meaning.info->role & (ROLE_COUPLING | ROLE_KAPPA);
    if (!strcmp(name, "scheme"))
        return !strcmp(value, continuum_scheme(1)) || !strcmp(value, continuum_scheme(2));
    if (!strcmp(name, "temperature"))
        return command_option(command, name)->has_column;
    if (!strcmp(name, "spacing"))
        return is_inverse;
    return !strcmp(name, "dimensions") || !strcmp(name, "cubic") || !strcmp(name, "scale");
}

void continuum_carry(TableWriter *table, const TableRow *carried, bool is_inverse)
{
    CLEANUP(row_free) TableRow others = {0};
    for (RowCell cell = {0}; carried && row_next(carried, &cell);) {
        SCOPED char *name = copy_part(cell.name.text, cell.name.length);
        SCOPED char *value = row_cell(carried, name);
        if (!is_consumed(table->command, name, value, is_inverse))
            row_put(&others, name, value);
    }
    table_carry(table, &others);
}

void table_expect_continua(TableWriter *table, const ContinuumItem *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        table->expects[PARAMETER_COMPONENTS] |= items[i].theory.other_components > 0;
}

bool command_has_temperature(const Command *command)
{
    return command_has(command, "temperature") || command_has(command, "temperatures");
}

void table_put_continuum(TableWriter *table, const Continuum *theory)
{
    table_put_count(table, "dimensions", (uint64_t)theory->dimensions);
    table_put_parameter(table, "m2", theory->m2);
    table_put_parameter(table, "lambda", theory->lambda);
    if (table->expects[PARAMETER_COMPONENTS] || theory->other_components > 0)
        table_put_parameter(table, "components", theory->other_components + 1);
    table_put_parameter(table, "cubic", theory->cubic);
    table_put_parameter(table, "source", theory->source);
    table_put_text(table, "scheme", continuum_scheme(theory->dimensions));
    table_put_parameter(table, "scale", theory->scale);
    if (theory->temperature > 0 || command_has_temperature(table->command))
        table_put_parameter(table, "temperature", theory->temperature);
}
