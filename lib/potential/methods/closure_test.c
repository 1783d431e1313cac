#include "potential/methods/closure_test.h"

#include <string.h>

#include "base/memory.h"

static Model quartic_well(double phi0, double curvature, double reach)
{
    const double quartic = curvature / (8 * phi0 * phi0) * pow(reach, 4),
                 quadratic = -curvature / 4 * reach * reach;
    return (Model){0, reach, true, .terms = 2,
                   .parameter = {(quadratic + quartic) / 2, quartic / 8}};
}

/* What the points would have been, with the same errors and no noise. */
static void imitate(const Tabulated *well, const Points *points)
{
    for (Point *point = points->items; point < points->items + points->count; point++) {
        const ModelValues U =
            laplace_values(well, point->ensemble.source, &point->value[POINT_FIRST].value);
        point->value[POINT_U2].value = U.at[AT_U2];
        point->value[POINT_U3].value = U.at[AT_U3];
        point->value[POINT_U4].value = U.at[AT_U4];
        point_drop(point, POINT_G_MIN);
    }
}

static bool fit_and_read(const Problem *problem, int *terms, const Request *request, Readout *out)
{
    CLEANUP(fit_choice_free) FitChoice choice;
    if (!fit_choose(problem, *terms, &choice))
        return false;
    *terms = choice.chosen->model.terms;
    return !readout(problem, &choice, request, out);
}

Systematics closure_test_in_well(const Problem *problem, const Points *points, int terms)
{
    Systematics systematics = {{0}, {0}};
    Request request = {.legendre = true, .at = NAN, .z = {NAN, 0}};
    Readout measured, exact, fitted;
    if (!problem->theory.lattice.dimensions || !fit_and_read(problem, &terms, &request, &measured))
        return systematics;
    const double phi0 = measured.output[RESULT_PHI0].value, reach = 2 * (phi0 + problem->data.high);
    request.z.value = isnan(measured.output[RESULT_Z].value) ? 1 : measured.output[RESULT_Z].value;
    SCOPED Fit *well = allocate(1, sizeof *well);
    well->model = quartic_well(phi0, measured.output[RESULT_U2].value, reach);
    const Problem whole = problem_over(&problem->theory, PHASE_BROKEN, (Range){0, reach}, true);
    Grid grid;
    if (readout(&whole, &(FitChoice){.chosen = well}, &request, &exact) ||
        !laplace_grid(&whole, &well->model, phi0, VARIANT_BEST, &grid))
        return systematics;

    CLEANUP(tabulated_free) Tabulated table = laplace_tabulate(&grid, &well->model, VARIANT_BEST);
    SCOPED Point *copies = allocate(points->count, sizeof *copies);
    const Points imitation = {memcpy(copies, points->items, points->count * sizeof *copies),
                              points->count};
    imitate(&table, &imitation);
    const Problem closure = points_problem(&imitation, PHASE_BROKEN, false);
    const bool has_fit = fit_and_read(&closure, &terms, &request, &fitted);
    for (Result result = 0; result < RESULTS; result++) {
        /* With no noise in the well, its error is all from the cut. fmax turns a nan into 0. */
        systematics.cut[result] = fmax(0, exact.output[result].error);
        if (has_fit)
            systematics.shape[result] =
                fmax(0, fabs(fitted.output[result].value - exact.output[result].value));
    }
    return systematics;
}
