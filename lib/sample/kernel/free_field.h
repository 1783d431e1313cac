/* The tables with which the kernel turns Gaussian numbers into a free field. */
#pragma once

#include "sample/kernel/kernel.h"

/* A field of mass M about `centre`, without the zero mode if the ensemble is constrained. To be
 * freed. No extent may be above MAX_WAVE_EXTENT. */
FreeField *free_field_create(const Ensemble *ensemble, double mass_squared, double centre);
