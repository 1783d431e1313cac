/* In the broken phase, results belong to one well of the potential. */
#pragma once

#include "analysis/samples.h"

typedef enum { PHASE_AUTO, PHASE_SYMMETRIC, PHASE_BROKEN } Phase;
#define PHASE_NAMES "auto|symmetric|broken"

/* Wells count as separate when |φ̄| is this many of its standard deviations from zero. At the
 * critical point, where the histogram already has two humps, it is about 3. */
#define SEPARATE_WELLS 5.0

typedef struct {
    int side;         /* +1 or -1 if all rows now have that sign of φ̄, else 0 */
    size_t tunnelled; /* rows that were in the other well */
    bool cut_matters; /* the barrier is low, so the cut at φ̄ = 0 shapes the well */
} Well;

/* Mean and standard deviation of |φ̄|. */
Estimate wells_magnitude(const Samples *samples);

/* Unless the phase is symmetric, deals with rows across the barrier, and warns of them. With no
 * source they are reflected; with one they are dropped. */
Well wells_keep_one(Samples *samples, Phase phase);

/* The mirror image: φ → −φ, J → −J. */
void wells_reflect(Samples *samples);
