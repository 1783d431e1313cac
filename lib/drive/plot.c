#include "drive/plot.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "drive/expression.h"
#include "run/runner.h"

enum { MAX_CURVES = 100 };

typedef struct {
    Text title, points;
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
        text_free(&curves->items[i].points);
    }
}

const char *plot_terminal(const char *path)
{
    static const char *const terminals[][2] = {{".pdf", "pdfcairo"},
                                               {".png", "pngcairo size 900,600"},
                                               {".svg", "svg background 'white'"},
                                               {".txt", "dumb size 100,30"}};
    const char *const suffix = path ? strrchr(path, '.') : ".txt";
    for (int i = 0; i < LENGTH(terminals) && suffix; i++)
        if (!strcasecmp(suffix, terminals[i][0]))
            return terminals[i][1];
    return NULL;
}

void plot_check_name(const char *option, const char *path)
{
    if (!plot_terminal(path))
        usage_error("%s: the name must end in .pdf, .png, .svg or .txt", option);
}

/* Characters are written in octal, so that none can end the string or start a command. Single
 * quotes would not do: gnuplot misreads two quotes in a row there. It would also take a digit after
 * an octal code for part of that, so the string is closed there, and the rest is joined on. */
void plot_append_string(Text *script, const char *text)
{
    text_printf(script, "\"");
    for (; *text; text++)
        text_printf(script,
                    (unsigned char)*text < ' ' || strchr("\"\\`@", *text) ? "\\%03o\".\"" : "%c",
                    *text);
    text_printf(script, "\"");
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
        else if (info && info->is_usually_zero)
            text_printf(title, ", %s 0", name);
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
    const double x = along.value, y = up.value, error = up.error;
    if (!isfinite(x) || !isfinite(y))
        return true;
    Curve *const curve = curve_titled(curves, title.data);
    if (!curve)
        return table_fail(table, "there are more than %d curves", MAX_CURVES);
    text_printf(&curve->points, "%.15g %.15g %.6g\n", x, y, isfinite(error) ? error : 0);
    curve->has_errors = curve->has_errors || isfinite(error);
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

bool plot_script(const Plot *plot, TableReader *table, Text *script)
{
    CLEANUP(curves_free) Curves curves = {0};
    if (!read_curves(plot, table, &curves))
        return false;
    for (int i = 0; i < curves.count; i++)
        text_printf(script, "$curve%d << END\n%sEND\n", i, curves.items[i].points.data);
    if (plot->marks)
        text_printf(script, "$marks << END\n%sEND\n", plot->marks);
    text_printf(script, "set encoding utf8\nset terminal %s noenhanced\nset key %s\nset xlabel ",
                plot->terminal, curves.count > 1 || plot->marks ? "below" : "off");
    plot_append_string(script, plot->x);
    text_printf(script, "\nset ylabel ");
    plot_append_string(script, plot->y);
    if (plot->logarithmic)
        text_printf(script, "\nset logscale %s", plot->logarithmic);
    for (int i = 0; i < curves.count; i++) {
        const bool bars = curves.items[i].has_errors && !plot->bands,
                   lines = plot->lines || plot->bands;
        text_printf(script, i ? "," : "\nplot");
        if (plot->bands)
            text_printf(script,
                        " $curve%d using 1:($2-$3):($2+$3) with filledcurves linetype %d "
                        "fillstyle transparent solid 0.3 noborder notitle,",
                        i, i + 1);
        text_printf(script, " $curve%d using 1:2%s with %s linetype %d title ", i, bars ? ":3" : "",
                    bars ? (lines ? "yerrorlines" : "yerrorbars") : (lines ? "lines" : "points"),
                    i + 1);
        plot_append_string(script, curves.items[i].title.data);
    }
    if (plot->marks) {
        text_printf(script,
                    ", $marks with points pointtype 7 pointsize 1.5 linecolor black title ");
        plot_append_string(script, plot->marks_title);
    }
    text_printf(script, "\n");
    return true;
}

/* gnuplot reads the script from its input and draws to its output, so it never sees a name. */
bool plot_draw(const Text *script, Output *output)
{
    CLEANUP(runner_close) Runner runner = {0};
    CLEANUP(spool_close) Spool input = {0};
    CLEANUP(pipe_free) Pipe pipe = {0};
    pipe_add_stage(&pipe, "gnuplot -d");
    if (!spool_append(&input, script->data, script->length) ||
        !runner_filter(&runner, &pipe, (Spool *[]){&input}, 1))
        return false;
    if (!pipe_succeeded(&pipe))
        return pipe_report_failure(&pipe);
    messages_show(&pipe.messages);
    SCOPED char *picture = allocate(pipe.output.size, 1);
    return spool_read(&pipe.output, 0, picture, pipe.output.size) &&
           output_write(output, picture, pipe.output.size);
}

bool plot_draw_file(const Text *script, const char *path)
{
    Output output;
    const bool drawn = output_open(&output, path) && plot_draw(script, &output);
    return output_close(&output, drawn);
}
