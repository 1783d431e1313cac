#include "potential/model/tabulated.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/radial.h"

/* How far the grid runs beyond the data, in the least width of φ̄. Inwards the slope falls. */
enum { OUTER_WIDTHS = 10, INNER_WIDTHS = 60 };
/* With two points to a width, the trapezoid rule is exact to rounding for a Gaussian. */
enum { FEWEST_POINTS = 200, MOST_POINTS = 10000, POINTS_PER_WIDTH = 2 };
/* Droplets may set in sooner than a smooth model lets on. The long tail has them start where Ũ″ has
 * fallen to this share of its value at the data's edge. */
#define EARLY_DROPLETS 0.6
#define MEASURED_ACTION 18.0 /* V ΔŨ, up to which data are worth having */

/* The far slope goes as a power of the distance from the minimum. Outwards we take a parabola, and
 * try a straight line and a wall. Among droplets the power is about −1, according to their shape.
 */
static double tail_power(int side, Variant variant)
{
    if (variant == VARIANT_SHORT_TAILS)
        return side > 0 ? INFINITY : -0.7;
    if (variant == VARIANT_LONG_TAILS)
        return side > 0 ? 0 : -1.3;
    return side;
}

/* A cut at a ridge moves by less, to stay out of the wells on both sides. */
static double cut_of_variant(double well, double ridge, Variant variant)
{
    const double cut = well_cut(well, ridge),
                 shift = cut == ridge ? fmin(cut, well - cut) / 4 : cut;
    if (variant == VARIANT_CUT_INWARDS)
        return cut - shift;
    return variant == VARIANT_CUT_OUTWARDS ? cut + shift : cut;
}

static double place_of(const Tabulated *table, int i)
{
    return table->first + i * table->step;
}

static void set_point(const Local *U, GridPoint *point)
{
    const size_t bytes = (size_t)U->parameters * sizeof(double);
    point->potential = U->at[AT_U];
    point->inverse_g[ALONG] = U->at[AT_INVERSE_G];
    point->inverse_g[ACROSS] = U->at[AT_INVERSE_G_ACROSS];
    memcpy(point->potential_gradient, U->gradient[AT_U], bytes);
    memcpy(point->inverse_g_gradient[ALONG], U->gradient[AT_INVERSE_G], bytes);
    if (!isnan(point->inverse_g[ACROSS]))
        memcpy(point->inverse_g_gradient[ACROSS], U->gradient[AT_INVERSE_G_ACROSS], bytes);
}

/* Continues the potential from `anchor` to a place, with a slope that goes as a power. */
static void set_far_point(const Local *anchor, double minimum, double power, double phi,
                          GridPoint *point)
{
    const double distance = anchor->at[AT_PHI] - minimum, stretch = log((phi - minimum) / distance),
                 lever = distance *
                         (power == -1 ? stretch : expm1((power + 1) * stretch) / (power + 1));
    set_point(anchor, point);
    if (isinf(power))
        point->potential = INFINITY;
    if (isinf(power) || anchor->at[AT_U1] * distance <= 0) /* which is on top of the barrier */
        return;
    point->potential += lever * anchor->at[AT_U1];
    for (int j = 0; j < anchor->parameters; j++)
        point->potential_gradient[j] += lever * anchor->gradient[AT_U1][j];
}

/* Fills the grid beyond an edge of the data, from the point `next` on. The model's prior says how
 * well it extrapolates, so we follow it while it is within its domain, and convex. */
static void fill_tail(const Tabulated *table, double minimum, int side, int next, Variant variant)
{
    const Model *const model = table->model;
    Local anchor, here;
    model_at(model, side > 0 ? table->problem->data.high : table->problem->data.low, AT_U2,
             &anchor);
    const bool is_early = side < 0 && variant == VARIANT_LONG_TAILS;
    const double least_curvature = is_early ? fmax(0, EARLY_DROPLETS * anchor.at[AT_U2]) : 0;
    const double softest[DIRECTIONS] = {anchor.at[AT_INVERSE_G] / 2,
                                        anchor.at[AT_INVERSE_G_ACROSS] / 2};
    bool follows_model = true;
    for (int i = next; i >= 0 && i < table->count; i += side) {
        const double phi = place_of(table, i);
        follows_model =
            follows_model && (model->is_unbounded || fabs(phi - model->centre) < model->half_width);
        if (follows_model) {
            model_at(model, phi, AT_U2, &here);
            follows_model = here.at[AT_U2] > least_curvature;
        }
        if (follows_model) {
            model_at(model, phi, AT_U2, &anchor);
            set_point(&anchor, &table->point[i]);
        } else {
            set_far_point(&anchor, minimum, tail_power(side, variant), phi, &table->point[i]);
        }
        GridPoint *const point = &table->point[i];
        for (int direction = ALONG; direction < DIRECTIONS; direction++)
            if (point->inverse_g[direction] <
                softest[direction]) { /* where g_min would soon have a pole */
                point->inverse_g[direction] = softest[direction];
                memset(point->inverse_g_gradient[direction], 0, sizeof *point->inverse_g_gradient);
            }
    }
}

static void lay_grid(Tabulated *table, double minimum, double width, Variant variant)
{
    const Problem *const problem = table->problem;
    const double last = problem->data.high + OUTER_WIDTHS * width;
    if (table->is_cut || table->components > 1)
        table->first = fmax(table->is_cut ? cut_of_variant(minimum, problem->ridge, variant) : 0,
                            problem->data.low - INNER_WIDTHS * width);
    const int points_per_width = table->components > 1 ? POINTS_PER_WIDTH + 1 : POINTS_PER_WIDTH;
    table->count = (int)fmin(MOST_POINTS,
                             fmax(FEWEST_POINTS, points_per_width * (last - table->first) / width));
    if (variant == VARIANT_FINER_GRID)
        table->count += table->count / 3;
    /* A narrow well lies many widths from 0, where rounding would make the points uneven. As
     * multiples of one power of two they are exact. */
    const double unit = ldexp(DBL_EPSILON, ilogb(last) + 2);
    table->first = unit * round(table->first / unit);
    table->step = unit * round((last - table->first) / (table->count - 1) / unit);
}

/* The measure keeps the rows of several components away from the centre, even where Ũ is least
 * there. So their data, unlike those of one component, may leave a wide hole in an even model. */
static Range range_of_data(const Tabulated *table)
{
    return table->components > 1 ? table->problem->data : problem_range(table->problem);
}

bool tabulate(const Problem *problem, const Model *model, double minimum, Variant variant,
              Tabulated *table)
{
    *table = (Tabulated){.problem = problem,
                         .model = model,
                         .volume = theory_volume(&problem->theory),
                         .components = theory_components(&problem->theory)};
    table->is_cut = problem->phase == PHASE_BROKEN && table->components == 1;
    if (table->components > 1)
        table->shells = shell_rule(table->components);
    const Range data = range_of_data(table);
    const double width = problem_least_width(problem, model);
    Local U;
    model_at(model, data.high, AT_U2, &U);
    const bool has_minimum = table->components > 1 || (minimum > data.low && minimum < data.high);
    if (!(has_minimum && U.at[AT_U1] > 0 && width > 0))
        return false;
    if (table->components > 1 && !(minimum >= data.low && minimum < data.high))
        minimum = data.low;
    lay_grid(table, minimum, width, variant);
    if (!(table->step > 0))
        return false;
    table->point = allocate((size_t)table->count, sizeof *table->point);
    int low = 0; /* the points from `low` to before `end` lie within the data */
    while (place_of(table, low) < data.low)
        low++;
    int end = low;
    for (; end < table->count && place_of(table, end) <= data.high; end++) {
        model_at(model, place_of(table, end), AT_U2, &U);
        set_point(&U, &table->point[end]);
    }
    fill_tail(table, minimum, -1, low - 1, variant);
    fill_tail(table, minimum, 1, end, variant);
    return true;
}

void tabulated_free(Tabulated *table)
{
    free(table->point);
}

void tabulated_keep_tails(Tabulated *table)
{
    const Range data = range_of_data(table);
    Local inner, outer;
    model_at(table->model, data.low, AT_U2, &inner);
    model_at(table->model, data.high, AT_U2, &outer);
    for (int i = 0; i < table->count; i++) {
        const double phi = place_of(table, i);
        const Local *const edge = phi < data.low ? &inner : &outer;
        const double t = phi - edge->at[AT_PHI];
        const bool is_tail = phi < data.low || phi > data.high;
        GridPoint *const point = &table->point[i];
        for (int j = 0; j < edge->parameters; j++) {
            const double parabola = edge->gradient[AT_U][j] + t * edge->gradient[AT_U1][j] +
                                    t * t / 2 * edge->gradient[AT_U2][j];
            point->potential_gradient[j] = is_tail ? point->potential_gradient[j] - parabola : 0;
            point->inverse_g_gradient[ALONG][j] = point->inverse_g_gradient[ACROSS][j] = 0;
        }
    }
}

/* Ũ, less what the measure of the radius gives back. */
static double free_energy_at(const Tabulated *table, int i)
{
    return table->point[i].potential -
           radial_log_measure(table->components, place_of(table, i)) / table->volume;
}

Range tabulated_reach(const Tabulated *table)
{
    double least = INFINITY;
    for (int i = 0; i < table->count; i++)
        least = fmin(least, free_energy_at(table, i));
    const double level = least + MEASURED_ACTION / table->volume;
    int first = 0, last = table->count - 1;
    while (first < last && free_energy_at(table, first) > level)
        first++;
    while (first < last && free_energy_at(table, last) > level)
        last--;
    return (Range){place_of(table, first), place_of(table, last)};
}
