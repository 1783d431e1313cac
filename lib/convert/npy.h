/* The header of NumPy's .npy format, for arrays of floating-point numbers. */
#pragma once

#include "io/input.h"
#include "lattice/lattice.h"

enum { MAX_NPY_AXES = MAX_DIMENSIONS + 2 };

typedef struct {
    int item_size; /* 4 or 8 */
    bool big_endian, fortran_order;
    int axes;
    uint64_t shape[MAX_NPY_AXES];
} NpyHeader;

/* Reads up to the data. */
bool npy_read_header(Input *input, NpyHeader *header);

/* For little-endian doubles in C order, of shape (configs, extents...). */
void npy_format_header(Text *text, uint64_t configs, const Lattice *lattice);

double npy_item(const NpyHeader *header, const char *bytes);

/* The lattice that the axes after the first make, without those of length 1, or what is wrong. */
const char *npy_lattice(const NpyHeader *header, Lattice *lattice);
