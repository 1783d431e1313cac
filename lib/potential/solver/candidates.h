/* The ensembles to which a fit's data could be added: those that it has, and some at new places. */
#pragma once

#include "potential/solver/readout.h"

typedef struct {
    /* Its `rows` are 0 if it is new. */
    Member member;
    /* A member of the data, whose noise it is taken to have. */
    size_t like;
    /* It lies in a tail that the Laplace transform needs, and that the data lack. */
    bool is_in_tail;
} Candidate;

typedef struct {
    Candidate *items;
    size_t count;
} Candidates;

/* `members` are the evidence's, and `legendre` is the fit's Legendre row. */
Candidates candidates_of(const Problem *problem, const Fit *fit, const Members *members,
                         const Readout *legendre);
void candidates_free(Candidates *candidates);
