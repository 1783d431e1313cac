#include "continuum/quantities.h"

const char *quantity_name(int quantity)
{
    return quantity == QUANTITY_STIFFNESS ? result_name(RESULT_STIFFNESS)
           : quantity == QUANTITY_F       ? "f"
           : quantity == QUANTITY_M_POLE  ? "m_pole"
                                          : result_name((Result)quantity);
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
    values[QUANTITY_STIFFNESS] = NAN;
    Quantities quantities;
    for (int i = 0; i < QUANTITIES; i++)
        quantities.of[i] = (Estimate){values[i], 0};
    return quantities;
}
