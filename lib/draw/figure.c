#include "draw/figure.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "run/runner.h"

const char *figure_terminal(const char *path)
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

void figure_check_name(const char *option, const char *path)
{
    if (!figure_terminal(path))
        usage_error("%s: the name must end in .pdf, .png, .svg or .txt", option);
}

/* Characters are written in octal, so that none can end the string or start a command. Single
 * quotes would not do: gnuplot misreads two quotes in a row there. It would also take a digit after
 * an octal code for part of that, so the string is closed there, and the rest is joined on. */
static void append_string(Text *script, const char *before, const char *text)
{
    text_printf(script, "%s \"", before);
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || strchr("\"\\`@", *text))
            text_printf(script, "\\%03o\".\"", *text);
        else
            text_append(script, text, 1);
    }
    text_printf(script, "\"");
}

void figure_set_grid(Figure *figure, int rows, int columns, const char *title)
{
    figure->has_grid = true;
    text_printf(&figure->commands, "\nset multiplot layout %d,%d", rows, columns);
    if (title)
        append_string(&figure->commands, " title", title);
}

static void set_range(Text *commands, char axis, Range range)
{
    if (range.low < range.high)
        text_printf(commands, "\nset %crange [%.9g:%.9g]", axis, range.low, range.high);
    else
        text_printf(commands, "\nset autoscale %c", axis);
}

void figure_add_panel(Figure *figure, const Panel *panel)
{
    Text *const commands = &figure->commands;
    figure->curves_in_panel = 0;
    append_string(commands, "\nset xlabel", panel->x_label);
    append_string(commands, "\nset ylabel", panel->y_label);
    set_range(commands, 'x', panel->x);
    set_range(commands, 'y', panel->y);
    if (panel->logarithmic)
        text_printf(commands, "\nset logscale %s", panel->logarithmic);
    if (panel->key)
        text_printf(commands, "\nset key %s", panel->key);
    if (panel->settings)
        text_printf(commands, "\n%s", panel->settings);
}

/* Draws the last block of data once more. */
static void add_layer(Figure *figure, const char *columns_and_style, int colour)
{
    text_printf(&figure->commands, "%s $curve%d using %s",
                figure->curves_in_panel++ ? "," : "\nplot", figure->curves - 1, columns_and_style);
    if (colour)
        text_printf(&figure->commands, " linetype %d", colour);
    else
        text_printf(&figure->commands, " linecolor black");
}

void figure_add_curve(Figure *figure, const CurveStyle *style)
{
    static const char *const layers[] = {[AS_POINTS] = "1:2 with points",
                                         [AS_LINE] = "1:2 with lines",
                                         [AS_ERROR_BARS] = "1:2:3 with yerrorbars",
                                         [AS_LINE_WITH_BARS] = "1:2:3 with yerrorlines",
                                         [AS_BAND] = "1:2 with lines"};
    text_printf(&figure->data, "%s$curve%d << END\n", figure->curves ? "END\n" : "",
                figure->curves);
    figure->curves++;
    if (style->mark == AS_BAND) {
        add_layer(figure, "1:($2-$3):($2+$3) with filledcurves", style->colour);
        text_printf(&figure->commands, " fillstyle transparent solid 0.3 noborder notitle");
    }
    add_layer(figure, layers[style->mark], style->colour);
    if (style->look)
        text_printf(&figure->commands, " %s", style->look);
    if (style->title)
        append_string(&figure->commands, " title", style->title);
    else
        text_printf(&figure->commands, " notitle");
}

void figure_add_point(Figure *figure, double x, Estimate y)
{
    if (isnan(y.value))
        text_printf(&figure->data, "%.15g NaN 0\n", x);
    else
        text_printf(&figure->data, "%.15g %.15g %.6g\n", x, y.value,
                    isfinite(y.error) ? y.error : 0);
}

void figure_script(const Figure *figure, const char *path, Text *script)
{
    text_printf(script, "%sEND\nset encoding utf8\nset terminal %s noenhanced%s\n",
                text_string(&figure->data), figure_terminal(path), text_string(&figure->commands));
    if (figure->has_grid)
        text_printf(script, "unset multiplot\n");
}

/* gnuplot reads the script from its input and draws to its output, so it never sees a name. */
bool figure_write(const Figure *figure, const char *path, Output *output)
{
    CLEANUP(text_free) Text script = {0};
    figure_script(figure, path, &script);
    CLEANUP(runner_close) Runner runner = {0};
    CLEANUP(spool_close) Spool input = {0};
    CLEANUP(pipe_free) Pipe pipe = {0};
    pipe_add_stage(&pipe, "gnuplot -d");
    if (!spool_append(&input, script.data, script.length) ||
        !runner_filter(&runner, &pipe, &(Extract){&input, 0, input.size}, 1))
        return false;
    if (!pipe_succeeded(&pipe))
        return pipe_report_failure(&pipe);
    messages_show(&pipe.messages);
    SCOPED char *picture = allocate(pipe.output.size, 1);
    return spool_read(&pipe.output, 0, picture, pipe.output.size) &&
           output_write(output, picture, pipe.output.size);
}

bool figure_save(const Figure *figure, const char *path)
{
    Output output;
    const bool drawn = output_open(&output, path) && figure_write(figure, path, &output);
    return output_close(&output, drawn);
}

void figure_free(Figure *figure)
{
    text_free(&figure->data);
    text_free(&figure->commands);
}
