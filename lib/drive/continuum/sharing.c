#include "drive/continuum/sharing.h"

#define GROWTH 1.25 /* of one lattice's work in a step; less would not be worth another run */

static void evaluate(Sharing *sharing)
{
    SequencePoint points[RUNGS];
    sharing->work = 0;
    for (int i = 0; i < RUNGS; i++) {
        const Share *const share = &sharing->shares[i];
        points[i] = (SequencePoint){.x = share->spacing,
                                    .error = sqrt(share->unit_variance / share->wants)};
        if (share->wants > share->has)
            sharing->work += share->wants - (sharing->starts_anew ? 0 : share->has);
    }
    sharing->error =
        extrapolate_with_prior(points, RUNGS, &sharing->form, sharing->prior).fit.limit.error;
}

/* Each step goes to the lattice where it removes the most variance for its work. */
void sharing_plan(Sharing *sharing, double error, double most)
{
    for (evaluate(sharing); sharing->error > error;) {
        Sharing best = *sharing;
        double best_gain = 0;
        for (int i = 0; i < RUNGS; i++) {
            Sharing trial = *sharing;
            trial.shares[i].wants *= GROWTH;
            evaluate(&trial);
            const double gain =
                (pow(sharing->error, 2) - pow(trial.error, 2)) / sharing->shares[i].wants;
            if (gain > best_gain && trial.work <= most) {
                best = trial;
                best_gain = gain;
            }
        }
        if (best_gain == 0)
            return;
        *sharing = best;
    }
}

Sharing sharing_descended(const Sharing *sharing, double step, int dimensions)
{
    Sharing lower = *sharing;
    for (int i = 0; i < RUNGS - 1; i++)
        lower.shares[i] = sharing->shares[i + 1];
    Share *const finest = &lower.shares[RUNGS - 1];
    const double cost = pow(step, dimensions);
    *finest =
        (Share){finest->spacing / step, finest->unit_variance * cost, 0, finest->wants * cost};
    return lower;
}
