/* Columns of a table as a gnuplot script that carries its own data. */
#pragma once

#include "io/files/output.h"
#include "io/tables/table_reader.h"

typedef struct {
    const char *x, *y;       /* formulas; `y` and `by` may be several, with commas */
    const char *by;          /* columns whose values each get their own curve, or NULL */
    const char *logarithmic; /* "x", "y", "xy" or NULL */
    const char *terminal;
    bool lines, bands;
    const char *marks, *marks_title; /* lines of "x y", to be drawn over the curves; or NULL */
} Plot;

/* The gnuplot terminal for a file's name, or for text if that is NULL; NULL if there is none. */
const char *plot_terminal(const char *path);

/* Exits on bad usage unless `path` is NULL or has a terminal. */
void plot_check_name(const char *option, const char *path);

bool plot_script(const Plot *plot, TableReader *table, Text *script);

/* Appends any text as a string of gnuplot's. */
void plot_append_string(Text *script, const char *text);

/* Runs gnuplot on any script. */
bool plot_draw(const Text *script, Output *output);

/* The same, to the file of this name. */
bool plot_draw_file(const Text *script, const char *path);
