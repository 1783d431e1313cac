#include "drive/continuum/picture.h"

#include "base/memory.h"
#include "continuum/loops.h"
#include "continuum/units.h"
#include "draw/figure.h"

enum { LINE_POINTS = 200 };

/* Each expansion is 0 at its own minimum, as the curve is. */
static void add_loops(const Ladder *ladder, const Curve *curve, int loops, Figure *figure)
{
    const Continuum *const theory = &ladder->scales->theory;
    Continuum even = ladder->scales->centred;
    even.source = 0;
    const double centre = units_shift(theory, "phibar", 0), reach = centre - curve->points->phi,
                 minimum = loops_minimum(&even, loops).of[RESULT_PHI0].value;
    const long double base = loops_potential(&even, loops, minimum).c[0];
    for (int i = -LINE_POINTS; i <= LINE_POINTS; i++) {
        const double phi = reach * i / LINE_POINTS,
                     U = (double)(loops_potential(&even, loops, phi).c[0] - base);
        figure_add_point(figure, phi + centre, (Estimate){U + units_shift(theory, "U", phi), 0});
    }
}

static void add_potential(const Ladder *ladder, const Curve *curve, Figure *figure)
{
    double low = INFINITY, high = -INFINITY;
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++) {
        low = fmin(low, point->U.value);
        high = fmax(high, point->U.value);
    }
    figure_add_panel(figure, &(Panel){.x_label = "phi",
                                      .y_label = "U",
                                      .y = {low - 0.1 * (high - low), high + 0.25 * (high - low)},
                                      .key = "top center"});
    figure_add_curve(figure, &(CurveStyle){.mark = AS_BAND,
                                           .colour = 1,
                                           .title = "continuum limit",
                                           .look = "linewidth 2"});
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++)
        figure_add_point(figure, point->phi, point->U);
    figure_add_curve(
        figure,
        &(CurveStyle){.mark = AS_LINE, .colour = 2, .title = "one loop", .look = "dashtype 3"});
    add_loops(ladder, curve, 1, figure);
    figure_add_curve(
        figure,
        &(CurveStyle){.mark = AS_LINE, .colour = 7, .title = "two loops", .look = "dashtype 2"});
    add_loops(ladder, curve, 2, figure);
}

static void add_extrapolation(const Ladder *ladder, Figure *figure)
{
    const int row = rung_rows(ladder->rungs) - 1,
              quantity = ladder->source_step ? RESULT_PHI0 : ladder->job->aim;
    const ContinuumLimit limit = ladder_limit(ladder, row, quantity);
    const double shift = units_shift(&ladder->scales->theory, quantity_name(quantity), 0),
                 coarsest = ladder->rungs->matching.spacing;
    CLEANUP(text_free) Text tics = {0};
    text_printf(&tics, "set xtics %.1g", coarsest * coarsest / 3);
    figure_add_panel(figure,
                     &(Panel){.x_label = "spacing squared",
                              .y_label = ladder->source_step ? "phi at the last source"
                                                             : quantity_name(quantity),
                              .x = {-0.05 * coarsest * coarsest, 1.05 * coarsest * coarsest},
                              .key = "above",
                              .settings = tics.data});
    figure_add_curve(figure, &(CurveStyle){.mark = AS_LINE, .colour = 1});
    for (int i = 0; i <= LINE_POINTS; i++) {
        const double spacing = coarsest * i / LINE_POINTS;
        figure_add_point(figure, spacing * spacing,
                         (Estimate){extrapolation_at(&limit.fit, spacing) + shift, 0});
    }
    figure_add_curve(figure, &(CurveStyle){.mark = AS_ERROR_BARS,
                                           .colour = 1,
                                           .title = "lattices",
                                           .look = "pointtype 7"});
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + RUNGS; rung++) {
        const Estimate guide = rung_guide(rung);
        if (isfinite(guide.error))
            figure_add_point(figure, pow(rung->matching.spacing, 2),
                             (Estimate){guide.value + shift, guide.error});
    }
    figure_add_curve(figure, &(CurveStyle){.mark = AS_ERROR_BARS, .colour = 7, .title = "limit"});
    figure_add_point(figure, 0, (Estimate){limit.estimate.value + shift, limit.estimate.error});
}

bool continuum_draw(const Ladder *ladder, const Curve *curve, const char *path)
{
    CLEANUP(figure_free) Figure figure = {0};
    figure_set_grid(&figure, 1, 2, continuum_label(&ladder->scales->theory).text);
    add_potential(ladder, curve, &figure);
    add_extrapolation(ladder, &figure);
    return figure_save(&figure, path);
}
