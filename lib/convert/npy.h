/* The header of NumPy's .npy format, for arrays of floating-point numbers. */
#pragma once

#include "io/files/input.h"
#include "lattice/lattice.h"

enum { MAX_NPY_AXES = MAX_DIMENSIONS + 4 };

typedef struct {
    int item_size; /* of a real number 2, 4 or 8, and of a complex one twice that */
    bool big_endian, fortran_order, is_complex;
    int axes;
    uint64_t shape[MAX_NPY_AXES];
} NpyHeader;

/* Reads up to the data. */
bool npy_read_header(Input *input, NpyHeader *header);

/* For little-endian doubles in C order, of this shape. */
void npy_format_header(Text *text, const uint64_t *shape, int axes);

/* `part` is 1 for the imaginary part of a complex item, and otherwise 0. */
double npy_item(const NpyHeader *header, const char *bytes, int part);

double npy_items(const NpyHeader *header);
