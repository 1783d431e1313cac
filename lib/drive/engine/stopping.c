#include "drive/engine/stopping.h"

#define AIM 0.9          /* of the error allowed */
#define WIDE_MARGIN 0.6  /* the same */
#define MOST_GROWTH 12.0 /* of the work in one round, since a rough fit forecasts roughly */
/* The same for the last round. The fit's prior narrows as data come in, so that a forecast from far
 * less work than is needed asks for up to twice too much. */
#define MOST_LAST_GROWTH 4.5
/* Of the work needed, for a round that is to fix the last one's length. */
#define SCOUTING_SHARE 0.2
#define MOSTLY_FLOOR 0.85           /* of the error; the rest is then too little to work for */
#define ZERO_TRIAL_SHARE (1.0 / 30) /* of the budget, before a result may be given up as zero */
enum { MOST_FAILED_FITS = 3 };
enum { MOST_LONGEST_ROUNDS = 4 }; /* whose rows the fit is asked to hold at once */

double stopping_allowed_error(const Stopping *stopping)
{
    const double unit = stopping->goal.is_absolute ? 1 : fabs(stopping->now.result.value);
    return stopping->goal.precision * unit;
}

/* A result that is still within its noise may be small only by chance. */
double stopping_aim(const Stopping *stopping)
{
    const double floor = stopping->now.floor,
                 allowed = stopping_is_about_zero(stopping)
                               ? stopping->goal.precision * 2 * stopping->now.result.error
                               : stopping_allowed_error(stopping);
    return fmax(AIM * allowed, hypot(floor, floor / 2));
}

bool stopping_is_about_zero(const Stopping *stopping)
{
    const Estimate result = stopping->now.result;
    return !stopping->goal.is_absolute && fabs(result.value) <= 2 * result.error;
}

/* Whether the whole budget would miss the precision, even at the largest likely value. */
static bool is_hopeless(const Stopping *stopping)
{
    const Assessment *const now = &stopping->now;
    const double best_error = now->result.error * sqrt(now->work / stopping->budget),
                 largest = fabs(now->result.value) + 2 * now->result.error;
    return now->work > ZERO_TRIAL_SHARE * stopping->budget &&
           best_error > stopping->goal.precision * largest;
}

Decision stopping_decision(const Stopping *stopping)
{
    const Assessment *const now = &stopping->now;
    const Estimate result = now->result;
    const double allowed = stopping_allowed_error(stopping);
    if (isnan(result.value) || isnan(result.error))
        return stopping->rounds >= MOST_FAILED_FITS ? UNDEFINED : GOING_ON;
    if (result.value == 0 && result.error == 0)
        return ZERO;
    if (result.error <= allowed * (stopping->was_planned ? 1 : WIDE_MARGIN))
        return REACHED;
    if (now->longest_round > 0 && now->work > (MOST_LONGEST_ROUNDS - 0.5) * now->longest_round)
        return result.error <= allowed ? REACHED : FULL;
    if (stopping->rounds < 2) /* a first round proves little */
        return GOING_ON;
    if (now->floor > allowed && now->floor > MOSTLY_FLOOR * result.error)
        return FLOOR;
    return stopping_is_about_zero(stopping) && is_hopeless(stopping) ? ZERO : GOING_ON;
}

Decision stopping_last_decision(const Stopping *stopping, bool is_interrupted)
{
    if (stopping->now.result.error <= stopping_allowed_error(stopping))
        return REACHED;
    if (is_interrupted)
        return INTERRUPTED;
    if (isnan(stopping->now.result.value))
        return UNDEFINED;
    return stopping_is_about_zero(stopping) ? ZERO : OUT_OF_BUDGET;
}

static double wanted_round(const Stopping *stopping, double lacking)
{
    const double work = stopping->now.work;
    if (isnan(lacking))
        return CAUTIOUS_GROWTH * work;
    if (stopping->was_planned)
        return fmax(LEAST_GROWTH * work, lacking);
    return fmin(MOST_GROWTH * work, SCOUTING_SHARE * lacking);
}

double stopping_plan_round(Stopping *stopping, double lacking)
{
    stopping->was_planned = lacking <= MOST_LAST_GROWTH * stopping->now.work;
    const double wanted = wanted_round(stopping, lacking), longest = stopping->now.longest_round;
    if (longest == 0 || wanted <= longest)
        return wanted;
    stopping->was_planned = false;
    return longest;
}
