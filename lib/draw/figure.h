/* A picture, built panel by panel and curve by curve, as a gnuplot script that carries its data. */
#pragma once

#include "base/estimate.h"
#include "base/text.h"
#include "io/files/output.h"

/* Members that are left 0 get gnuplot's own choice. */
typedef struct {
    const char *x_label, *y_label;
    Range x, y;
    /* "x", "y" or "xy" */
    const char *logarithmic;
    /* Where the legend stands, in gnuplot's words. */
    const char *key;
    /* Any other commands. They hold for the later panels too. */
    const char *settings;
} Panel;

typedef enum { AS_POINTS, AS_LINE, AS_ERROR_BARS, AS_LINE_WITH_BARS, AS_BAND } Mark;

typedef struct {
    Mark mark;
    /* Counted from 1; 0 is black. */
    int colour;
    /* For the legend, which leaves the curve out if this is NULL. */
    const char *title;
    /* More of gnuplot's words, such as "pointtype 7", or NULL. */
    const char *look;
} CurveStyle;

typedef struct {
    Text data, commands;
    int curves, curves_in_panel;
    bool has_grid;
} Figure;

/* The gnuplot terminal for a file's name, or for text if that is NULL; NULL if there is none. */
const char *figure_terminal(const char *path);

/* Exits on bad usage unless `path` is NULL or has a terminal. */
void figure_check_name(const char *option, const char *path);

/* Comes first, in a figure of several panels. `title` may be NULL. */
void figure_set_grid(Figure *figure, int rows, int columns, const char *title);

void figure_add_panel(Figure *figure, const Panel *panel);

/* Starts a curve in the last panel. */
void figure_add_curve(Figure *figure, const CurveStyle *style);

/* Adds to the last curve. A value of nan leaves a gap in a line, and an error of nan is 0. */
void figure_add_point(Figure *figure, double x, Estimate y);

/* Appends the script, for the terminal that goes with `path`. */
void figure_script(const Figure *figure, const char *path, Text *script);

/* Runs gnuplot. `path` is the name under which `output` was opened. */
bool figure_write(const Figure *figure, const char *path, Output *output);

/* The same, to a new file. */
bool figure_save(const Figure *figure, const char *path);

void figure_free(Figure *figure);
