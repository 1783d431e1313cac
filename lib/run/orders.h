/* What a driver asks a pipe for, and the check that this is what came back. */
#pragma once

#include "analysis/rows/samples.h"
#include "run/runner.h"

typedef struct {
    Ensemble ensemble;
    uint64_t configs, seed;
} RunOrder;

/* Far apart, so that calls with neighbouring seeds share no run. */
uint64_t order_seed(uint64_t seed, uint64_t run);

/* Appends -n and --seed to a generator's command. */
void order_print_run(const RunOrder *order, Text *command);

/* Whether two ensembles are the same, but for the digits that a program may print too few of. */
bool order_ensembles_match(const Ensemble *a, const Ensemble *b);

/* Fails, naming the pipe, unless it has given at least the configurations of this order. */
bool order_check(const RunOrder *order, const Pipe *pipe, const Ensemble *found, double configs);

/* Reads the rows of a pipe that ends in `measure`, and checks them: from its spool, or by running
 * it now. */
bool order_take_rows(const RunOrder *order, Pipe *pipe, SampleSet *set);
bool order_run(Runner *runner, const RunOrder *order, Pipe *pipe, SampleSet *set);

/* Reports "`problem`: the pipe", and returns false. */
bool order_refuse(const Pipe *pipe, const char *problem);
