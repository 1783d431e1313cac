#include "potential/solver/readout.h"

#include <string.h>

#include "base/memory.h"
#include "potential/model/laplace.h"
#include "potential/model/ring.h"

/* Of an error: small enough to be linear, and too large to be rounding. */
#define SMALL_FRACTION 0.1

typedef struct {
    const Problem *problem;
    const Fit *fit;
    const Request *request;
    double minimum;
    /* Only where the request is for the Legendre transform of the model. */
    const Tabulated *table;
} Reader;

Range curve_range(const Problem *problem, const Request *request)
{
    return request->legendre ? problem_legendre_range(problem) : problem_range(problem);
}

double curve_point(Range range, int index)
{
    return (range.low * (CURVE_POINTS - 1 - index) + range.high * index) / (CURVE_POINTS - 1);
}

static int output_count(const Request *request)
{
    return request->curve ? MAX_OUTPUTS : RESULTS;
}

static void set_exactly(Local *U, Quantity quantity, double value)
{
    U->at[quantity] = value;
    memset(U->gradient[quantity], 0, sizeof U->gradient[quantity]);
}

static void apply_symmetry(const Reader *reader, double phi, Local *U)
{
    if (phi != 0 || !reader->problem->even)
        return;
    set_exactly(U, AT_PHI, 0);
    set_exactly(U, AT_U1, 0);
    set_exactly(U, AT_U3, 0);
}

static void potential_at(const Reader *reader, double phi, Local *U)
{
    if (reader->table)
        laplace_at(reader->table, laplace_source(reader->table, phi), U);
    else
        model_at(&reader->fit->model, phi, AT_U8, U);
    U->at[AT_PHI] = phi;
    apply_symmetry(reader, phi, U);
}

/* Where the slope is `source`, which for the model itself is near `phi`. */
static void potential_at_slope(const Reader *reader, double phi, double source, Local *U)
{
    if (reader->table)
        laplace_at(reader->table, source, U);
    else
        model_at(&reader->fit->model, phi, AT_U8, U);
    if (phi != 0)
        local_hold_slope(U);
    set_exactly(U, AT_U1, source);
    apply_symmetry(reader, phi, U);
}

/* Results in the symmetric phase are at 0, even if the constraint potential is lower elsewhere. */
static void requested_potential(const Reader *reader, Local *U)
{
    const Request *const request = reader->request;
    if (request->seeks_well) {
        const double phi = model_place_of_slope(&reader->fit->model, request->at, request->source);
        potential_at_slope(reader, phi, request->source, U);
    } else if (isnan(request->at)) {
        potential_at_slope(reader, reader->problem->phase == PHASE_BROKEN ? reader->minimum : 0, 0,
                           U);
    } else {
        potential_at(reader, request->at, U);
    }
}

static void read_curve(const Reader *reader, Readout *out)
{
    Local origin, U;
    const bool is_at_zero = reader->table && !reader->table->is_cut;
    if (isnan(reader->minimum) && !reader->table)
        potential_at(reader, reader->problem->data.low, &origin);
    else
        potential_at_slope(reader, is_at_zero ? 0 : reader->minimum, 0, &origin);
    Estimate *output = out->output;
    for (int i = 0; i < CURVE_POINTS; i++) {
        potential_at(reader, curve_point(curve_range(reader->problem, reader->request), i), &U);
        for (int j = 0; j < U.parameters; j++)
            U.gradient[AT_U][j] -= origin.gradient[AT_U][j];
        *output++ =
            (Estimate){U.at[AT_U] - origin.at[AT_U], fit_error(reader->fit, U.gradient[AT_U])};
        *output++ = (Estimate){U.at[AT_U1], fit_error(reader->fit, U.gradient[AT_U1])};
    }
}

/* The results, with the parameters moved along a direction, and a given Z by `z_shift`. */
static void results_moved(const Reader *reader, const Local *U, double fraction,
                          const double *direction, double z_shift, double *results)
{
    double at[AT_COUNT];
    for (Quantity k = AT_U; k < AT_COUNT; k++)
        at[k] = U->at[k] + fraction * dot_product(U->gradient[k], direction, (size_t)U->parameters);
    if (!reader->table && !fit_has_power(reader->fit, AT_U6))
        at[AT_U6] = NAN;
    if (!fit_has_power(reader->fit, AT_U8))
        at[AT_U8] = NAN;
    double Z = reader->request->z.value + z_shift;
    if (isnan(Z) && reader->problem->has_z)
        Z = 1 / at[AT_INVERSE_Z];
    results_from_derivatives(&reader->problem->theory, at[AT_PHI], at, Z, results);
    results[RESULT_STIFFNESS] = at[AT_PHI] * at[AT_PHI] * at[AT_INVERSE_Z_ACROSS];
}

/* A Z that is given is taken as independent of the potential. */
static void read_results(const Reader *reader, Readout *out)
{
    const Fit *const fit = reader->fit;
    Local U;
    requested_potential(reader, &U);
    if (fit->model.has_across && !reader->request->legendre && U.at[AT_PHI] > 0 && U.at[AT_U1] == 0)
        ring_average_across(reader->problem, &fit->model, &U);
    double value[RESULTS], above[RESULTS], below[RESULTS];
    results_moved(reader, &U, 0, fit->direction[0], 0, value);
    results_moved(reader, &U, 0, fit->direction[0], SMALL_FRACTION * reader->request->z.error,
                  above);
    for (Result result = 0; result < RESULTS; result++)
        out->output[result] =
            (Estimate){value[result], fabs(above[result] - value[result]) / SMALL_FRACTION};
    for (int k = 0; k < fit->directions; k++) {
        results_moved(reader, &U, SMALL_FRACTION, fit->direction[k], 0, above);
        results_moved(reader, &U, -SMALL_FRACTION, fit->direction[k], 0, below);
        for (Result result = 0; result < RESULTS; result++) {
            out->shift[result][k] = (above[result] - below[result]) / (2 * SMALL_FRACTION);
            out->output[result].error = hypot(out->output[result].error, out->shift[result][k]);
        }
    }
}

static void read_outputs(const Reader *reader, Readout *out)
{
    if (reader->request->curve)
        read_curve(reader, out);
    else
        read_results(reader, out);
}

/* The largest shift of each output among some variants of the transform. */
static void variant_shifts(Reader reader, Variant first, Variant last, const Readout *best,
                           double *shift)
{
    for (Variant variant = first; variant <= last; variant++) {
        CLEANUP(tabulated_free) Tabulated table;
        Model model = reader.fit->model;
        for (int j = 0; j < model_parameters(&model); j++)
            model.parameter[j] += reader.fit->by_variant[variant][j];
        if (!tabulate(reader.problem, &model, reader.minimum, variant, &table))
            continue;
        Readout other;
        reader.table = &table;
        read_outputs(&reader, &other);
        for (int i = 0; i < output_count(reader.request); i++)
            shift[i] = fmax(shift[i], fabs(other.output[i].value - best->output[i].value));
    }
}

static bool read_transform(Reader reader, Readout *out)
{
    CLEANUP(tabulated_free) Tabulated table;
    if (!tabulate(reader.problem, &reader.fit->model, reader.minimum, VARIANT_BEST, &table))
        return false;
    reader.table = &table;
    read_outputs(&reader, out);
    double tail[MAX_OUTPUTS] = {0}, cut[MAX_OUTPUTS] = {0}, rounding[MAX_OUTPUTS] = {0};
    variant_shifts(reader, VARIANT_SHORT_TAILS, VARIANT_LONG_TAILS, out, tail);
    variant_shifts(reader, VARIANT_FINER_GRID, VARIANT_FINER_GRID, out, rounding);
    if (table.is_cut)
        variant_shifts(reader, VARIANT_CUT_INWARDS, VARIANT_CUT_OUTWARDS, out, cut);
    for (int i = 0; i < output_count(reader.request); i++)
        out->output[i].error =
            hypot(hypot(out->output[i].error, rounding[i]), hypot(tail[i], cut[i]));
    if (reader.request->curve)
        return true;
    out->wanted = tabulated_reach(&table);
    Readout of_tails;
    tabulated_keep_tails(&table);
    read_results(&reader, &of_tails);
    for (Result result = 0; result < RESULTS; result++) {
        const double error = out->output[result].error,
                     extrapolation = hypot(tail[result], of_tails.output[result].error);
        out->tail_share[result] = fmin(extrapolation, error) / error;
        out->tail_shift[result] = tail[result];
        out->cut_share[result] = cut[result] / error;
    }
    return true;
}

const char *readout(const Problem *problem, const Fit *fit, const Request *request, Readout *out)
{
    *out = (Readout){.minimum = problem_minimum(problem, &fit->model)};
    for (int i = 0; i < MAX_OUTPUTS; i++)
        out->output[i] = (Estimate){NAN, NAN};
    const Reader reader = {
        .problem = problem, .fit = fit, .request = request, .minimum = out->minimum};
    const bool transforms = request->legendre && !problem->is_legendre;
    const bool is_of_ring = request->legendre && problem_has_ring(problem);
    if (is_of_ring && !request->curve && isnan(request->at))
        return "Goldstone bosons leave its derivatives at the minimum without a limit; see the "
               "constraint row, or --curve";
    if (isnan(out->minimum) && (isnan(request->at) || transforms) && !is_of_ring)
        return "the fit has no minimum away from 0; cover the well, or use --phase symmetric";
    if (!transforms)
        read_outputs(&reader, out);
    else if (!read_transform(reader, out))
        return "the data end before the potential rises; extend them on each side of the minimum";
    if (request->curve)
        return NULL;
    out->has_noisy_z = results_allow_for_noisy_z(&problem->theory, out->output);
    return isnan(out->output[RESULT_U2].value) ? "--at lies outside the data" : NULL;
}
