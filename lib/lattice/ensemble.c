#include "lattice/ensemble.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "lattice/convention.h"

const ParameterInfo *parameter_info(Parameter parameter)
{
    static const ParameterInfo table[PARAMETERS] = {
        {"m2", offsetof(Ensemble, theory.m2), NAN, false, 0, "m2 LIST",
         "bare mass squared, as in (m2/2) phi^2", -MAX_COUPLING, MAX_COUPLING},
        {"lambda", offsetof(Ensemble, theory.lambda), NAN, false, 0, "lambda LIST",
         "bare coupling, as in (lambda/24) phi^4", 0, MAX_COUPLING},
        {"source", offsetof(Ensemble, source), 0, false, -1, "source LIST",
         "the source, as in -J phi (0)", -MAX_COUPLING, MAX_COUPLING},
        {"constraint", offsetof(Ensemble, constraint), NAN, true, 1, "phibar LIST",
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

void label_add(Label *label, const char *name, const char *separator, double value)
{
    const size_t used = strlen(label->text);
    if (!isnan(value))
        snprintf(label->text + used, sizeof label->text - used, "%s%s%s%s", used ? " " : "", name,
                 separator, number_name(value).text);
}

Label ensemble_label(const Ensemble *ensemble)
{
    Label label = {""};
    if (ensemble->theory.lattice.dimensions)
        snprintf(label.text, sizeof label.text, "%s", lattice_name(&ensemble->theory.lattice).text);
    const Theory *const theory = &ensemble->theory;
    const Couplings couplings = convention_couplings(theory->convention, theory);
    const double scale = convention_field_scale(theory->convention, theory);
    label_add(&label, theory->convention == CONVENTION_KAPPA ? "kappa" : "m2", "=",
              number_tidy(couplings.mass));
    label_add(&label, "lambda", "=", number_tidy(couplings.lambda));
    for (Parameter parameter = PARAMETER_SOURCE; parameter < PARAMETERS; parameter++) {
        const ParameterInfo *const info = parameter_info(parameter);
        if (ensemble_get(ensemble, parameter) != info->usual)
            label_add(
                &label, info->name, "=",
                number_tidy(ensemble_get(ensemble, parameter) / pow(scale, info->field_power)));
    }
    return label.text[0] ? label : (Label){"the input"};
}

Label theory_label(const Theory *theory)
{
    const Ensemble ensemble = ensemble_of_theory(theory);
    return ensemble_label(&ensemble);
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
