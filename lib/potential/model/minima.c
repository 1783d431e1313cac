#include "potential/model/minima.h"

#include "base/roots.h"

enum { SEARCH_POINTS = 200 };

static void insert(Minima *minima, double phi, double potential)
{
    int i = minima->count;
    minima->count += i < MAX_WELLS;
    for (; i > 0 && potential < minima->potential[i - 1]; i--)
        if (i < MAX_WELLS) {
            minima->phi[i] = minima->phi[i - 1];
            minima->potential[i] = minima->potential[i - 1];
        }
    if (i < MAX_WELLS) {
        minima->phi[i] = phi;
        minima->potential[i] = potential;
    }
}

Minima minima_find(const Model *model, Range range)
{
    const double step = (range.high - range.low) / SEARCH_POINTS;
    Minima minima = {0};
    double before = INFINITY, here = model_values(model, range.low).at[AT_U];
    for (int i = 0; i <= SEARCH_POINTS; i++) {
        const double next =
            i < SEARCH_POINTS ? model_values(model, range.low + (i + 1) * step).at[AT_U] : INFINITY;
        if (!(here >= before) && !(here > next))
            insert(&minima, range.low + i * step, here);
        before = here;
        here = next;
    }
    return minima;
}

typedef struct {
    const Model *model;
    double source;
} Tilted;

static double slope_in_well(double phi, void *context, double *curvature)
{
    const Tilted *const tilted = context;
    const ModelValues U = model_values(tilted->model, phi);
    *curvature = U.at[AT_U2];
    return *curvature > 0 ? U.at[AT_U1] - tilted->source : NAN;
}

double minimum_under_source(const Model *model, double phi, double source)
{
    return phi == 0 && source == 0 ? 0 : root_near(slope_in_well, &(Tilted){model, source}, phi);
}

double minimum_refine(const Model *model, double phi)
{
    phi = minimum_under_source(model, phi, 0);
    return phi > 0 ? phi : NAN;
}
