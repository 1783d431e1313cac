#include "continuum/units.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

#define FIELDS " phi0 phibar constraint cut "

/* The dimension is that of field^fields × mass^(masses + d volumes). */
static const struct {
    int fields, masses, volumes;
    const char *names;
} physical[] = {{0, 0, 0, " Z g r6 r8 g_v binder barrier "},
                {1, 0, 0, FIELDS},
                {0, 1, 0, " m_r m_pole "},
                {0, -1, 0, " xi "},
                {0, -2, 0, " chi "},
                {0, 4, -1, " lambda_r "},
                {0, 0, 1, " U f "},
                {-1, 0, 1, " U1 "},
                {-2, 0, 1, " U2 "},
                {-3, 0, 1, " U3 "},
                {-4, 0, 1, " U4 "},
                {-6, 0, 1, " U6 "},
                {-8, 0, 1, " U8 "}};

bool units_dimension(const char *name, int dimensions, double *dimension)
{
    const char *const suffix = strrchr(name, '_');
    const size_t length =
        suffix && !strcmp(suffix, "_err") ? (size_t)(suffix - name) : strlen(name);
    for (int i = 0; i < LENGTH(physical); i++)
        if (word_is_listed(physical[i].names, name, length)) {
            *dimension = physical[i].fields * field_dimension(dimensions) + physical[i].masses +
                         physical[i].volumes * dimensions;
            return true;
        }
    return false;
}

Estimate units_convert(const Matching *matching, const Continuum *centred, const char *name,
                       Estimate result)
{
    double dimension = NAN;
    units_dimension(name, matching->dimensions, &dimension);
    const double unit = matching_unit(matching, dimension),
                 offset = strcmp(name, "f") ? 0 : matching_energy(matching, centred);
    return (Estimate){unit * result.value + offset, unit * result.error};
}

double units_shift(const Continuum *theory, const char *name, double field)
{
    const Shift shift = continuum_shift(theory);
    return theory->cubic == 0                           ? 0
           : word_is_listed(FIELDS, name, strlen(name)) ? shift.centre
           : !strcmp(name, "U1")                        ? shift.slope
           : !strcmp(name, "U")                         ? shift.slope * field
           : !strcmp(name, "f")                         ? shift.height
                                                        : 0;
}

double units_second_well(const Lattice *lattice)
{
    return M_LN2 / (double)lattice->sites;
}
