#include "potential/solver/landscape.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/linear.h"

#define SIGNIFICANT_BARRIER 4.0 /* in its errors; a flat stretch has many dips to choose from */
#define CORE_RISE 10.0          /* in V Ũ */
#define NEGLIGIBLE_RISE 40.0
enum { FEWEST_STEPS = 500, MOST_STEPS = 100000, STEPS_PER_WIDTH = 4, NONE = -1 };

/* The action V [Ũ − J φ̄] on a grid from −high to high; infinite where a model of one well has no
 * data. */
typedef struct {
    const Fit *fit;
    double volume, source, step;
    int middle, count;
    double *action;
} Terrain;

static void terrain_free(Terrain *terrain)
{
    free(terrain->action);
}

static double place(const Terrain *terrain, int i)
{
    return terrain->step * (i - terrain->middle);
}

static Terrain survey(const Problem *problem, const Fit *fit, double source, int steps)
{
    Terrain terrain = {fit,
                       theory_volume(&problem->theory),
                       source,
                       problem->data.high / steps,
                       steps,
                       2 * steps + 1,
                       allocate(2 * (size_t)steps + 1, sizeof(double))};
    for (int i = 0; i < terrain.count; i++) {
        const double phi = place(&terrain, i);
        terrain.action[i] =
            fit->model.even || fabs(phi) >= problem->data.low
                ? terrain.volume * (model_values(&fit->model, fabs(phi)).at[AT_U] - source * phi)
                : INFINITY;
    }
    return terrain;
}

static double action_at(const Terrain *terrain, int i)
{
    return i >= 0 && i < terrain->count ? terrain->action[i] : INFINITY;
}

/* Adds `factor` times the gradient of the action at a point, by the model's parameters. */
static void add_gradient(const Terrain *terrain, int i, double factor, double gradient[MAX_TERMS])
{
    Basis basis;
    model_basis(&terrain->fit->model, fabs(place(terrain, i)), &basis);
    for (int j = 0; j < terrain->fit->model.terms; j++)
        gradient[j] += factor * terrain->volume * basis.row[AT_U][j];
}

static double error_of(const Fit *fit, const double gradient[MAX_TERMS])
{
    double error = 0;
    for (int k = 0; k < model_parameters(&fit->model); k++)
        error = hypot(error, dot_product(gradient, fit->direction[k], (size_t)fit->model.terms));
    return error;
}

static Estimate rise_between(const Terrain *terrain, int from, int to)
{
    if (to == NONE)
        return (Estimate){NAN, NAN};
    double gradient[MAX_TERMS] = {0};
    add_gradient(terrain, to, 1, gradient);
    add_gradient(terrain, from, -1, gradient);
    return (Estimate){terrain->action[to] - terrain->action[from],
                      error_of(terrain->fit, gradient)};
}

/* The points from `first` to `last`. It shares its ends with its neighbours. */
typedef struct {
    int first, last;
} Stretch;

static double share_at(const Terrain *terrain, Stretch stretch, int i, double least)
{
    return exp(least - terrain->action[i]) / (i == stretch.first || i == stretch.last ? 2 : 1);
}

/* −ln ∫ exp(−action), whose gradient is added with this sign. */
static double free_action(const Terrain *terrain, Stretch stretch, double sign,
                          double gradient[MAX_TERMS])
{
    double least = INFINITY, sum = 0;
    for (int i = stretch.first; i <= stretch.last; i++)
        least = fmin(least, terrain->action[i]);
    for (int i = stretch.first; i <= stretch.last; i++)
        sum += share_at(terrain, stretch, i, least);
    for (int i = stretch.first; i <= stretch.last; i++)
        if (terrain->action[i] < least + NEGLIGIBLE_RISE)
            add_gradient(terrain, i, sign * share_at(terrain, stretch, i, least) / sum, gradient);
    return least - log(sum);
}

static Estimate weight_of(const Terrain *terrain, Stretch stretch)
{
    double gradient[MAX_TERMS] = {0};
    const double weight = exp(free_action(terrain, (Stretch){0, terrain->count - 1}, 1, gradient) -
                              free_action(terrain, stretch, -1, gradient));
    return (Estimate){weight, weight * error_of(terrain->fit, gradient)};
}

/* The local minima, by rising φ̄. An end of the data counts if the potential falls towards it. */
typedef struct {
    int count, *at;
} Dips;

static void dips_free(Dips *dips)
{
    free(dips->at);
}

/* The highest point between a dip and the next on one side; NONE if there is no other dip there. */
static int ridge_beside(const Terrain *terrain, const Dips *dips, int dip, int side)
{
    if (dip + side < 0 || dip + side >= dips->count)
        return NONE;
    int ridge = dips->at[dip];
    for (int i = ridge; i != dips->at[dip + side]; i += side)
        ridge = terrain->action[i] > terrain->action[ridge] ? i : ridge;
    return ridge;
}

static int way_out(const Terrain *terrain, const Dips *dips, int dip)
{
    const int left = ridge_beside(terrain, dips, dip, -1),
              right = ridge_beside(terrain, dips, dip, 1),
              lower = action_at(terrain, left) < action_at(terrain, right) ? left : right;
    return isfinite(action_at(terrain, lower)) ? lower : NONE;
}

/* The shallowest of the dips that noise could have made, or NONE. */
static int find_doubtful(const Terrain *terrain, const Dips *dips)
{
    int doubtful = NONE;
    double least = INFINITY;
    for (int dip = 0; dip < dips->count; dip++) {
        const Estimate barrier = rise_between(terrain, dips->at[dip], way_out(terrain, dips, dip));
        if (barrier.value <= SIGNIFICANT_BARRIER * barrier.error && barrier.value < least) {
            least = barrier.value;
            doubtful = dip;
        }
    }
    return doubtful;
}

static Dips find_dips(const Terrain *terrain)
{
    Dips dips = {0, allocate((size_t)terrain->count, sizeof(int))};
    for (int i = 0; i < terrain->count; i++)
        if (terrain->action[i] < action_at(terrain, i - 1) &&
            terrain->action[i] <= action_at(terrain, i + 1))
            dips.at[dips.count++] = i;
    for (int dip; (dip = find_doubtful(terrain, &dips)) != NONE;)
        memmove(dips.at + dip, dips.at + dip + 1, (size_t)(--dips.count - dip) * sizeof(int));
    if (dips.count == 1 && terrain->source == 0) /* the symmetry leaves one well no other place */
        dips.at[0] = terrain->middle;
    return dips;
}

static Range core_of(const Terrain *terrain, Stretch stretch, int bottom)
{
    const double top = terrain->action[bottom] + CORE_RISE;
    int low = bottom, high = bottom;
    while (low > stretch.first && terrain->action[low - 1] < top)
        low--;
    while (high < stretch.last && terrain->action[high + 1] < top)
        high++;
    const double a = place(terrain, low), b = place(terrain, high);
    return (Range){a * b <= 0 ? 0 : fmin(fabs(a), fabs(b)), fmax(fabs(a), fabs(b))};
}

/* Where Ũ itself is least, on the side of this point. */
static int untilted_minimum(const Terrain *terrain, int near)
{
    int lowest = near;
    const double tilt = terrain->volume * terrain->source * terrain->step;
    for (int i = terrain->middle; i >= 0 && i < terrain->count;
         i += near < terrain->middle ? -1 : 1)
        lowest =
            terrain->action[i] + tilt * i < terrain->action[lowest] + tilt * lowest ? i : lowest;
    return lowest;
}

/* The bottom and the ridges are those of `dipped`, so that two fits are compared at the same
 * places. */
static Basin describe(const Terrain *terrain, const Terrain *dipped, const Dips *dips, int dip)
{
    const int bottom = dips->at[dip], left = ridge_beside(dipped, dips, dip, -1),
              right = ridge_beside(dipped, dips, dip, 1), origin = untilted_minimum(dipped, bottom);
    const Stretch stretch = {left == NONE ? 0 : left, right == NONE ? terrain->count - 1 : right};
    const Estimate rise = rise_between(terrain, origin, bottom);
    return (Basin){place(terrain, bottom),
                   core_of(terrain, stretch, bottom),
                   {rise.value / terrain->volume - terrain->source * place(terrain, origin),
                    rise.error / terrain->volume},
                   weight_of(terrain, stretch),
                   rise_between(terrain, bottom, way_out(dipped, dips, dip))};
}

Landscape landscape_of(const Problem *problem, const FitChoice *choice, double source)
{
    const double high = problem->data.high,
                 widths = high * sqrt(theory_volume(&problem->theory) *
                                      fabs(model_values(&choice->chosen->model, high).at[AT_U2]));
    const int steps = (int)fmin(MOST_STEPS, fmax(FEWEST_STEPS, STEPS_PER_WIDTH * widths));
    CLEANUP(terrain_free) Terrain terrain = survey(problem, choice->chosen, source, steps);
    CLEANUP(terrain_free)
    Terrain other =
        survey(problem, choice->neighbour ? choice->neighbour : choice->chosen, source, steps);
    CLEANUP(dips_free) Dips dips = find_dips(&terrain);
    Landscape landscape = {.falls_at = NAN};
    for (int dip = 0; dip < dips.count && landscape.count < MAX_WELLS; dip++) {
        if (isinf(action_at(&terrain, dips.at[dip] - 1) + action_at(&terrain, dips.at[dip] + 1))) {
            landscape.falls_at = place(&terrain, dips.at[dip]);
            continue;
        }
        Basin basin = describe(&terrain, &terrain, &dips, dip);
        const Basin next_order = describe(&other, &terrain, &dips, dip);
        basin.U = estimate_widened(basin.U, next_order.U.value);
        basin.weight = estimate_widened(basin.weight, next_order.weight.value);
        basin.barrier = estimate_widened(basin.barrier, next_order.barrier.value);
        landscape.basin[landscape.count++] = basin;
    }
    return landscape;
}
