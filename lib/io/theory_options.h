/* The options that name theories and ensembles, shared by every tool that takes them. */
#pragma once

#include "io/options.h"
#include "lattice/convention.h"

enum { MAX_ENSEMBLES = 1000000 };
#define MAX_COUPLING 1e30

typedef struct {
    const char *size;
    NumberList m2, lambda, kappa, source, constraint;
    int convention;
} TheoryOptions;

typedef struct {
    Ensemble *items;
    size_t count;
} EnsembleList;

void option_size(Command *command, TheoryOptions *options);
void option_convention(Command *command, TheoryOptions *options);

/* --size, --m2, --lambda, --convention and --kappa. */
void option_theory(Command *command, TheoryOptions *options);
void option_source(Command *command, TheoryOptions *options);

/* These exit on bad usage. The ensembles are every combination, in our convention. */
Lattice options_lattice(const TheoryOptions *options);
EnsembleList options_ensembles(const TheoryOptions *options);

/* The same, but m2 may be left out, and is then nan. */
EnsembleList options_theories(const TheoryOptions *options);

void ensemble_list_free(EnsembleList *list);
