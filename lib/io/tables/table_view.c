#include "io/tables/table_view.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/number.h"

enum { GAP = 2 };

typedef struct {
    char text[NUMBER_SIZE];
} Entry;

/* Row 0 holds the names. */
typedef struct {
    Entry *entries;
    int rows, columns;
    bool on_its_side;
} Grid;

static int screen_width(void)
{
    struct winsize size;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 100;
}

static bool is_suffixed(const char *name, const char *stem, const char *suffix)
{
    return !strncmp(name, stem, strlen(stem)) && !strcmp(name + strlen(stem), suffix);
}

/* The column of another's errors, or -1. */
static int error_column(char *const *names, int column, int columns)
{
    for (int i = column + 1; i < columns; i++)
        if (is_suffixed(names[i], names[column], "_err"))
            return i;
    return -1;
}

static bool is_hidden(char *const *names, int column, int columns)
{
    const char *const last_word = strrchr(names[column], '_');
    if (last_word && !strcmp(last_word, "_corr") && columns > 20)
        return true;
    for (int i = 0; i < column; i++)
        if (is_suffixed(names[column], names[i], "_err"))
            return true;
    return false;
}

static Entry format_cell(const char *cell, const char *error_cell)
{
    Entry entry;
    double value, error = NAN;
    if (error_cell)
        number_parse(error_cell, &error);
    if (number_parse(cell, &value) && (error_cell || strchr(cell, '.')))
        number_format_estimate(entry.text, value, error);
    else
        snprintf(entry.text, sizeof entry.text, "%s", cell);
    return entry;
}

static Grid make_grid(char *lines)
{
    int rows = 0, cells = 0;
    for (const char *c = lines; *c; c++) {
        rows += *c == '\n';
        cells += *c == '\n' || *c == '\t';
    }
    const int columns = rows ? cells / rows : 0;
    SCOPED char **cell = allocate((size_t)cells, sizeof *cell);
    for (int i = 0; i < cells; i++)
        cell[i] = strsep(&lines, "\t\n");
    Grid grid = {allocate((size_t)cells, sizeof *grid.entries), rows, 0, false};
    for (int column = 0; column < columns; column++) {
        if (is_hidden(cell, column, columns))
            continue;
        const int error = error_column(cell, column, columns);
        for (int row = 0; row < rows; row++) {
            char *const *const cells_of_row = cell + (ptrdiff_t)row * columns;
            grid.entries[grid.columns * rows + row] =
                format_cell(cells_of_row[column], error < 0 ? NULL : cells_of_row[error]);
        }
        grid.columns++;
    }
    return grid;
}

static const char *shown_at(const Grid *grid, int line, int place)
{
    return grid->entries[grid->on_its_side ? line * grid->rows + place : place * grid->rows + line]
        .text;
}

static int shown_lines(const Grid *grid)
{
    return grid->on_its_side ? grid->columns : grid->rows;
}

static int width_of(const Grid *grid, int place)
{
    size_t widest = 0;
    for (int line = 0; line < shown_lines(grid); line++)
        if (strlen(shown_at(grid, line, place)) > widest)
            widest = strlen(shown_at(grid, line, place));
    return (int)widest + GAP;
}

/* Shows the first place, and the places from `first` that fit beside it. Returns the next. */
static int show_panel(const Grid *grid, int first, int places, int room, Text *view)
{
    SCOPED int *width = allocate((size_t)places, sizeof *width);
    room -= width[0] = width_of(grid, 0);
    int end = first;
    for (; end < places && ((room -= width[end] = width_of(grid, end)) >= 0 || end == first);)
        end++;
    for (int line = 0; line < shown_lines(grid); line++) {
        text_printf(view, "%-*s", width[0] - GAP, shown_at(grid, line, 0));
        for (int place = first; place < end; place++)
            text_printf(view, "%*s", width[place], shown_at(grid, line, place));
        text_printf(view, "\n");
    }
    return end;
}

void table_view(char *lines, Text *view)
{
    Grid grid = make_grid(lines);
    SCOPED Entry *entries = grid.entries;
    int total = 0;
    for (int column = 0; column < grid.columns; column++)
        total += width_of(&grid, column);
    /* A long table stays upright, and the terminal folds its rows. */
    grid.on_its_side = total > screen_width() && grid.rows <= 2 * grid.columns;
    const int places = grid.on_its_side ? grid.rows : grid.columns;
    const int room = grid.on_its_side ? screen_width() : total;
    for (int first = 1; entries && (first = show_panel(&grid, first, places, room, view)) < places;)
        text_printf(view, "\n");
}
