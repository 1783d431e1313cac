/* Whether weighted rows cover the ensemble that they stand for. The count that the weights are
 * worth cannot tell: a run that misses their tail finds it high. */
#pragma once

#include "analysis/estimates/direct.h"
#include "base/notes.h"

/* True if it warned, which it never does of rows without weights. `direct` may be NULL. */
bool overlap_warn(Notes *notes, const Samples *samples, const Direct *direct);
