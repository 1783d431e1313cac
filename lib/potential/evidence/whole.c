#include "potential/evidence/whole.h"

#include <stdlib.h>

#include "base/memory.h"
#include "lattice/rivals.h"

enum { NODES_PER_PIECE = 4, RIPPLES_PER_PIECE = 3 }; /* about the least, with MAX_TERMS pieces */
#define FEW_ROWS 0.5
#define SPANNED_SHARE 0.8

/* V Ũ in `count` steps from φ̄ = 0, as the counts show it; nan where there are none. To be freed. */
static double *rough_potential(const Profile *profile, double step, int count)
{
    const double tilt = theory_volume(&profile->ensemble.theory) * profile->ensemble.source;
    double *const action = allocate((size_t)count, sizeof *action);
    for (int i = 0; i < count; i++)
        action[i] = NAN;
    for (int n = 0; n < profile->nodes; n++) {
        const Node node = profile->node[n];
        const double rows = profile_cell(profile, 0, n)->count;
        const int i = (int)(fabs(node.phi) / step);
        if (i < count && rows > FEW_ROWS)
            action[i] = fmin(action[i], node.log_bias + tilt * node.phi - log(rows));
    }
    return action;
}

/* Replaces the potential by its rise in each step away from its minimum, and returns the sum of
 * those. A step downwards counts as no rise, so that noise and ripples do not add up. */
static double take_rises(double *action, int count)
{
    if (count == 0)
        return 0;
    int lowest = 0;
    for (int i = 0; i < count; i++)
        lowest = action[i] < action[lowest] || isnan(action[lowest]) ? i : lowest;
    double total = 0;
    for (int side = -1; side <= 1; side += 2) {
        double level = action[lowest];
        for (int i = lowest + side; i >= 0 && i < count; i += side) {
            level += action[i] = fmax(0, action[i] - level);
            total += action[i];
        }
    }
    action[lowest] = 0;
    return total;
}

/* Half of the knots are spread evenly in φ̄, and half evenly in Ũ, which finds a narrow well. */
static KnotSpacing space_knots(const Profile *profile, double high)
{
    const int count = (int)fmax(1, high / (profile->node[1].phi - profile->node[0].phi));
    const double step = high / count,
                 most = 1.5 / MAX_TERMS /
                        fmax(NODES_PER_PIECE, RIPPLES_PER_PIECE * profile->ripple_period / step);
    SCOPED double *rise = rough_potential(profile, step, count);
    SCOPED double *sum = allocate((size_t)count + 1, sizeof *sum);
    const int ridge =
        (int)fmin(count, rivals_of(&profile->ensemble).wells.ridge / step); /* if there is one */
    const double total = take_rises(rise, ridge) + take_rises(rise + ridge, count - ridge);
    for (int i = 0; i < count; i++) {
        double share = 1.0 / count;
        for (int j = i - NODES_PER_PIECE; j <= i + NODES_PER_PIECE; j++)
            share += j >= 0 && j < count ? rise[j] / total / (2 * NODES_PER_PIECE + 1) : 0;
        sum[i + 1] = sum[i] + fmin(share, most);
    }
    KnotSpacing spacing;
    for (int k = 0, i = 0; k <= SPACING_STEPS; k++) {
        const double wanted = sum[count] * k / SPACING_STEPS;
        while (i + 1 < count && sum[i + 1] < wanted)
            i++;
        spacing.place[k] = step * (i + (wanted - sum[i]) / (sum[i + 1] - sum[i]));
    }
    return spacing;
}

/* A signal that is left out must not lend its correlations either: this is a Schur complement. */
static void leave_out(Weighting *signals, int out)
{
    const Weighting old = *signals;
    for (int i = 0; i < signals->count; i++)
        for (int j = 0; j < signals->count; j++)
            signals->weight[i][j] =
                i == out || j == out ? 0
                                     : old.weight[i][j] - old.weight[i][out] * old.weight[out][j] /
                                                              old.weight[out][out];
    signals->quantity[out] = AT_ZERO;
}

/* The higher derivatives and 1/g_min change far more abruptly than any spline; with ripples, so
 * does the force. */
static void keep_forces(Profile *profile)
{
    profile->all_signals = profile_copy_signals(profile, profile->signals);
    for (Weighting *signals = profile->signals; signals <= profile->signals + profile->blocks;
         signals++)
        for (int i = 0; i < signals->count; i++)
            if (signals->quantity[i] == AT_U1
                    ? profile->ripple_period && !profile->ensemble.constrained
                    : signals->quantity[i] != AT_ZERO)
                leave_out(signals, i);
    free(profile->clusters);
    profile->clusters = NULL;
}

/* The first weighted profile that reaches from φ̄ = 0 over most of the data, or NULL. */
static const Profile *find_spanning(const Profiles *profiles, double high)
{
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        const Range reach = profile_reach(profile, true);
        if (profile->is_weighted && reach.low == 0 && reach.high > SPANNED_SHARE * high)
            return profile;
    }
    return NULL;
}

Problem whole_problem(Profiles *profiles, Phase phase)
{
    Problem problem = profiles_problem(profiles, phase, true);
    const Profile *const spanning = find_spanning(profiles, problem.data.high);
    if (!spanning)
        return problem;
    profiles->knots = space_knots(spanning, problem.data.high);
    problem.family.knots = &profiles->knots;
    const double ripples = problem.data.high / spanning->ripple_period;
    problem.max_terms =
        (int)fmin(problem.max_terms / 2.0, fmax(3 * FEWEST_SPLINES, ripples / RIPPLES_PER_PIECE));
    problem.max_z_terms = 0;
    for (size_t i = 0; i < profiles->count; i++)
        keep_forces(&profiles->items[i]);
    return problem;
}
