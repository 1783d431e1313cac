/* The profile of an ensemble's rows. Each row is a noisy measurement of Ũ′ to Ũ⁗ and of 1/g_min
 * at its own φ̄, whether or not φ̄ was constrained. */
#pragma once

#include "potential/evidence/profile.h"

/* Needs all of measure's columns. Fails if the rows are too few, or break the exact identities. */
bool profile_from_rows(Notes *notes, const Samples *samples, Profile *profile);
