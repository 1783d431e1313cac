#include "analysis/rows/landscape.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "stats/autocorrelation.h"

#define CLEAR_BARRIER 4.0 /* in its errors; a flat stretch has many dips to choose from */

Landscape landscape_create(int count, int directions)
{
    const size_t points = (size_t)count;
    return (Landscape){.count = count,
                       .phi = allocate(points, sizeof(double)),
                       .action = allocate(points, sizeof(double)),
                       .error = allocate(points, sizeof(double)),
                       .directions = directions,
                       .shifts = allocate(points * (size_t)directions, sizeof(double)),
                       .rows = INFINITY};
}

void landscape_free(Landscape *landscape)
{
    free(landscape->phi);
    free(landscape->action);
    free(landscape->error);
    free(landscape->shifts);
}

double *landscape_shifts(const Landscape *landscape, int point)
{
    return landscape->shifts + (size_t)point * (size_t)landscape->directions;
}

Landscape landscape_tilted(const Landscape *radial, double tilt)
{
    /* Data that do not reach 0 leave one point without data between the sides. */
    const int gap = radial->phi[0] > 0, middle = radial->count - 1 + gap;
    const Landscape both = landscape_create(2 * middle + 1, radial->directions);
    both.action[middle] = INFINITY;
    for (int from = 0; from < radial->count; from++)
        for (int side = -1; side <= 1; side += 2) {
            const int to = middle + side * (from + gap);
            both.phi[to] = side * radial->phi[from];
            both.action[to] = radial->action[from] - tilt * both.phi[to];
            both.error[to] = radial->error[from];
            memcpy(landscape_shifts(&both, to), landscape_shifts(radial, from),
                   (size_t)radial->directions * sizeof(double));
        }
    return both;
}

static double action_at(const Landscape *landscape, int point)
{
    return point >= 0 && point < landscape->count ? landscape->action[point] : INFINITY;
}

int landscape_lowest_in(const Landscape *landscape, Stretch stretch)
{
    int lowest = stretch.first;
    for (int i = stretch.first; i <= stretch.last; i++)
        if (landscape->action[i] < landscape->action[lowest])
            lowest = i;
    return lowest;
}

Stretch landscape_whole(const Landscape *landscape)
{
    return (Stretch){0, landscape->count - 1};
}

int landscape_lowest(const Landscape *landscape)
{
    return landscape_lowest_in(landscape, landscape_whole(landscape));
}

Stretch landscape_about(const Landscape *landscape, int point, double rise)
{
    const double top = landscape->action[point] + rise;
    Stretch stretch = {point, point};
    while (action_at(landscape, stretch.first - 1) < top)
        stretch.first--;
    while (action_at(landscape, stretch.last + 1) < top)
        stretch.last++;
    return stretch;
}

static double shared_error_of_rise(const Landscape *landscape, int from, int to)
{
    const double *const low = landscape_shifts(landscape, from), *const high = landscape_shifts(
                                                                     landscape, to);
    double variance = 0;
    for (int k = 0; k < landscape->directions; k++)
        variance += pow(high[k] - low[k], 2);
    return sqrt(variance);
}

Estimate landscape_rise(const Landscape *landscape, int from, int to)
{
    if (to == NO_RIDGE)
        return (Estimate){NAN, NAN};
    const double own = hypot(landscape->error[from], landscape->error[to]);
    return (Estimate){landscape->action[to] - landscape->action[from],
                      hypot(own, shared_error_of_rise(landscape, from, to))};
}

/* Each point's share in the weight of a stretch, by the trapezoid rule; to be freed. */
static double *shares_in(const Landscape *landscape, Stretch stretch, double *log_weight)
{
    double *const share = allocate((size_t)landscape->count, sizeof *share);
    const double least = landscape->action[landscape_lowest_in(landscape, stretch)];
    double total = 0;
    for (int i = stretch.first; i <= stretch.last; i++) {
        const bool is_end = i == stretch.first || i == stretch.last;
        share[i] = exp(least - landscape->action[i]) / (is_end ? 2 : 1);
        total += share[i];
    }
    for (int i = stretch.first; i <= stretch.last; i++)
        share[i] /= total;
    *log_weight = log(total) - least;
    return share;
}

/* A fit's ridge lies between two points, at the top of the parabola through three. Returns the
 * share that a stretch gains by ending there, in place of at its last point on that side, and adds
 * the response of that to each direction. */
static double share_up_to_ridge(const Landscape *landscape, int end, int side, double density,
                                double *shift)
{
    if (landscape->directions == 0 || end == 0 || end == landscape->count - 1)
        return 0;
    const double *const action = landscape->action + end,
                        bend = action[-1] - 2 * action[0] + action[1],
                        lever = side * density / (2 * bend);
    if (!(isfinite(bend) && bend < 0 && action[0] >= fmax(action[-1], action[1])))
        return 0;
    for (int k = 0; k < landscape->directions; k++)
        shift[k] += lever * (landscape_shifts(landscape, end - 1)[k] -
                             landscape_shifts(landscape, end + 1)[k]);
    return lever * (action[-1] - action[1]);
}

Estimate landscape_weight(const Landscape *landscape, Stretch stretch)
{
    double log_part, log_whole, variance = 0;
    SCOPED double *part = shares_in(landscape, stretch, &log_part);
    SCOPED double *whole = shares_in(landscape, landscape_whole(landscape), &log_whole);
    SCOPED double *shift = allocate((size_t)landscape->directions, sizeof *shift);
    for (int i = 0; i < landscape->count; i++) {
        const double response = whole[i] - part[i];
        variance += pow(response * landscape->error[i], 2);
        for (int k = 0; k < landscape->directions; k++)
            shift[k] += response * landscape_shifts(landscape, i)[k];
    }
    const double gain =
        share_up_to_ridge(landscape, stretch.first, -1, 2 * part[stretch.first], shift) +
        share_up_to_ridge(landscape, stretch.last, 1, 2 * part[stretch.last], shift);
    variance += dot_product(shift, shift, (size_t)landscape->directions);
    const double weight = exp(log_part - log_whole) * (1 + gain);
    return (Estimate){weight, weight * sqrt(variance)};
}

Spread landscape_spread(const Landscape *landscape, Stretch stretch)
{
    SCOPED double *share = shares_in(landscape, stretch, &(double){0});
    const double mean = dot_product(share, landscape->phi, (size_t)landscape->count);
    double variance = 0;
    for (int i = stretch.first; i <= stretch.last; i++)
        variance += share[i] * pow(landscape->phi[i] - mean, 2);
    return (Spread){mean, sqrt(variance)};
}

/* The local minima, by rising φ̄. An end of the data counts if the action falls towards it. */
typedef struct {
    const Landscape *landscape;
    int count, *at;
} Dips;

/* The highest point between a dip and the next on one side. */
static int ridge_beside(const Dips *dips, int dip, int side)
{
    if (dip + side < 0 || dip + side >= dips->count)
        return NO_RIDGE;
    int ridge = dips->at[dip];
    for (int i = ridge; i != dips->at[dip + side]; i += side)
        if (dips->landscape->action[i] > dips->landscape->action[ridge])
            ridge = i;
    return ridge;
}

static int lower_ridge(const Dips *dips, int dip)
{
    const int left = ridge_beside(dips, dip, -1), right = ridge_beside(dips, dip, 1);
    if (right == NO_RIDGE || action_at(dips->landscape, left) < action_at(dips->landscape, right))
        return left;
    return right;
}

static bool is_clear(const Dips *dips, int dip)
{
    const Landscape *const landscape = dips->landscape;
    const int bottom = dips->at[dip], ridge = lower_ridge(dips, dip);
    if (ridge == NO_RIDGE)
        return true;
    const double barrier = landscape->action[ridge] - landscape->action[bottom];
    /* A histogram's errors are Gaussian in its density, which holds at an empty ridge too. */
    const double density = exp(-barrier),
                 own_error = hypot(landscape->error[bottom], density * landscape->error[ridge]);
    return 1 - density > CLEAR_BARRIER * own_error &&
           barrier > CLEAR_BARRIER * shared_error_of_rise(landscape, bottom, ridge);
}

/* Removes the highest of the dips that noise could have made. False if there is none. */
static bool remove_doubtful(Dips *dips)
{
    const double *const action = dips->landscape->action;
    int doubtful = -1;
    for (int dip = 0; dip < dips->count; dip++)
        if ((doubtful < 0 || action[dips->at[dip]] > action[dips->at[doubtful]]) &&
            !is_clear(dips, dip))
            doubtful = dip;
    if (doubtful < 0)
        return false;
    dips->count--;
    memmove(dips->at + doubtful, dips->at + doubtful + 1,
            (size_t)(dips->count - doubtful) * sizeof(int));
    return true;
}

static Basin basin_of(const Dips *dips, int dip)
{
    const Landscape *const landscape = dips->landscape;
    const int bottom = dips->at[dip], left = ridge_beside(dips, dip, -1),
              right = ridge_beside(dips, dip, 1), ridge = lower_ridge(dips, dip);
    Basin basin = {.stretch = landscape_whole(landscape),
                   .bottom = bottom,
                   .way_out = isfinite(action_at(landscape, ridge)) ? ridge : NO_RIDGE,
                   .is_open =
                       isinf(action_at(landscape, bottom - 1) + action_at(landscape, bottom + 1))};
    if (left != NO_RIDGE)
        basin.stretch.first = left;
    if (right != NO_RIDGE)
        basin.stretch.last = right;
    return basin;
}

Basins landscape_basins(const Landscape *landscape)
{
    SCOPED int *at = allocate((size_t)landscape->count, sizeof *at);
    Dips dips = {landscape, 0, at};
    for (int i = 0; i < landscape->count; i++)
        if (landscape->action[i] < action_at(landscape, i - 1) &&
            landscape->action[i] <= action_at(landscape, i + 1))
            at[dips.count++] = i;
    while (remove_doubtful(&dips))
        continue;
    Basins basins = {0};
    for (; basins.count < dips.count && basins.count < MAX_WELLS; basins.count++)
        basins.basin[basins.count] = basin_of(&dips, basins.count);
    return basins;
}
