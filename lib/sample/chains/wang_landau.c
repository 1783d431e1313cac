#include "sample/chains/wang_landau.h"

#include <math.h>

#include "base/number.h"

enum { TRIPS_PER_STAGE = 8, TRIPS_OF_LAST_STAGE = 24, LONGEST_STAGE = MAX_VISITS / 8 };
enum { WIDTHS_TO_REACH = 7 }; /* at which a Gaussian has risen by a little over BIAS_REACH */
#define FIRST_GAIN 1.0        /* of all the chains together */

Learner learner_start(Bias *bias, double tilt, Spread magnitude, int chains)
{
    /* Closer knots would make a force too rough for HMC's step. Half of them are to spare. */
    const double reach = 2 * (magnitude.mean + WIDTHS_TO_REACH * magnitude.width);
    const double spacing = number_three_digits(fmax(magnitude.width / 2, reach / MAX_KNOTS));
    *bias = (Bias){(int)fmin(MAX_KNOTS, reach / spacing),
                   spacing,
                   tilt,
                   bias->one_well,
                   bias->outer_edge,
                   bias->core,
                   {0}};
    for (int knot = 0; knot < bias->knots; knot++)
        bias->height[knot] = fabs(tilt) * spacing * knot;
    return (Learner){bias, .gain = FIRST_GAIN / fmax(chains, 8)};
}

/* Without this the chains would climb the outer wall for ever. */
static void limit_reach(Bias *bias)
{
    const int lowest = bias_lowest_knot(bias);
    for (int knot = bias->one_well ? 0 : lowest; knot < bias->knots; knot++)
        bias->height[knot] -= fmax(0, bias_rise(bias, knot, lowest) - BIAS_REACH);
}

/* The bias has stopped moving once a whole stage lowers each knot by less than this. */
#define SMALL_CHANGE 2.0

static void judge_stage(Learner *learner)
{
    const Bias *const bias = learner->bias;
    const TripBounds bounds = bias_trip_bounds(bias);
    const double knots_in_use = 1 + (bounds.outer - bounds.inner) / bias->spacing;
    const bool is_calm = learner->gain * (double)learner->visits < SMALL_CHANGE * knots_in_use;
    learner->converged = is_calm && learner->round_trips >= TRIPS_OF_LAST_STAGE;
    if (!is_calm && (learner->round_trips >= TRIPS_PER_STAGE || learner->visits >= LONGEST_STAGE))
        *learner = (Learner){learner->bias, .gain = learner->gain / 2};
}

void learner_visit(Learner *learner, const double *phibar, int chains, uint64_t round_trips)
{
    Bias *const bias = learner->bias;
    for (int chain = 0; chain < chains; chain++) {
        const SplineWeights at = bias_weights(bias, phibar[chain]);
        for (int i = 0; i < 3; i++) { /* the first knot has only half a neighbourhood */
            const int knot = at.knot[i] > bias->core ? at.knot[i] : bias->core;
            bias->height[knot] -= learner->gain * at.share[i] * (knot ? 1 : 2);
        }
    }
    for (int knot = 0; knot < bias->core; knot++)
        bias->height[knot] = bias->height[bias->core];
    limit_reach(bias);
    for (int knot = 0; knot < bias->knots; knot++)
        learner->sum[knot] += chains * bias->height[knot];
    learner->visits += (uint64_t)chains;
    learner->round_trips += round_trips;
    if (!learner->converged)
        judge_stage(learner);
}

void learner_finish(Learner *learner)
{
    Bias *const bias = learner->bias;
    for (int knot = 0; knot < bias->knots && learner->visits; knot++)
        bias->height[knot] = learner->sum[knot] / (double)learner->visits;
    const int lowest = bias_lowest_knot(bias);
    const double least = bias->height[lowest] - fabs(bias->tilt) * bias->spacing * lowest;
    for (int knot = 0; knot < bias->knots; knot++)
        bias->height[knot] = round(100 * (bias->height[knot] - least)) / 100;
}
