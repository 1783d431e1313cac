#include "lattice/ensemble.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"

void label_add(Label *label, const char *prefix, double value)
{
    const size_t used = strlen(label->text);
    if (!isnan(value))
        snprintf(label->text + used, sizeof label->text - used, "%s%s%s", used ? " " : "", prefix,
                 number_name(value).text);
}

Label ensemble_label(const Ensemble *ensemble)
{
    Label label = {""};
    if (ensemble->theory.lattice.dimensions)
        snprintf(label.text, sizeof label.text, "%s", lattice_name(&ensemble->theory.lattice).text);
    label_add(&label, "m2=", ensemble->theory.m2);
    label_add(&label, "lambda=", ensemble->theory.lambda);
    label_add(&label, "source=", ensemble->source == 0 ? NAN : ensemble->source);
    label_add(&label, "constraint=", ensemble->constraint);
    return label.text[0] ? label : (Label){"the input"};
}

Label theory_label(const Theory *theory)
{
    return ensemble_label(&(Ensemble){*theory, NAN, NAN});
}

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

bool theory_equal(const Theory *a, const Theory *b)
{
    return lattice_equal(&a->lattice, &b->lattice) && same(a->m2, b->m2) &&
           same(a->lambda, b->lambda);
}

bool ensemble_equal(const Ensemble *a, const Ensemble *b)
{
    return same(a->source, b->source) && same(a->constraint, b->constraint) &&
           theory_equal(&a->theory, &b->theory);
}

bool theory_is_known(const Theory *theory)
{
    return theory->lattice.dimensions && isfinite(theory->m2) && isfinite(theory->lambda);
}

const char *ensemble_defect(const Ensemble *ensemble)
{
    const Theory *const theory = &ensemble->theory;
    const double lowest_mode =
        ensemble_is_constrained(ensemble) ? lattice_min_momentum_squared(&theory->lattice) : 0;
    if (theory->lambda < 0)
        return "the action has no lower bound; lambda must not be negative";
    if (theory->lambda == 0 && theory->m2 + lowest_mode <= 0)
        return "the action does not confine the field; with lambda = 0 give a positive m2";
    return NULL;
}

bool ensemble_is_constrained(const Ensemble *ensemble)
{
    return !isnan(ensemble->constraint);
}

double theory_volume(const Theory *theory)
{
    return theory->lattice.dimensions ? (double)theory->lattice.sites : NAN;
}

double ensemble_classical_field(const Ensemble *ensemble)
{
    const Theory *const theory = &ensemble->theory;
    const double source = fabs(ensemble->source);
    if (source == 0 && theory->m2 >= 0)
        return 0;
    /* Bisection uses only exact arithmetic, so every machine starts from the same bits. */
    double low = 0, high = 1;
    while (isfinite(high) && theory_mean_force(theory, high, high * high * high) <= source)
        high *= 2;
    for (int i = 0; i < 60; i++) {
        const double phi = (low + high) / 2;
        if (theory_mean_force(theory, phi, phi * phi * phi) <= source)
            low = phi;
        else
            high = phi;
    }
    return ensemble->source < 0 ? -low : low;
}

double theory_mean_force(const Theory *theory, double phibar, double phi3)
{
    return theory->m2 * phibar + theory->lambda / 6 * phi3;
}

double theory_mean_curvature(const Theory *theory, double phi2)
{
    return theory->m2 + theory->lambda / 2 * phi2;
}

Renormalised theory_renormalise(const Theory *theory, double Z, double U2, double U4)
{
    const int dimensions = theory->lattice.dimensions;
    const double m_r = Z > 0 ? sqrt(Z * U2) : NAN, lambda_r = Z * Z * U4;
    return (Renormalised){m_r, lambda_r, dimensions ? lambda_r / pow(m_r, 4 - dimensions) : NAN};
}
