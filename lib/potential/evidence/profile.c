#include "potential/evidence/profile.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/radial.h"

enum { FEWEST_ROWS = 100 }; /* of a part of a profile */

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

double profile_least_inverse_g(const Profile *profile)
{
    double g_min = 0, g_across = 0;
    for (int n = 0; n < profile->nodes; n++) {
        g_min += profile_cell(profile, 0, n)->g_min;
        g_across += profile_cell(profile, 0, n)->g_across;
    }
    return LEAST_G_SCALE * profile_rows(profile, 0) / (g_across > g_min ? g_across : g_min);
}

bool profile_measures(const Profile *profile, Quantity quantity)
{
    for (int signal = 0; signal < profile->signals->count; signal++)
        if (profile->quantity[signal] == quantity && profile->signals->weight[signal][signal] > 0)
            return true;
    return false;
}

void profile_leave_out(Profile *profile, Quantity quantity)
{
    for (int signal = 0; signal < profile->signals->count; signal++)
        for (int block = 0; block <= profile->blocks && profile->quantity[signal] == quantity;
             block++)
            weighting_leave_out(&profile->signals[block], signal);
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
        free(profiles->items[i].cells);
        free(profiles->items[i].means);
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

Range profile_reach(const Profile *profile)
{
    return range_of_sizes((Range){edge(profile, 0, 1), edge(profile, profile->nodes - 1, -1)});
}

bool profiles_are_of_sources(const Profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++)
        if (profiles->items[i].ensemble.constrained || profiles->items[i].is_weighted)
            return false;
    return true;
}

bool profiles_are_weighted(const Profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++)
        if (profiles->items[i].is_weighted)
            return true;
    return false;
}

void profiles_drop_means(Profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++) {
        free(profiles->items[i].means);
        profiles->items[i].means = NULL;
    }
}

static bool is_within(Range range, Node node)
{
    return fabs(node.phi) >= range.low && fabs(node.phi) <= range.high;
}

/* The likelihood is normalised over the nodes that a profile has, so any of them can be left out.
 */
static void add_part(const Profile *whole, Range range, Profiles *parts)
{
    int nodes = 0;
    double rows = 0;
    for (int n = 0; n < whole->nodes; n++)
        if (is_within(range, whole->node[n])) {
            nodes++;
            rows += profile_cell(whole, 0, n)->count;
        }
    if (rows < FEWEST_ROWS)
        return;
    Profile *const part = profiles_add(parts);
    *part = *whole;
    part->nodes = nodes;
    part->means = NULL;
    profile_allocate(part);
    memcpy(part->signals, whole->signals, ((size_t)whole->blocks + 1) * sizeof *part->signals);
    for (int n = 0, at = 0; n < whole->nodes; n++) {
        if (!is_within(range, whole->node[n]))
            continue;
        for (int block = 0; block <= whole->blocks; block++)
            *profile_cell(part, block, at) = *profile_cell(whole, block, n);
        part->node[at++] = whole->node[n];
    }
}

Profiles profiles_within(const Profiles *profiles, Range range)
{
    Profiles parts = {0};
    for (size_t i = 0; i < profiles->count; i++)
        add_part(&profiles->items[i], range, &parts);
    return parts;
}

void profile_imagine(const Profile *like, const Member *member, const Model *model,
                     Profile *profile)
{
    enum { NODES = 9 }; /* a width apart */
    const double volume = theory_volume(&member->ensemble.theory);
    const bool constrained = member->ensemble.constrained;
    *profile = *like;
    profile->ensemble = member->ensemble;
    profile->nodes = constrained ? 1 : NODES;
    profile->blocks = 0;
    profile->means = NULL;
    profile_allocate(profile);
    *profile->signals = *like->signals;
    Local U;
    model_at(model, member->phi, AT_U2, &U);
    const double width = constrained ? 0 : 1 / sqrt(volume * U.at[AT_U2]),
                 g_min = 1 / fmax(profile_least_inverse_g(like), U.at[AT_INVERSE_G]),
                 g_across = model->has_across
                                ? 1 / fmax(profile_least_inverse_g(like), U.at[AT_INVERSE_G_ACROSS])
                                : 0;
    for (int n = 0; n < profile->nodes; n++) {
        const double x = n - (profile->nodes - 1) / 2.0, phi = member->phi + x * width,
                     count = profile_rows(like, 0) *
                             (constrained ? 1 : exp(-x * x / 2) / sqrt(2 * M_PI));
        profile->node[n] = (Node){phi, .log_factor = radial_log_weight(&member->ensemble, phi)};
        *profile_cell(profile, 0, n) =
            (Cell){count, .g_min = count * g_min, .g_across = count * g_across};
    }
}
