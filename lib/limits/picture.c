/* Points that the fit dropped are hollow, and the limit stands at 0. */
#include "limits/limits.h"

#include <string.h>

#include "base/memory.h"
#include "draw/figure.h"

enum { CURVE_POINTS = 200 };

static void add_points(const Limit *limit, bool fitted, int colour, Figure *figure)
{
    figure_add_curve(figure, &(CurveStyle){.mark = AS_ERROR_BARS,
                                           .colour = colour,
                                           .look = fitted ? "pointtype 7" : "pointtype 6"});
    for (const SequencePoint *point = limit->points; point < limit->points + limit->count; point++)
        if ((point->x <= limit->fit.coarsest) == fitted)
            figure_add_point(figure, point->x, (Estimate){point->value, point->error});
}

static void add_limit(const Limit *limit, int colour, const char *title, Figure *figure)
{
    const Extrapolation *const fit = &limit->fit;
    add_points(limit, true, colour, figure);
    if (limit->points->x > fit->coarsest)
        add_points(limit, false, colour, figure);
    figure_add_curve(figure,
                     &(CurveStyle){.mark = AS_ERROR_BARS, .colour = colour, .look = "pointtype 5"});
    figure_add_point(figure, 0, fit->limit);
    figure_add_curve(figure, &(CurveStyle){.mark = AS_LINE, .colour = colour, .title = title});
    for (int i = 0; i <= CURVE_POINTS; i++) {
        const double x = fit->coarsest * i / CURVE_POINTS;
        figure_add_point(figure, x, (Estimate){extrapolation_at(fit, x), 0});
    }
}

static void name_abscissa(const LimitOptions *options, Text *name)
{
    const char *const against = options->sequences.against ? options->sequences.against : "extent";
    if (options->towards == TOWARDS_ZERO)
        text_printf(name, "%s", against);
    else if (strpbrk(against, "+-*/"))
        text_printf(name, "1/(%s)", against);
    else
        text_printf(name, "1/%s", against);
}

bool limits_draw(const Sequences *sequences, const LimitOptions *options, const Limit *limits,
                 const char *path)
{
    const size_t columns = (size_t)options->sequences.column_count;
    double widest = 0;
    for (size_t i = 0; i < sequences->count * columns; i++)
        if (limits[i].count)
            widest = fmax(widest, limits[i].points->x);
    CLEANUP(text_free) Text abscissa = {0};
    name_abscissa(options, &abscissa);

    CLEANUP(figure_free) Figure figure = {0};
    figure_set_grid(&figure, 1, (int)columns, NULL);
    for (size_t column = 0; column < columns; column++) {
        figure_add_panel(&figure,
                         &(Panel){.x_label = abscissa.data,
                                  .y_label = options->sequences.columns[column].name,
                                  .x = {-0.03 * widest, 1.03 * widest},
                                  .key = sequences->count > 1 ? "below font ',7' height 1" : "off",
                                  .settings = "set xtics rotate by -45"});
        for (size_t i = 0; i < sequences->count; i++)
            if (limits[i * columns + column].count)
                add_limit(&limits[i * columns + column], (int)i + 1,
                          sequence_label(&sequences->items[i]).text, &figure);
    }
    return figure_save(&figure, path);
}
