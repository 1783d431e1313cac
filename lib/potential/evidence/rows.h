/* The rows of `measure` as evidence. */
#pragma once

#include "potential/evidence/profile.h"

/* Refuses rows that no profile can be made of, and warns of doubtful ones. */
bool rows_check(Notes *notes, const Samples *samples);

/* With `one_well`, the rows are all at φ̄ > 0, and the barrier is of no interest. */
bool profile_from_rows(Notes *notes, const Samples *samples, bool one_well, Profile *profile);
