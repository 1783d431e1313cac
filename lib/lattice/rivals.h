/* With a negative λ the potential can have a central well and two outer ones. A chain stays in
 * whichever it starts in, so we must know beforehand which of them could hold the true vacuum. */
#pragma once

#include "base/estimate.h"
#include "lattice/action.h"

typedef struct {
    SiteWells
        wells; /* allowing roughly for fluctuations; the ridge is nan if there is no rivalry */
    bool inner_matters, outer_matters;
    bool outer_is_likelier;
    bool are_mixed; /* by the many kinks of a long chain, so that neither is a phase */
} Rivals;

/* Without a size, the lattice is infinite and `dimensions` must be set. */
Rivals rivals_of(const Ensemble *ensemble);

/* Whether both could matter, so that only a run over the barrier can weigh them. */
bool rivals_are_close(const Ensemble *ensemble);

/* Whether a negative λ can give it a central well beside the outer ones. */
bool rivals_are_possible(const Theory *theory);

/* Whether its source could tip the field from a central well into an outer one. */
bool rivals_may_tip(const Ensemble *ensemble);

/* The uniform field that is likeliest to be the true vacuum. */
double rivals_vacuum(const Ensemble *ensemble);

/* A size of φ̄ that lies well within the outer well; 0 if that has no rival. */
double rivals_outer_edge(const Ensemble *ensemble);

/* The classical place of the outer well, and the width of φ̄ in it. */
Spread rivals_outer_well(const Ensemble *ensemble);

/* The place of a well that could matter, and that this range of |φ̄| does not reach; or nan. */
double rivals_missed(const Ensemble *ensemble, Range sizes);
