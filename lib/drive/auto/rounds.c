#include "drive/auto/rounds.h"

/* A round is left out once a later one is this many times as long. */
enum { SMALL_SHARE = 8, UNSETTLED_SHARE = 2 };

bool campaign_uses(const Campaign *campaign, int index)
{
    const Round *const round = &campaign->rounds[index];
    for (const Round *later = round + 1; later < campaign->rounds + campaign->round_count; later++)
        if (later->work >= (round->is_unsettled ? UNSETTLED_SHARE : SMALL_SHARE) * round->work)
            return false;
    return true;
}

double campaign_work(const Campaign *campaign)
{
    double work = 0;
    for (int i = 0; i < campaign->round_count; i++)
        work += campaign_uses(campaign, i) ? campaign->rounds[i].work : 0;
    return work;
}
