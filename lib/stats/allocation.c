#include "stats/allocation.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"

#define STEP_SHARE 0.12 /* of all work so far; less among many strata */
#define HORIZON 3000.0

Allocation allocation_start(double present_work, double present_error)
{
    return (Allocation){.present_work = present_work, .present_error = present_error};
}

static Step step_before(const Allocation *allocation, size_t index)
{
    return index > 0 ? allocation->steps[index - 1] : (Step){.error = allocation->present_error};
}

void allocation_add(Allocation *allocation, int stratum, double amount, double overhead,
                    double error)
{
    const double work = step_before(allocation, allocation->count).work + amount + overhead;
    allocation->steps = grow(allocation->steps, allocation->count, sizeof *allocation->steps);
    allocation->steps[allocation->count++] =
        (Step){.stratum = stratum, .amount = amount, .work = work, .error = error};
}

void allocation_free(Allocation *allocation)
{
    free(allocation->steps);
    *allocation = (Allocation){0};
}

static bool take_best_step(Allocation *allocation, const Entry *entries, int strata,
                           Variance *variance, const void *context, double *added)
{
    const double total = allocation->present_work + step_before(allocation, allocation->count).work,
                 usual = total * fmin(STEP_SHARE, 3.0 / strata), before = variance(context, added);
    Step best = {.stratum = -1};
    double best_gain = 0;
    for (int i = 0; i < strata; i++) {
        const double has = added[i], overhead = has > 0 ? 0 : entries[i].overhead,
                     amount = has > 0 ? usual : fmax(usual, fmax(overhead, entries[i].least));
        added[i] += amount;
        const double after = variance(context, added),
                     gain = (before - after) / (amount + overhead);
        added[i] = has;
        if (gain > best_gain) {
            best = (Step){.stratum = i, .amount = amount, .work = overhead, .error = sqrt(after)};
            best_gain = gain;
        }
    }
    if (best.stratum < 0)
        return false;
    added[best.stratum] += best.amount;
    allocation_add(allocation, best.stratum, best.amount, best.work, best.error);
    return true;
}

void allocation_continue(Allocation *allocation, const Entry *entries, int strata,
                         Variance *variance, const void *context)
{
    SCOPED double *added = allocate((size_t)strata, sizeof *added);
    for (size_t i = 0; i < allocation->count; i++)
        added[allocation->steps[i].stratum] += allocation->steps[i].amount;
    while (step_before(allocation, allocation->count).work < HORIZON * allocation->present_work &&
           take_best_step(allocation, entries, strata, variance, context, added))
        continue;
}

double allocation_work_for(const Allocation *allocation, double error)
{
    if (allocation->present_error <= error)
        return 0;
    for (size_t i = 0; i < allocation->count; i++)
        if (allocation->steps[i].error <= error)
            return allocation->steps[i].work;
    const Step last = step_before(allocation, allocation->count);
    return (allocation->present_work + last.work) * pow(last.error / error, 2) -
           allocation->present_work;
}

double allocation_error_after(const Allocation *allocation, double work)
{
    size_t done = 0;
    while (done < allocation->count && allocation->steps[done].work <= work)
        done++;
    const Step last = step_before(allocation, done);
    const double present = allocation->present_work;
    return done < allocation->count ? last.error
                                    : last.error * sqrt((present + last.work) / (present + work));
}

/* The steps that the work pays for are stretched to use it all, and the first is always taken. */
double *allocation_shares(const Allocation *allocation, int strata, double work)
{
    double *const shares = allocate((size_t)strata, sizeof *shares), amounts = 0;
    size_t done = 0;
    for (; done < allocation->count && (done == 0 || allocation->steps[done].work <= work);
         done++) {
        shares[allocation->steps[done].stratum] += allocation->steps[done].amount;
        amounts += allocation->steps[done].amount;
    }
    const double rest = fmax(0, work - step_before(allocation, done).work);
    for (int i = 0; i < strata && amounts > 0; i++)
        shares[i] *= 1 + rest / amounts;
    return shares;
}
