#include "judge/directions.h"

#include <stdio.h>

#include "stats/autocorrelation.h"

size_t directions_count(int components)
{
    return components > 1 ? (size_t)(components + components * (components + 1) / 2 + 1) : 0;
}

void directions_measure(const Theory *theory, const double *field, float *values)
{
    const size_t sites = theory->lattice.sites, components = (size_t)theory_components(theory);
    if (components == 1)
        return;
    double fourth_powers = 0;
    for (size_t a = 0; a < components; a++) {
        double sum = 0;
        for (const double *phi = field + a * sites; phi < field + (a + 1) * sites; phi++) {
            sum += *phi;
            fourth_powers += *phi * *phi * *phi * *phi;
        }
        *values++ = (float)(sum / (double)sites);
    }
    for (size_t a = 0; a < components; a++)
        for (size_t b = a; b < components; b++)
            *values++ =
                (float)(dot_product(field + a * sites, field + b * sites, sites) / (double)sites);
    *values = (float)(fourth_powers / (double)sites);
}

Label directions_name(int components, size_t index)
{
    Label name = {"fourth_powers"};
    if (index < (size_t)components)
        snprintf(name.text, sizeof name.text, "component_%zu", index + 1);
    size_t at = (size_t)components;
    for (int a = 1; a <= components; a++)
        for (int b = a; b <= components; b++)
            if (at++ == index)
                snprintf(name.text, sizeof name.text, "product_%d_%d", a, b);
    return name;
}
