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

void option_theory(Command *command, TheoryOptions *options)
{
    option_size(command, options);
    option_list(command, "m2 LIST", &options->m2, -MAX_COUPLING, MAX_COUPLING,
                "bare mass squared, as in (m2/2) phi^2");
    option_list(command, "lambda LIST", &options->lambda, 0, MAX_COUPLING,
                "bare coupling, as in (lambda/24) phi^4");
    option_convention(command, options);
}

void option_source(Command *command, TheoryOptions *options)
{
    option_list(command, "source LIST", &options->source, -MAX_COUPLING, MAX_COUPLING,
                "the source, as in -J phi (0)");
}

Lattice options_lattice(const TheoryOptions *options)
{
    Lattice lattice;
    const char *const defect = lattice_parse(options->size ? options->size : "20x20", &lattice);
    if (defect)
        usage_error("--size: '%s' %s", options->size, defect);
    return lattice;
}

static const NumberList *mass_list(const TheoryOptions *options)
{
    const bool hopping = options->convention == CONVENTION_KAPPA;
    if (hopping ? options->m2.count : options->kappa.count)
        usage_error("--kappa goes with --convention kappa, and --m2 with the other conventions");
    return hopping ? &options->kappa : &options->m2;
}

/* The next digit of `index`, read as a number with one digit for each list. */
static double take_value(const NumberList *list, size_t *index, double otherwise)
{
    const double value = list_value(list, *index % list_length(list), otherwise);
    *index /= list_length(list);
    return value;
}

EnsembleList options_theories(const TheoryOptions *options)
{
    const Lattice lattice = options_lattice(options);
    const Convention convention = (Convention)options->convention;
    const NumberList *const masses = mass_list(options);
    const double count =
        (double)(list_length(masses) * list_length(&options->lambda)) *
        (double)(list_length(&options->source) * list_length(&options->constraint));
    if (count > MAX_ENSEMBLES)
        usage_error("the lists give %.0f combinations, and the limit is %d", count, MAX_ENSEMBLES);

    const EnsembleList list = {allocate((size_t)count, sizeof *list.items), (size_t)count};
    for (size_t i = 0; i < list.count; i++) {
        size_t index = i;
        const double constraint = take_value(&options->constraint, &index, NAN);
        const double source = take_value(&options->source, &index, 0);
        const double lambda = take_value(&options->lambda, &index, NAN);
        const double mass = take_value(masses, &index, NAN);
        const Theory theory =
            convention_theory(convention, lattice, isinf(lambda) ? NAN : mass, lambda);
        const double scale = convention_field_scale(convention, &theory);
        list.items[i] = (Ensemble){theory, source / scale, constraint * scale};
        const char *const defect = ensemble_defect(&list.items[i]);
        if (defect)
            usage_error("%s: %s", ensemble_label(&list.items[i]).text, defect);
    }
    return list;
}

EnsembleList options_ensembles(const TheoryOptions *options)
{
    if (!mass_list(options)->count || !options->lambda.count)
        usage_error("--%s and --lambda are needed",
                    options->convention == CONVENTION_KAPPA ? "kappa" : "m2");
    return options_theories(options);
}

void ensemble_list_free(EnsembleList *list)
{
    free(list->items);
}
