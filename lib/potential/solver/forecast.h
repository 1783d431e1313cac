/* Which runs would shrink a result's error most cheaply. The fit's posterior gives the error that
 * further rows would leave, once their information is known, and that follows from the noise of the
 * nearest rows that it has. This is Bayesian optimal design (Chaloner and Verdinelli, Statist. Sci.
 * 10, 273). */
#pragma once

#include "io/tables/table_writer.h"
#include "potential/solver/readout.h"

/* Writes a row for each step of the best allocation. `legendre` is the fit's Legendre row. There
 * are none if the result has no error, or the fit is of the Legendre potential itself. */
bool forecast_write(TableWriter *table, const Problem *problem, const Fit *fit,
                    const Readout *legendre, Result result);
