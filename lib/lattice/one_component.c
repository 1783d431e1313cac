#include "lattice/one_component.h"

const char *components_defect(int components, Need need)
{
    static const char *const reasons[] = {
        [NEEDS_ONE_WELL] =
            "with several components the minimum is a ring, round which the mean field "
            "turns freely, so there is no single well to keep to",
        [NEEDS_WALLS] =
            "with several components the field turns smoothly from one direction to another, "
            "so there is no wall, and no interface tension",
        [NEEDS_SIGNS] = "the pair and geometric updates move the signs of one component; several "
                        "components turn smoothly, and --update hmc serves",
        [NEEDS_COEXISTENCE] = "coexisting phases are weighed for one component only"};
    return components > 1 ? reasons[need] : NULL;
}
