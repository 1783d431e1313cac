/* A theory is a lattice and its couplings. An ensemble adds a source, and may fix φ̄. */
#pragma once

#include <math.h>

#include "base/estimate.h"
#include "lattice/lattice.h"

typedef enum {
    CONVENTION_STANDARD,
    CONVENTION_QUARTER, /* (λ′/4) φ⁴ */
    CONVENTION_KAPPA,   /* −2κ ϕϕ + ϕ² + λ′(ϕ² − 1)² */
    CONVENTION_FLOW,    /* (Δϕ)² + m²ϕ² + λ′ϕ⁴ */
} Convention;

#define CONVENTION_NAMES "standard|quarter|kappa|flow"

/* A parameter that a table did not give is nan. */
typedef struct {
    Lattice lattice;
    double m2, lambda;     /* always in the standard convention */
    double sextic;         /* η; 0 unless it is given */
    Convention convention; /* that of messages about it */
} Theory;

#define MAX_COUPLING 1e30

typedef struct {
    Theory theory;
    double source;
    bool constrained;
    double constraint;
} Ensemble;

/* The numbers that name an ensemble. One table of them gives the options, the keys of a stream's
 * header, the columns of a table, the labels in messages and the random numbers' key. */
typedef enum {
    PARAMETER_M2,
    PARAMETER_LAMBDA,
    PARAMETER_SEXTIC,
    PARAMETER_SOURCE,
    PARAMETER_CONSTRAINT,
    PARAMETERS
} Parameter;

typedef struct {
    const char *name;
    size_t offset;    /* in an Ensemble */
    double usual;     /* where it is not given; nan if it is then unknown or absent */
    bool is_optional; /* it may be absent from a known ensemble; a coupling is absent if it is 0 */
    const char *option, *help;
    double min, max;
} ParameterInfo;

const ParameterInfo *parameter_info(Parameter parameter);

/* Whether it belongs to the theory, unlike the source and the constraint. */
bool parameter_is_coupling(Parameter parameter);

/* An absent parameter is nan in both. */
double ensemble_get(const Ensemble *ensemble, Parameter parameter);
void ensemble_set(Ensemble *ensemble, Parameter parameter, double value);

/* Whether the parameter is a coupling beyond m² and λ, and is not 0. */
bool ensemble_has_optional_coupling(const Ensemble *ensemble, Parameter parameter);

/* With each parameter's usual value; and with none but those of a theory. */
Ensemble ensemble_usual(void);
Ensemble ensemble_of_theory(const Theory *theory);

bool theory_equal(const Theory *a, const Theory *b);
bool ensemble_equal(const Ensemble *a, const Ensemble *b);

/* Whether the lattice, m² and λ are known. */
bool theory_is_known(const Theory *theory);

/* The number of sites, or nan. */
double theory_volume(const Theory *theory);

/* How many numbers a configuration's field has. */
static inline size_t theory_field_length(const Theory *theory)
{
    return theory->lattice.sites;
}

/* The renormalised quantities that follow from Z and two derivatives of a potential. */
typedef struct {
    double m_r, lambda_r, g;
} Renormalised;
Renormalised theory_renormalise(const Theory *theory, double Z, double U2, double U4);

/* What is measured is 1/Z. Where that is within a few errors of 0, two errors may double Z, and
 * errors that are linear in Z mean nothing. */
bool z_is_noisy(Estimate Z);
