/* A theory is a lattice, its couplings and the components of its field. An ensemble adds a source,
 * and may fix φ̄. */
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
    /* N, or 0 for one component. Read it with theory_components. */
    double components;
} Theory;

#define MAX_COUPLING 1e30
enum { MAX_COMPONENTS = 64 };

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
    PARAMETER_COMPONENTS,
    PARAMETER_SOURCE,
    PARAMETER_CONSTRAINT,
    PARAMETERS
} Parameter;

typedef struct {
    const char *name;
    size_t offset; /* in an Ensemble */
    double usual;  /* where it is not given; nan if it is then unknown or absent */
    /* It may be absent from a known ensemble. One of the theory's then has its neutral value. */
    bool is_optional;
    bool is_whole_number;
    double neutral;
    const char *option, *help;
    double min, max;
} ParameterInfo;

const ParameterInfo *parameter_info(Parameter parameter);

/* Whether it belongs to the theory, unlike the source and the constraint. */
bool parameter_is_coupling(Parameter parameter);

/* Why a parameter cannot have this finite value, or NULL. */
const char *parameter_defect(Parameter parameter, double value);

/* An absent parameter is nan in both. */
double ensemble_get(const Ensemble *ensemble, Parameter parameter);
void ensemble_set(Ensemble *ensemble, Parameter parameter, double value);

/* Whether the parameter belongs to the theory, beyond m² and λ, and is present. */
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

static inline int theory_components(const Theory *theory)
{
    return theory->components > 1 ? (int)theory->components : 1;
}

/* How many numbers a configuration's field has. One component follows another. */
static inline size_t theory_field_length(const Theory *theory)
{
    return theory->lattice.sites * (size_t)theory_components(theory);
}

/* Whether the field has several components, and the ensemble favours no direction. */
bool ensemble_is_isotropic(const Ensemble *ensemble);

/* The renormalised quantities that follow from Z and two derivatives of a potential. */
typedef struct {
    double m_r, lambda_r, g;
} Renormalised;
Renormalised theory_renormalise(const Theory *theory, double Z, double U2, double U4);

/* What is measured is 1/Z. Where that is within a few errors of 0, two errors may double Z, and
 * errors that are linear in Z mean nothing. */
bool z_is_noisy(Estimate Z);
