/* NumPy's .npz format: a zip archive of .npy files, stored or deflated. */
#pragma once

#include "io/files/spool.h"

#define ZIP_MAGIC "PK\3\4"

/* Appends to `member` the array of this key, or with NULL the only one. `name` is for messages. */
bool npz_extract(Spool *archive, const char *name, const char *key, Spool *member);
