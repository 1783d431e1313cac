/* Works out a table's columns and separator from its first row and the lines above it. */
#pragma once

#include "io/cells.h"
#include "io/lines.h"

typedef struct {
    char *name;      /* empty for an unnamed column, such as pandas' index */
    int cell;        /* where it is in a row */
    bool in_bracket; /* it is the error in a cell like 0.4052(32) */
} Column;

typedef struct {
    Column *columns;
    int count;
    int cells; /* in a row */
    char separator;
} TableHeader;

/* Whether `names` has a name for each cell of `row`; if so, fills the header. A comment must fit
 * more strictly than a bare line, since most comments are prose. */
bool header_from_names(TableHeader *header, const char *names, bool commented, const char *row);

/* For a row of numbers with no names above it: "value", or "value1", "value2", ... */
bool header_from_numbers(TableHeader *header, const char *row, Lines *lines);

bool header_check(const TableHeader *header, Lines *lines);

/* The index of a column, in any letter case, or -1. */
int header_find(const TableHeader *header, const char *name);
void header_free(TableHeader *header);
