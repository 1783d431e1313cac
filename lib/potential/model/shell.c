#include "potential/model/shell.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_poly.h>
#include <gsl/gsl_sf_zeta.h>
#include <math.h>

#define TAIL_WIDTHS 9.0 /* beyond the peak of θ, where the rule ends */
enum { CORRECTED_POINTS = 4, MOST_CORRECTED_COMPONENTS = 10 };

static Shell integrate(const ShellRule *rule, double tilt)
{
    const double reach = sqrt(rule->components) + TAIL_WIDTHS,
                 end = 2 * asin(fmin(1, reach / (2 * sqrt(tilt))));
    Shell shell = {0};
    double total = 0;
    for (int k = 0; k < SHELL_NODES; k++) {
        const double half_sine = sin(end * rule->node[k] / 2), fall = 2 * half_sine * half_sine;
        shell.fall[k] = fall;
        total += shell.weight[k] =
            rule->weight[k] *
            exp((rule->components / 2.0 - 1) * log(fall * (2 - fall) / (end * end)) - tilt * fall);
    }
    for (int k = 0; k < SHELL_NODES; k++)
        shell.weight[k] /= total;
    shell.log_factor = log(total) + (rule->components - 1) * log(end);
    return shell;
}

ShellRule shell_rule(int components)
{
    ShellRule rule = {.components = components};
    gsl_integration_glfixed_table *const table = gsl_integration_glfixed_table_alloc(SHELL_NODES);
    for (size_t k = 0; k < SHELL_NODES; k++)
        gsl_integration_glfixed_point(0, 1, k, &rule.node[k], &rule.weight[k], table);
    gsl_integration_glfixed_table_free(table);
    rule.without_source = integrate(&rule, 0);
    return rule;
}

Shell shell_at(const ShellRule *rule, double tilt)
{
    Shell shell = tilt > 0 ? integrate(rule, tilt) : rule->without_source;
    shell.log_factor -= rule->without_source.log_factor;
    return shell;
}

/* By Euler and Maclaurin, the sum of i^(N−1+2k) exceeds its integral by ζ(1 − N − 2k), which
 * vanishes for odd N. The first points take that off, for the polynomial in r² through them. */
double shell_grid_weight(int components, int i)
{
    double weight = pow(i, components - 1);
    if (i >= CORRECTED_POINTS || components % 2 || components > MOST_CORRECTED_COMPONENTS)
        return weight;
    double square[CORRECTED_POINTS], unit[CORRECTED_POINTS], differences[CORRECTED_POINTS],
        coefficient[CORRECTED_POINTS], work[CORRECTED_POINTS];
    for (int j = 0; j < CORRECTED_POINTS; j++) {
        square[j] = j * j;
        unit[j] = j == i;
    }
    gsl_poly_dd_init(differences, square, unit, CORRECTED_POINTS);
    gsl_poly_dd_taylor(coefficient, 0, differences, square, CORRECTED_POINTS, work);
    for (int k = 0; k < CORRECTED_POINTS; k++)
        weight -= coefficient[k] * gsl_sf_zeta_int(1 - components - 2 * k);
    return weight;
}
