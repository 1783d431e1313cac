/* Equal runs of consecutive rows, long enough to be independent, numbered from 1. */
#pragma once

#include "stats/binned.h"

/* A block shorter than this many τ makes the errors too small. */
enum { SHORTEST_BLOCK_TAUS = 10 };

/* The rows that a block should have for a feature, given its τ and any slower mode. */
double blocks_length(const Binned *binned, int feature);

/* From 10 to 100, as that length allows. */
int blocks_suitable(size_t rows, double length);
int block_of_row(size_t row, size_t rows, int blocks);

/* A weight taken from the rows that it multiplies biases their sum, if they are skewed. This gives
 * the covariance per row of the first `count` features, with correlations over about `reach` rows,
 * as blocks + 1 matrices, to be freed: the first from all rows, and the k-th without block k. */
double *held_out_covariances(const Binned *binned, int count, int blocks, double reach);
