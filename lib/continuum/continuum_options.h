/* The options and the columns that name continuum theories. */
#pragma once

#include "continuum/couplings.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"

#define LEAST_SCALE 1e-30 /* of a mass or a length */

typedef struct {
    TheoryOptions theory;
    NumberList dimensions, cubic, scale, temperature;
    Option *temperature_option;
    /* The column of --theories that has the temperatures, or NULL. */
    const char *temperature_column;
} ContinuumOptions;

typedef struct {
    Continuum theory;
    const TableRow *carried; /* or NULL */
} ContinuumItem;

/* --dimensions, --m2, --lambda, --cubic, --source, --scale, --temperature and --theories. */
void option_continuum(Command *command, ContinuumOptions *options);
void continuum_options_free(ContinuumOptions *options);

/* Every combination, of every row of --theories; to be freed. Exits on bad usage. */
ContinuumItem *options_continua(Command *command, ContinuumOptions *options, size_t *count);

/* Carries a row's other columns to a table: those that name no theory. `is_inverse` says that the
 * row was a lattice's, with its spacing. */
void continuum_carry(TableWriter *table, const TableRow *carried, bool is_inverse);

/* Gives every row a column of components, if any of these theories has several. */
void table_expect_continua(TableWriter *table, const ContinuumItem *items, size_t count);

/* Whether the command was given a temperature, though that may be 0. */
bool command_has_temperature(const Command *command);

/* The couplings, the scheme, the scale and any temperature. */
void table_put_continuum(TableWriter *table, const Continuum *theory);
