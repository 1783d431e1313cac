#include <string.h>

#include "base/memory.h"
#include "potential/evidence/points.h"
#include "potential/methods/methods.h"

static const Theory *theory_of(Items items, const char *item)
{
    return &((const Ensemble *)(item + items.ensemble_offset))->theory;
}

/* Moves the items of the first one's theory to the front, and counts them. */
static size_t gather_theory(Items items)
{
    char *const first = items.first;
    const Theory theory = *theory_of(items, first);
    SCOPED char *others = allocate(items.count, items.size);
    size_t gathered = 0, left = 0;
    for (const char *item = first; item < first + items.count * items.size; item += items.size)
        if (theory_equal(theory_of(items, item), &theory))
            memmove(first + items.size * gathered++, item, items.size);
        else
            memcpy(others + items.size * left++, item, items.size);
    memcpy(first + items.size * gathered, others, items.size * left);
    return gathered;
}

bool method_each_theory(const FitJob *job, Items items, TheoryFit *fit)
{
    for (size_t i = 0; i < items.count; i++)
        table_expect(job->output, theory_of(items, (char *)items.first + i * items.size));
    for (size_t gathered; items.count > 0; items.count -= gathered) {
        gathered = gather_theory(items);
        if (!table_goes_on(job->output, fit(job, items.first, gathered)))
            return false;
        items.first = (char *)items.first + gathered * items.size;
    }
    return true;
}

bool method_each_theory_of_points(const FitJob *job, bool constrained, TheoryFit *fit)
{
    Points points = {0};
    const bool read = points_read(job->input, constrained, &points);
    SCOPED Point *items = points.items;
    return read && items && method_each_theory(job, ITEMS(points, Point), fit);
}
