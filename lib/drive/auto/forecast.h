/* The error that a set of ensembles would leave, before any of them is run.
 *
 * Each ensemble measures the first four derivatives of the potential about its own φ̄, with the
 * noise of a Gaussian force. The potential is a polynomial whose higher coefficients have a prior
 * that falls geometrically, so the posterior error counts truncation as well as noise. This is
 * Bayesian optimal design (Chaloner and Verdinelli, Statist. Sci. 10, 273). */
#pragma once

#include "drive/auto/survey.h"

enum { MOST_PLACES = 40 };

typedef struct {
    int count;
    double phi[MOST_PLACES];
    bool is_constrained;
    bool has_clusters;   /* in the first, which is then at J = 0 */
    bool has_correlator; /* in a run at J = 0 beside them, which can be as long as one of them */
} Coverage;

/* The mean field that a source would give, in the symmetric phase. */
double forecast_field(const Survey *survey, double source);

/* The source at which the quartic term of the potential takes over from the quadratic one. */
double forecast_source_scale(const Survey *survey);

/* The power of Z in a result. */
double forecast_power_of_z(const Theory *theory, Result aim);

/* The relative error of a result, with so many independent configurations at each place. */
double forecast_error(const Survey *survey, const Coverage *coverage, double configs, Result aim);

/* How many of those a precision takes. */
double forecast_configs(const Survey *survey, const Coverage *coverage, double precision,
                        Result aim);
