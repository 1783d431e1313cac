#include "continuum/units.h"

static double dimension_of(const ColumnInfo *info, int dimensions)
{
    return info->field * field_dimension(dimensions) + info->mass - info->volume * dimensions;
}

double units_factor(const Matching *matching, const ColumnInfo *info)
{
    return matching_unit(matching, dimension_of(info, matching->dimensions));
}

Estimate units_convert(const Matching *matching, const Continuum *centred, const char *name,
                       Estimate result)
{
    const ColumnInfo *const info = column_meaning(name).info;
    const double unit = units_factor(matching, info);
    const double offset =
        info->offset == OFFSET_FREE_ENERGY ? matching_energy(matching, centred) : 0;
    return (Estimate){unit * result.value + offset, unit * result.error};
}

double units_shift(const Continuum *theory, const char *name, double field)
{
    if (theory->cubic == 0)
        return 0;
    const Shift shift = continuum_shift(theory);
    switch (column_meaning(name).info->offset) {
    case OFFSET_FIELD:
        return shift.centre;
    case OFFSET_SLOPE:
        return shift.slope;
    case OFFSET_POTENTIAL:
        return shift.slope * field;
    case OFFSET_FREE_ENERGY:
        return theory->dimensions < 3 ? shift.height : 0; /* it cancels against that at T = 0 */
    default:
        return 0;
    }
}

double units_second_well(const Lattice *lattice)
{
    return lattice->sites ? M_LN2 / (double)lattice->sites : 0;
}
