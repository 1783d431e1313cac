/* An array of numbers from outside, checked and laid in a spool before anything is written. */
#pragma once

#include "convert/npy.h"
#include "io/files/spool.h"

typedef struct {
    Spool *spool; /* which the caller gives, and arrays may share */
    uint64_t start;
    NpyHeader layout;
} Array;

/* From a .npy file, or the array with this key, or the only one, of a .npz file. */
bool array_read_npy(Array *array, FileList files, const char *key);

/* From lines of `width` numbers each; of any number, and then flat, if that is 0. */
bool array_read_text(Array *array, FileList files, size_t width);

/* Copies `count` values as they are stored, from number `first` on. */
bool array_items(const Array *array, uint64_t first, size_t count, char *bytes);
