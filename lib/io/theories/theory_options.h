/* The options that name theories and ensembles, shared by every tool that takes them. */
#pragma once

#include "io/theories/theory_table.h"
#include "lattice/convention.h"
#include "lattice/one_component.h"

enum { MAX_ENSEMBLES = 1000000 };

typedef struct {
    const char *size;
    NumberList values[PARAMETERS], kappa;
    int convention;
    const char *path; /* of --theories, or NULL */
    TheoryTable table;
    const TableRow *carried; /* in the options of one row */
} TheoryOptions;

typedef struct {
    Ensemble *items;
    const TableRow **carried; /* by each, or NULL */
    size_t count;
} EnsembleList;

void option_size(Command *command, TheoryOptions *options);
Option *option_parameter(Command *command, TheoryOptions *options, Parameter parameter);
void option_convention(Command *command, TheoryOptions *options);

void option_theories(Command *command, TheoryOptions *options);

/* --size, every coupling, --theories, --convention and --kappa. */
void option_theory(Command *command, TheoryOptions *options);

/* Reads the table of --theories, if there is one, and exits if it is bad. */
void options_read_table(Command *command, TheoryOptions *options);
void theory_options_free(TheoryOptions *options);

/* The options that a row of that table stands for, unless the command line has them. Without a
 * table there is one row, which adds nothing. */
size_t options_rows(const TheoryOptions *options);
TheoryOptions options_of_row(const TheoryOptions *options, size_t row);

/* A list for which a carried column can stand in. `value` is room for that one number. */
NumberList options_list_or_column(const TheoryOptions *row, NumberList given, const Option *option,
                                  double *value);

/* These exit on bad usage. The ensembles are every combination of every row, in our convention. */
Lattice options_lattice(const TheoryOptions *options);
EnsembleList options_ensembles(const TheoryOptions *options);

/* A parameter's values as given. In the kappa convention, --kappa stands where m² does. */
const NumberList *options_list(const TheoryOptions *options, Parameter parameter);

/* One of the ensembles, with what the options leave out taken from `otherwise`. */
size_t options_count(const TheoryOptions *options);
Ensemble options_combination(const TheoryOptions *options, size_t index, const Ensemble *otherwise);

/* As options_ensembles, but m2 may be left out, and is then nan. */
EnsembleList options_theories(const TheoryOptions *options);

/* Exits if the theory has several components. */
void options_require_one_component(const Theory *theory, Need need);

/* Appends the options that name an ensemble, or a theory, to a command. */
void options_print_ensemble(const Ensemble *ensemble, Text *command);
void options_print_theory(const Theory *theory, Text *command);

void ensemble_list_free(EnsembleList *list);
