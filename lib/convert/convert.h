/* Streams to and from arrays and text. Outside a stream, one chain follows another. */
#pragma once

#include "convert/shape.h"
#include "io/streams/stream.h"
#include "lattice/convention.h"

typedef enum { FORMAT_NPY, FORMAT_TEXT } Format;
#define FORMAT_NAMES "npy|text"

typedef struct {
    FileList files;
    Format format;
    Convention convention; /* of the fields outside the stream */
    Output *output;
    /* An export reads only its axis of the components. */
    ShapeHints hints;
    /* For an import. The names are NULL if not given. */
    const char *key, *log_q, *log_q_key;
    bool reverse; /* the fields follow the action, and not the model whose density log_q has */
} Conversion;

bool convert_export(const Conversion *conversion);

/* Makes a segment from the given header's chains, seed and notes. `ensemble_for` supplies its
 * ensemble once the lattice and the components are known, from the hints or from the array. */
typedef Ensemble EnsembleFor(const Lattice *lattice, int components, const void *context);
bool convert_import(const Conversion *conversion, StreamHeader *header, EnsembleFor *ensemble_for,
                    const void *context);
