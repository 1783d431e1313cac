/* In the broken phase, results belong to one well of the potential. */
#pragma once

#include "analysis/rows/phase.h"

/* How an ensemble's rows lie in the two wells. */
typedef struct {
    int side;         /* +1 or -1 if all rows have that sign of φ̄, else 0 */
    size_t tunnelled; /* rows that were in the other well, and are now reflected or dropped */
    bool stuck;       /* one sign has far fewer rows than the symmetry calls for */
} Well;

/* A constraint, or a field of several components, has no two wells to count. */
Well wells_count(const Samples *samples);

/* Whether a sign of φ̄ with `seen` rows has been missed, where the symmetry gives it `expected`. */
bool wells_one_is_missed(double seen, double expected);

/* Deals with the rows across the barrier. With no source they are reflected; with one, dropped. */
Well wells_keep_one(Samples *samples);

/* A mask that cuts the well half-way to its middle, to be freed; NULL if that changes nothing.
 * *reaches_zero says whether any row is within a quarter of the way. */
double *wells_narrower_cut(const Samples *samples, bool *reaches_zero);

/* The rows that are not in the well opposite to the source: they lie beyond its cut. */
size_t wells_count_escaped(const Samples *samples);

/* Mean and standard deviation of |φ̄|. */
Spread wells_magnitude(const Samples *samples);

/* The least and the largest |φ̄|. */
Range wells_reach(const Samples *samples);

/* The mirror image: φ → −φ, J → −J. */
void wells_reflect(Samples *samples);
