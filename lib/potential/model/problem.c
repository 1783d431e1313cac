#include "potential/model/problem.h"

#include "base/memory.h"

enum { PROBES = 32 };
enum { FEWEST_STEPS = 300, MOST_STEPS = 4000, STEPS_PER_WIDTH = 16 }; /* of a landscape */

bool members_are_alike(const Member *a, const Member *b)
{
    return ensemble_equal(&a->ensemble, &b->ensemble) && a->is_weighted == b->is_weighted;
}

Range problem_range(const Problem *problem)
{
    return (Range){problem->even ? -problem->data.high : problem->data.low, problem->data.high};
}

Range problem_legendre_range(const Problem *problem)
{
    if (theory_components(&problem->theory) == 1 || problem->is_legendre)
        return problem_range(problem);
    return (Range){-problem->data.high, problem->data.high};
}

bool problem_has_ring(const Problem *problem)
{
    return problem->phase == PHASE_BROKEN && theory_components(&problem->theory) > 1;
}

Model problem_model(const Problem *problem, Range domain)
{
    const double centre = problem->even ? 0 : (domain.low + domain.high) / 2;
    return (Model){.centre = centre,
                   .half_width = domain.high > centre ? domain.high - centre : 1,
                   .even = problem->even,
                   .has_across = problem->has_z && !problem->is_legendre &&
                                 theory_components(&problem->theory) > 1,
                   .momentum_squared = lattice_min_momentum_squared(&problem->theory.lattice)};
}

double problem_least_width(const Problem *problem, const Model *model)
{
    const Range data = problem->data;
    double stiffest = 0;
    for (int i = 0; i <= PROBES; i++) {
        Local U;
        model_at(model, data.low + (data.high - data.low) * i / PROBES, AT_U2, &U);
        stiffest = fmax(stiffest, U.at[AT_U2]);
    }
    return stiffest > 0 ? 1 / sqrt(theory_volume(&problem->theory) * stiffest) : NAN;
}

Landscape problem_landscape(const Problem *problem, const Model *model, int directions)
{
    const double low = fmax(0, problem_range(problem).low), length = problem->data.high - low,
                 widths = length / problem_least_width(problem, model);
    const int steps = (int)fmin(MOST_STEPS, fmax(FEWEST_STEPS, STEPS_PER_WIDTH * widths));
    /* A table without a size has no volume, and its minimum needs none. */
    const double volume = fmax(1, theory_volume(&problem->theory));
    const Landscape landscape = landscape_create(steps + 1, directions);
    for (int i = 0; i <= steps; i++) {
        Local U;
        landscape.phi[i] = low + length * i / steps;
        model_at(model, landscape.phi[i], AT_U2, &U);
        landscape.action[i] = volume * U.at[AT_U];
    }
    return landscape;
}

double problem_minimum(const Problem *problem, const Model *model)
{
    CLEANUP(landscape_free) Landscape landscape = problem_landscape(problem, model, 0);
    const double nearby = landscape.phi[landscape_lowest(&landscape)],
                 minimum = model_place_of_slope(model, nearby, 0);
    if (problem->phase == PHASE_BROKEN)
        return minimum > 0 ? minimum : NAN;
    return minimum >= 0 && minimum <= problem->data.high ? minimum : nearby;
}

void comparison_add(const Comparison *comparison, int parameters, double *gradient,
                    double (*curvature)[MAX_PARAMETERS])
{
    const Weighting *const weighting = comparison->weighting;
    for (int a = 0; a < weighting->count; a++) {
        const double *const row = comparison->gradient[a];
        if (!row || weighting->weight[a][a] == 0)
            continue;
        const double pull =
            dot_product(weighting->weight[a], comparison->residual, (size_t)weighting->count);
        for (int i = 0; i < parameters; i++)
            gradient[i] += row[i] * pull;
        if (!curvature)
            continue;
        double weighted[MAX_PARAMETERS] = {0};
        for (int b = 0; b < weighting->count; b++)
            for (int j = 0; j < parameters && comparison->gradient[b]; j++)
                weighted[j] +=
                    comparison->rows * weighting->weight[a][b] * comparison->gradient[b][j];
        for (int i = 0; i < parameters; i++)
            for (int j = 0; j <= i && row[i] != 0; j++)
                curvature[i][j] += row[i] * weighted[j];
    }
}

double comparison_chi2(const Comparison *comparison)
{
    const Weighting *const weighting = comparison->weighting;
    double sum = 0;
    for (int a = 0; a < weighting->count; a++)
        sum += comparison->residual[a] *
               dot_product(weighting->weight[a], comparison->residual, (size_t)weighting->count);
    return sum / comparison->rows;
}

/* This is a Schur complement. */
void weighting_leave_out(Weighting *weighting, int signal)
{
    const Weighting old = *weighting;
    if (old.weight[signal][signal] == 0)
        return;
    for (int i = 0; i < old.count; i++)
        for (int j = 0; j < old.count; j++)
            weighting->weight[i][j] -=
                old.weight[i][signal] * old.weight[signal][j] / old.weight[signal][signal];
    for (int i = 0; i < old.count; i++)
        weighting->weight[i][signal] = weighting->weight[signal][i] = 0;
}
