#include "drive/auto/pilot_z.h"

#include "analysis/estimates/two_point.h"
#include "base/signals.h"
#include "drive/auto/forecast.h"
#include "potential/methods/cumulants.h"

#define SHARPER 0.5         /* as a ratio of errors; the margin keeps chance out of the choice */
#define ROUGHLY_KNOWN 0.2   /* as a relative error */
#define PRECISION_SHARE 0.4 /* that may come from Z */
#define BUDGET_SHARE 0.25
enum { LONGEST_PILOT = 400000 }; /* whose rows are held in memory */

static Estimate z_of_pilot(const Campaign *campaign, Estimate U2)
{
    const Samples *const pilot = campaign->pilot.items;
    return campaign->design.phase == PHASE_BROKEN ? two_point_z(pilot, U2)
                                                  : cumulants_readout(pilot).output[RESULT_Z];
}

static double relative(Estimate estimate)
{
    return estimate.value > 0 ? estimate.error / estimate.value : INFINITY;
}

bool pilot_lend_z(Campaign *campaign, const Goal *goal, FittedZ fitted)
{
    const Design *const design = &campaign->design;
    if (design->stages->fit_ep || design_measures_z(design) || goal->wants_wells ||
        campaign->survey.has_close_rivals || !(fitted.U2.error > 0))
        return true;
    Estimate Z = z_of_pilot(campaign, fitted.U2);
    if (!(relative(Z) < SHARPER * relative(fitted.Z)))
        return true;
    const double rows = (double)campaign->pilot.items->rows,
                 affordable = rows * BUDGET_SHARE * goal->budget /
                              design_cluster_work(&design->theory, rows),
                 wanted =
                     fmin(rows * pow(relative(Z) / (PRECISION_SHARE * goal->precision) *
                                         forecast_power_of_z(&design->theory, choice_aim(goal)),
                                     2),
                          fmin(affordable, LONGEST_PILOT));
    if (wanted > rows) {
        if (!campaign_run_pilot(campaign, (uint64_t)(wanted + rows)) && !signals_stop())
            return false;
        Z = z_of_pilot(campaign, fitted.U2);
    }
    if (relative(Z) < ROUGHLY_KNOWN)
        campaign->lent_z = Z;
    return true;
}
