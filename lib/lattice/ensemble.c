#include "lattice/ensemble.h"

const ParameterInfo *parameter_info(Parameter parameter)
{
    static const ParameterInfo table[PARAMETERS] = {
        {"m2", offsetof(Ensemble, theory.m2), NAN, false, "m2 LIST",
         "bare mass squared, as in (m2/2) phi^2", -MAX_COUPLING, MAX_COUPLING},
        {"lambda", offsetof(Ensemble, theory.lambda), NAN, false, "lambda LIST",
         "bare coupling, as in (lambda/24) phi^4", -MAX_COUPLING, MAX_COUPLING},
        {"sextic", offsetof(Ensemble, theory.sextic), NAN, true, "sextic LIST",
         "a further coupling, as in (sextic/720) phi^6, with which lambda may be negative (0)",
         -MAX_COUPLING, MAX_COUPLING},
        {"source", offsetof(Ensemble, source), 0, false, "source LIST",
         "the source, as in -J phi (0)", -MAX_COUPLING, MAX_COUPLING},
        {"constraint", offsetof(Ensemble, constraint), NAN, true, "phibar LIST",
         "the fixed mean of the field", -1e12, 1e12}};
    return &table[parameter];
}

bool parameter_is_coupling(Parameter parameter)
{
    return parameter != PARAMETER_SOURCE && parameter != PARAMETER_CONSTRAINT;
}

double ensemble_get(const Ensemble *ensemble, Parameter parameter)
{
    const ParameterInfo *const info = parameter_info(parameter);
    const double value = *(const double *)((const char *)ensemble + info->offset);
    const bool is_zero = parameter == PARAMETER_CONSTRAINT ? !ensemble->constrained : value == 0;
    return info->is_optional && is_zero ? NAN : value;
}

void ensemble_set(Ensemble *ensemble, Parameter parameter, double value)
{
    const ParameterInfo *const info = parameter_info(parameter);
    *(double *)((char *)ensemble + info->offset) = info->is_optional && isnan(value) ? 0 : value;
    if (parameter == PARAMETER_CONSTRAINT)
        ensemble->constrained = !isnan(value);
}

bool ensemble_has_optional_coupling(const Ensemble *ensemble, Parameter parameter)
{
    return parameter_info(parameter)->is_optional && parameter_is_coupling(parameter) &&
           !isnan(ensemble_get(ensemble, parameter));
}

Ensemble ensemble_usual(void)
{
    Ensemble ensemble = {0};
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++)
        ensemble_set(&ensemble, parameter, parameter_info(parameter)->usual);
    return ensemble;
}

Ensemble ensemble_of_theory(const Theory *theory)
{
    return (Ensemble){*theory, .source = NAN};
}

bool ensemble_equal(const Ensemble *a, const Ensemble *b)
{
    for (Parameter parameter = PARAMETERS; parameter-- > 0;) {
        const double x = ensemble_get(a, parameter), y = ensemble_get(b, parameter);
        if (x != y && !(isnan(x) && isnan(y)))
            return false;
    }
    return lattice_equal(&a->theory.lattice, &b->theory.lattice);
}

bool theory_equal(const Theory *a, const Theory *b)
{
    return ensemble_equal(&(Ensemble){.theory = *a}, &(Ensemble){.theory = *b});
}

bool theory_is_known(const Theory *theory)
{
    return theory->lattice.dimensions && isfinite(theory->m2) && isfinite(theory->lambda);
}

double theory_volume(const Theory *theory)
{
    return theory->lattice.dimensions ? (double)theory->lattice.sites : NAN;
}

Renormalised theory_renormalise(const Theory *theory, double Z, double U2, double U4)
{
    const int dimensions = theory->lattice.dimensions;
    const double m_r = Z > 0 ? sqrt(Z * U2) : NAN, lambda_r = Z * Z * U4;
    return (Renormalised){m_r, lambda_r, dimensions ? lambda_r / pow(m_r, 4 - dimensions) : NAN};
}

bool z_is_noisy(Estimate Z)
{
    return Z.error > fabs(Z.value) / 4;
}
