#include "drive/continuum/ladder.h"

#include <string.h>

#include "continuum/volume.h"
#include "stats/linear.h"

/* The finest spacing over the coarsest, by dimension. */
static const double reach[] = {0.25, 1.0 / 3, 0.42};

/* In three dimensions m² keeps an error of this times λ³a. */
#define LINEAR_SHIFT 3.6e-5

/* At the coarsest spacing of scales.h, each correction to a result is up to this share of it at
 * strong coupling, and falls with the loop expansion's parameter, λ/(STRONG_COUPLING m^(4−d)). */
#define USUAL_CORRECTION 0.06
#define STRONG_COUPLING 16.0
#define POOR_FIT_PROBABILITY 0.02

static int dimensions_of(const Ladder *ladder)
{
    return ladder->scales->centred.dimensions;
}

Form ladder_form(const Ladder *ladder)
{
    static const Form forms[] = {{FORM_POWER, .low = 2, 2, .added_count = 2, {4, 6}},
                                 {FORM_POWER, .low = 2, 2, .has_log = true, 1, {4}},
                                 {FORM_POWER, .low = 2, 2, .added_count = 2, {3, 4}}};
    return forms[dimensions_of(ladder) - 1];
}

static int slices_of(const Ladder *ladder, int rung)
{
    return ladder->rungs[rung].bare.theory.lattice.extent[0];
}

/* The extents grow by about equal factors. */
static bool add_rung(Ladder *ladder, int rung, double wanted)
{
    const int fewest = volume_is_thermal(&ladder->scales->centred, ladder->length) ? 2 : 8,
              slices = smooth_extent(
                  fmax(0.96 * wanted, rung ? slices_of(ladder, rung - 1) + 1 : fewest));
    ladder->rungs[rung] = (Rung){ladder->job, ladder->scales, .grid = ladder->grid};
    return rung_place(&ladder->rungs[rung], ladder->length, slices);
}

double ladder_step(const Ladder *ladder)
{
    return pow(reach[dimensions_of(ladder) - 1], -1.0 / (RUNGS - 1));
}

bool ladder_build(Ladder *ladder, double length, double coarsest_spacing)
{
    ladder_free(ladder);
    ladder->length = length;
    const double slices = volume_period(&ladder->scales->centred, length) / coarsest_spacing;
    for (int rung = 0; rung < RUNGS; rung++)
        if (!add_rung(ladder, rung, slices * pow(ladder_step(ladder), rung)))
            return false;
    return true;
}

bool ladder_descend(Ladder *ladder)
{
    rung_free(ladder->rungs);
    memmove(ladder->rungs, ladder->rungs + 1, (RUNGS - 1) * sizeof *ladder->rungs);
    return add_rung(ladder, RUNGS - 1, slices_of(ladder, RUNGS - 2) * ladder_step(ladder));
}

void ladder_free(Ladder *ladder)
{
    for (Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++) {
        rung_free(rung);
        *rung = (Rung){0};
    }
}

bool ladder_has_decayed(const Ladder *ladder)
{
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++)
        if (rung->has_decayed)
            return true;
    return false;
}

Quantities ladder_model(const Ladder *ladder, int row)
{
    const Quantities *const finest = &ladder->rungs[RUNGS - 1].rows[row];
    return finest->of[RESULT_U2].value > 0 && !grid_is_constrained(&ladder->grid)
               ? volume_model(&ladder->scales->centred, finest)
               : ladder->scales->model;
}

/* The term of three dimensions that the form lacks changes U2 by about as much as m². */
static double linear_error(const Ladder *ladder, const Quantities *model, double value)
{
    const double shift = LINEAR_SHIFT * pow(ladder->scales->centred.lambda, 3) *
                         ladder->rungs[RUNGS - 1].matching.spacing;
    return dimensions_of(ladder) == 3 ? fabs(value) * 2 * shift / model->of[RESULT_U2].value : 0;
}

/* The later terms are taken to be as large as the first is seen to be, or as the coupling suggests.
 * They are given more room while the fit is poor. */
static ConstrainedFit fit_points(const Ladder *ladder, const SequencePoint *points, size_t count,
                                 Prior *prior)
{
    enum { MOST_DOUBLINGS = 3 };
    const Scales *const scales = ladder->scales;
    const Form form = ladder_form(ladder);
    const double coupling =
        pow(continuum_coupling_mass(&scales->centred) / scales->model.of[RESULT_M_R].value,
            4 - dimensions_of(ladder));
    *prior = (Prior){scales_coarsest_spacing(scales), USUAL_CORRECTION *
                                                          fmin(1, coupling / STRONG_COUPLING) *
                                                          hypot(points->value, points->error)};
    const Estimate leading = extrapolate_with_prior(points, count, &form, *prior).leading;
    prior->width = fmax(prior->width, fabs(leading.value) - leading.error);
    for (int i = 0;; i++) {
        const ConstrainedFit fit = extrapolate_with_prior(points, count, &form, *prior);
        if (i == MOST_DOUBLINGS ||
            !(chi2_probability(fit.fit.chi2, fit.fit.dof) < POOR_FIT_PROBABILITY))
            return fit;
        prior->width *= 2;
    }
}

ContinuumLimit ladder_limit(const Ladder *ladder, int row, int quantity)
{
    SequencePoint points[RUNGS];
    size_t count = 0, exact = 0;
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++) {
        const Estimate result = rung->rows[row].of[quantity];
        exact += result.value == 0 && result.error == 0;
        if (isfinite(result.value) && result.error > 0 && isfinite(result.error))
            points[count++] =
                (SequencePoint){rung->matching.spacing, result.value, result.error, 0};
    }
    if (count < 2) {
        const double none = exact == RUNGS ? 0 : NAN;
        return (ContinuumLimit){{none, none}, none, none, .volume = none};
    }
    Prior prior;
    const ConstrainedFit fitted = fit_points(ladder, points, count, &prior);
    const Estimate limit = fitted.fit.limit;
    const Quantities model = ladder_model(ladder, row);
    double of_volume[QUANTITIES];
    scales_volume_errors(ladder->scales, &model, ladder->length, of_volume);
    const double volume = isnan(of_volume[quantity]) ? 0 : of_volume[quantity],
                 form = hypot(sqrt(fmax(0, pow(limit.error, 2) - pow(fitted.noise, 2))),
                              linear_error(ladder, &model, limit.value));
    return (ContinuumLimit){{limit.value, hypot(hypot(fitted.noise, form), volume)},
                            fitted.noise,
                            form,
                            volume,
                            prior,
                            fitted.fit};
}

Approach ladder_approach(const Ladder *ladder)
{
    const int quantity = rung_guide_quantity(ladder->rungs);
    Approach approach = {.name = quantity_name(quantity),
                         .limit = ladder_limit(ladder, rung_rows(ladder->rungs) - 1, quantity)};
    for (int i = 0; i < RUNGS; i++) {
        approach.spacing[i] = ladder->rungs[i].matching.spacing;
        approach.result[i] = rung_guide(&ladder->rungs[i]);
    }
    return approach;
}

void ladder_describe(const Ladder *ladder, Text *pipe)
{
    text_printf(pipe, "{\n");
    for (int rung = 0; rung < RUNGS; rung++) {
        rung_describe(&ladder->rungs[rung], pipe);
        text_printf(pipe, "\n");
    }
    const Form form = ladder_form(ladder);
    text_printf(pipe, "} | extrapolate --column %s --against spacing --known-form --power 2 --add ",
                rung_guide_column(ladder->rungs));
    if (form.has_log)
        text_printf(pipe, "log");
    else
        text_printf(pipe, "%g", *form.added);
}
