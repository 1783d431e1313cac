#include "limits/crossings.h"

#include "base/memory.h"

static bool read_step(TableReader *table, const char *mass, Lattice *lattice, ScanPoint *point)
{
    const char *const advice = "give rows of reweight or average";
    *point = (ScanPoint){.binder = {NAN, NAN}};
    return table_lattice(table, lattice) && table_require(table, mass, NULL) &&
           table_require(table, "xi", advice) && table_require(table, "xi_err", advice) &&
           table_finite(table, table_find(table, mass), &point->mass) &&
           table_estimate(table, "xi", &point->xi) &&
           table_estimate(table, "binder", &point->binder);
}

static bool check_count(const Lattice *lattice, size_t found, double ratio)
{
    return found == 1 || fail("%s: xi/N %s %g%s", lattice_name(lattice).text,
                              found ? "crosses" : "does not cross", ratio,
                              found ? " more than once; give one ordered scan of each size, "
                                      "averaged with --phase symmetric"
                                    : "; move or widen the scan");
}

bool crossings_read(TableReader *table, const char *mass, double ratio, Crossings *crossings)
{
    Lattice scanned = {0}, lattice;
    size_t first = 0; /* of this scan's crossings */
    for (ScanPoint before = {0}, point;
         table_next(table) && read_step(table, mass, &lattice, &point); before = point) {
        Crossing crossing;
        if (!lattice_equal(&lattice, &scanned)) {
            if (scanned.dimensions && !check_count(&scanned, crossings->count - first, ratio))
                return false;
            scanned = lattice;
            first = crossings->count;
        } else if (crossing_between(&lattice, ratio, &before, &point, &crossing)) {
            crossings->items = grow(crossings->items, crossings->count, sizeof crossing);
            crossings->items[crossings->count++] = crossing;
        }
    }
    return !table_failed(table) && check_count(&scanned, crossings->count - first, ratio);
}
