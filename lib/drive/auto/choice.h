/* Chooses the design that should reach a goal with the least work. */
#pragma once

#include "drive/auto/design.h"
#include "drive/auto/survey.h"

typedef struct {
    const char *column;
    double precision, budget;
    bool wants_curve;      /* of the whole potential */
    bool wants_constraint; /* the constraint row is the only one to be written */
    bool wants_wells;      /* the column is then to have its precision in each of them */
    bool quiet;
    bool is_a_step; /* of a larger job, which judges the precision itself */
} Goal;

/* The goal's column as a result of the fit, or RESULTS if it is none. */
Result choice_aim(const Goal *goal);

/* Whether rows of this kind can give what the goal asks for at all. */
bool choice_allows(const Survey *survey, const Goal *goal, DesignKind kind);

/* Completes a design that has its stages, its theory and its phase. */
void choice_make(const Survey *survey, const Goal *goal, Design *design);

/* Gives a design another list, of the same kind, if that should save much of the work. */
void choice_revise(const Survey *survey, const Goal *goal, Design *design);

/* The work in rows that the goal should take; nan if that cannot be foreseen. */
double choice_work(const Survey *survey, const Goal *goal, const Design *design);

/* Takes in more of this range of φ̄, or of any if it is nan. False if there is nothing to add. */
bool choice_widen(Design *design, Range wanted);
