#include "io/theory_options.h"

#include <stdlib.h>

#include "base/memory.h"

void option_size(Command *command, TheoryOptions *options)
{
    option_text(command, "size NxN", &options->size, "1 to 4 extents, each at least 2 (20x20)");
}

void option_convention(Command *command, TheoryOptions *options)
{
    option_choice(command, "convention " CONVENTION_NAMES, &options->convention,
                  "the normalisation of the couplings and fields given; tables and streams are "
                  "always in the standard one (standard)");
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
    option_parameter(command, options, PARAMETER_M2);
    option_parameter(command, options, PARAMETER_LAMBDA);
    option_convention(command, options);
}

Lattice options_lattice(const TheoryOptions *options)
{
    Lattice lattice;
    const char *const defect = lattice_parse(options->size ? options->size : "20x20", &lattice);
    if (defect)
        usage_error("--size: '%s' %s", options->size, defect);
    return lattice;
}

/* In the kappa convention, --kappa stands where m² does. */
static const NumberList *list_of(const TheoryOptions *options, Parameter parameter)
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
        count *= (double)list_length(list_of(options, parameter));
    if (count > MAX_ENSEMBLES)
        usage_error("the lists give %.0f combinations, and the limit is %d", count, MAX_ENSEMBLES);
    return (size_t)count;
}

/* `index` is read as a number with one digit for each list. */
Ensemble options_combination(const TheoryOptions *options, size_t index, const Ensemble *otherwise)
{
    double given[PARAMETERS];
    for (Parameter parameter = PARAMETERS; parameter-- > 0;) {
        const NumberList *const list = list_of(options, parameter);
        given[parameter] = list_value(list, index % list_length(list), NAN);
        index /= list_length(list);
    }
    const Convention convention = (Convention)options->convention;
    const double lambda = given[PARAMETER_LAMBDA];
    const Theory theory = convention_theory(convention, otherwise->theory.lattice,
                                            isinf(lambda) ? NAN : given[PARAMETER_M2], lambda);
    given[PARAMETER_M2] = theory.m2;
    given[PARAMETER_LAMBDA] = theory.lambda;
    Ensemble ensemble = *otherwise;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        const int power = parameter_info(parameter)->field_power;
        const double scale = power ? convention_field_scale(convention, &ensemble.theory) : 1;
        if (!isnan(given[parameter]))
            ensemble_set(&ensemble, parameter,
                         power < 0 ? given[parameter] / scale : given[parameter] * scale);
    }
    return ensemble;
}

EnsembleList options_theories(const TheoryOptions *options)
{
    Ensemble usual = ensemble_usual();
    usual.theory.lattice = options_lattice(options);
    const EnsembleList list = {allocate(options_count(options), sizeof *list.items),
                               options_count(options)};
    for (size_t i = 0; i < list.count; i++) {
        list.items[i] = options_combination(options, i, &usual);
        const char *const defect = ensemble_defect(&list.items[i]);
        if (defect)
            usage_error("%s: %s", ensemble_label(&list.items[i]).text, defect);
    }
    return list;
}

EnsembleList options_ensembles(const TheoryOptions *options)
{
    if (!list_of(options, PARAMETER_M2)->count || !list_of(options, PARAMETER_LAMBDA)->count)
        usage_error("--%s and --lambda are needed",
                    options->convention == CONVENTION_KAPPA ? "kappa" : "m2");
    return options_theories(options);
}

void ensemble_list_free(EnsembleList *list)
{
    free(list->items);
}
