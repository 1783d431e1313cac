#include "potential/solver/readout.h"

#include <string.h>

#include "base/memory.h"
#include "potential/model/minima.h"

#define SMALL_FRACTION                                                                             \
    0.1 /* of an error: small enough to be linear, and too large to be rounding */

/* One way to evaluate a model. */
typedef struct {
    const Problem *problem;
    const Request *request;
    double minimum; /* of the best fit, as a start for those of its variations */
    double well;    /* the same if the results keep to that well, and else 0 */
    Variant variant;
    Grid grid;
    double z;
} Evaluation;

double curve_point(Range range, int index)
{
    return (range.low * (CURVE_POINTS - 1 - index) + range.high * index) / (CURVE_POINTS - 1);
}

/* The one well of a broken phase may lie beyond the data, and is nan if there is none. */
static double deepest_well(const Problem *problem, const Model *model)
{
    const bool one_well = problem->phase == PHASE_BROKEN;
    const Range searched = {one_well ? problem->data.low : 0, problem->data.high};
    const double nearby = minima_find(model, searched).phi[0],
                 minimum = minimum_refine(model, nearby);
    return one_well || minimum <= problem->data.high ? minimum : nearby;
}

static bool transforms(const Evaluation *evaluation)
{
    return evaluation->request->legendre && !evaluation->problem->is_legendre;
}

static int output_count(const Request *request)
{
    return request->curve ? MAX_OUTPUTS : RESULTS;
}

/* The requested potential at *phi, or, if that is nan, at its minimum, which *phi then gets. */
static ModelValues potential_at(const Evaluation *evaluation, const Model *model,
                                const Tabulated *table, double *phi)
{
    const bool at_minimum = isnan(*phi);
    double place = *phi;
    if (at_minimum && !transforms(evaluation))
        place =
            evaluation->well > 0 ? minimum_refine(model, evaluation->well) : evaluation->minimum;
    ModelValues U =
        transforms(evaluation)
            ? laplace_values(table, at_minimum ? 0 : laplace_source(table, *phi), &place)
            : model_values(model, place);
    if (at_minimum) {
        *phi = evaluation->well > 0 ? place : 0;
        U.at[AT_U1] = 0;
    }
    if (*phi == 0 && model->even)
        U.at[AT_U1] = U.at[AT_U3] = 0;
    return U;
}

static ModelValues values_in_well(const Model *model, double phi, double source)
{
    ModelValues U = model_values(model, isnan(phi) ? 0 : phi);
    U.at[AT_U1] = source;
    U.at[AT_U2] = isnan(phi) ? NAN : U.at[AT_U2];
    U.at[AT_U3] = phi == 0 ? 0 : U.at[AT_U3];
    return U;
}

static void evaluate(const Evaluation *evaluation, const Model *model, double *outputs)
{
    const Request *const request = evaluation->request;
    CLEANUP(tabulated_free) Tabulated table = {0};
    if (transforms(evaluation))
        table = laplace_tabulate(&evaluation->grid, model, evaluation->variant);
    double phi = request->curve ? NAN : request->at;
    if (request->seeks_well)
        phi = minimum_under_source(model, phi, request->source);
    ModelValues U = request->seeks_well ? values_in_well(model, phi, request->source)
                                        : potential_at(evaluation, model, &table, &phi);
    for (int i = 0; i < CURVE_POINTS && request->curve; i++) {
        phi = curve_point(evaluation->problem->domain, i);
        const ModelValues here = potential_at(evaluation, model, &table, &phi);
        *outputs++ = here.at[AT_U] - U.at[AT_U];
        *outputs++ = here.at[AT_U1];
    }
    if (request->curve)
        return;
    if (!transforms(evaluation) && !model_has_power(model, AT_U6))
        U.at[AT_U6] = NAN;
    if (!model_has_power(model, AT_U8))
        U.at[AT_U8] = NAN;
    const double fitted_Z =
        model->z_terms ? model->momentum_squared / (U.at[AT_INVERSE_G] - U.at[AT_U2]) : NAN;
    results_from_derivatives(&evaluation->problem->theory, phi, U.at,
                             isnan(evaluation->z) ? fitted_Z : evaluation->z, outputs);
}

static const char *prepare(Evaluation *evaluation, const Model *model, Variant variant)
{
    evaluation->variant = variant;
    const bool one_well = evaluation->problem->phase == PHASE_BROKEN;
    evaluation->minimum =
        one_well || evaluation->request->curve ? deepest_well(evaluation->problem, model) : 0;
    evaluation->well = one_well ? evaluation->minimum : 0;
    if (isnan(evaluation->minimum) && (isnan(evaluation->request->at) || transforms(evaluation)))
        return "the fit has no minimum away from 0; cover the well, or use --phase symmetric";
    if (transforms(evaluation) &&
        !laplace_grid(evaluation->problem, model, evaluation->well, variant, &evaluation->grid))
        return "the data end before the potential rises; extend them on each side of the minimum";
    return NULL;
}

/* Values, and their variances from the noise alone. */
static const char *read_fit(Evaluation *evaluation, const Fit *fit, double *value, double *variance)
{
    const char *const defect = prepare(evaluation, &fit->model, VARIANT_BEST);
    if (defect)
        return defect;
    const int n = model_parameters(&fit->model), count = output_count(evaluation->request);
    evaluate(evaluation, &fit->model, value);
    for (int k = 0; k < n; k++) {
        double moved[2][MAX_OUTPUTS];
        for (int side = 0; side < 2; side++) {
            Model model = fit->model;
            for (int i = 0; i < n; i++)
                model.parameter[i] +=
                    (side ? SMALL_FRACTION : -SMALL_FRACTION) * fit->direction[k][i];
            evaluate(evaluation, &model, moved[side]);
        }
        for (int i = 0; i < count; i++)
            variance[i] += pow((moved[1][i] - moved[0][i]) / (2 * SMALL_FRACTION), 2);
    }
    return NULL;
}

/* The shift to the neighbouring order, less what the noise of one more term explains. One time in
 * three that leaves several errors by chance. So where the term is expected to be small beside its
 * noise, no more is taken than the mean square of its posterior. */
static void add_truncation(Evaluation evaluation, const Fit *neighbour, bool in_full,
                           double expected_pull, const double *value, const double *noise_variance,
                           double *variance)
{
    double other[MAX_OUTPUTS], other_variance[MAX_OUTPUTS] = {0};
    if (!neighbour || read_fit(&evaluation, neighbour, other, other_variance))
        return;
    for (int i = 0; i < output_count(evaluation.request); i++) {
        const double noise = in_full ? 0 : fabs(other_variance[i] - noise_variance[i]);
        const double shift = pow(other[i] - value[i], 2),
                     signal = 1 / (1 + 1 / (expected_pull * expected_pull));
        variance[i] +=
            fmax(0, fmin(shift - noise, signal > 0 ? signal * (noise + signal * shift) : shift));
    }
}

/* A Z that is given is taken as independent of the potential, which is of other momenta. */
static void add_noise_of_z(Evaluation evaluation, const Model *model, const double *value,
                           double *variance)
{
    double other[MAX_OUTPUTS];
    evaluation.z += SMALL_FRACTION * evaluation.request->z.error;
    evaluate(&evaluation, model, other);
    for (int i = 0; i < output_count(evaluation.request); i++)
        variance[i] += pow((other[i] - value[i]) / SMALL_FRACTION, 2);
}

/* The largest squared shifts among some variants. */
static void variant_shifts(Evaluation evaluation, const Model *model, Variant first, Variant last,
                           const double *value, double *shift)
{
    for (Variant variant = first; variant <= last && transforms(&evaluation); variant++) {
        double other[MAX_OUTPUTS];
        if (prepare(&evaluation, model, variant))
            continue;
        evaluate(&evaluation, model, other);
        for (int i = 0; i < output_count(evaluation.request); i++)
            shift[i] = fmax(shift[i], pow(other[i] - value[i], 2));
    }
}

/* The quartic tails err by up to twice what the next terms change. Where the fit has none of those,
 * or only noise for them, their own last term bounds the error. */
static void tail_shifts(Evaluation evaluation, const Model *model, const double *value,
                        double *shift)
{
    variant_shifts(evaluation, model, VARIANT_CUBIC_TAILS, VARIANT_CUBIC_TAILS, value, shift);
    if (!model_has_power(model, AT_U6))
        return;
    double next[MAX_OUTPUTS] = {0};
    variant_shifts(evaluation, model, VARIANT_SEXTIC_TAILS, VARIANT_SEXTIC_TAILS, value, next);
    for (int i = 0; i < output_count(evaluation.request); i++)
        shift[i] = fmin(shift[i], 4 * next[i]);
}

Readout readout_of_nothing(void)
{
    Readout out = {0};
    for (int i = 0; i < MAX_OUTPUTS; i++)
        out.output[i] = (Estimate){NAN, NAN};
    return out;
}

const char *readout(const Problem *problem, const FitChoice *choice, const Request *request,
                    Readout *out)
{
    Evaluation evaluation = {.problem = problem, .request = request, .z = request->z.value};
    double value[MAX_OUTPUTS], variance[MAX_OUTPUTS] = {0}, tail[MAX_OUTPUTS] = {0},
                               cut[MAX_OUTPUTS] = {0}, rounding[MAX_OUTPUTS] = {0};
    const char *const defect = read_fit(&evaluation, choice->chosen, value, variance);
    *out = readout_of_nothing();
    out->minimum = evaluation.minimum;
    if (defect)
        return defect;
    const Model *const model = &choice->chosen->model;
    double noise[MAX_OUTPUTS];
    memcpy(noise, variance, sizeof noise);
    add_truncation(evaluation, choice->neighbour, request->fixed_order || !choice->converged,
                   choice->expected_pull, value, noise, variance);
    add_truncation(evaluation, choice->coarser_z, false, 0, value, noise, variance);
    if (request->z.error > 0)
        add_noise_of_z(evaluation, model, value, variance);
    tail_shifts(evaluation, model, value, tail);
    variant_shifts(evaluation, model, VARIANT_WALL, VARIANT_WALL, value, tail);
    variant_shifts(evaluation, model, VARIANT_FINER_GRID, VARIANT_FINER_GRID, value, rounding);
    double fall[MAX_OUTPUTS] = {0};
    if (evaluation.well > 0) {
        variant_shifts(evaluation, model, VARIANT_SLOW_FALL, VARIANT_CLASSICAL_SLOPE, value, fall);
        variant_shifts(evaluation, model, VARIANT_CUT_AT_ZERO, VARIANT_CUT_AT_HALF, value, cut);
    }
    for (int i = 0; i < output_count(request); i++)
        tail[i] += fall[i];
    for (Result result = 0; result < RESULTS; result++) {
        cut[result] += pow(request->systematics.cut[result], 2);
        variance[result] += pow(request->systematics.shape[result], 2);
    }
    for (int i = 0; i < output_count(request); i++)
        out->output[i] = (Estimate){value[i], sqrt(variance[i] + tail[i] + cut[i] + rounding[i])};
    if (request->curve)
        return NULL;
    out->has_noisy_z = results_allow_for_noisy_z(&problem->theory, out->output);
    if (transforms(&evaluation))
        out->wanted = laplace_reach(&evaluation.grid, model);
    for (Result result = 0; result < RESULTS; result++) {
        out->tail_share[result] = sqrt(tail[result]) / out->output[result].error;
        out->cut_share[result] = sqrt(cut[result]) / out->output[result].error;
    }
    return isnan(value[RESULT_U2]) ? "--at lies outside the data" : NULL;
}

static Estimate barrier_of(const Problem *problem, const Fit *fit)
{
    const double minimum = deepest_well(problem, &fit->model),
                 volume = theory_volume(&problem->theory);
    if (!(minimum < problem->data.high))
        return (Estimate){NAN, NAN};
    Basis top, bottom;
    model_basis(&fit->model, 0, &top);
    model_basis(&fit->model, minimum, &bottom);
    const size_t terms = (size_t)fit->model.terms;
    double rise[MAX_TERMS], error = 0;
    for (size_t j = 0; j < terms; j++)
        rise[j] = volume * (top.row[AT_U][j] - bottom.row[AT_U][j]);
    for (int k = 0; k < model_parameters(&fit->model); k++)
        error = hypot(error, dot_product(rise, fit->direction[k], terms));
    return (Estimate){dot_product(rise, fit->model.parameter, terms) + 0.0, error};
}

Estimate readout_barrier(const Problem *problem, const FitChoice *choice)
{
    if (problem->is_legendre || !problem->family.even)
        return (Estimate){NAN, NAN};
    const Estimate best = barrier_of(problem, choice->chosen),
                   other = choice->neighbour ? barrier_of(problem, choice->neighbour) : best;
    return (Estimate){best.value, hypot(best.error, fmax(0, fabs(other.value - best.value)))};
}
