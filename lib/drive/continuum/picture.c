#include "drive/continuum/picture.h"

#include <stdlib.h>

#include "base/memory.h"
#include "continuum/loops.h"
#include "continuum/units.h"
#include "draw/figure.h"

enum { LINE_POINTS = 200 };

void continuum_picture_add(ContinuumPicture *picture, const Curve *curve)
{
    picture->curves = grow(picture->curves, picture->count, sizeof *curve);
    picture->curves[picture->count++] = *curve;
}

void continuum_picture_free(ContinuumPicture *picture)
{
    free(picture->curves);
}

static double centre_of(const Continuum *theory)
{
    return units_shift(theory, "phibar", 0);
}

static Estimate tilted(const Curve *curve, const CurvePoint *point)
{
    return (Estimate){point->U.value - curve->theory.source * point->phi, point->U.error};
}

/* Without its source each expansion is 0 at its own minimum, as the curve is. The classical
 * potential takes m² at the scale of its own mass. */
static void add_loops(const Curve *curve, int loops, CurveStyle style, Figure *figure)
{
    const Continuum centred = continuum_centred(&curve->theory), unmoved = continuum_even(&centred),
                    even = continuum_at_scale(&unmoved, loops ? unmoved.scale
                                                              : scales_classical_mass(&unmoved));
    const double centre = centre_of(&curve->theory), reach = centre - curve->points->phi,
                 minimum = loops_minimum(&even, loops).of[RESULT_PHI0].value;
    const long double base = loops_potential(&even, loops, minimum).c[0];
    if (isnan(base))
        return;
    style.mark = AS_LINE;
    figure_add_curve(figure, &style);
    for (int i = -LINE_POINTS; i <= LINE_POINTS; i++) {
        const double phi = reach * i / LINE_POINTS,
                     U = (double)(loops_potential(&even, loops, phi).c[0] - base);
        figure_add_point(figure, phi + centre,
                         (Estimate){U - centred.source * phi - curve->theory.source * centre, 0});
    }
}

static void add_curve(const Curve *curve, int colour, const char *title, Figure *figure)
{
    figure_add_curve(
        figure,
        &(CurveStyle){.mark = AS_BAND, .colour = colour, .title = title, .look = "linewidth 2"});
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++)
        figure_add_point(figure, point->phi, tilted(curve, point));
}

static void add_vacua(const Vacua *vacua, Figure *figure)
{
    for (const Vacuum *vacuum = vacua->vacuum; vacuum < vacua->vacuum + vacua->count; vacuum++) {
        const AtMinimum *const minimum = &vacuum->minimum;
        if (isnan(vacuum->U.value))
            continue;
        figure_add_curve(figure,
                         &(CurveStyle){.mark = AS_POINTS,
                                       .title = vacuum->is_false ? "false vacuum" : "true vacuum",
                                       .look = vacuum->is_false ? "pointtype 6 pointsize 1.5"
                                                                : "pointtype 7 pointsize 1.5"});
        figure_add_point(
            figure, minimum->limits.of[RESULT_PHI0].value + centre_of(&minimum->theory), vacuum->U);
    }
}

static void add_with_expansions(const ContinuumPicture *picture, const Curve *curve, Figure *figure)
{
    add_curve(curve, 1, "continuum limit", figure);
    add_loops(curve, 0, (CurveStyle){.title = "classical", .look = "dashtype 4"}, figure);
    if (curve->is_constrained)
        return;
    add_loops(curve, 1, (CurveStyle){.colour = 2, .title = "one loop", .look = "dashtype 3"},
              figure);
    if (curve->theory.temperature == 0)
        add_loops(curve, 2, (CurveStyle){.colour = 7, .title = "two loops", .look = "dashtype 2"},
                  figure);
    add_vacua(&picture->vacua, figure);
}

static bool has_several_temperatures(const ContinuumPicture *picture)
{
    return picture->curves->theory.temperature !=
           picture->curves[picture->count - 1].theory.temperature;
}

/* The fields that all the curves reach, and there the U of those of one kind. */
static Panel frame_of(const ContinuumPicture *picture, bool is_constrained)
{
    const Curve *const end = picture->curves + picture->count;
    Range x = {-INFINITY, INFINITY}, y = {INFINITY, -INFINITY};
    for (const Curve *curve = picture->curves; curve < end; curve++)
        x = (Range){fmax(x.low, curve->points->phi),
                    fmin(x.high, curve->points[curve->count - 1].phi)};
    for (const Curve *curve = picture->curves; curve < end; curve++)
        for (const CurvePoint *at = curve->points; at < curve->points + curve->count; at++)
            if (curve->is_constrained == is_constrained && at->phi >= x.low && at->phi <= x.high)
                y = (Range){fmin(y.low, tilted(curve, at).value),
                            fmax(y.high, tilted(curve, at).value)};
    const double height = y.high - y.low;
    return (Panel){.x = x, .y = {y.low - 0.1 * height, y.high + 0.25 * height}};
}

static void add_potentials(const ContinuumPicture *picture, bool is_constrained, Figure *figure)
{
    CLEANUP(text_free) Text label = {0};
    text_printf(&label, "%sU%s", is_constrained ? "constraint " : "",
                picture->curves->theory.source != 0 ? " - J phi" : "");
    Panel panel = frame_of(picture, is_constrained);
    panel.x_label = "phi";
    panel.y_label = label.data;
    panel.key = "top center";
    figure_add_panel(figure, &panel);
    int colour = 0;
    for (size_t i = 0; i < picture->count; i++) {
        const Curve *const curve = &picture->curves[i];
        colour += i == 0 || curve->theory.temperature != curve[-1].theory.temperature;
        CLEANUP(text_free) Text title = {0};
        text_printf(&title, "T = %g", curve->theory.temperature);
        if (curve->is_constrained != is_constrained)
            continue;
        if (has_several_temperatures(picture))
            add_curve(curve, colour, title.data, figure);
        else
            add_with_expansions(picture, curve, figure);
    }
}

static void add_extrapolation(const ContinuumPicture *picture, Figure *figure)
{
    const bool is_of_curve = !picture->approach.name;
    const Approach *const approach = is_of_curve ? &picture->curves->approach : &picture->approach;
    const Estimate limit = approach->limit.estimate;
    const double shift = units_shift(&picture->curves->theory, approach->name, 0),
                 coarsest = *approach->spacing;
    CLEANUP(text_free) Text tics = {0};
    CLEANUP(text_free) Text label = {0};
    text_printf(&tics, "set xtics %.1g", coarsest * coarsest / 3);
    text_printf(&label, "%s%s", approach->name, is_of_curve ? " at the end of the curve" : "");
    figure_add_panel(figure,
                     &(Panel){.x_label = "spacing squared",
                              .y_label = label.data,
                              .x = {-0.05 * coarsest * coarsest, 1.05 * coarsest * coarsest},
                              .key = "above",
                              .settings = tics.data});
    figure_add_curve(figure, &(CurveStyle){.mark = AS_LINE, .colour = 1});
    for (int i = 0; i <= LINE_POINTS; i++) {
        const double spacing = coarsest * i / LINE_POINTS;
        figure_add_point(figure, spacing * spacing,
                         (Estimate){extrapolation_at(&approach->limit.fit, spacing) + shift, 0});
    }
    figure_add_curve(figure, &(CurveStyle){.mark = AS_ERROR_BARS,
                                           .colour = 1,
                                           .title = "lattices",
                                           .look = "pointtype 7"});
    for (int i = 0; i < RUNGS; i++) {
        const Estimate result = approach->result[i];
        if (isfinite(result.error))
            figure_add_point(figure, pow(approach->spacing[i], 2),
                             (Estimate){result.value + shift, result.error});
    }
    figure_add_curve(figure, &(CurveStyle){.mark = AS_ERROR_BARS, .colour = 7, .title = "limit"});
    figure_add_point(figure, 0, (Estimate){limit.value + shift, limit.error});
}

bool continuum_picture_draw(const ContinuumPicture *picture, const char *path)
{
    if (picture->count == 0)
        return true;
    bool has_legendre = false, has_constraint = false;
    for (size_t i = 0; i < picture->count; i++)
        *(picture->curves[i].is_constrained ? &has_constraint : &has_legendre) = true;
    const bool is_scan = has_several_temperatures(picture);
    Continuum common = picture->curves->theory;
    if (is_scan)
        common.temperature = 0;
    CLEANUP(figure_free) Figure figure = {0};
    figure_set_grid(&figure, 1, has_legendre + has_constraint + !is_scan,
                    continuum_title(&common).text);
    if (has_legendre)
        add_potentials(picture, false, &figure);
    if (has_constraint)
        add_potentials(picture, true, &figure);
    if (!is_scan)
        add_extrapolation(picture, &figure);
    return figure_save(&figure, path);
}
