/* Copies a table row by row, for the tools that rescale our columns and keep the user's. */
#pragma once

#include "io/tables/table_reader.h"
#include "io/tables/table_writer.h"

typedef struct {
    int index;
    const char *name; /* as we spell it */
    ColumnInfo info;  /* in a histogram, as the binned column makes it scale */
    ColumnPart part;
} OurColumn;

typedef struct {
    /* Checks a row, and puts the cells that it is to start with. */
    bool (*start_row)(TableReader *input, void *context);
    /* Puts the cell of one of our columns whose scaling is known, or leaves it out. */
    bool (*put_cell)(TableReader *input, const OurColumn *column, void *context);
    void *context;
} Converter;

/* All other columns stay as they are, and a remark at the end names them. */
bool table_copy(TableReader *input, TableWriter *output, Converter converter);

/* Puts the cell as it is. */
bool table_copy_column(TableReader *input, const OurColumn *column, TableWriter *output);
