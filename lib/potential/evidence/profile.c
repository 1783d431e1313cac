#include "potential/evidence/profile.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void profile_allocate(Profile *profile)
{
    profile->node = allocate((size_t)profile->nodes, sizeof *profile->node);
    profile->signals = allocate((size_t)profile->blocks + 1, sizeof *profile->signals);
    profile->cells =
        allocate((size_t)profile->nodes * (size_t)(profile->blocks + 1), sizeof *profile->cells);
}

Cell *profile_cell(const Profile *profile, int block, int node)
{
    return profile->cells + (size_t)block * (size_t)profile->nodes + (size_t)node;
}

double profile_rows(const Profile *profile, int block)
{
    double rows = 0;
    for (int n = 0; n < profile->nodes; n++)
        rows += profile_cell(profile, block, n)->count;
    return rows;
}

Weighting *profile_copy_signals(const Profile *profile, const Weighting *signals)
{
    const size_t count = (size_t)profile->blocks + 1;
    return memcpy(allocate(count, sizeof *signals), signals, count * sizeof *signals);
}

Profile *profiles_add(Profiles *profiles)
{
    profiles->items = grow(profiles->items, profiles->count, sizeof *profiles->items);
    profiles->items[profiles->count] = (Profile){0};
    return &profiles->items[profiles->count++];
}

void profiles_free(Profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++) {
        free(profiles->items[i].node);
        free(profiles->items[i].signals);
        free(profiles->items[i].all_signals);
        free(profiles->items[i].cells);
        free(profiles->items[i].clusters);
    }
    free(profiles->items);
}

/* The last node, coming from one end, before the counts add up to a few. */
static double edge(const Profile *profile, int from, int direction)
{
    const double few = 8;
    int node = from;
    for (double count = 0; node != profile->nodes - 1 - from; node += direction)
        if ((count += profile_cell(profile, 0, node)->count) >= few)
            break;
    return profile->node[node].phi;
}

Range profile_reach(const Profile *profile, bool folded)
{
    const double first = edge(profile, 0, 1), last = edge(profile, profile->nodes - 1, -1);
    if (!folded)
        return (Range){first, last};
    return (Range){first * last < 0 ? 0 : fmin(fabs(first), fabs(last)),
                   fmax(fabs(first), fabs(last))};
}

bool profiles_are_of_sources(const Profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++)
        if (profiles->items[i].ensemble.constrained || profiles->items[i].is_weighted)
            return false;
    return true;
}
