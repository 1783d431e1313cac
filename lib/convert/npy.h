/* The header of NumPy's .npy format, for arrays of floating-point numbers. */
#pragma once

#include "io/files/input.h"
#include "lattice/lattice.h"

enum { MAX_NPY_AXES = MAX_DIMENSIONS + 3 };

typedef struct {
    int item_size; /* 2, 4 or 8 */
    bool big_endian, fortran_order;
    int axes;
    uint64_t shape[MAX_NPY_AXES];
} NpyHeader;

/* Reads up to the data. */
bool npy_read_header(Input *input, NpyHeader *header);

/* For little-endian doubles in C order, of shape (configs, extents...). */
void npy_format_header(Text *text, uint64_t configs, const Lattice *lattice);

double npy_item(const NpyHeader *header, const char *bytes);

double npy_items(const NpyHeader *header);
