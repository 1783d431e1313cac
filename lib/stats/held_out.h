/* A weight taken from the rows that it multiplies is correlated with them, and biases the sum
 * wherever their distribution is skewed. One taken from other rows is not. */
#pragma once

#include "stats/binned.h"

/* The covariance per row of the first `count` features, with correlations over about `reach` rows.
 * The rows fall into `blocks` equal runs. Returns blocks + 1 matrices, to be freed: the first from
 * all rows, and number k from all but the k-th run. */
double *held_out_covariances(const Binned *binned, int count, int blocks, double reach);
