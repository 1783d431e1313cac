#include "drive/auto/stopping.h"

#define AIM 0.9          /* of the error allowed */
#define WIDE_MARGIN 0.6  /* the same */
#define MOST_GROWTH 12.0 /* of the work in one round, since longer runs may call for more terms */
#define SCOUTING_SHARE                                                                             \
    0.2                 /* of the work needed, for a round that is to fix the last one's length */
#define MOSTLY_CUT 0.85 /* of the error; the rest is then too little to work for */
#define ZERO_TRIAL_SHARE (1.0 / 30) /* of the budget, before a result may be given up as zero */
enum { MOST_FAILED_FITS = 3, DWARFING_GROWTH = 8 /* the fit leaves out rounds so much smaller */ };
enum { MOST_LONGEST_ROUNDS = 4 }; /* whose rows the fit is asked to hold at once */

static double allowed_error(const Standing *standing)
{
    return standing->precision * fabs(standing->result.value);
}

static double error_floor(const Standing *standing)
{
    return fmax(0, standing->cut_share) * standing->result.error;
}

double stopping_work_needed(const Standing *standing)
{
    const double floor = error_floor(standing), aim = AIM * allowed_error(standing);
    return standing->work * (pow(standing->result.error, 2) - floor * floor) /
           fmax(aim * aim - floor * floor, floor * floor / 4);
}

bool stopping_is_about_zero(const Standing *standing)
{
    return fabs(standing->result.value) <= 2 * standing->result.error;
}

Verdict stopping_verdict(const Standing *standing)
{
    const Estimate result = standing->result;
    if (isnan(result.value) || isnan(result.error))
        return standing->rounds >= MOST_FAILED_FITS ? UNDEFINED : GOING_ON;
    if (result.value == 0 && result.error == 0)
        return ZERO;
    if (result.error <= allowed_error(standing) * (standing->was_planned ? 1 : WIDE_MARGIN))
        return REACHED;
    if (standing->longest_round > 0 &&
        standing->work > (MOST_LONGEST_ROUNDS - 0.5) * standing->longest_round)
        return result.error <= allowed_error(standing) ? REACHED : FULL;
    if (standing->rounds < 2) /* a first round proves little */
        return GOING_ON;
    if (error_floor(standing) > allowed_error(standing) && standing->cut_share > MOSTLY_CUT)
        return CUT;
    const double best_error = result.error * sqrt(standing->work / standing->budget),
                 largest = fabs(result.value) + 2 * result.error;
    return stopping_is_about_zero(standing) &&
                   standing->work > ZERO_TRIAL_SHARE * standing->budget &&
                   best_error > standing->precision * largest
               ? ZERO
               : GOING_ON;
}

Verdict stopping_last_verdict(const Standing *standing, bool is_interrupted)
{
    return standing->result.error <= allowed_error(standing) ? REACHED
           : is_interrupted                                  ? INTERRUPTED
           : isnan(standing->result.value)                   ? UNDEFINED
           : stopping_is_about_zero(standing)                ? ZERO
                                                             : OUT_OF_BUDGET;
}

static double wanted_round(Standing *standing, bool has_new_design)
{
    const double work = standing->work, needed = stopping_work_needed(standing);
    standing->was_planned = !has_new_design && needed <= MOST_GROWTH * work;
    if (isnan(needed))
        return CAUTIOUS_GROWTH * work;
    if (has_new_design)
        return fmin(CAUTIOUS_GROWTH * work, fmax(work, needed));
    if (!standing->was_planned)
        return fmin(MOST_GROWTH * work, SCOUTING_SHARE * needed);
    return needed > DWARFING_GROWTH * work ? needed : fmax(LEAST_GROWTH * work, needed - work);
}

double stopping_limit_round(Standing *standing, double work)
{
    if (standing->longest_round == 0 || work <= standing->longest_round)
        return work;
    standing->was_planned = false;
    return standing->longest_round;
}

double stopping_plan_round(Standing *standing, bool has_new_design)
{
    return stopping_limit_round(standing, wanted_round(standing, has_new_design));
}
