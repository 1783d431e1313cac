/* Short runs that find a continuum theory's phase and mass. */
#pragma once

#include "drive/continuum/scales.h"

bool pilots_find(const ContinuumJob *job, const Continuum *theory, Scales *scales);

/* The same for the false vacuum, given the two wells that coexist without a source. If it decays,
 * this fails without a message. */
bool pilots_find_false(const ContinuumJob *job, const Continuum *theory, const Scales *even,
                       Scales *scales);
