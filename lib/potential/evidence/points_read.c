#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/points.h"

static const char *value_name(bool constrained, int value)
{
    static const char *const names[POINT_VALUES] = {
        "phibar", "U2", "U3", "U4", "g_min", "g_low", "g_min_tangential"};
    return constrained && value == POINT_FIRST ? "U1" : names[value];
}

static bool check_kind(TableReader *table, bool constrained, const Ensemble *ensemble)
{
    const char *const advice = constrained ? "use " CEP2_PIPE : "use " VSM_PIPE;
    if (table_find(table, "block") >= 0 && table_find(table, "count") >= 0)
        return table_fail(table, "this is a histogram; use " CEP1_PIPE);
    if (table->key[KEY_TRAJ] >= 0)
        return table_fail(table, "these rows are not averaged yet; %s", advice);
    if (ensemble->constrained && !constrained)
        return table_fail(table, "these rows are constrained; use " CEP2_PIPE);
    if (constrained && !ensemble->constrained && table_find(table, "phibar_err") < 0)
        return table_fail(table, NO_CONSTRAINT);
    return ensemble->constrained
               ? table_require(table, "U1", advice) && table_require(table, "U1_err", advice)
               : table_require(table, "source", advice) && table_require(table, "phibar", advice) &&
                     table_require(table, "phibar_err", advice);
}

static bool read_value(TableReader *table, bool constrained, int index, Point *point)
{
    const char *const name = value_name(constrained, index);
    Estimate *const value = &point->value[index];
    bool (*const read)(TableReader *, int, double *) =
        index == POINT_FIRST ? table_finite : table_number;
    *value = (Estimate){NAN, NAN};
    if (!read(table, table_find(table, name), &value->value) ||
        !read(table, table_find_suffixed(table, name, "_err"), &value->error))
        return false;
    if (value->error < 0 || (index == POINT_FIRST && value->error == 0))
        return table_fail(table, "%s_err must be positive", name);
    point->correlation[index][index] = 1;
    for (int other = 0; other < index; other++) {
        CLEANUP(text_free) Text suffix = {0};
        text_printf(&suffix, "_%s_corr", name);
        double correlation = 0;
        if (!table_number(table,
                          table_find_suffixed(table, value_name(constrained, other), suffix.data),
                          &correlation))
            return false;
        if (fabs(correlation) > 1 + 1e-9)
            return table_fail(table, "a correlation lies outside -1 to 1");
        point->correlation[index][other] = point->correlation[other][index] =
            isnan(correlation) ? 0 : correlation;
    }
    return true;
}

/* Without a source, the derivatives of several components are averaged over all directions. So
 * they belong to φ̄ = 0 itself, whatever the noise of the mean is. */
static void centre_if_isotropic(Point *point)
{
    if (point->ensemble.constrained || !ensemble_is_isotropic(&point->ensemble))
        return;
    point->value[POINT_FIRST].value = 0;
    point_drop(point, POINT_U3);
    for (int value = POINT_U2; value < POINT_VALUES; value++)
        point->correlation[POINT_FIRST][value] = point->correlation[value][POINT_FIRST] = 0;
}

static bool read_point(TableReader *table, bool constrained, Point *point)
{
    *point = (Point){.rows = NAN, .tau = NAN, .well = NAN, .tunnelled = NAN};
    if (!table_ensemble(table, &point->ensemble) ||
        !check_kind(table, constrained, &point->ensemble))
        return false;

    for (int index = 0; index < POINT_VALUES; index++)
        if (!read_value(table, point->ensemble.constrained, index, point))
            return false;
    centre_if_isotropic(point);
    if (!point->ensemble.theory.lattice.dimensions)
        point_drop(point, POINT_G_MIN);
    if (!point->ensemble.constrained || theory_components(&point->ensemble.theory) == 1)
        point_drop(point, POINT_G_ACROSS);
    else if (!point_has(point, POINT_G_ACROSS) || !point_has(point, POINT_G_MIN)) {
        point_drop(point, POINT_G_ACROSS);
        point_drop(point, POINT_G_MIN);
    }
    double chi_abs = NAN;
    if (!table_number(table, table_find(table, "abs_phibar"), &point->radius.mean) ||
        !table_number(table, table_find(table, "chi_abs"), &chi_abs))
        return false;
    point->radius.width = sqrt(chi_abs / theory_volume(&point->ensemble.theory));
    if (!table_number(table, table_find(table, "k2_low"), &point->low_momentum_squared))
        return false;
    if (!(point->low_momentum_squared > 0) || !point_has(point, POINT_G_MIN))
        point_drop(point, POINT_G_LOW);
    return table_number(table, table_find(table, "first_seed"), &point->seed) &&
           table_number(table, table_find(table, "n"), &point->rows) &&
           table_number(table,
                        table_find(table, point->ensemble.constrained ? "phi2_tau" : "phibar_tau"),
                        &point->tau) &&
           table_number(table, table_find(table, "well"), &point->well) &&
           table_number(table, table_find(table, "tunnelled"), &point->tunnelled);
}

/* Equal values are a repeat, unless the seeds differ: in a free field they can be exact. Runs with
 * one seed share their random numbers, and usually their configurations. */
static bool check_independent(TableReader *table, const Points *points)
{
    const Point *const point = &points->items[points->count - 1];
    for (size_t i = 0; i + 1 < points->count; i++) {
        const Point *const other = &points->items[i];
        const bool have_seeds = point->seed > 0 && other->seed > 0;
        if (!ensemble_equal(&other->ensemble, &point->ensemble) ||
            (have_seeds && point->seed != other->seed) ||
            labels_compare(&other->labels, &point->labels, ROLES_BEYOND_ENSEMBLE) != 0)
            continue;
        if (other->value[POINT_FIRST].value == point->value[POINT_FIRST].value &&
            other->value[POINT_FIRST].error == point->value[POINT_FIRST].error)
            return table_fail(
                table,
                "this row repeats an earlier one; give each once, and each run its own --seed");
        if (have_seeds)
            note_warning(&table->notes,
                         "%s: two rows have one seed, so they may share their configurations, and "
                         "the errors be too small; give each run its own --seed",
                         ensemble_label(&point->ensemble).text);
    }
    return true;
}

/* The potential is even, so a point at −φ̄ is one at φ̄ with its odd values negated. */
static void mirror(Point *point)
{
    double parity[POINT_VALUES];
    for (int i = 0; i < POINT_VALUES; i++)
        parity[i] =
            column_meaning(value_name(point->ensemble.constrained, i)).info->is_odd ? -1 : 1;
    point->ensemble.source = -point->ensemble.source;
    point->ensemble.constraint = -point->ensemble.constraint;
    for (int i = 0; i < POINT_VALUES; i++) {
        point->value[i].value *= parity[i];
        for (int j = 0; j < POINT_VALUES; j++)
            point->correlation[i][j] *= parity[i] * parity[j];
    }
}

static int compare_points(const void *first, const void *second)
{
    const Point *const a = first, *const b = second;
    if (a->ensemble.constrained != b->ensemble.constrained)
        return a->ensemble.constrained ? -1 : 1;
    return (point_phibar(a) > point_phibar(b)) - (point_phibar(a) < point_phibar(b));
}

bool points_read(TableReader *table, bool constrained, Points *points)
{
    for (Point point; table_next(table) && read_point(table, constrained, &point);) {
        points->items = grow(points->items, points->count, sizeof point);
        points->items[points->count] = point;
        if (!labels_read(table, ROLES_OF_ENSEMBLE | ROLES_BEYOND_ENSEMBLE | ROLE_GIVEN,
                         &points->items[points->count++].labels) ||
            !check_independent(table, points))
            return false;
    }
    for (size_t i = 0; i < points->count; i++) {
        Point *const point = &points->items[i];
        labels_add_carried(&point->labels, text_string(&table->provenance), &point->ensemble);
    }
    return !table_failed(table);
}

void points_free(Points *points)
{
    for (size_t i = 0; i < points->count; i++)
        labels_free(&points->items[i].labels);
    free(points->items);
}

Points points_arrange(Point *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (point_phibar(&items[i]) < 0)
            mirror(&items[i]);
    qsort(items, count, sizeof *items, compare_points);
    return (Points){.items = items, .count = count};
}
