/* NumPy's .npz format: a zip archive of .npy files. */
#pragma once

#include "io/files/spool.h"

#define ZIP_MAGIC "PK\3\4"

/* Appends to `member` the array of this key, or with NULL the only one. `name` is for messages. */
bool npz_extract(Spool *file, const char *name, const char *key, Spool *member);
