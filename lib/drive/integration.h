/* ln Z by thermodynamic integration from a free field, where Z = ∫ Π dφ exp(−S) in the standard
 * convention. Each node of the quadrature is a stratum of runs. */
#pragma once

#include "drive/engine/engine.h"

typedef struct Integration Integration;

/* Takes up any kept runs, and orders the first round, with no more than this work if it can. NULL,
 * with the reason, if even the shortest runs exceed the engine's budget. `error` is the one that
 * will be wanted in the end. */
Integration *integration_start(Engine *engine, const Ensemble *ensemble, double error,
                               double first_work);
void integration_free(Integration **integration);

Study integration_study(Integration *integration);
bool integration_is_resumed(const Integration *integration);

/* The configurations of the runs that count. */
double integration_rows(const Integration *integration);

/* Gives the warnings and the messages of those runs. */
void integration_report(const Integration *integration);

/* All of the above, for one result. With the engine's `prints_pipe` it prints the runs. */
bool free_energy(Engine *engine, const Ensemble *ensemble, double error, Estimate *log_z);
