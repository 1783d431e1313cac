/* The arrays of one run, which may have been saved in several batches. They are joined as by
 * numpy.concatenate along the axis of draws, so if they have an axis of chains, each batch
 * continues every chain. */
#pragma once

#include "convert/array.h"
#include "convert/convert.h"

typedef struct {
    Array fields, densities;
    Shape shape;
    uint64_t draws_before; /* in each chain of the earlier batches */
} Batch;

typedef struct {
    Spool spool;
    Batch *items;
    int count;
    uint64_t chains, draws; /* the first is 1 unless an axis gives it */
    Array densities;        /* of all samples, if one file has them */
} Batches;

/* The batches must stay where they are. */
bool batches_read(Batches *batches, const Conversion *conversion);
void batches_free(Batches *batches);

/* The place among all samples, one chain after another, of a batch's stored configuration. */
uint64_t batches_sample_number(const Batches *batches, const Batch *batch, uint64_t stored);

/* The model's ln q there, as it was given. */
bool batches_log_density(const Batches *batches, const Batch *batch, uint64_t stored,
                         double *log_q);
