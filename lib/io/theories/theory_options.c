#include "io/theories/theory_options.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "lattice/action.h"
#include "lattice/columns.h"
#include "lattice/label.h"

void option_size(Command *command, TheoryOptions *options)
{
    option_text(command, "size NxN", &options->size,
                "1 to 4 extents, each at least 2; or several sizes, with commas (20x20)");
}

void option_convention(Command *command, TheoryOptions *options)
{
    option_choice(
        command, "convention " CONVENTION_NAMES, &options->convention,
        "the normalisation of the couplings and fields given; streams, and tables between "
        "stages, stay standard until convert-table (standard)");
    option_list(command, "kappa LIST", &options->kappa, 1e-9, 1e9,
                "hopping parameter, in place of --m2 with --convention kappa");
}

Option *option_parameter(Command *command, TheoryOptions *options, Parameter parameter)
{
    const ParameterInfo *const info = parameter_info(parameter);
    return option_list(command, info->option, &options->values[parameter], info->min, info->max,
                       info->help);
}

void option_theories(Command *command, TheoryOptions *options)
{
    option_text(command, "theories FILE", &options->path,
                "a table with a theory in each row, or - for standard input; options add to it or "
                "override it, and its other columns are carried to the results");
    option_table_sizes(command);
}

void option_theory(Command *command, TheoryOptions *options)
{
    option_size(command, options);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (parameter_is_coupling(parameter))
            option_parameter(command, options, parameter);
    option_theories(command, options);
    option_convention(command, options);
}

void options_read_table(Command *command, TheoryOptions *options)
{
    if (!options->path && command->tables.sizes && !command_option(command, "header"))
        usage_error("--sizes names columns of --theories; a lattice is given with --size");
    if (!options->path)
        return;
    bool reads_input = command->reads_files && !command->files.count;
    for (int i = 0; i < command->files.count; i++)
        reads_input = reads_input || !strcmp(command->files.paths[i], "-");
    if (reads_input && !strcmp(options->path, "-"))
        usage_error("--theories and the data cannot both be on standard input; name a file");
    if (!theory_table_read(options->path, command, (Convention)options->convention,
                           &options->table))
        exit(EXIT_BAD_DATA);
    command->tables.sizes_are_optional = options->table.has_own_sizes;
}

void theory_options_free(TheoryOptions *options)
{
    theory_table_free(&options->table);
}

size_t options_rows(const TheoryOptions *options)
{
    return options->table.count ? options->table.count : 1;
}

TheoryOptions options_of_row(const TheoryOptions *options, size_t row)
{
    TheoryOptions own = *options;
    if (!options->table.count)
        return own;
    TheoryRow *const given = &options->table.rows[row];
    own.table = (TheoryTable){0};
    own.carried = &given->carried;
    own.convention = (int)given->convention;
    own.size = options->size || !*given->size.text ? options->size : given->size.text;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        NumberList *const list = (NumberList *)options_list(&own, parameter);
        if (list->count && own.convention != options->convention)
            usage_error("the table is in the %s convention; give that --convention for the "
                        "options too",
                        convention_name(given->convention));
        if (!list->count && !isnan(given->value[parameter]))
            *list = (NumberList){&given->value[parameter], .count = 1};
    }
    return own;
}

NumberList options_list_or_column(const TheoryOptions *row, NumberList given, const Option *option,
                                  double *value)
{
    SCOPED char *cell = row->carried && !given.count ? row_cell(row->carried, option->name) : NULL;
    if (cell && !(number_parse(cell, value) && *value >= option->min && *value <= option->max))
        usage_error("%s: '%.40s' is no value for --%s", row->path, cell, option->name);
    return cell ? (NumberList){value, .count = 1} : given;
}

static Lattice parse_size(const char *size)
{
    Lattice lattice;
    const char *const defect = lattice_parse(size, &lattice);
    if (defect)
        usage_error("--size: '%s' %s", size, defect);
    return lattice;
}

Lattice options_lattice(const TheoryOptions *options)
{
    if (options->size && strchr(options->size, ','))
        usage_error("--size takes a single size here, such as 20x20");
    return parse_size(options->size ? options->size : "20x20");
}

const NumberList *options_list(const TheoryOptions *options, Parameter parameter)
{
    const bool hopping = options->convention == CONVENTION_KAPPA;
    if (hopping ? options->values[PARAMETER_M2].count : options->kappa.count)
        usage_error("--kappa goes with --convention kappa, and --m2 with the other conventions");
    return hopping && parameter == PARAMETER_M2 ? &options->kappa : &options->values[parameter];
}

size_t options_count(const TheoryOptions *options)
{
    double count = 1;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        count *= (double)list_length(options_list(options, parameter));
    if (count > MAX_ENSEMBLES)
        usage_error("the lists give %.0f combinations, and the limit is %d", count, MAX_ENSEMBLES);
    return (size_t)count;
}

/* `index` is read as a number with one digit for each list. */
Ensemble options_combination(const TheoryOptions *options, size_t index, const Ensemble *otherwise)
{
    double given[PARAMETERS];
    for (Parameter parameter = PARAMETERS; parameter-- > 0;) {
        const NumberList *const list = options_list(options, parameter);
        given[parameter] = list_value(list, index % list_length(list), NAN);
        index /= list_length(list);
    }
    const Convention convention = (Convention)options->convention;
    /* In this convention each of our couplings depends on both. */
    if (convention == CONVENTION_KAPPA && theory_is_known(&otherwise->theory)) {
        const Couplings own = convention_couplings(convention, &otherwise->theory);
        given[PARAMETER_M2] =
            isnan(given[PARAMETER_M2]) ? number_tidy(own.mass) : given[PARAMETER_M2];
        given[PARAMETER_LAMBDA] =
            isnan(given[PARAMETER_LAMBDA]) ? number_tidy(own.lambda) : given[PARAMETER_LAMBDA];
    }
    const double lambda = given[PARAMETER_LAMBDA];
    const Theory theory = convention_theory(convention, otherwise->theory.lattice,
                                            isinf(lambda) ? NAN : given[PARAMETER_M2], lambda);
    given[PARAMETER_M2] = theory.m2;
    given[PARAMETER_LAMBDA] = theory.lambda;
    Ensemble ensemble = *otherwise;
    ensemble.theory.convention = convention;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        if (!isnan(given[parameter]) && parameter_defect(parameter, given[parameter]))
            usage_error("%s", parameter_defect(parameter, given[parameter]));
        const int power = column_meaning(parameter_info(parameter)->name).info->field;
        const double scale = power ? convention_field_scale(convention, &ensemble.theory) : 1;
        if (power && isnan(given[parameter]) && theory_is_known(&otherwise->theory) &&
            convention == CONVENTION_KAPPA)
            given[parameter] = ensemble_get(otherwise, parameter) /
                               pow(convention_field_scale(convention, &otherwise->theory), power);
        if (!isnan(given[parameter]))
            ensemble_set(&ensemble, parameter,
                         power < 0 ? given[parameter] / pow(scale, -power)
                                   : given[parameter] * scale);
    }
    if (convention_defect(convention, &ensemble.theory))
        usage_error("%s", convention_defect(convention, &ensemble.theory));
    return ensemble;
}

static void add_lattice(const TheoryOptions *options, Lattice lattice, EnsembleList *list)
{
    Ensemble usual = ensemble_usual();
    usual.theory.lattice = lattice;
    const size_t count = options_count(options);
    if (list->count + count > MAX_ENSEMBLES)
        usage_error("the lists give more than the limit of %d combinations", MAX_ENSEMBLES);
    list->items = reallocate(list->items, list->count + count, sizeof *list->items);
    list->carried = reallocate(list->carried, list->count + count, sizeof(const TableRow *));
    for (size_t i = 0; i < count; i++) {
        const Ensemble ensemble = options_combination(options, i, &usual);
        if (ensemble_defect(&ensemble))
            usage_error("%s: %s", ensemble_label(&ensemble).text, ensemble_defect(&ensemble));
        list->carried[list->count] = options->carried;
        list->items[list->count++] = ensemble;
    }
}

static void add_row(const TheoryOptions *row, bool needs_mass, EnsembleList *list)
{
    const char *const mass = row->convention == CONVENTION_KAPPA ? "--kappa and " : "--m2 and ";
    if ((needs_mass && !options_list(row, PARAMETER_M2)->count) ||
        !options_list(row, PARAMETER_LAMBDA)->count)
        usage_error("%s--lambda %s needed%s", needs_mass ? mass : "", needs_mass ? "are" : "is",
                    row->path ? ", as options or as columns of --theories" : "");
    SCOPED char *sizes = copy_string(row->size ? row->size : "20x20");
    const size_t first = list->count;
    for (char *rest = sizes; rest;) {
        const Lattice lattice = parse_size(strsep(&rest, ","));
        for (size_t i = first; i < list->count; i += options_count(row))
            if (lattice_equal(&list->items[i].theory.lattice, &lattice))
                usage_error("--size has %s twice; a square is written as 20x20",
                            lattice_name(&lattice).text);
        add_lattice(row, lattice, list);
    }
}

static EnsembleList all_rows(const TheoryOptions *options, bool needs_mass)
{
    EnsembleList list = {0};
    for (size_t i = 0; i < options_rows(options); i++) {
        const TheoryOptions row = options_of_row(options, i);
        add_row(&row, needs_mass, &list);
    }
    return list;
}

EnsembleList options_theories(const TheoryOptions *options)
{
    return all_rows(options, false);
}

EnsembleList options_ensembles(const TheoryOptions *options)
{
    return all_rows(options, true);
}

void options_require_one_component(const Theory *theory, Need need)
{
    const char *const defect = components_defect(theory_components(theory), need);
    if (defect)
        usage_error("%s: %s", theory_label(theory).text, defect);
}

void options_print_ensemble(const Ensemble *ensemble, Text *command)
{
    text_printf(command, " --size %s", lattice_name(&ensemble->theory.lattice).text);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        const ParameterInfo *const info = parameter_info(parameter);
        const double value = ensemble_get(ensemble, parameter);
        if (!isnan(value))
            text_printf(command, " --%.*s %s", (int)strcspn(info->option, " "), info->option,
                        number_name(value).text);
    }
}

void options_print_theory(const Theory *theory, Text *command)
{
    const Ensemble ensemble = ensemble_of_theory(theory);
    options_print_ensemble(&ensemble, command);
}

void ensemble_list_free(EnsembleList *list)
{
    free(list->items);
    free((void *)list->carried);
}
