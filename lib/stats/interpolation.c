#include "stats/interpolation.h"

#include <stdbool.h>

#include "base/roots.h"

/* A lower degree leaves a bias as large as its error, so it must be clearly quieter to be taken. */
#define CLEARLY_QUIETER 0.8

typedef struct {
    const double *x;
    const Estimate *y;
    Stencil stencil;
} Polynomial;

/* Lagrange's formula. */
static void move_stencil(Stencil *stencil, const double *x, double place)
{
    stencil->place = place;
    for (int i = 0; i < stencil->count; i++) {
        stencil->weight[i] = 1;
        for (int j = 0; j < stencil->count; j++)
            if (j != i)
                stencil->weight[i] *=
                    (place - x[stencil->node[j]]) / (x[stencil->node[i]] - x[stencil->node[j]]);
    }
}

/* Rows that were reweighted from one run share their noise, and others do not. The error is the
 * larger of those two cases. */
static Estimate apply(const Stencil *stencil, const Estimate *y)
{
    double value = 0, shared = 0, independent = 0;
    for (int i = 0; i < stencil->count; i++) {
        const Estimate own = y[stencil->node[i]];
        value += stencil->weight[i] * own.value;
        shared += stencil->weight[i] * own.error;
        independent = hypot(independent, stencil->weight[i] * own.error);
    }
    return (Estimate){value, fmax(fabs(shared), independent)};
}

static double polynomial_at(double place, void *context)
{
    Polynomial *const polynomial = context;
    move_stencil(&polynomial->stencil, polynomial->x, place);
    return apply(&polynomial->stencil, polynomial->y).value;
}

static Zero zero_of(Polynomial polynomial)
{
    const double low = polynomial.x[polynomial.stencil.node[0]],
                 high = polynomial.x[polynomial.stencil.node[1]];
    const double place = root_between(polynomial_at, &polynomial, low, high);
    const double step = 1e-4 * (high - low);
    const double slope =
        (polynomial_at(place + step, &polynomial) - polynomial_at(place - step, &polynomial)) /
        (2 * step);
    move_stencil(&polynomial.stencil, polynomial.x, place);
    return (Zero){.stencil = polynomial.stencil,
                  .rival = polynomial.stencil,
                  .slope = slope,
                  .noise = apply(&polynomial.stencil, polynomial.y).error / fabs(slope)};
}

static double whole_error(const Zero *zero)
{
    return hypot(zero->noise, zero->rival.place - zero->stencil.place);
}

Zero interpolation_zero(const double *x, const Estimate *y, size_t count, size_t left, size_t right)
{
    Polynomial polynomial = {x, y, {.count = 2, .node = {left, right}}};
    Stencil *const stencil = &polynomial.stencil;
    Zero zeros[MOST_NODES - 1] = {zero_of(polynomial)};
    const double place = zeros[0].stencil.place;
    int found = 1;
    for (; stencil->count < MOST_NODES && (left > 0 || right + 1 < count); found++) {
        const bool goes_left =
            right + 1 == count || (left > 0 && place - x[left - 1] < x[right + 1] - place);
        stencil->node[stencil->count++] = goes_left ? --left : ++right;
        zeros[found] = zero_of(polynomial);
        zeros[found].rival = zeros[found - 1].stencil;
    }
    if (found > 1)
        zeros[0].rival = zeros[1].stencil;
    Zero best = zeros[found - 1];
    for (int i = found - 2; i >= 0; i--)
        if (whole_error(&zeros[i]) < CLEARLY_QUIETER * whole_error(&best))
            best = zeros[i];
    return best;
}

Estimate interpolation_at(const Zero *zero, const Estimate *y)
{
    return estimate_widened(apply(&zero->stencil, y), apply(&zero->rival, y).value);
}
