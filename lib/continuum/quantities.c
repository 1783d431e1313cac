#include "continuum/quantities.h"

const char *quantity_name(int quantity)
{
    static const char *const names[] = {"m_pole", "f", "stiffness", "condensate"};
    return quantity < QUANTITY_M_POLE ? result_name((Result)quantity)
                                      : names[quantity - QUANTITY_M_POLE];
}

Quantities quantities_unknown(void)
{
    Quantities quantities;
    for (int i = 0; i < QUANTITIES; i++)
        quantities.of[i] = (Estimate){NAN, NAN};
    return quantities;
}

Quantities quantities_of_potential(int dimensions, double phi, const double *U, double Z)
{
    double values[QUANTITIES];
    results_from_derivatives(&(Theory){.lattice.dimensions = dimensions}, phi, U, Z, values);
    values[QUANTITY_M_POLE] = values[RESULT_M_R];
    values[QUANTITY_F] = U[0];
    values[QUANTITY_STIFFNESS] = values[QUANTITY_CONDENSATE] = NAN;
    Quantities quantities;
    for (int i = 0; i < QUANTITIES; i++)
        quantities.of[i] = (Estimate){values[i], 0};
    return quantities;
}
