#include "potential/survey.h"

#include "base/memory.h"

#define FAR_OUTSIDE 35.0 /* V ΔŨ */

size_t slopes_outside_well(const Slope *slopes, size_t count, double volume)
{
    SCOPED double *action = allocate(count, sizeof *action);
    size_t lowest = 0, outside = 0;
    for (size_t i = 1; i < count; i++) {
        const Slope a = slopes[i - 1], b = slopes[i];
        action[i] = action[i - 1] + volume * (b.phi - a.phi) * (a.slope + b.slope) / 2;
        lowest = action[i] < action[lowest] ? i : lowest;
    }
    while (outside + 3 < lowest && action[outside + 1] - action[lowest] > FAR_OUTSIDE)
        outside++;
    return outside;
}
