/* Shares further work between strata, for the least variance of one result. Each step goes to the
 * stratum where it removes the most variance for its cost. For a sum of independent means that
 * tends to Neyman's allocation, and it also serves where a prior or an extrapolation links them. */
#pragma once

#include <stddef.h>

/* What it costs to add to a stratum at all: the work that gives nothing, and the least beside it.
 */
typedef struct {
    double overhead, least;
} Entry;

typedef struct {
    int stratum;
    double amount;
    /* With this step and all before it: their work, overheads included, and the error then. */
    double work, error;
} Step;

/* Any first part of its steps is about the best allocation of that work. */
typedef struct {
    double present_work, present_error;
    Step *steps;
    size_t count;
} Allocation;

/* The result's variance, had each stratum this much more work. */
typedef double Variance(const void *context, const double *added);

Allocation allocation_start(double present_work, double present_error);
void allocation_add(Allocation *allocation, int stratum, double amount, double overhead,
                    double error);
void allocation_free(Allocation *allocation);

/* Adds steps, to a few thousand times the present work. */
void allocation_continue(Allocation *allocation, const Entry *entries, int strata,
                         Variance *variance, const void *context);

/* The further work that an error takes. Past the last step, errors fall as the root of the work. */
double allocation_work_for(const Allocation *allocation, double error);
double allocation_error_after(const Allocation *allocation, double work);

/* Each stratum's share of this much further work, without the overheads; to be freed. */
double *allocation_shares(const Allocation *allocation, int strata, double work);
