#include "potential/evidence/core.h"

#include <stdlib.h>

enum { FEWEST_ROWS = 100 };

static bool is_inside(Range core, Node node)
{
    return fabs(node.phi) >= core.low && fabs(node.phi) <= core.high;
}

/* The likelihood is normalised over the nodes that a profile has, so any of them can be left out.
 */
static void keep_core(const Profile *whole, Range core, Profiles *kept)
{
    int nodes = 0;
    double rows = 0;
    for (int n = 0; n < whole->nodes; n++)
        if (is_inside(core, whole->node[n])) {
            nodes++;
            rows += profile_cell(whole, 0, n)->count;
        }
    if (rows < FEWEST_ROWS)
        return;
    Profile *const part = profiles_add(kept);
    *part =
        (Profile){whole->ensemble, nodes, whole->blocks,
                  .likelihood_weight = whole->likelihood_weight, .is_weighted = whole->is_weighted};
    profile_allocate(part);
    free(part->signals);
    part->signals =
        profile_copy_signals(whole, whole->all_signals ? whole->all_signals : whole->signals);
    for (int n = 0, at = 0; n < whole->nodes; n++) {
        if (!is_inside(core, whole->node[n]))
            continue;
        for (int block = 0; block <= whole->blocks; block++)
            *profile_cell(part, block, at) = *profile_cell(whole, block, n);
        part->node[at++] = whole->node[n];
    }
}

bool core_problem(const Profiles *all, Range core, Profiles *kept, Problem *problem)
{
    for (size_t i = 0; i < all->count; i++)
        keep_core(&all->items[i], core, kept);
    if (kept->count == 0)
        return false;
    *problem = profiles_problem(kept, PHASE_SYMMETRIC, true);
    const Problem shape = problem_over(&problem->theory, PHASE_SYMMETRIC, core, core.low == 0);
    problem->data = shape.data;
    problem->domain = shape.domain;
    problem->family = shape.family;
    problem->family.is_mirrored = true;
    problem->wanted_terms = model_terms_for(&problem->family, AT_U6);
    problem->is_dense = false; /* it has no room for droplets */
    return true;
}
