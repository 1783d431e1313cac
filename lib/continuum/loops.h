/* The loop expansion of a centred continuum theory, in the scheme of matching.h. */
#pragma once

#include "continuum/quantities.h"
#include "series/power.h"

/* The potential without its source, as a series about φ; nan where it is complex. It has up to two
 * loops, or one at a temperature. */
Series loops_potential(const Continuum *centred, int loops, double phi);

/* At the outermost minimum on the side of the source; all nan if that is not real. */
Quantities loops_minimum(const Continuum *centred, int loops);
