/* How heavy a tail is (Vehtari, Simpson, Gelman, Yao and Gabry, arXiv:1507.02646). */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double
        index; /* 0 for an exponential tail, 1/α for a power law; nan if there was no need to fit */
    bool is_heavy;
} Tail;

/* Fits a generalised Pareto distribution to the tail that has the largest of these deviations. */
Tail pareto_tail(const double *deviations, size_t count);
