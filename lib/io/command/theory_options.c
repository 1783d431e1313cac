#include "io/command/theory_options.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "lattice/action.h"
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

void option_theory(Command *command, TheoryOptions *options)
{
    option_size(command, options);
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        if (parameter_is_coupling(parameter))
            option_parameter(command, options, parameter);
    option_convention(command, options);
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
        const int power = parameter_info(parameter)->field_power;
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
    return ensemble;
}

static void add_lattice(const TheoryOptions *options, Lattice lattice, EnsembleList *list)
{
    Ensemble usual = ensemble_usual();
    usual.theory.lattice = lattice;
    const size_t count = options_count(options);
    if (list->count + count > MAX_ENSEMBLES)
        usage_error("the lists give more than the limit of %d combinations", MAX_ENSEMBLES);
    for (size_t i = 0; i < list->count; i += count)
        if (lattice_equal(&list->items[i].theory.lattice, &lattice))
            usage_error("--size has %s twice; a square is written as 20x20",
                        lattice_name(&lattice).text);
    list->items = reallocate(list->items, list->count + count, sizeof *list->items);
    for (size_t i = 0; i < count; i++) {
        const Ensemble ensemble = options_combination(options, i, &usual);
        if (ensemble_defect(&ensemble))
            usage_error("%s: %s", ensemble_label(&ensemble).text, ensemble_defect(&ensemble));
        list->items[list->count++] = ensemble;
    }
}

EnsembleList options_theories(const TheoryOptions *options)
{
    EnsembleList list = {0};
    SCOPED char *sizes = copy_string(options->size ? options->size : "20x20");
    for (char *rest = sizes; rest;)
        add_lattice(options, parse_size(strsep(&rest, ",")), &list);
    return list;
}

EnsembleList options_ensembles(const TheoryOptions *options)
{
    if (!options_list(options, PARAMETER_M2)->count ||
        !options_list(options, PARAMETER_LAMBDA)->count)
        usage_error("--%s and --lambda are needed",
                    options->convention == CONVENTION_KAPPA ? "kappa" : "m2");
    return options_theories(options);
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
}
