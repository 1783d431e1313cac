#include "potential/rehearsal.h"

#include <string.h>

#include "base/memory.h"
#include "potential/readout.h"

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
            legendre_values(well, point->ensemble.source, &point->value[POINT_FIRST].value);
        point->value[POINT_U2].value = U.at[2];
        point->value[POINT_U3].value = U.at[3];
        point->value[POINT_U4].value = U.at[4];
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

Doubts rehearse_in_quartic_well(const Problem *problem, const Points *points, int terms)
{
    Doubts doubts = {{0}, {0}};
    Request request = {.legendre = true, .at = NAN, .z = NAN};
    Readout measured, exact, fitted;
    if (!problem->theory.lattice.dimensions || !fit_and_read(problem, &terms, &request, &measured))
        return doubts;
    const double phi0 = measured.output[RESULT_PHI0].value, reach = 2 * (phi0 + problem->high);
    request.z = isnan(measured.output[RESULT_Z].value) ? 1 : measured.output[RESULT_Z].value;
    SCOPED Fit *well = allocate(1, sizeof *well);
    well->model = quartic_well(phi0, measured.output[RESULT_U2].value, reach);
    const Problem whole = {problem->theory, PHASE_BROKEN, false, 0, reach, .even = true};
    Grid grid;
    if (readout(&whole, &(FitChoice){.chosen = well}, &request, &exact) ||
        !legendre_grid(&whole, &well->model, phi0, VARIANT_BEST, &grid))
        return doubts;

    CLEANUP(tabulated_free) Tabulated table = legendre_tabulate(&grid, &well->model, VARIANT_BEST);
    SCOPED Point *copies = allocate(points->count, sizeof *copies);
    const Points imitation = {memcpy(copies, points->items, points->count * sizeof *copies),
                              points->count};
    imitate(&table, &imitation);
    const Problem rehearsal = points_problem(&imitation, PHASE_BROKEN, false);
    const bool has_fit = fit_and_read(&rehearsal, &terms, &request, &fitted);
    for (Result result = 0; result < RESULTS; result++) {
        /* With no noise in the well, its error is all from the cut. fmax turns a nan into 0. */
        doubts.cut[result] = fmax(0, exact.output[result].error);
        if (has_fit)
            doubts.shape[result] =
                fmax(0, fabs(fitted.output[result].value - exact.output[result].value));
    }
    return doubts;
}
