#include <string.h>

#include "base/memory.h"
#include "io/tables/groups.h"
#include "potential/evidence/points.h"
#include "potential/methods/methods.h"

static char *item_at(Items items, size_t index)
{
    return (char *)items.first + index * items.size;
}

static const RowLabels *labels_of(Items items, size_t index)
{
    return (const RowLabels *)(item_at(items, index) + items.labels_offset);
}

/* A fit may reorder and change its items, so they are copied together, and back again. */
static bool fit_group(const FitJob *job, Items items, const Group *group, TheoryFit *fit)
{
    SCOPED char *together = allocate(group->count, items.size);
    for (size_t i = 0; i < group->count; i++)
        memcpy(together + i * items.size, item_at(items, group->members[i]), items.size);
    table_pass_on(job->output, &group->labels, ROLES_BEYOND_ENSEMBLE);
    const bool is_fitted = fit(job, together, group->count);
    for (size_t i = 0; i < group->count; i++)
        memcpy(item_at(items, group->members[i]), together + i * items.size, items.size);
    return table_goes_on(job->output, is_fitted);
}

/* One lattice theory may stand for several of the continuum. An ensemble that names none of those,
 * having been added by hand, joins the others as long as they agree. */
static bool fit_lattice_theory(const FitJob *job, Items items, const Group *theory, TheoryFit *fit)
{
    if (!labels_are_disputed(&theory->labels, ROLES_CARRIED))
        return fit_group(job, items, theory, fit);
    CLEANUP(groups_free) Groups continua = {.roles = ROLES_CARRIED};
    for (size_t i = 0; i < theory->count; i++)
        groups_add(&continua, labels_of(items, theory->members[i]), theory->members[i]);
    for (size_t i = 0; i < continua.count; i++)
        if (!fit_group(job, items, &continua.items[i], fit))
            return false;
    return true;
}

bool method_each_theory(const FitJob *job, Items items, TheoryFit *fit)
{
    CLEANUP(groups_free) Groups theories = {.roles = ROLES_OF_THEORY | ROLE_CHOSEN};
    for (size_t i = 0; i < items.count; i++) {
        const Ensemble *const ensemble =
            (const Ensemble *)(item_at(items, i) + items.ensemble_offset);
        table_expect(job->output, &ensemble->theory);
        groups_add(&theories, labels_of(items, i), i);
    }
    for (size_t i = 0; i < theories.count; i++)
        if (!fit_lattice_theory(job, items, &theories.items[i], fit))
            return false;
    return true;
}

bool method_each_theory_of_points(const FitJob *job, bool constrained, TheoryFit *fit)
{
    CLEANUP(points_free) Points points = {0};
    return points_read(job->input, constrained, &points) && points.items &&
           method_each_theory(job, ITEMS(points, Point), fit);
}
