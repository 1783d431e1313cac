/* Constraints and multicanonical runs take Z from g_min, which is noisy on a lattice of many
 * correlation lengths. The pilot has cluster estimators and the correlator, and can lend its Z. */
#pragma once

#include "drive/auto/campaign.h"

/* What the last fit gave. */
typedef struct {
    Estimate U2, Z;
} FittedZ;

/* Sets the campaign's `lent_z` if the pilot's Z is much the sharper, and first lengthens the pilot
 * if the goal needs that. */
bool pilot_lend_z(Campaign *campaign, const Goal *goal, FittedZ fitted);
