/* Points that the fit dropped are hollow, and the limit stands at 0. */
#include "limits/limits.h"

#include <string.h>

#include "base/memory.h"
#include "drive/plot.h"

enum { CURVE_POINTS = 200 };

static void append_data(const Limit *limit, size_t number, Text *script)
{
    const Extrapolation *const fit = &limit->fit;
    text_printf(script, "$points%zu << END\n", number);
    for (const SequencePoint *point = limit->points; point < limit->points + limit->count; point++)
        text_printf(script, "%.15g %.15g %.6g %d\n", point->x, point->value, point->error,
                    point->x > fit->coarsest ? 6 : 7);
    text_printf(script, "0 %.15g %.6g 5\nEND\n$curve%zu << END\n", fit->limit.value,
                fit->limit.error, number);
    for (int i = 0; i <= CURVE_POINTS; i++) {
        const double x = fit->coarsest * i / CURVE_POINTS;
        text_printf(script, "%.15g %.15g\n", x, extrapolation_at(fit, x));
    }
    text_printf(script, "END\n");
}

static void append_panel(const Sequences *sequences, const Limit *limits, size_t column,
                         size_t columns, Text *script)
{
    const char *separator = "\nplot";
    for (size_t i = 0, number = column; i < sequences->count; i++, number += columns) {
        if (limits[number].count == 0)
            continue;
        text_printf(script,
                    "%s $points%zu using 1:2:3 with yerrorbars linetype %zu pointtype 0 notitle,"
                    " $points%zu using 1:2:4 with points linetype %zu pointtype variable notitle,"
                    " $curve%zu with lines linetype %zu title ",
                    separator, number, i + 1, number, i + 1, number, i + 1);
        plot_append_string(script, sequence_label(&sequences->items[i]).text);
        separator = ",";
    }
    text_printf(script, "\n");
}

void limits_script(const Sequences *sequences, const LimitOptions *options, const Limit *limits,
                   const char *terminal, Text *script)
{
    const size_t columns = (size_t)options->sequences.column_count;
    double widest = 0;
    for (size_t i = 0; i < sequences->count * columns; i++)
        if (limits[i].count) {
            append_data(&limits[i], i, script);
            widest = fmax(widest, limits[i].points->x);
        }
    const char *const against = options->sequences.against ? options->sequences.against : "extent";
    CLEANUP(text_free) Text x = {0};
    text_printf(&x,
                options->towards == TOWARDS_ZERO ? "%s"
                : strpbrk(against, "+-*/")       ? "1/(%s)"
                                                 : "1/%s",
                against);
    text_printf(script,
                "set encoding utf8\nset terminal %s noenhanced\nset multiplot layout 1,%zu\nset "
                "key %s\nset xrange [%g:%g]\nset xtics rotate by -45\nset xlabel ",
                terminal, columns, sequences->count > 1 ? "below font ',7' height 1" : "off",
                -0.03 * widest, 1.03 * widest);
    plot_append_string(script, x.data);
    for (size_t column = 0; column < columns; column++) {
        text_printf(script, "\nset ylabel ");
        plot_append_string(script, options->sequences.columns[column].name);
        append_panel(sequences, limits, column, columns, script);
    }
    text_printf(script, "unset multiplot\n");
}
