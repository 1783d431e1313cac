#include "lattice/label.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "lattice/columns.h"
#include "lattice/convention.h"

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
    for (Parameter parameter = PARAMETER_SEXTIC; parameter < PARAMETERS; parameter++) {
        const ParameterInfo *const info = parameter_info(parameter);
        if (ensemble_get(ensemble, parameter) != info->usual)
            label_add(&label, info->name, "=",
                      number_tidy(ensemble_get(ensemble, parameter) /
                                  pow(scale, column_meaning(info->name).info->field)));
    }
    return label.text[0] ? label : (Label){"the input"};
}

Label theory_label(const Theory *theory)
{
    const Ensemble ensemble = ensemble_of_theory(theory);
    return ensemble_label(&ensemble);
}
