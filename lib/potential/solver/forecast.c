#include "potential/solver/forecast.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "potential/solver/candidates.h"
#include "run/work.h"
#include "stats/allocation.h"

/* Of the error. From here on, the tails are covered before anything else is done. */
#define LARGE_TAIL_SHARE 0.35

/* Matrices and vectors are in the fit's directions of error, in which its covariance is 1. */
typedef struct {
    const Candidates *candidates;
    size_t size;
    /* Of each candidate, for a unit of work. */
    double *information;
    const double *shift;
    /* The variance from the cut, which no rows shrink. */
    double floor;
} Forecast;

static Price price_of_member(const Member *member)
{
    return price_of(&(RunKind){member->ensemble,
                               .flatten = member->is_weighted ? FLATTEN_ALL : FLATTEN_NOTHING,
                               .has_clusters = member->has_clusters});
}

static double work_of_row(const Member *member)
{
    const Price price = price_of_member(member);
    return price.update + price.row;
}

/* D H Dᵀ, where only the lower triangle of H is set. */
static void whiten(const Fit *fit, const Equations *equations, double factor, double *whitened)
{
    const int n = model_parameters(&fit->model), size = fit->directions;
    for (int k = 0; k < size; k++) {
        double product[MAX_PARAMETERS] = {0};
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                product[i] +=
                    equations->curvature[i > j ? i : j][i > j ? j : i] * fit->direction[k][j];
        for (int l = 0; l < size; l++)
            whitened[k * size + l] = factor * dot_product(product, fit->direction[l], (size_t)n);
    }
}

static void find_information(const Problem *problem, const Fit *fit, const Members *members,
                             const Candidate *candidate, double *information)
{
    SCOPED Equations *equations = allocate(1, sizeof *equations);
    const Member *const member = &candidate->member;
    double rows = 0;
    for (size_t i = 0; i < members->count; i++) {
        const bool is_new = member->rows == 0;
        if (is_new ? i != candidate->like : !members_are_alike(member, &members->items[i]))
            continue;
        problem->evidence->inform(problem, &fit->model, i, is_new ? member : NULL, equations);
        rows += members->items[i].rows;
    }
    whiten(fit, equations, 1 / (rows * work_of_row(member)), information);
}

static double variance_after(const void *context, const double *added)
{
    const Forecast *const forecast = context;
    const size_t size = forecast->size, cells = size * size;
    SCOPED double *precision = allocate(cells + size, sizeof *precision);
    double *const solution = memcpy(precision + cells, forecast->shift, size * sizeof(double));
    for (size_t c = 0; c < forecast->candidates->count; c++)
        for (size_t i = 0; i < cells && added[c] > 0; i++)
            precision[i] += added[c] * forecast->information[c * cells + i];
    gsl_matrix_view matrix = gsl_matrix_view_array(precision, size, size);
    gsl_vector_view vector = gsl_vector_view_array(solution, size);
    gsl_matrix_add_diagonal(&matrix.matrix, 1);
    if (gsl_linalg_cholesky_decomp1(&matrix.matrix) != GSL_SUCCESS)
        return INFINITY;
    gsl_linalg_cholesky_svx(&matrix.matrix, &vector.vector);
    return forecast->floor + dot_product(forecast->shift, solution, size);
}

/* The variants of the tails are no directions of the fit, so it cannot see what they would gain. */
static void cover_tails(const Forecast *forecast, const Entry *entries, Allocation *allocation)
{
    const Candidates *const candidates = forecast->candidates;
    SCOPED double *added = allocate(candidates->count, sizeof *added);
    for (size_t c = 0; c < candidates->count; c++) {
        if (!candidates->items[c].is_in_tail)
            continue;
        added[c] = fmax(entries[c].least, entries[c].overhead);
        allocation_add(allocation, (int)c, added[c], entries[c].overhead,
                       allocation->present_error);
    }
    if (allocation->count > 0)
        allocation->steps[allocation->count - 1].error = sqrt(variance_after(forecast, added));
}

static bool write_steps(TableWriter *table, const Candidates *candidates,
                        const Allocation *allocation)
{
    for (const Step *step = allocation->steps; step < allocation->steps + allocation->count;
         step++) {
        const Member *const member = &candidates->items[step->stratum].member;
        table_put_theory(table, &member->ensemble.theory);
        table_put_parameter(table, "source", member->ensemble.source);
        table_put_parameter(table, "constraint",
                            member->ensemble.constrained ? member->ensemble.constraint : NAN);
        table_put_count(table, "weighted", member->is_weighted);
        table_put_number(table, "more_rows", ceil(step->amount / work_of_row(member)));
        table_put_rough(table, "error_after", "", step->error);
        if (!table_end_row(table))
            return false;
    }
    return true;
}

static void members_free(Members *members)
{
    free(members->items);
}

bool forecast_write(TableWriter *table, const Problem *problem, const Fit *fit,
                    const Readout *legendre, Result result)
{
    const double error = legendre->output[result].error;
    if (problem->is_legendre || !(error > 0 && isfinite(error)))
        return true;
    CLEANUP(members_free) Members members = problem->evidence->list_members(problem);
    double work = 0;
    for (size_t i = 0; i < members.count; i++)
        work += members.items[i].rows * work_of_row(&members.items[i]);
    if (!(work > 0)) /* a table of averages may not say how many rows they had */
        return true;
    CLEANUP(candidates_free)
    Candidates candidates = candidates_of(problem, fit, &members, legendre);
    const size_t size = (size_t)fit->directions;
    SCOPED double *information = allocate(candidates.count * size * size, sizeof *information);
    SCOPED Entry *entries = allocate(candidates.count, sizeof *entries);
    for (size_t c = 0; c < candidates.count; c++) {
        const Member *const member = &candidates.items[c].member;
        find_information(problem, fit, &members, &candidates.items[c],
                         information + c * size * size);
        entries[c] = (Entry){price_of_member(member).run, FEWEST_ROWS_OF_RUN * work_of_row(member)};
    }
    const double cut = legendre->cut_share[result] * error, tail = legendre->tail_shift[result];
    const Forecast forecast = {.candidates = &candidates,
                               .size = size,
                               .information = information,
                               .shift = legendre->shift[result],
                               .floor = cut * cut};
    CLEANUP(allocation_free) Allocation allocation = allocation_start(work, error);
    if (tail > LARGE_TAIL_SHARE * error)
        cover_tails(&forecast, entries, &allocation);
    allocation_continue(&allocation, entries, (int)candidates.count, variance_after, &forecast);
    return write_steps(table, &candidates, &allocation);
}
