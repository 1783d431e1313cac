#include "drive/plot.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "drive/expression.h"

enum { MAX_CURVES = 100 };

typedef struct {
    double x;
    Estimate y;
} CurvePoint;

typedef struct {
    Text title;
    CurvePoint *points;
    size_t count;
    bool has_errors;
} Curve;

typedef struct {
    Curve items[MAX_CURVES];
    int count;
} Curves;

static void curves_free(Curves *curves)
{
    for (int i = 0; i < curves->count; i++) {
        text_free(&curves->items[i].title);
        free(curves->items[i].points);
    }
}

static Curve *curve_titled(Curves *curves, const char *title)
{
    for (int i = 0; i < curves->count; i++)
        if (!strcmp(curves->items[i].title.data, title))
            return &curves->items[i];
    if (curves->count == MAX_CURVES)
        return NULL;
    text_printf(&curves->items[curves->count].title, "%s", title);
    return &curves->items[curves->count++];
}

/* A column's cell is kept as it is written. */
static bool append_labels(const Plot *plot, TableReader *table, Text *title)
{
    SCOPED char *names = copy_string(plot->by ? plot->by : "");
    for (char *rest = plot->by ? names : NULL; rest;) {
        const char *const name = strsep(&rest, ",");
        const bool is_extent = !strcmp(name, "N") && table_find(table, "size") >= 0;
        Estimate value;
        const int column = header_find(&table->header, name);
        const ColumnInfo *const info = column_meaning(name).info;
        if (column >= 0 && !is_extent)
            text_printf(title, ", %s %s", name, table_cell(table, column));
        else if (info && info->usual)
            text_printf(title, ", %s %s", name, info->usual);
        else if (expression_evaluate(table, name, &value))
            text_printf(title, ", %s %g", name, value.value);
        else
            return false;
    }
    return true;
}

static bool add_point(const Plot *plot, TableReader *table, const char *name, Curves *curves)
{
    Estimate along, up;
    CLEANUP(text_free) Text title = {0};
    text_printf(&title, "%s", name);
    if (!expression_evaluate(table, plot->x, &along) || !expression_evaluate(table, name, &up) ||
        !append_labels(plot, table, &title))
        return false;
    if (!isfinite(along.value) || !isfinite(up.value))
        return true;
    Curve *const curve = curve_titled(curves, title.data);
    if (!curve)
        return table_fail(table, "there are more than %d curves", MAX_CURVES);
    curve->points = grow(curve->points, curve->count, sizeof *curve->points);
    curve->points[curve->count++] = (CurvePoint){along.value, up};
    curve->has_errors = curve->has_errors || isfinite(up.error);
    return true;
}

static bool read_curves(const Plot *plot, TableReader *table, Curves *curves)
{
    while (table_next(table)) {
        /* Of a histogram, only the whole is of interest. */
        double block = 0;
        if (table_find(table, "density") >= 0 &&
            !table_number(table, table_find(table, "block"), &block))
            return false;
        SCOPED char *names = copy_string(plot->y);
        for (char *rest = names; rest && block == 0;)
            if (!add_point(plot, table, strsep(&rest, ","), curves))
                return false;
    }
    return !table_failed(table) && (curves->count > 0 || fail("there is no finite point to plot"));
}

static Mark mark_of(const Plot *plot, const Curve *curve)
{
    if (plot->bands)
        return AS_BAND;
    if (curve->has_errors)
        return plot->lines ? AS_LINE_WITH_BARS : AS_ERROR_BARS;
    return plot->lines ? AS_LINE : AS_POINTS;
}

bool plot_table(const Plot *plot, TableReader *table, Figure *figure)
{
    CLEANUP(curves_free) Curves curves = {0};
    if (!read_curves(plot, table, &curves))
        return false;
    figure_add_panel(figure, &(Panel){.x_label = plot->x,
                                      .y_label = plot->y,
                                      .logarithmic = plot->logarithmic,
                                      .key = curves.count > 1 || plot->has_key ? "below" : "off"});
    for (int i = 0; i < curves.count; i++) {
        const Curve *const curve = &curves.items[i];
        figure_add_curve(figure, &(CurveStyle){.mark = mark_of(plot, curve),
                                               .colour = i + 1,
                                               .title = curve->title.data});
        for (size_t j = 0; j < curve->count; j++)
            figure_add_point(figure, curve->points[j].x, curve->points[j].y);
    }
    return true;
}
