#include "lattice/ensemble.h"

const ParameterInfo *parameter_info(Parameter parameter)
{
    static const ParameterInfo table[PARAMETERS] = {
        {.name = "m2",
         .offset = offsetof(Ensemble, theory.m2),
         .usual = NAN,
         .option = "m2 LIST",
         .help = "bare mass squared, as in (m2/2) phi^2",
         .min = -MAX_COUPLING,
         .max = MAX_COUPLING},
        {.name = "lambda",
         .offset = offsetof(Ensemble, theory.lambda),
         .usual = NAN,
         .option = "lambda LIST",
         .help = "bare coupling, as in (lambda/24) phi^4",
         .min = -MAX_COUPLING,
         .max = MAX_COUPLING},
        {.name = "sextic",
         .offset = offsetof(Ensemble, theory.sextic),
         .usual = NAN,
         .is_optional = true,
         .option = "sextic LIST",
         .help =
             "a further coupling, as in (sextic/720) phi^6, with which lambda may be negative (0)",
         .min = -MAX_COUPLING,
         .max = MAX_COUPLING},
        {.name = "components",
         .offset = offsetof(Ensemble, theory.components),
         .usual = NAN,
         .is_optional = true,
         .neutral = 1,
         .is_whole_number = true,
         .option = "components LIST",
         .help = "of the field, which then has O(N) symmetry; phi^2 sums them, and a source or a "
                 "constraint points along the first (1)",
         .min = 1,
         .max = MAX_COMPONENTS},
        {.name = "source",
         .offset = offsetof(Ensemble, source),
         .usual = 0,
         .option = "source LIST",
         .help = "the source, as in -J phi (0)",
         .min = -MAX_COUPLING,
         .max = MAX_COUPLING},
        {.name = "constraint",
         .offset = offsetof(Ensemble, constraint),
         .usual = NAN,
         .is_optional = true,
         .option = "phibar LIST",
         .help = "the fixed mean of the field",
         .min = -1e12,
         .max = 1e12}};
    return &table[parameter];
}

bool parameter_is_coupling(Parameter parameter)
{
    return parameter != PARAMETER_SOURCE && parameter != PARAMETER_CONSTRAINT;
}

const char *parameter_defect(Parameter parameter, double value)
{
    const ParameterInfo *const info = parameter_info(parameter);
    _Static_assert(MAX_COMPONENTS == 64, "the message gives the limit");
    if (info->is_whole_number &&
        !(value == floor(value) && value >= info->min && value <= info->max))
        return "components must be a whole number from 1 to 64";
    return NULL;
}

/* An absent parameter is stored as 0, so that a theory may be written with only what it has. */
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
    const bool is_absent = info->is_optional && (isnan(value) || value == info->neutral);
    *(double *)((char *)ensemble + info->offset) = is_absent ? 0 : value;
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

bool ensemble_is_isotropic(const Ensemble *ensemble)
{
    return theory_components(&ensemble->theory) > 1 &&
           (ensemble->constrained ? ensemble->constraint : ensemble->source) == 0;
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
