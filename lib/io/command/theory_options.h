/* The options that name theories and ensembles, shared by every tool that takes them. */
#pragma once

#include "io/command/options.h"
#include "lattice/convention.h"

enum { MAX_ENSEMBLES = 1000000 };

typedef struct {
    const char *size;
    NumberList values[PARAMETERS], kappa;
    int convention;
} TheoryOptions;

typedef struct {
    Ensemble *items;
    size_t count;
} EnsembleList;

void option_size(Command *command, TheoryOptions *options);
Option *option_parameter(Command *command, TheoryOptions *options, Parameter parameter);
void option_convention(Command *command, TheoryOptions *options);

/* --size, every coupling, --convention and --kappa. */
void option_theory(Command *command, TheoryOptions *options);

/* These exit on bad usage. The ensembles are every combination, in our convention. */
Lattice options_lattice(const TheoryOptions *options);
EnsembleList options_ensembles(const TheoryOptions *options);

/* A parameter's values as given. In the kappa convention, --kappa stands where m² does. */
const NumberList *options_list(const TheoryOptions *options, Parameter parameter);

/* One of the ensembles, with what the options leave out taken from `otherwise`. */
size_t options_count(const TheoryOptions *options);
Ensemble options_combination(const TheoryOptions *options, size_t index, const Ensemble *otherwise);

/* As options_ensembles, but m2 may be left out, and is then nan. */
EnsembleList options_theories(const TheoryOptions *options);

/* Appends the options that name an ensemble, or a theory, to a command. */
void options_print_ensemble(const Ensemble *ensemble, Text *command);
void options_print_theory(const Theory *theory, Text *command);

void ensemble_list_free(EnsembleList *list);
