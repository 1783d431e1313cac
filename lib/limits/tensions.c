#include "limits/tensions.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/tables/groups.h"
#include "lattice/label.h"
#include "lattice/one_component.h"
#include "lattice/rivals.h"
#include "limits/finite_size.h"

/* The most by which the logarithms of two wells' weights differ, if they are to coexist. A barrier
 * is then off by about half of that, which counts in its error. */
#define MOST_IMBALANCE 1.0
/* Of the barrier. Two walls that feel each other lower it, and give its top a curvature. In two
 * dimensions this takes a box of about 20 correlation lengths. */
#define MOST_TOP_DROP 0.02

typedef struct {
    RowLabels labels;
    Lattice lattice;
    double spacing; /* 1 in lattice units */
    Estimate barrier, top_drop;
    /* Of a row of --wells; otherwise nan. The field is measured from the centre of the wells. */
    double field, weight;
    bool is_tilted, may_have_three_wells;
} Barrier;

typedef struct {
    Barrier *items;
    size_t count;
} Barriers;

static void barriers_free(Barriers *barriers)
{
    for (size_t i = 0; i < barriers->count; i++)
        labels_free(&barriers->items[i].labels);
    free(barriers->items);
}

static bool is_set(double coupling)
{
    return !isnan(coupling) && coupling != 0;
}

static bool read_theory(TableReader *input, Barrier *row)
{
    const bool is_physical = table_is_physical(input);
    const double cubic = is_physical ? labels_number(&row->labels, "cubic") : 0;
    row->spacing = is_physical ? labels_number(&row->labels, "spacing") : 1;
    if (!(row->spacing > 0))
        return table_fail(input, "rows in physical units need their spacing");
    if (is_set(cubic)) /* the wells then coexist at some source */
        row->field += cubic / labels_number(&row->labels, "lambda");
    else
        row->is_tilted = is_set(labels_number(&row->labels, "source"));
    Ensemble ensemble;
    if (!is_set(labels_number(&row->labels, "sextic")))
        return true;
    if (!table_ensemble(input, &ensemble))
        return false;
    row->may_have_three_wells = rivals_outer_edge(&(Ensemble){.theory = ensemble.theory}) > 0;
    return true;
}

static bool read_barrier(TableReader *input, Barrier *row)
{
    double components = 1;
    if (!table_number(input, table_find(input, "components"), &components))
        return false;
    if (components > 1)
        return table_fail(input, "%s", components_defect(2, NEEDS_WALLS));
    const char *const advice = "give rows of fit-ep";
    if (!table_require(input, "barrier", advice) || !table_require(input, "barrier_err", advice) ||
        !table_lattice(input, &row->lattice) || !table_estimate(input, "barrier", &row->barrier) ||
        !table_estimate(input, "top_drop", &row->top_drop))
        return false;
    if (!lattice_is_cubic(&row->lattice))
        return table_fail(input, "the lattice must have 2 to 4 equal extents");
    const bool is_well = table_find(input, "weight") >= 0 && table_find(input, "phi0") >= 0;
    if (is_well && (!table_number(input, table_find(input, "weight"), &row->weight) ||
                    !table_number(input, table_find(input, "phi0"), &row->field)))
        return false;
    return labels_read(input, ROLES_OF_LABELS | ROLE_GIVEN, &row->labels) &&
           read_theory(input, row);
}

static bool read_barriers(TableReader *input, Barriers *barriers)
{
    while (table_next(input)) {
        const int potential = table_find(input, "potential");
        if (potential >= 0 && !strcmp(table_cell(input, potential), "legendre"))
            continue;
        barriers->items = grow(barriers->items, barriers->count, sizeof(Barrier));
        Barrier *const row = &barriers->items[barriers->count++];
        *row = (Barrier){.top_drop = {NAN, NAN}, .field = NAN, .weight = NAN};
        if (!read_barrier(input, row))
            return false;
    }
    return !table_failed(input);
}

/* `across` is the well on the other side of the barrier, or NULL if the table does not have it. */
static bool write_tension(TableWriter *output, const char *label, const Barrier *row,
                          const Barrier *across)
{
    Notes *const notes = &output->notes;
    if (!(row->barrier.value > 0 && isfinite(row->barrier.value)))
        return note_failure(notes, "%s shows no barrier", label);
    const double imbalance = across ? log(row->weight / across->weight) : 0;
    if (across && !(fabs(imbalance) <= MOST_IMBALANCE))
        return note_failure(
            notes,
            "%s: the phases do not coexist, since their wells have the weights %.3g "
            "and %.3g; reweight to where those are equal, as find-coexistence tells",
            label, row->weight, across->weight);
    if (!across && row->is_tilted)
        return note_failure(notes, "%s: the phases do not coexist, since a source favours one",
                            label);
    if (!across && row->may_have_three_wells)
        note_warning(notes,
                     "%s: this row does not show whether a central well coexists with the outer "
                     "ones; give all the rows of fit-ep --wells",
                     label);
    if (row->top_drop.value - 2 * row->top_drop.error > MOST_TOP_DROP * row->barrier.value)
        note_warning(notes,
                     "%s: the top of the barrier is not flat, so the box is too small for two "
                     "separate walls, and a limit from such boxes may be off by over 10%%; take "
                     "larger lattices",
                     label);
    const Estimate barrier = {row->barrier.value, hypot(row->barrier.error, imbalance / 2)};
    const Estimate tension = tension_of_barrier(&row->lattice, barrier);
    const double area = pow(row->spacing, row->lattice.dimensions - 1);
    table_put_labels(output, &row->labels, ROLE_SIZE | ROLE_COUPLING);
    table_put_estimate(output, "tension", tension.value / area, tension.error / area);
    table_pass_on(output, &row->labels, ROLES_OF_LABELS);
    return table_end_row(output);
}

/* Of an ensemble's wells, the outer one on the positive side counts. */
static bool write_ensemble(TableWriter *output, const Group *ensemble, const Barrier *rows)
{
    double outermost = 0;
    for (size_t i = 0; i < ensemble->count; i++)
        outermost = fmax(outermost, rows[ensemble->members[i]].field);
    const Barrier *across = NULL;
    for (size_t i = 0; i < ensemble->count; i++) {
        const Barrier *const row = &rows[ensemble->members[i]];
        if (row->field <= outermost / 2 && (!across || row->field > across->field))
            across = row;
    }
    bool ok = true;
    for (size_t i = 0; i < ensemble->count && ok; i++) {
        const Barrier *const row = &rows[ensemble->members[i]];
        if (isnan(row->field))
            ok = table_goes_on(output, write_tension(output, ensemble->key, row, NULL));
        else if (row->field > outermost / 2)
            ok = table_goes_on(output, write_tension(output, ensemble->key, row, across));
    }
    return ok;
}

bool tensions_write(TableReader *input, TableWriter *output)
{
    CLEANUP(barriers_free) Barriers barriers = {0};
    if (!read_barriers(input, &barriers))
        return false;
    table_add_provenance(output, text_string(&input->provenance));
    CLEANUP(groups_free) Groups ensembles = {.roles = ROLES_OF_LABELS};
    for (size_t i = 0; i < barriers.count; i++)
        groups_add(&ensembles, &barriers.items[i].labels, i);
    for (size_t i = 0; i < ensembles.count; i++)
        if (!write_ensemble(output, &ensembles.items[i], barriers.items))
            return false;
    return output->started || output->item_failed ||
           fail("there is no row of the constraint potential, which has the barrier");
}
